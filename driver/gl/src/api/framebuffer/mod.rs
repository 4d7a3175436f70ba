//! Commands on framebuffers as a whole.

pub mod attach;
pub mod blit;
pub mod buffers;
pub mod clear;
pub mod inspect;
pub mod invalidate;
pub mod named;
pub mod objects;
pub mod renderbuffer;

use crate::framebuffers::{Point, Side, points};
use crate::prelude::*;

/// The framebuffer that a `target` argument means, outside `glBindFramebuffer`.
fn side(target: GLenum) -> Result<Side> {
    match target {
        GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => Ok(Side::Draw),
        GL_READ_FRAMEBUFFER => Ok(Side::Read),
        _ => Err(invalid_enum("target is not a framebuffer target")),
    }
}

/// The points of a framebuffer object that an `attachment` argument means.
fn attachment_points(gl: &Context, attachment: GLenum) -> Result<arrayvec::ArrayVec<Point, 2>> {
    let points: &[Point] = match attachment {
        GL_DEPTH_ATTACHMENT => &[Point::Depth],
        GL_STENCIL_ATTACHMENT => &[Point::Stencil],
        GL_DEPTH_STENCIL_ATTACHMENT => &[Point::Depth, Point::Stencil],
        _ => {
            let index =
                points::color_attachment_index(attachment).ok_or(invalid_enum("attachment is not an attachment"))?;
            require(
                index < gl.caps.limits.draw_buffers,
                invalid_operation("there are not so many colour attachments"),
            )?;
            &[Point::Color(index as u8)]
        }
    };
    Ok(points.iter().copied().collect())
}
