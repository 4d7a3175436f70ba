//! Runs programs on Scoria, OpenGL over Vulkan.

fn main() {}
