//! Starting and ending transform feedback.

use crate::prelude::*;
use crate::queries::{self, Capture};

/// `glBeginTransformFeedback`
pub fn begin_transform_feedback(gl: &mut Context, mode: GLenum) -> Result<()> {
    let is_basic = matches!(mode, GL_POINTS | GL_LINES | GL_TRIANGLES);
    require(is_basic, invalid_enum("primitiveMode is not GL_POINTS, GL_LINES or GL_TRIANGLES"))?;
    require(!queries::is_feedback_active(gl), invalid_operation("transform feedback is already active"))?;
    let capture = Capture::new(gl, mode)?;
    let feedback = gpu::Feedback::new(&gl.device)?;
    gl.gpu()?.set_feedback(Some(feedback));
    gl.queries.capture = Some(capture);
    gl.touch(Dirty::QUERIES);
    Ok(())
}

/// `glEndTransformFeedback`
pub fn end_transform_feedback(gl: &mut Context) -> Result<()> {
    require(queries::is_feedback_active(gl), invalid_operation("transform feedback is not active"))?;
    gl.gpu()?.set_feedback(None);
    gl.queries.capture = None;
    gl.touch(Dirty::QUERIES);
    Ok(())
}
