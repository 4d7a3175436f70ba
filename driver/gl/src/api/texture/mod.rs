//! Commands: texture.
