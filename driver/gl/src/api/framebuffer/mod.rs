//! Commands: framebuffer.
