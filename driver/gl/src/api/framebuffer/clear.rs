//! Clearing.

use crate::framebuffers::clear::{self, Values};
use crate::framebuffers::{self, Side, points};
use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

fn clear_to(gl: &mut Context, values: Values) -> Result<()> {
    if !gl.legacy.diverts_draws() { clear::clear(gl, &values) } else { framebuffers::extent(gl, Side::Draw).map(drop) }
}

/// `glClear`
pub fn clear(gl: &mut Context, mask: GLbitfield) -> Result<()> {
    let accumulation = if gl.caps.is_core() { 0 } else { GL_ACCUM_BUFFER_BIT };
    let known = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | accumulation;
    require(mask & !known == 0, invalid_value("mask has a bit that names no buffer"))?;
    let (state, has) = (&gl.state, |bit: GLbitfield| mask & bit != 0);
    let color = if points::is_indexed(gl, Side::Draw) { [state.color.clear_index; 4] } else { state.color.clear };
    let values = Values {
        colors: [has(GL_COLOR_BUFFER_BIT).then_some(color.map(f32::to_bits)); DRAW_BUFFERS],
        depth: has(GL_DEPTH_BUFFER_BIT).then_some(state.depth.clear as f32),
        stencil: has(GL_STENCIL_BUFFER_BIT).then_some(state.stencil.clear),
        accumulation: has(GL_ACCUM_BUFFER_BIT).then_some(state.accum.clear),
    };
    clear_to(gl, values)
}

const WRONG_BUFFER: GlError = invalid_enum("buffer cannot be cleared with this command");

fn clear_draw_buffer(gl: &mut Context, drawbuffer: GLint, value: In<u32>) -> Result<()> {
    require((drawbuffer as u32) < gl.caps.limits.draw_buffers, invalid_value("drawbuffer is out of range"))?;
    let mut values = Values::default();
    values.colors[drawbuffer as usize] = Some(value.array());
    clear_to(gl, values)
}

fn clear_depth_stencil(gl: &mut Context, drawbuffer: GLint, depth: Option<f32>, stencil: Option<GLint>) -> Result<()> {
    require(drawbuffer == 0, invalid_value("drawbuffer must be 0 for depth and stencil"))?;
    clear_to(gl, Values { depth, stencil, ..Values::default() })
}

/// `glClearBufferfv`
pub fn clear_buffer_float(gl: &mut Context, buffer: GLenum, drawbuffer: GLint, value: In<f32>) -> Result<()> {
    match buffer {
        GL_COLOR => clear_draw_buffer(gl, drawbuffer, value.cast()),
        GL_DEPTH => clear_depth_stencil(gl, drawbuffer, Some(value.first()), None),
        _ => Err(WRONG_BUFFER),
    }
}

/// `glClearBufferiv`
pub fn clear_buffer_int(gl: &mut Context, buffer: GLenum, drawbuffer: GLint, value: In<GLint>) -> Result<()> {
    match buffer {
        GL_COLOR => clear_draw_buffer(gl, drawbuffer, value.cast()),
        GL_STENCIL => clear_depth_stencil(gl, drawbuffer, None, Some(value.first())),
        _ => Err(WRONG_BUFFER),
    }
}

/// `glClearBufferuiv`
pub fn clear_buffer_uint(gl: &mut Context, buffer: GLenum, drawbuffer: GLint, value: In<GLuint>) -> Result<()> {
    require(buffer == GL_COLOR, WRONG_BUFFER)?;
    clear_draw_buffer(gl, drawbuffer, value)
}

/// `glClearBufferfi`
pub fn clear_buffer_both(
    gl: &mut Context,
    buffer: GLenum,
    drawbuffer: GLint,
    depth: f32,
    stencil: GLint,
) -> Result<()> {
    require(buffer == GL_DEPTH_STENCIL, WRONG_BUFFER)?;
    clear_depth_stencil(gl, drawbuffer, Some(depth), Some(stencil))
}
