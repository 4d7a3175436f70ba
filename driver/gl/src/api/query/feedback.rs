//! Starting and ending transform feedback, and binding its buffers directly.

use crate::api::buffer::bind::{bind_buffer_base, bind_buffer_range};
use crate::prelude::*;
use crate::queries::{self, Capture};

/// `glBeginTransformFeedback`
pub fn begin_transform_feedback(gl: &mut Context, mode: GLenum) -> Result<()> {
    let is_basic = matches!(mode, GL_POINTS | GL_LINES | GL_TRIANGLES);
    require(is_basic, invalid_enum("primitiveMode is not GL_POINTS, GL_LINES or GL_TRIANGLES"))?;
    require(!queries::is_capturing(gl), invalid_operation("transform feedback is already active"))?;
    let capture = Capture::new(gl, mode)?;
    let feedback = gpu::Feedback::new(&gl.device)?;
    gl.gpu()?.set_feedback(Some(feedback));
    gl.queries.capture = Some(capture);
    gl.touch(Dirty::QUERIES);
    Ok(())
}

/// `glEndTransformFeedback`
pub fn end_transform_feedback(gl: &mut Context) -> Result<()> {
    require(queries::is_capturing(gl), invalid_operation("transform feedback is not active"))?;
    gl.gpu()?.set_feedback(None);
    gl.queries.capture = None;
    gl.touch(Dirty::QUERIES);
    Ok(())
}

/// `glTransformFeedbackBufferBase`
pub fn transform_feedback_buffer_base(gl: &mut Context, object: GLuint, index: GLuint, buffer: GLuint) -> Result<()> {
    bind_directly(gl, object, buffer, |gl| bind_buffer_base(gl, GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer))
}

/// `glTransformFeedbackBufferRange`
pub fn transform_feedback_buffer_range(
    gl: &mut Context,
    object: GLuint,
    index: GLuint,
    buffer: GLuint,
    offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    bind_directly(gl, object, buffer, |gl| {
        bind_buffer_range(gl, GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer, offset, size)
    })
}

/// Runs an indexed bind, but leaves the general binding point as it was.
fn bind_directly(
    gl: &mut Context,
    object: GLuint,
    buffer: GLuint,
    bind: impl FnOnce(&mut Context) -> Result<()>,
) -> Result<()> {
    require(object == 0, invalid_operation("xfb is not a transform feedback object"))?;
    require(
        buffer == 0 || gl.share.buffers.lock().get(buffer).is_some(),
        invalid_value("buffer is not a buffer object"),
    )?;
    let general = gl.buffers.feedback_target.clone();
    bind(gl)?;
    gl.buffers.feedback_target = general;
    Ok(())
}
