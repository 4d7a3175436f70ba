//! Making, binding and deleting framebuffer objects.

use std::sync::Arc;

use super::side;
use crate::framebuffers::{self, Framebuffer, Side};
use crate::prelude::*;

/// `glGenFramebuffers`
pub fn gen_framebuffers(gl: &mut Context, n: GLsizei, framebuffers: Out<GLuint>) -> Result<()> {
    framebuffers.write(&gl.share.framebuffers.lock().generate(count(n)?)?);
    Ok(())
}

/// `glDeleteFramebuffers`
pub fn delete_framebuffers(gl: &mut Context, n: GLsizei, framebuffers: In<GLuint>) -> Result<()> {
    for &name in framebuffers.slice(count(n)?) {
        let removed = gl.share.framebuffers.lock().remove(name);
        if let Some(object) = removed {
            framebuffers::framebuffer_deleted(gl, &object);
        }
    }
    Ok(())
}

/// `glIsFramebuffer`
pub fn is_framebuffer(gl: &mut Context, framebuffer: GLuint) -> Result<bool> {
    Ok(gl.share.framebuffers.lock().get(framebuffer).is_some())
}

/// `glBindFramebuffer{,EXT}`
pub fn bind_framebuffer(gl: &mut Context, target: GLenum, framebuffer: GLuint) -> Result<()> {
    let side = side(target)?;
    // `GL_EXT_framebuffer_object` lets a program choose its own names.
    let (may_choose, make) = (!gl.caps.is_core(), || Arc::new(Framebuffer::new(framebuffer)));
    let object = match framebuffer {
        0 => None,
        name => Some(gl.share.framebuffers.lock().get_or_create(name, may_choose, make)?.clone()),
    };
    if target == GL_FRAMEBUFFER {
        framebuffers::bind(gl, Side::Read, object.clone());
    }
    framebuffers::bind(gl, side, object);
    Ok(())
}

/// `glCheckFramebufferStatus`
pub fn check_framebuffer_status(gl: &mut Context, target: GLenum) -> Result<GLenum> {
    Ok(framebuffers::status(gl, side(target)?))
}
