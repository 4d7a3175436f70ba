//! Buffers' names and binding points.

use std::sync::Arc;

use super::binding_point;
use crate::objects::{Buffer, IndexedBinding, buffer_to_bind};
use crate::prelude::*;
use crate::queries;

/// `glGenBuffers`
pub fn gen_buffers(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.share.buffers.lock().generate(count(n)?)?);
    Ok(())
}

/// `glCreateBuffers`
pub fn create_buffers(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.share.buffers.lock().create(count(n)?, |name| Arc::new(Buffer::new(name)))?);
    Ok(())
}

/// `glIsBuffer`
pub fn is_buffer(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(gl.share.buffers.lock().get(name).is_some())
}

/// `glDeleteBuffers`
pub fn delete_buffers(gl: &mut Context, n: GLsizei, names: In<GLuint>) -> Result<()> {
    for &name in names.slice(count(n)?) {
        let Some(buffer) = gl.share.buffers.lock().remove(name) else { continue };
        buffer.mark_deleted();
        unbind_everywhere(gl, &buffer);
    }
    Ok(())
}

/// Only this context lets go. Other contexts and unbound vertex array objects keep the buffer alive.
fn unbind_everywhere(gl: &mut Context, buffer: &Arc<Buffer>) {
    let holds_it = |point: &Option<Arc<Buffer>>| point.as_ref().is_some_and(|bound| Arc::ptr_eq(bound, buffer));
    let array = &mut gl.vertex_arrays.bound;
    for point in gl.buffers.points().chain([&mut array.elements]).filter(|point| holds_it(point)) {
        *point = None;
    }
    for binding in array.bindings.iter_mut().filter(|binding| holds_it(&binding.buffer)) {
        // The offset must not pass for an address.
        (binding.buffer, binding.offset) = (None, 0);
    }
    gl.touch(Dirty::UNIFORM_BUFFERS);
}

/// `glBindBuffer`
pub fn bind_buffer(gl: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    if binding_point(gl, target)?.as_ref().map_or(name != 0, |bound| bound.name != name || bound.is_deleted()) {
        *binding_point(gl, target)? = buffer_to_bind(gl, name)?;
    }
    Ok(())
}

fn bind_indexed(
    gl: &mut Context,
    target: GLenum,
    index: GLuint,
    name: GLuint,
    offset: usize,
    size: Option<usize>,
) -> Result<()> {
    binding_point(gl, target)?;
    let (points, is_aligned) = match target {
        GL_UNIFORM_BUFFER => {
            (&gl.buffers.uniform, offset.is_multiple_of(gl.caps.limits.uniform_buffer_offset_alignment as usize))
        }
        GL_TRANSFORM_FEEDBACK_BUFFER => {
            require(!queries::is_capturing(gl), invalid_operation("transform feedback is active"))?;
            (&gl.buffers.feedback, (offset | size.unwrap_or(0)).is_multiple_of(4))
        }
        _ => return Err(invalid_enum("target has no indexed binding points")),
    };
    require((index as usize) < points.len(), invalid_value("index is past the last binding point"))?;
    require(is_aligned, invalid_value("the range is not aligned as the target requires"))?;

    let buffer = buffer_to_bind(gl, name)?;
    binding_point(gl, target)?.clone_from(&buffer);
    let points = if target == GL_UNIFORM_BUFFER { &mut gl.buffers.uniform } else { &mut gl.buffers.feedback };
    points[index as usize] = IndexedBinding { buffer, offset, size };
    gl.touch(Dirty::UNIFORM_BUFFERS);
    Ok(())
}

/// `glBindBufferBase`
pub fn bind_buffer_base(gl: &mut Context, target: GLenum, index: GLuint, name: GLuint) -> Result<()> {
    bind_indexed(gl, target, index, name, 0, None)
}

/// `glBindBufferRange`
pub fn bind_buffer_range(
    gl: &mut Context,
    target: GLenum,
    index: GLuint,
    name: GLuint,
    offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    if name == 0 {
        return bind_buffer_base(gl, target, index, 0);
    }
    require(size > 0, invalid_value("size is not above zero"))?;
    bind_indexed(gl, target, index, name, count(offset)?, Some(count(size)?))
}

/// `glBindBufferOffsetEXT`
pub fn bind_buffer_offset(
    gl: &mut Context,
    target: GLenum,
    index: GLuint,
    name: GLuint,
    offset: GLintptr,
) -> Result<()> {
    require(target == GL_TRANSFORM_FEEDBACK_BUFFER, invalid_enum("target is not GL_TRANSFORM_FEEDBACK_BUFFER"))?;
    bind_indexed(gl, target, index, name, count(offset)?, None)
}
