//! Texture images from the read framebuffer.

use formats::InternalFormat;

use super::checks::{self, Slot, of_dimensions};
use crate::framebuffers::{self, AttachedImage};
use crate::prelude::*;
use crate::textures;

/// `glCopyTexImage1D`
pub fn copy_tex_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: GLsizei,
    border: GLint,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(1))?;
    define(gl, &slot, internal_format, [x, y], [width, 1], border)
}

/// `glCopyTexImage2D`
pub fn copy_tex_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(2))?;
    define(gl, &slot, internal_format, [x, y], [width, height], border)
}

fn define(
    gl: &mut Context,
    slot: &Slot,
    internal_format: GLenum,
    corner: [GLint; 2],
    [width, height]: [GLsizei; 2],
    border: GLint,
) -> Result<()> {
    let target = slot.target();
    let internal = checks::texture_format(gl, internal_format).filter(|format| format.name > 4);
    let internal = internal.ok_or(invalid_enum("internalformat is not a texture format"))?;
    let level = checks::new_level(gl, target, checks::texel_format(gl, target, internal)?, [width, height, 1], border)?;
    let source = read_buffer(gl, internal)?;
    slot.admit(gl, &level)?;
    let offset = target.borders(level.border).map(|border| -(border as i32));
    let rect = gpu::Rect { x: corner[0], y: corner[1], width: width as u32, height: height as u32 };
    slot.define(gl, level, |gl, level| textures::copy_from_framebuffer(gl, &source, rect, level, offset))?;
    slot.written(gl)
}

/// `glCopyTexSubImage1D`
pub fn copy_tex_sub_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(1))?;
    replace(gl, &slot, [x_offset, 0, 0], [x, y], [width, 1])
}

/// `glCopyTexSubImage2D`
pub fn copy_tex_sub_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(2))?;
    replace(gl, &slot, [x_offset, y_offset, 0], [x, y], [width, height])
}

/// `glCopyTexSubImage3D`
pub fn copy_tex_sub_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    z_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(3))?;
    replace(gl, &slot, [x_offset, y_offset, z_offset], [x, y], [width, height])
}

pub(super) fn replace(
    gl: &mut Context,
    slot: &Slot,
    offset: [GLint; 3],
    corner: [GLint; 2],
    [width, height]: [GLsizei; 2],
) -> Result<()> {
    let size = checks::sizes([width, height, 1])?;
    let level = slot.defined_level()?;
    checks::require_inside(slot.target(), &level, offset, size, GL_INVALID_VALUE)?;
    let source = read_buffer(gl, level.format.internal)?;
    let rect = gpu::Rect { x: corner[0], y: corner[1], width: size[0], height: size[1] };
    textures::copy_from_framebuffer(gl, &source, rect, &level, offset)?;
    slot.written(gl)
}

/// The buffer of the read framebuffer from which a texture of this format is filled.
fn read_buffer(gl: &mut Context, internal: &InternalFormat) -> Result<AttachedImage> {
    let source = framebuffers::read_source(gl, internal.base.planes()[0])?;
    let has_planes = source.format.base().has_stencil() || !internal.base.has_stencil();
    require(has_planes, invalid_operation("the framebuffer has no stencil beside its depth"))?;
    let is_alike = source.format.internal.is_integer() == internal.is_integer();
    require(is_alike, invalid_operation("only one of the framebuffer and the texture holds integers"))?;
    Ok(source)
}
