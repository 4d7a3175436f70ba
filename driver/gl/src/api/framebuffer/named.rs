//! Direct state access: each command runs its bound form with the named object bound for that long.

use std::sync::Arc;

use super::{attach, blit, buffers, clear, inspect, invalidate, objects, renderbuffer, side};
use crate::framebuffers::{self, Framebuffer, Renderbuffer, Side};
use crate::prelude::*;

/// Runs `command` with a framebuffer object, or for 0 the drawable, bound on one side.
fn with_bound<R>(
    gl: &mut Context,
    side: Side,
    name: GLuint,
    command: impl FnOnce(&mut Context) -> Result<R>,
) -> Result<R> {
    let object = gl.share.framebuffers.lock().get(name).cloned();
    require(object.is_some() || name == 0, invalid_operation("there is no such framebuffer"))?;
    let before = framebuffers::bind(gl, side, object);
    let result = command(gl);
    framebuffers::bind(gl, side, before);
    result
}

fn with_renderbuffer(gl: &mut Context, name: GLuint, command: impl FnOnce(&mut Context) -> Result<()>) -> Result<()> {
    let object = gl.share.renderbuffers.lock().get(name).cloned();
    let before =
        gl.framebuffers.renderbuffer.replace(object.ok_or(invalid_operation("there is no such renderbuffer"))?);
    let result = command(gl);
    gl.framebuffers.renderbuffer = before;
    result
}

/// `glCreateFramebuffers`
pub fn create_framebuffers(gl: &mut Context, n: GLsizei, framebuffers: Out<GLuint>) -> Result<()> {
    framebuffers.write(&gl.share.framebuffers.lock().create(count(n)?, |name| Arc::new(Framebuffer::new(name)))?);
    Ok(())
}

/// `glCreateRenderbuffers`
pub fn create_renderbuffers(gl: &mut Context, n: GLsizei, renderbuffers: Out<GLuint>) -> Result<()> {
    renderbuffers.write(&gl.share.renderbuffers.lock().create(count(n)?, |name| Arc::new(Renderbuffer::new(name)))?);
    Ok(())
}

/// `glNamedRenderbufferStorage`
pub fn storage(gl: &mut Context, name: GLuint, format: GLenum, width: GLsizei, height: GLsizei) -> Result<()> {
    storage_multisample(gl, name, 0, format, width, height)
}

/// `glNamedRenderbufferStorageMultisample`
pub fn storage_multisample(
    gl: &mut Context,
    name: GLuint,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    with_renderbuffer(gl, name, |gl| {
        renderbuffer::renderbuffer_storage_multisample(gl, GL_RENDERBUFFER, samples, format, width, height)
    })
}

/// `glGetNamedRenderbufferParameteriv`
pub fn get_renderbuffer_parameter(gl: &mut Context, name: GLuint, pname: GLenum, params: Out<GLint>) -> Result<()> {
    with_renderbuffer(gl, name, |gl| renderbuffer::get_renderbuffer_parameter(gl, GL_RENDERBUFFER, pname, params))
}

/// `glNamedFramebufferRenderbuffer`
pub fn attach_renderbuffer(
    gl: &mut Context,
    name: GLuint,
    attachment: GLenum,
    target: GLenum,
    renderbuffer: GLuint,
) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| {
        attach::framebuffer_renderbuffer(gl, GL_FRAMEBUFFER, attachment, target, renderbuffer)
    })
}

/// `glNamedFramebufferTexture`
pub fn attach_texture(gl: &mut Context, name: GLuint, attachment: GLenum, texture: GLuint, level: GLint) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| attach::framebuffer_texture(gl, GL_FRAMEBUFFER, attachment, texture, level))
}

/// `glNamedFramebufferTextureLayer`
pub fn attach_layer(
    gl: &mut Context,
    name: GLuint,
    attachment: GLenum,
    texture: GLuint,
    level: GLint,
    layer: GLint,
) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| {
        attach::framebuffer_texture_layer(gl, GL_FRAMEBUFFER, attachment, texture, level, layer)
    })
}

/// `glNamedFramebufferDrawBuffer`
pub fn draw_buffer(gl: &mut Context, name: GLuint, buf: GLenum) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| buffers::draw_buffer(gl, buf))
}

/// `glNamedFramebufferDrawBuffers`
pub fn draw_buffers(gl: &mut Context, name: GLuint, n: GLsizei, bufs: In<GLenum>) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| buffers::draw_buffers(gl, n, bufs))
}

