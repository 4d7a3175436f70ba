//! Commands: pixel.
