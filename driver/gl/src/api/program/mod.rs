//! Commands: program.
