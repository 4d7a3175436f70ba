//! Texture images from and to pixels.

use formats::PixelKind;

use super::checks::{self, Slot, has_pixels, of_dimensions};
use crate::pixels;
use crate::prelude::*;
use crate::textures::{self, Completeness, Target, Texture, Upload};

/// `glTexImage1D`
pub fn tex_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLint,
    width: GLsizei,
    border: GLint,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, level, of_dimensions(1))?;
    define(gl, &slot, internal_format, [width, 1, 1], border, (format, type_), pixels)
}

/// `glTexImage2D`
pub fn tex_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLint,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, level, of_dimensions(2))?;
    define(gl, &slot, internal_format, [width, height, 1], border, (format, type_), pixels)
}

/// `glTexImage3D`
pub fn tex_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, level, of_dimensions(3))?;
    define(gl, &slot, internal_format, [width, height, depth], border, (format, type_), pixels)
}

fn define(
    gl: &mut Context,
    slot: &Slot,
    internal_format: GLint,
    size: [GLsizei; 3],
    border: GLint,
    (format, type_): (GLenum, GLenum),
    pixels: In<u8>,
) -> Result<()> {
    let target = slot.target();
    let client = textures::client_format(&gl.caps, format, type_)?;
    let internal = checks::texture_format(gl, internal_format as GLenum)
        .ok_or(invalid_value("internalformat is not a texture format"))?;
    checks::require_storable(client, internal)?;
    let level = checks::new_level(gl, target, checks::texel_format(gl, target, internal)?, size, border)?;
    if !slot.admit(gl, &level)? {
        return Ok(());
    }
    let layout = pixels::layout(&gl.pixel_store.unpack, slot.dimensions(), client, level.size_with_border(target))?;
    let upload = Upload::new(gl, layout, pixels, &level)?;
    let offset = target.borders(level.border).map(|border| -(border as i32));
    slot.define(gl, level, |gl, level| upload.write(gl, level, offset))?;
    slot.written(gl)
}

/// `glTexSubImage1D`
pub fn tex_sub_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(1))?;
    replace(gl, &slot, [x, 0, 0], [width, 1, 1], (format, type_), pixels)
}

/// `glTexSubImage2D`
pub fn tex_sub_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(2))?;
    replace(gl, &slot, [x, y, 0], [width, height, 1], (format, type_), pixels)
}

/// `glTexSubImage3D`
pub fn tex_sub_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(3))?;
    replace(gl, &slot, [x, y, z], [width, height, depth], (format, type_), pixels)
}

pub(super) fn replace(
    gl: &mut Context,
    slot: &Slot,
    offset: [GLint; 3],
    size: [GLsizei; 3],
    (format, type_): (GLenum, GLenum),
    pixels: In<u8>,
) -> Result<()> {
    let size = checks::sizes(size)?;
    let client = textures::client_format(&gl.caps, format, type_)?;
    let layers = slot.layers()?;
    let level = layers.bounds();
    checks::require_storable(client, level.format.internal)?;
    checks::require_inside(slot.target(), &level, offset, size, GL_INVALID_VALUE)?;
    let layout = pixels::layout(&gl.pixel_store.unpack, slot.dimensions(), client, size)?;
    let upload = Upload::new(gl, layout, pixels, &layers.faces[0])?;
    for (layer, face) in (0..).zip(&layers.faces) {
        upload.write(gl, face, [offset[0], offset[1], offset[2] - layer])?;
    }
    slot.written(gl)
}

/// `glGetTexImage`
pub fn get_tex_image(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    type_: GLenum,
    pixels: Out<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, has_pixels)?;
    read(gl, &slot, (format, type_), None, pixels)
}

/// `glGetnTexImage{,ARB}`
pub fn getn_tex_image(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    type_: GLenum,
    capacity: GLsizei,
    pixels: Out<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, has_pixels)?;
    read(gl, &slot, (format, type_), Some(capacity), pixels)
}

pub(super) fn read(
    gl: &mut Context,
    slot: &Slot,
    (format, type_): (GLenum, GLenum),
    capacity: Option<GLsizei>,
    pixels: Out<u8>,
) -> Result<()> {
    let client = textures::client_format(&gl.caps, format, type_)?;
    require(!matches!(client.kind, PixelKind::Index | PixelKind::Stencil), invalid_enum("a texture holds no indices"))?;
    if slot.level().is_none() && !slot.spans_faces {
        return Ok(());
    }
    let layers = slot.layers()?;
    let level = layers.bounds();
    checks::require_storable(client, level.format.internal)?;
    let has_stencil = client.kind != PixelKind::DepthStencil || level.format.base().has_stencil();
    require(has_stencil, invalid_operation("the texture has no stencil"))?;
    let target = slot.target();
    let layout = pixels::layout(&gl.pixel_store.pack, target.dimensions(), client, level.size_with_border(target))?;
    pixels::require_buf_size(gl, layout.extent(), capacity)?;
    textures::read_faces(gl, target, &layers.faces, layout, pixels)
}

/// `glGenerateMipmap`
pub fn generate_mipmap(gl: &mut Context, target: GLenum) -> Result<()> {
    let texture = checks::bound_texture(gl, target, Target::has_mipmaps)?;
    derive_levels(gl, &texture)
}

pub(super) fn derive_levels(gl: &mut Context, texture: &Texture) -> Result<()> {
    let data = texture.lock();
    if data.completeness() == Completeness::Incomplete {
        return require(texture.target != Target::Cube, invalid_operation("the cube's faces do not match"));
    }
    let is_filterable = |format: formats::TexelFormat| !format.internal.is_integer() && !format.base().has_stencil();
    let is_allowed = data.level(0, data.base_level()).is_some_and(|base| is_filterable(base.format));
    require(is_allowed, invalid_operation("integers and stencil cannot be filtered"))?;
    drop(data);
    textures::generate_mipmap(gl, texture)
}
