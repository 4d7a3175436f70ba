//! Creating named textures, and their storage and parameters.

use std::sync::Arc;

use crate::api::texture::checks::{Slot, WRONG_TARGET, named_texture, of_dimensions};
use crate::api::texture::parameters::{self, Access, has_parameters};
use crate::api::texture::samplers::Border;
use crate::api::texture::{queries, storage};
use crate::prelude::*;
use crate::textures::{Target, Texture};

/// `glCreateTextures`
pub fn create_textures(gl: &mut Context, target: GLenum, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    let target = Target::from_gl(target).filter(|target| target.is_supported(&gl.caps)).ok_or(WRONG_TARGET)?;
    let make = |name| Arc::new(Texture::new(name, target, gl.caps.is_core()));
    names.write(&gl.share.textures.lock().create(count(n)?, make)?);
    Ok(())
}

/// `glBindTextureUnit`
pub fn bind_texture_unit(gl: &mut Context, unit: GLuint, name: GLuint) -> Result<()> {
    require(unit < gl.caps.limits.combined_texture_units, invalid_value("unit is not a texture unit"))?;
    let texture = (name != 0).then(|| named_texture(gl, name, |_| true)).transpose()?;
    // No texture means none for any target.
    let targets = texture.as_ref().map_or(&Target::ALL[..], |texture| std::slice::from_ref(&texture.target));
    for &target in targets {
        if gl.textures.bind_texture(unit as usize, target, texture.as_ref()) {
            gl.touch(Dirty::TEXTURES);
        }
    }
    Ok(())
}

/// `glTextureBuffer`
pub fn texture_buffer(gl: &mut Context, texture: GLuint, format: GLenum, buffer: GLuint) -> Result<()> {
    let texture = named_texture(gl, texture, |target| target == Target::Buffer)?;
    storage::attach_buffer(gl, &texture, format, buffer)
}

/// `glTextureStorage1D`
pub fn storage_1d(gl: &mut Context, texture: GLuint, levels: GLsizei, format: GLenum, width: GLsizei) -> Result<()> {
    let slot = Slot::named(gl, texture, 0, of_dimensions(1))?;
    storage::allocate(gl, &slot, levels, format, [width, 1, 1])
}

/// `glTextureStorage2D`
pub fn storage_2d(
    gl: &mut Context,
    texture: GLuint,
    levels: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    let slot = Slot::named(gl, texture, 0, of_dimensions(2))?;
    storage::allocate(gl, &slot, levels, format, [width, height, 1])
}

/// `glTextureStorage3D`
pub fn storage_3d(
    gl: &mut Context,
    texture: GLuint,
    levels: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let slot = Slot::named(gl, texture, 0, of_dimensions(3))?;
    storage::allocate(gl, &slot, levels, format, [width, height, depth])
}

/// `glTextureStorage2DMultisample`
pub fn storage_2d_multisample(
    gl: &mut Context,
    texture: GLuint,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::named(gl, texture, 0, |target| target == Target::D2Multisample)?;
    storage::multisample(gl, &slot, samples, format, [width, height, 1], fixed_locations, true)
}

/// `glTextureStorage3DMultisample`
pub fn storage_3d_multisample(
    gl: &mut Context,
    texture: GLuint,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::named(gl, texture, 0, |target| target == Target::D2MultisampleArray)?;
    storage::multisample(gl, &slot, samples, format, [width, height, depth], fixed_locations, true)
}

/// `glTextureParameter{f,i}`
pub fn parameter<T: Param>(gl: &mut Context, texture: GLuint, pname: GLenum, param: T) -> Result<()> {
    let texture = named_texture(gl, texture, has_parameters)?;
    parameters::require_scalar(pname)?;
    parameters::set(gl, &texture, pname, In::of(&[param]), Border::Normalized, Access::Named)
}

/// `glTextureParameter{f,i}v`
pub fn parameter_vector<T: Param>(gl: &mut Context, texture: GLuint, pname: GLenum, params: In<T>) -> Result<()> {
    let texture = named_texture(gl, texture, has_parameters)?;
    parameters::set(gl, &texture, pname, params, Border::Normalized, Access::Named)
}

/// `glTextureParameterI{i,ui}v`
pub fn parameter_integer<T: Param>(gl: &mut Context, texture: GLuint, pname: GLenum, params: In<T>) -> Result<()> {
    let texture = named_texture(gl, texture, has_parameters)?;
    parameters::set(gl, &texture, pname, params, Border::Raw, Access::Named)
}

/// `glGetTextureParameter{f,i}v`
pub fn get_parameter<T: Param>(gl: &mut Context, texture: GLuint, pname: GLenum, params: Out<T>) -> Result<()> {
    let texture = named_texture(gl, texture, has_parameters)?;
    parameters::get(gl, &texture, pname, params, Border::Normalized)
}

/// `glGetTextureParameterI{i,ui}v`
pub fn get_parameter_integer<T: Param>(gl: &mut Context, texture: GLuint, pname: GLenum, params: Out<T>) -> Result<()> {
    let texture = named_texture(gl, texture, has_parameters)?;
    parameters::get(gl, &texture, pname, params, Border::Raw)
}

/// `glGetTextureLevelParameter{f,i}v`
pub fn get_level_parameter<T: Param>(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    queries::answer(gl, &Slot::named(gl, texture, level, |_| true)?, pname, params)
}
