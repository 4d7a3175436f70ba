//! Making, binding and deleting framebuffer objects.

use super::side;
use crate::framebuffers::{self, Framebuffer, Side};
use crate::prelude::*;

/// `glGenFramebuffers`
pub fn gen_framebuffers(gl: &mut Context, n: GLsizei, framebuffers: Out<GLuint>) -> Result<()> {
    framebuffers.write(&gl.framebuffers.objects.generate(count(n)?)?);
    Ok(())
}

/// `glDeleteFramebuffers`
pub fn delete_framebuffers(gl: &mut Context, n: GLsizei, framebuffers: In<GLuint>) -> Result<()> {
    for &name in framebuffers.slice(count(n)?) {
        for side in [Side::Draw, Side::Read] {
            if gl.framebuffers.bound(side) == name {
                framebuffers::bind(gl, side, 0);
            }
        }
        gl.framebuffers.objects.remove(name);
    }
    Ok(())
}

/// `glIsFramebuffer`
pub fn is_framebuffer(gl: &mut Context, framebuffer: GLuint) -> Result<bool> {
    Ok(gl.framebuffers.objects.get(framebuffer).is_some())
}

/// `glBindFramebuffer{,EXT}`
pub fn bind_framebuffer(gl: &mut Context, target: GLenum, framebuffer: GLuint) -> Result<()> {
    let side = side(target)?;
    let objects = &mut gl.framebuffers.objects;
    if framebuffer != 0 && objects.get(framebuffer).is_none() {
        // `GL_EXT_framebuffer_object` lets a program choose its own names.
        require(
            objects.is_reserved(framebuffer) || !gl.caps.is_core(),
            invalid_operation("the name was not generated"),
        )?;
        objects.insert(framebuffer, Framebuffer::default());
    }
    framebuffers::bind(gl, side, framebuffer);
    if target == GL_FRAMEBUFFER {
        framebuffers::bind(gl, Side::Read, framebuffer);
    }
    Ok(())
}

/// `glCheckFramebufferStatus`
pub fn check_framebuffer_status(gl: &mut Context, target: GLenum) -> Result<GLenum> {
    Ok(framebuffers::status(gl, side(target)?))
}
