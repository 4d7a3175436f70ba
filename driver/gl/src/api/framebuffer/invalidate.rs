//! Invalidation. It permits a loss of contents and demands nothing, so these commands only check their arguments.

use super::{attachment_points, side};
use crate::prelude::*;

/// `glInvalidateFramebuffer`
pub fn invalidate_framebuffer(
    gl: &mut Context,
    target: GLenum,
    num_attachments: GLsizei,
    attachments: In<GLenum>,
) -> Result<()> {
    let is_object = gl.framebuffers.bound(side(target)?) != 0;
    for &attachment in attachments.slice(count(num_attachments)?) {
        match attachment {
            _ if is_object => _ = attachment_points(gl, attachment)?,
            GL_COLOR | GL_DEPTH | GL_STENCIL | GL_FRONT_LEFT..=GL_BACK_RIGHT => {}
            GL_ACCUM | GL_AUX0..=GL_AUX3 if !gl.caps.is_core() => {}
            _ => return Err(invalid_enum("an attachment is not a buffer of the drawable")),
        }
    }
    Ok(())
}

/// `glInvalidateSubFramebuffer`
pub fn invalidate_sub_framebuffer(
    gl: &mut Context,
    target: GLenum,
    num_attachments: GLsizei,
    attachments: In<GLenum>,
    _x: GLint,
    _y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    count(width.min(height))?;
    invalidate_framebuffer(gl, target, num_attachments, attachments)
}
