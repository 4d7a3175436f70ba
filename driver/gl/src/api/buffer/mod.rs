//! Commands: buffer.
