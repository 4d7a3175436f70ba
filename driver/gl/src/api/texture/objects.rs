//! Naming, binding and deleting textures.

use std::sync::Arc;

use super::checks::{UNKNOWN_TEXTURE, WRONG_TARGET};
use crate::framebuffers;
use crate::prelude::*;
use crate::textures::{self, Parameters, Target, Texture};

/// `glGenTextures{,EXT}`
pub fn gen_textures(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.share.textures.lock().generate(count(n)?)?);
    Ok(())
}

/// `glDeleteTextures{,EXT}`
pub fn delete_textures(gl: &mut Context, n: GLsizei, names: In<GLuint>) -> Result<()> {
    for &name in names.slice(count(n)?) {
        let Some(texture) = gl.share.textures.lock().remove(name) else { continue };
        gl.textures.unbind_texture(&texture);
        gl.touch(Dirty::TEXTURES);
        framebuffers::texture_deleted(gl, &texture);
    }
    Ok(())
}

/// `glIsTexture{,EXT}`
pub fn is_texture(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(textures::find(gl, name).is_some())
}

/// `glBindTexture`
pub fn bind_texture(gl: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    let target = Target::from_gl(target).filter(|target| target.is_supported(&gl.caps)).ok_or(WRONG_TARGET)?;
    let unit = gl.state.texture.active;
    let has_changed = if name == 0 {
        gl.textures.bind_texture(unit, target, None)
    } else {
        let (mut names, is_core) = (gl.share.textures.lock(), gl.caps.is_core());
        let texture = names.get_or_create(name, !is_core, || Arc::new(Texture::new(name, target, is_core)))?;
        require(texture.target == target, invalid_operation("the texture was created for another target"))?;
        gl.textures.bind_texture(unit, target, Some(texture))
    };
    if has_changed {
        gl.touch(Dirty::TEXTURES);
    }
    Ok(())
}

/// `glAreTexturesResident{,EXT}`
///
/// Every texture is resident, in which case the specification leaves `residences` alone.
pub fn are_textures_resident(
    gl: &mut Context,
    n: GLsizei,
    names: In<GLuint>,
    _residences: Out<GLboolean>,
) -> Result<bool> {
    let table = gl.share.textures.lock();
    require(names.slice(count(n)?).iter().all(|&name| table.get(name).is_some()), UNKNOWN_TEXTURE)?;
    Ok(true)
}

/// `glPrioritizeTextures`
pub fn prioritize_textures(gl: &mut Context, n: GLsizei, names: In<GLuint>, priorities: In<GLfloat>) -> Result<()> {
    let n = count(n)?;
    for (&name, priority) in names.slice(n).iter().zip(priorities.slice(n)) {
        if let Some(texture) = textures::find(gl, name) {
            let parameters = Parameters { priority: priority.clamp(0.0, 1.0), ..texture.lock().parameters };
            texture.set_parameters(gl, parameters);
        }
    }
    Ok(())
}
