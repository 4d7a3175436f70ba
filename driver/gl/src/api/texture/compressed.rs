//! Texture images as compressed blocks.

use formats::{InternalFormat, Plane};

use super::checks::{self, Slot, has_pixels, of_dimensions};
use crate::objects::{pack_bytes, unpack_bytes};
use crate::pixels::require_buf_size;
use crate::prelude::*;
use crate::textures::{self, Area, Level};

const NO_1D_FORMAT: GlError = invalid_enum("no compressed format has one dimension");

/// `glCompressedTexImage1D`
pub fn compressed_tex_image_1d(
    _: &mut Context,
    _target: GLenum,
    _level: GLint,
    _internal_format: GLenum,
    _width: GLsizei,
    _border: GLint,
    _image_size: GLsizei,
    _data: In<u8>,
) -> Result<()> {
    Err(NO_1D_FORMAT)
}

/// `glCompressedTexImage2D`
pub fn compressed_tex_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, level, of_dimensions(2))?;
    define(gl, &slot, internal_format, [width, height, 1], border, image_size, data)
}

/// `glCompressedTexImage3D`
pub fn compressed_tex_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, level, of_dimensions(3))?;
    define(gl, &slot, internal_format, [width, height, depth], border, image_size, data)
}

fn define(
    gl: &mut Context,
    slot: &Slot,
    internal_format: GLenum,
    size: [GLsizei; 3],
    border: GLint,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let format = checks::texel_format(gl, slot.target(), compressed_format(gl, internal_format)?)?;
    let level = checks::new_level(gl, slot.target(), format, size, border)?;
    let area = Area::whole(level.size);
    let bytes = require_size(&level, area, image_size)?;
    if !slot.admit(gl, &level)? {
        return Ok(());
    }
    let blocks = unpack_bytes(gl, data, bytes)?;
    slot.define(gl, level, |gl, level| match blocks.as_deref() {
        Some(blocks @ [_, ..]) => level.write_texels(gl, Plane::Color, area, |staged| staged.copy_from_slice(blocks)),
        _ => Ok(()),
    })?;
    slot.written(gl)
}

/// `glCompressedTexSubImage1D`
pub fn compressed_tex_sub_image_1d(
    _: &mut Context,
    _target: GLenum,
    _level: GLint,
    _x: GLint,
    _width: GLsizei,
    _format: GLenum,
    _image_size: GLsizei,
    _data: In<u8>,
) -> Result<()> {
    Err(NO_1D_FORMAT)
}

/// `glCompressedTexSubImage2D`
pub fn compressed_tex_sub_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(2))?;
    replace(gl, &slot, [x, y, 0], [width, height, 1], format, image_size, data)
}

/// `glCompressedTexSubImage3D`
pub fn compressed_tex_sub_image_3d(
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
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, of_dimensions(3))?;
    replace(gl, &slot, [x, y, z], [width, height, depth], format, image_size, data)
}

pub(super) fn replace(
    gl: &mut Context,
    slot: &Slot,
    offset: [GLint; 3],
    size: [GLsizei; 3],
    format: GLenum,
    image_size: GLsizei,
    data: In<u8>,
) -> Result<()> {
    let format = checks::texel_format(gl, slot.target(), compressed_format(gl, format)?)?;
    let size = checks::sizes(size)?;
    let layers = slot.layers()?;
    let level = layers.bounds();
    require(format == level.format, invalid_operation("format is not the texture's internal format"))?;
    checks::require_inside(slot.target(), &level, offset, size, GL_INVALID_VALUE)?;
    let area = Area { offset: offset.map(|offset| offset as u32), size };
    let blocks = unpack_bytes(gl, data, require_size(&level, area, image_size)?)?;
    write(gl, slot, &layers.faces, area, blocks.as_deref())
}

fn compressed_format(gl: &Context, name: GLenum) -> Result<&'static InternalFormat> {
    let format = textures::internal_format(&gl.caps, name).filter(|format| format.is_compressed());
    format.ok_or(invalid_enum("the format is not a specific compressed one"))
}

fn require_size(level: &Level, area: Area, image_size: GLsizei) -> Result<usize> {
    let bytes = checks::compressed_bytes(level, area);
    require(count(image_size)? == bytes, invalid_value("imageSize does not match the format and size"))?;
    Ok(bytes)
}

fn write(gl: &mut Context, slot: &Slot, faces: &[Level], area: Area, blocks: Option<&[u8]>) -> Result<()> {
    let Some(blocks @ [_, ..]) = blocks else { return Ok(()) };
    let Area { offset: [x, y, z], size: [width, height, depth] } = area;
    let (faces, area) = match slot.spans_faces {
        true => (&faces[z as usize..(z + depth) as usize], Area { offset: [x, y, 0], size: [width, height, 1] }),
        false => (faces, area),
    };
    for (face, blocks) in faces.iter().zip(blocks.chunks(blocks.len() / faces.len())) {
        face.write_texels(gl, Plane::Color, area, |staged| staged.copy_from_slice(blocks))?;
    }
    slot.written(gl)
}

/// `glGetCompressedTexImage`
pub fn get_compressed_tex_image(gl: &mut Context, target: GLenum, level: GLint, data: Out<u8>) -> Result<()> {
    getn_compressed_tex_image(gl, target, level, GLsizei::MAX, data)
}

/// `glGetnCompressedTexImage{,ARB}`
pub fn getn_compressed_tex_image(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    capacity: GLsizei,
    data: Out<u8>,
) -> Result<()> {
    let slot = Slot::new(gl, target, level, has_pixels)?;
    read(gl, &slot, capacity, data)
}

pub(super) fn read(gl: &mut Context, slot: &Slot, capacity: GLsizei, data: Out<u8>) -> Result<()> {
    let layers = slot.layers()?;
    let level = layers.bounds();
    require(level.format.storage.is_compressed(), invalid_operation("the texture is not compressed"))?;
    let area = Area::whole(level.size);
    require_buf_size(gl, checks::compressed_bytes(&level, area), Some(capacity))?;
    require_room(2 * checks::compressed_bytes(&level, area))?;
    let mut blocks = Vec::new();
    for face in &layers.faces {
        blocks.append(&mut face.read_texels(gl, Plane::Color, Area::whole(face.size))?);
    }
    pack_bytes(gl, data, blocks.len(), |bytes| bytes.copy_from_slice(&blocks))
}
