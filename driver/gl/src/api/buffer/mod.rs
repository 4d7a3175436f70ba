//! Commands on buffer objects.

pub mod bind;
pub mod data;
pub mod map;

use std::ops::Range;
use std::sync::Arc;

use crate::caps::Ext;
use crate::objects::Buffer;
use crate::prelude::*;

fn binding_point(gl: &mut Context, target: GLenum) -> Result<&mut Option<Arc<Buffer>>> {
    let (caps, buffers) = (&gl.caps, &mut gl.buffers);
    Ok(match target {
        GL_ARRAY_BUFFER => &mut buffers.array,
        GL_ELEMENT_ARRAY_BUFFER => &mut gl.vertex_arrays.bound.elements,
        GL_PIXEL_PACK_BUFFER => &mut buffers.pixel_pack,
        GL_PIXEL_UNPACK_BUFFER => &mut buffers.pixel_unpack,
        GL_COPY_READ_BUFFER if caps.has(Ext::ARB_copy_buffer) => &mut buffers.copy_read,
        GL_COPY_WRITE_BUFFER if caps.has(Ext::ARB_copy_buffer) => &mut buffers.copy_write,
        GL_TEXTURE_BUFFER if caps.has(Ext::ARB_texture_buffer_object) => &mut buffers.texture,
        GL_UNIFORM_BUFFER if caps.has(Ext::ARB_uniform_buffer_object) => &mut buffers.uniform_target,
        GL_TRANSFORM_FEEDBACK_BUFFER if caps.has(Ext::EXT_transform_feedback) => &mut buffers.feedback_target,
        _ => return Err(invalid_enum("target is not a buffer target")),
    })
}

/// The buffer that is bound to `target` or, if `NAMED`, the one whose name it is.
fn find<const NAMED: bool>(gl: &mut Context, target: GLuint) -> Result<Arc<Buffer>> {
    if NAMED {
        gl.share.buffers.lock().get(target).cloned().ok_or(invalid_operation("buffer is not a buffer"))
    } else {
        binding_point(gl, target)?.clone().ok_or(invalid_operation("no buffer is bound to the target"))
    }
}

fn range_within(offset: GLintptr, size: GLsizeiptr, limit: usize) -> Result<Range<usize>> {
    let (start, end) = (count(offset)?, count(offset)? + count(size)?);
    require(end <= limit, invalid_value("the range ends past the buffer or its mapping")).map(|()| start..end)
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

/// A range of the buffer that the program is not using through a mapping.
fn unmapped_range(buffer: &Buffer, offset: GLintptr, size: GLsizeiptr) -> Result<Range<usize>> {
    let info = buffer.info();
    let range = range_within(offset, size, info.size)?;
    let is_mapped = info.mapping.is_some_and(|mapping| !mapping.is_persistent() && overlap(&mapping.range, &range));
    require(!is_mapped, invalid_operation("the range is mapped")).map(|()| range)
}