/// `glNamedFramebufferReadBuffer`
pub fn read_buffer(gl: &mut Context, name: GLuint, src: GLenum) -> Result<()> {
    with_bound(gl, Side::Read, name, |gl| buffers::read_buffer(gl, src))
}

/// `glCheckNamedFramebufferStatus`
pub fn check_status(gl: &mut Context, name: GLuint, target: GLenum) -> Result<GLenum> {
    with_bound(gl, side(target)?, name, |gl| objects::check_framebuffer_status(gl, target))
}

/// `glGetNamedFramebufferAttachmentParameteriv`
pub fn get_attachment_parameter(
    gl: &mut Context,
    name: GLuint,
    attachment: GLenum,
    pname: GLenum,
    params: Out<GLint>,
) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| {
        inspect::get_attachment_parameter(gl, GL_FRAMEBUFFER, attachment, pname, params)
    })
}

/// `glGetNamedFramebufferParameteriv`
pub fn get_parameter(gl: &mut Context, name: GLuint, pname: GLenum, param: Out<GLint>) -> Result<()> {
    const NOT_A_PARAMETER: GlError = invalid_enum("pname is not a framebuffer parameter");
    let side = match pname {
        GL_DOUBLEBUFFER | GL_STEREO | GL_SAMPLES | GL_SAMPLE_BUFFERS => Side::Draw,
        GL_IMPLEMENTATION_COLOR_READ_FORMAT | GL_IMPLEMENTATION_COLOR_READ_TYPE => Side::Read,
        _ => return Err(NOT_A_PARAMETER),
    };
    param.set(with_bound(gl, side, name, |gl| framebuffers::get(gl, pname).ok_or(NOT_A_PARAMETER))?);
    Ok(())
}

/// `glInvalidateNamedFramebufferData`
pub fn invalidate(gl: &mut Context, name: GLuint, n: GLsizei, attachments: In<GLenum>) -> Result<()> {
    with_bound(gl, Side::Read, name, |gl| invalidate::invalidate_framebuffer(gl, GL_READ_FRAMEBUFFER, n, attachments))
}

/// `glInvalidateNamedFramebufferSubData`
pub fn invalidate_part(
    gl: &mut Context,
    name: GLuint,
    n: GLsizei,
    attachments: In<GLenum>,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    with_bound(gl, Side::Read, name, |gl| {
        invalidate::invalidate_sub_framebuffer(gl, GL_READ_FRAMEBUFFER, n, attachments, x, y, width, height)
    })
}

/// `glClearNamedFramebufferfv`
pub fn clear_float(gl: &mut Context, name: GLuint, buffer: GLenum, drawbuffer: GLint, value: In<f32>) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| clear::clear_buffer_float(gl, buffer, drawbuffer, value))
}

/// `glClearNamedFramebufferiv`
pub fn clear_int(gl: &mut Context, name: GLuint, buffer: GLenum, drawbuffer: GLint, value: In<GLint>) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| clear::clear_buffer_int(gl, buffer, drawbuffer, value))
}

/// `glClearNamedFramebufferuiv`
pub fn clear_uint(gl: &mut Context, name: GLuint, buffer: GLenum, drawbuffer: GLint, value: In<GLuint>) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| clear::clear_buffer_uint(gl, buffer, drawbuffer, value))
}

/// `glClearNamedFramebufferfi`
pub fn clear_both(
    gl: &mut Context,
    name: GLuint,
    buffer: GLenum,
    drawbuffer: GLint,
    depth: f32,
    stencil: GLint,
) -> Result<()> {
    with_bound(gl, Side::Draw, name, |gl| clear::clear_buffer_both(gl, buffer, drawbuffer, depth, stencil))
}

/// `glBlitNamedFramebuffer`
pub fn blit(
    gl: &mut Context,
    read: GLuint,
    draw: GLuint,
    src_x0: GLint,
    src_y0: GLint,
    src_x1: GLint,
    src_y1: GLint,
    dst_x0: GLint,
    dst_y0: GLint,
    dst_x1: GLint,
    dst_y1: GLint,
    mask: GLbitfield,
    filter: GLenum,
) -> Result<()> {
    with_bound(gl, Side::Read, read, |gl| {
        with_bound(gl, Side::Draw, draw, |gl| {
            blit::blit_framebuffer(gl, src_x0, src_y0, src_x1, src_y1, dst_x0, dst_y0, dst_x1, dst_y1, mask, filter)
        })
    })
}
