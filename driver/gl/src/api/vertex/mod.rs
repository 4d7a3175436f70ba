//! Commands: vertex.
