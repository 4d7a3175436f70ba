//! Makes a CPU device behave like a discrete card that grants no more than Vulkan promises.
//!
//! It stands below the validation layer, which so holds Scoria to the card's limits.

mod memory;
mod properties;
mod queue;

use std::ffi::CStr;

use ash::vk;

use crate::chain::layer;

layer!(scoria_negotiate_discrete, hook);

fn hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    let name = name.to_str().ok()?;
    let core_name = name.strip_suffix("KHR").unwrap_or(name);
    properties::hook(core_name).or_else(|| memory::hook(core_name)).or_else(|| queue::hook(core_name))
}

/// A Vulkan array.
///
/// # Safety
/// `start` points to `count` elements that outlive the slice, or `count` is 0.
unsafe fn array<'a, T>(start: *const T, count: u32) -> &'a [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, count as usize) } }
}
