//! The images of a named texture. A cube counts as six layers.

use crate::api::texture::checks::{self, Slot, has_pixels};
use crate::api::texture::{compressed, copy, image};
use crate::prelude::*;
use crate::textures::Target;

/// A level of a texture that a command with this many sizes can change.
fn slot(gl: &Context, texture: GLuint, level: GLint, dimensions: u32) -> Result<Slot> {
    let accepts =
        |target| if target == Target::Cube { dimensions == 3 } else { checks::of_dimensions(dimensions)(target) };
    Slot::named(gl, texture, level, accepts)
}

/// `glTextureSubImage1D`
pub fn sub_image_1d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = slot(gl, texture, level, 1)?;
    image::replace(gl, &slot, [x, 0, 0], [width, 1, 1], (format, type_), pixels)
}

/// `glTextureSubImage2D`
pub fn sub_image_2d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let slot = slot(gl, texture, level, 2)?;
    image::replace(gl, &slot, [x, y, 0], [width, height, 1], (format, type_), pixels)
}

/// `glTextureSubImage3D`
pub fn sub_image_3d(
    gl: &mut Context,
    texture: GLuint,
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
    let slot = slot(gl, texture, level, 3)?;
    image::replace(gl, &slot, [x, y, z], [width, height, depth], (format, type_), pixels)
}

/// `glCompressedTextureSubImage1D`
pub fn compressed_sub_image_1d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = slot(gl, texture, level, 1)?;
    compressed::replace(gl, &slot, [x, 0, 0], [width, 1, 1], format, image_size, data)
}

/// `glCompressedTextureSubImage2D`
pub fn compressed_sub_image_2d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = slot(gl, texture, level, 2)?;
    compressed::replace(gl, &slot, [x, y, 0], [width, height, 1], format, image_size, data)
}

/// `glCompressedTextureSubImage3D`
pub fn compressed_sub_image_3d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = slot(gl, texture, level, 3)?;
    compressed::replace(gl, &slot, [x, y, z], [width, height, depth], format, image_size, data)
}

/// `glCopyTextureSubImage1D`
pub fn copy_sub_image_1d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
) -> Result<()> {
    let slot = slot(gl, texture, level, 1)?;
    copy::replace(gl, &slot, [x_offset, 0, 0], [x, y], [width, 1])
}

/// `glCopyTextureSubImage2D`
pub fn copy_sub_image_2d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    let slot = slot(gl, texture, level, 2)?;
    copy::replace(gl, &slot, [x_offset, y_offset, 0], [x, y], [width, height])
}

/// `glCopyTextureSubImage3D`
pub fn copy_sub_image_3d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    mut z_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    let mut slot = slot(gl, texture, level, 3)?;
    if slot.spans_faces {
        require((0..6).contains(&z_offset), invalid_value("zoffset is not a face of the cube"))?;
        (slot.spans_faces, slot.face, z_offset) = (false, z_offset as u32, 0);
    }
    copy::replace(gl, &slot, [x_offset, y_offset, z_offset], [x, y], [width, height])
}

/// `glGetTextureImage`
pub fn get_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    format: GLenum,
    type_: GLenum,
    capacity: GLsizei,
    pixels: Out<u8>,
) -> Result<()> {
    let slot = Slot::named(gl, texture, level, has_pixels)?;
    image::read(gl, &slot, (format, type_), Some(capacity), pixels)
}

/// `glGetCompressedTextureImage`
pub fn get_compressed_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    capacity: GLsizei,
    data: Out<u8>,
) -> Result<()> {
    let slot = Slot::named(gl, texture, level, has_pixels)?;
    compressed::read(gl, &slot, capacity, data)
}

/// `glGenerateTextureMipmap`
pub fn generate_mipmap(gl: &mut Context, texture: GLuint) -> Result<()> {
    let texture = checks::named_texture(gl, texture, Target::has_mipmaps)?;
    image::derive_levels(gl, &texture)
}
