//! Which colour buffers a framebuffer draws to and reads from.

use super::{Framebuffers, Side, points};
use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub draw: [GLenum; DRAW_BUFFERS],
    pub read: GLenum,
}

impl Selection {
    pub fn only(buffer: GLenum) -> Self {
        Self { draw: padded(&[buffer]), read: buffer }
    }
}

fn padded(names: &[GLenum]) -> [GLenum; DRAW_BUFFERS] {
    std::array::from_fn(|index| names.get(index).copied().unwrap_or(GL_NONE))
}

fn selection(gl: &Context, side: Side) -> Selection {
    gl.framebuffers.object(side).map_or(gl.framebuffers.drawable_selection, |object| object.selection)
}

fn select(gl: &mut Context, side: Side, change: impl FnOnce(&mut Selection)) {
    match &gl.framebuffers.objects[side as usize] {
        Some(object) => change(&mut object.lock().selection),
        None => change(&mut gl.framebuffers.drawable_selection),
    }
}

/// A context that uses the back buffer uses the front one for as long as it is bound to a drawable with no other.
pub(super) fn follow_buffering(framebuffers: &mut Framebuffers) {
    for side in [Side::Draw, Side::Read] {
        let Some(has_back) = framebuffers.surface(side).map(|surface| surface.format().double_buffered) else {
            continue;
        };
        let Selection { draw: [draw, ..], read } = &mut framebuffers.drawable_selection;
        let buffer = if side == Side::Draw { draw } else { read };
        let stands_in = &mut framebuffers.front_stands_in[side as usize];
        if !has_back && *buffer == GL_BACK {
            (*buffer, *stands_in) = (GL_FRONT, true);
        } else if has_back && std::mem::take(stands_in) && *buffer == GL_FRONT {
            *buffer = GL_BACK;
        }
    }
}

pub fn draw_buffers(gl: &Context) -> [GLenum; DRAW_BUFFERS] {
    selection(gl, Side::Draw).draw
}

pub fn read_buffer(gl: &Context) -> GLenum {
    selection(gl, Side::Read).read
}

/// Fails unless `name` is `GL_NONE` or stands for a colour buffer that the framebuffer can have.
fn check(gl: &Context, side: Side, name: GLenum) -> Result<()> {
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

pub fn set_draw_buffers(gl: &mut Context, names: &[GLenum]) -> Result<()> {
    for (index, &name) in names.iter().enumerate() {
        check(gl, Side::Draw, name)?;
        require(name == GL_NONE || !names[..index].contains(&name), invalid_operation("a buffer is named twice"))?;
    }
    if draw_buffers(gl) != padded(names) {
        select(gl, Side::Draw, |selection| selection.draw = padded(names));
        gl.touch(Dirty::FRAMEBUFFER);
    }
    Ok(())
}

pub fn set_read_buffer(gl: &mut Context, name: GLenum) -> Result<()> {
    check(gl, Side::Read, name)?;
    select(gl, Side::Read, |selection| selection.read = name);
    Ok(())
}

/// For saved state, which may come from another kind of framebuffer: what the bound one cannot take is ignored.
pub fn restore_draw_buffers(gl: &mut Context, names: [GLenum; DRAW_BUFFERS]) {
    _ = set_draw_buffers(gl, &names);
}

/// Like [`restore_draw_buffers`].
pub fn restore_read_buffer(gl: &mut Context, name: GLenum) {
    _ = set_read_buffer(gl, name);
}
