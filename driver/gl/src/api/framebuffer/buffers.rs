//! Choosing the colour buffers to draw to and to read from.

use crate::framebuffers::{Side, points};
use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

/// Fails unless `name` is `GL_NONE` or stands for a colour buffer that the framebuffer can have.
fn check_buffer(gl: &Context, side: Side, name: GLenum) -> Result<()> {
    let is_drawable = gl.framebuffers.bound(side) == 0;
    let format = gl.framebuffers.surface(side).map_or(gl.options.format, |surface| surface.format());
    let exists = match name {
        GL_NONE => true,
        GL_FRONT | GL_FRONT_LEFT | GL_LEFT | GL_FRONT_AND_BACK => is_drawable,
        GL_BACK | GL_BACK_LEFT => is_drawable && format.double_buffered,
        GL_RIGHT | GL_FRONT_RIGHT | GL_BACK_RIGHT => false,
        GL_AUX0..=GL_AUX3 if !gl.caps.is_core() => false,
        _ => {
            let index = points::color_attachment_index(name).ok_or(invalid_enum("that is not a colour buffer"))?;
            !is_drawable && index < gl.caps.limits.draw_buffers
        }
    };
    require(exists, invalid_operation("the framebuffer has no such buffer"))
}

fn set_draw_buffers(gl: &mut Context, names: &[GLenum]) {
    let buffers: [GLenum; DRAW_BUFFERS] = std::array::from_fn(|index| names.get(index).copied().unwrap_or(GL_NONE));
    if points::draw_buffers(gl) == buffers {
        return;
    }
    match gl.framebuffers.object_mut(Side::Draw) {
        Some(object) => object.draw_buffers = buffers,
        None => gl.change(Group::COLOR).color.draw_buffers = buffers,
    }
    gl.touch(Dirty::FRAMEBUFFER);
}

/// `glDrawBuffer`
pub fn draw_buffer(gl: &mut Context, buf: GLenum) -> Result<()> {
    check_buffer(gl, Side::Draw, buf)?;
    set_draw_buffers(gl, &[buf]);
    Ok(())
}

/// `glDrawBuffers`
pub fn draw_buffers(gl: &mut Context, n: GLsizei, bufs: In<GLenum>) -> Result<()> {
    require(count(n)? <= gl.caps.limits.draw_buffers as usize, invalid_value("n is above GL_MAX_DRAW_BUFFERS"))?;
    let names = bufs.slice(count(n)?);
    for (index, &name) in names.iter().enumerate() {
        let may_be_several = matches!(name, GL_FRONT | GL_BACK | GL_LEFT | GL_RIGHT | GL_FRONT_AND_BACK);
        require(!may_be_several, invalid_enum("each name must stand for one buffer"))?;
        check_buffer(gl, Side::Draw, name)?;
        require(name == GL_NONE || !names[..index].contains(&name), invalid_operation("a buffer is named twice"))?;
    }
    set_draw_buffers(gl, names);
    Ok(())
}

/// `glReadBuffer`
pub fn read_buffer(gl: &mut Context, src: GLenum) -> Result<()> {
    check_buffer(gl, Side::Read, src)?;
    match gl.framebuffers.object_mut(Side::Read) {
        Some(object) => object.read_buffer = src,
        None => gl.set(Group::PIXEL_MODE, |state| &mut state.pixel.read_buffer, src),
    }
    Ok(())
}
