//! Prints what a debugger would see of `VK_EXT_debug_utils`, and the indexed draws in between.

use std::ffi::CStr;

use ash::vk;

use crate::chain::{erased, layer};

layer!(scoria_negotiate_labels, hook);

fn hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    match name.to_bytes() {
        b"vkCmdBeginDebugUtilsLabelEXT" => erased!(begin_label),
        b"vkCmdEndDebugUtilsLabelEXT" => erased!(end_label),
        b"vkSetDebugUtilsObjectNameEXT" => erased!(set_name),
        b"vkCmdDrawIndexed" => erased!(draw_indexed),
        _ => None,
    }
}

unsafe extern "system" fn begin_label(_: vk::CommandBuffer, label: &vk::DebugUtilsLabelEXT) {
    // SAFETY: the name ends in NUL.
    println!("tool: begin {}", unsafe { label.label_name_as_c_str() }.unwrap_or_default().to_string_lossy());
}

extern "system" fn end_label(_: vk::CommandBuffer) {
    println!("tool: end");
}

unsafe extern "system" fn set_name(_: vk::Device, info: &vk::DebugUtilsObjectNameInfoEXT) -> vk::Result {
    // SAFETY: the name ends in NUL.
    let name = unsafe { info.object_name_as_c_str() }.unwrap_or_default().to_string_lossy();
    println!("tool: name {:?} {name}", info.object_type);
    vk::Result::SUCCESS
}

unsafe extern "system" fn draw_indexed(
    commands: vk::CommandBuffer,
    count: u32,
    instances: u32,
    first: u32,
    base_vertex: i32,
    first_instance: u32,
) {
    println!("tool: draw");
    // SAFETY: the caller's arguments.
    unsafe { NEXT.device(commands).cmd_draw_indexed(commands, count, instances, first, base_vertex, first_instance) }
}
