//! Choosing the colour buffers to draw to and to read from.

use crate::framebuffers;
use crate::prelude::*;

/// `glDrawBuffer`
pub fn draw_buffer(gl: &mut Context, buf: GLenum) -> Result<()> {
    framebuffers::set_draw_buffers(gl, &[buf])
}

/// `glDrawBuffers`
pub fn draw_buffers(gl: &mut Context, n: GLsizei, bufs: In<GLenum>) -> Result<()> {
    require(count(n)? <= gl.caps.limits.draw_buffers as usize, invalid_value("n is above GL_MAX_DRAW_BUFFERS"))?;
    let names = bufs.slice(count(n)?);
    let may_be_several = |&name: &GLenum| matches!(name, GL_FRONT | GL_BACK | GL_LEFT | GL_RIGHT | GL_FRONT_AND_BACK);
    require(!names.iter().any(may_be_several), invalid_enum("each name must stand for one buffer"))?;
    framebuffers::set_draw_buffers(gl, names)
}

/// `glReadBuffer`
pub fn read_buffer(gl: &mut Context, src: GLenum) -> Result<()> {
    framebuffers::set_read_buffer(gl, src)
}
