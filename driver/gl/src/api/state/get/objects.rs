//! The rows for bindings, and for the other state that lives outside the attribute blocks.

use std::sync::Arc;

use super::{Value, table};
use crate::caps::Ext;
use crate::objects::Buffer;
use crate::prelude::*;
use crate::{framebuffers, textures};

pub fn name(buffer: &Option<Arc<Buffer>>) -> GLuint {
    buffer.as_ref().map_or(0, |buffer| buffer.name)
}

pub fn get(gl: &Context, pname: GLenum) -> Option<Value> {
    let buffers = &gl.buffers;
    let kibibytes = |bytes: u64| (bytes / 1024) as i64;
    let value = table! { pname;
        if (true) {
            GL_ARRAY_BUFFER_BINDING => name(&buffers.array),
            GL_COPY_READ_BUFFER_BINDING => name(&buffers.copy_read),
            GL_COPY_WRITE_BUFFER_BINDING => name(&buffers.copy_write),
            GL_PIXEL_PACK_BUFFER_BINDING => name(&buffers.pixel_pack),
            GL_PIXEL_UNPACK_BUFFER_BINDING => name(&buffers.pixel_unpack),
            GL_TEXTURE_BUFFER_BINDING => name(&buffers.texture),
            GL_UNIFORM_BUFFER_BINDING => name(&buffers.uniform_target),
            GL_TRANSFORM_FEEDBACK_BUFFER_BINDING => name(&buffers.feedback_target),
            GL_CURRENT_PROGRAM => gl.programs.current_name(),
            GL_RGBA_SIGNED_COMPONENTS_EXT => framebuffers::signed_components(gl),
            GL_DEBUG_GROUP_STACK_DEPTH => gl.debug.group_depth(),
            GL_DEBUG_LOGGED_MESSAGES => gl.debug.log.len(),
            GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => gl.debug.log.front().map_or(0, |message| message.terminated().len()),
        }
        if (!gl.caps.is_core()) {
            GL_LIST_INDEX => gl.lists.open_name(),
            GL_LIST_MODE => gl.lists.open_mode(),
            GL_PROGRAM_ERROR_POSITION_ARB => gl.programs.assembly.error_position,
        }
        if (gl.caps.has(Ext::NVX_gpu_memory_info)) {
            GL_GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX => kibibytes(gl.device.info().memory),
            GL_GPU_MEMORY_INFO_TOTAL_AVAILABLE_MEMORY_NVX => kibibytes(gl.device.info().memory),
            GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX =>
                kibibytes(gl.device.info().memory.saturating_sub(gl.device.memory_in_use())),
            // Scoria never evicts.
            GL_GPU_MEMORY_INFO_EVICTION_COUNT_NVX | GL_GPU_MEMORY_INFO_EVICTED_MEMORY_NVX => 0,
        }
    };
    value.or_else(|| textures::get(gl, pname).map(Value::from))
}
