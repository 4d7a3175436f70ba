//! Clipping, and the way from clip coordinates to the window.

use super::{eye_plane, floats};
use crate::caps::Ext;
use crate::prelude::*;
use crate::state::{CLIP_PLANES, Rect, enum_index};

fn rect([x, y, width, height]: [GLint; 4]) -> Result<Rect> {
    require(width >= 0 && height >= 0, invalid_value("width or height is negative"))?;
    Ok(Rect { x, y, width, height })
}

/// `glViewport`
pub fn viewport(gl: &mut Context, bounds: [GLint; 4]) -> Result<()> {
    let rect = rect(bounds)?;
    let [max_width, max_height] = gl.caps.limits.viewport_size.map(|size| size as i32);
    let rect = Rect { width: rect.width.min(max_width), height: rect.height.min(max_height), ..rect };
    gl.set(Group::VIEWPORT, |state| &mut state.viewport.rect, rect);
    crate::framebuffers::viewport_changed(gl);
    Ok(())
}

/// `glScissor`
pub fn scissor(gl: &mut Context, bounds: [GLint; 4]) -> Result<()> {
    gl.set(Group::SCISSOR, |state| &mut state.scissor.rect, rect(bounds)?);
    Ok(())
}

/// `glDepthRange{,f}`
pub fn depth_range<T: Param>(gl: &mut Context, near: T, far: T) -> Result<()> {
    gl.set(Group::VIEWPORT, |state| &mut state.viewport.near, near.to_f64().clamp(0.0, 1.0));
    gl.set(Group::VIEWPORT, |state| &mut state.viewport.far, far.to_f64().clamp(0.0, 1.0));
    Ok(())
}

/// `glClipControl`
pub fn clip_control(gl: &mut Context, origin: GLenum, depth: GLenum) -> Result<()> {
    require(gl.caps.has(Ext::ARB_clip_control), invalid_operation("the context lacks GL_ARB_clip_control"))?;
    require(matches!(origin, GL_LOWER_LEFT | GL_UPPER_LEFT), invalid_enum("origin is not a corner"))?;
    require(matches!(depth, GL_NEGATIVE_ONE_TO_ONE | GL_ZERO_TO_ONE), invalid_enum("depth is not a depth mode"))?;
    gl.set(Group::TRANSFORM, |state| &mut state.transform.upper_left_origin, origin == GL_UPPER_LEFT);
    gl.set(Group::TRANSFORM, |state| &mut state.transform.depth_zero_to_one, depth == GL_ZERO_TO_ONE);
    Ok(())
}

fn plane_index(plane: GLenum) -> Result<usize> {
    enum_index(plane, GL_CLIP_PLANE0, CLIP_PLANES).ok_or(invalid_enum("plane is not a clip plane"))
}

/// `glClipPlane`
pub fn clip_plane(gl: &mut Context, plane: GLenum, equation: In<f64>) -> Result<()> {
    let index = plane_index(plane)?;
    let equation = eye_plane(gl, floats(equation));
    gl.set(Group::TRANSFORM, |state| &mut state.transform.clip_planes[index], equation);
    Ok(())
}

/// `glGetClipPlane`
pub fn get_clip_plane(gl: &mut Context, plane: GLenum, equation: Out<f64>) -> Result<()> {
    equation.write(&gl.state.transform.clip_planes[plane_index(plane)?].map(f64::from));
    Ok(())
}
