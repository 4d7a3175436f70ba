//! Vulkan calls that fail: no memory, a lost device, and windows that change or vanish.

mod window;
