//! Scoria's Vulkan back end.
