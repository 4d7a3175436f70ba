//! Commands that name their textures and change texels in place: clears, raw copies and invalidation.

use std::sync::Arc;

use formats::{ClientImage, PixelStore};

use super::checks::{self, UNDEFINED_LEVEL, UNKNOWN_TEXTURE};
use super::layers::Layers;
use crate::pixels;
use crate::prelude::*;
use crate::textures::{self, Area, Level, Target, Texture};

/// Splits an area into its layers if a cube takes part, since each face may have an image of its own.
fn layer_runs(depth: u32, has_cube: bool) -> impl Iterator<Item = (u32, u32)> {
    let run = if has_cube { 1 } else { depth.max(1) };
    (0..depth).step_by(run as usize).map(move |first| (first, run))
}

/// `glClearTexImage`
pub fn clear_tex_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    format: GLenum,
    type_: GLenum,
    data: In<u8>,
) -> Result<()> {
    let layers = clearable(gl, texture, level)?;
    clear(gl, &layers, [0; 3], layers.bounds().size, (format, type_), data)
}

/// `glClearTexSubImage`
pub fn clear_tex_sub_image(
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
    data: In<u8>,
) -> Result<()> {
    let layers = clearable(gl, texture, level)?;
    let size = checks::sizes([width, height, depth]).map_err(|error| invalid_operation(error.cause))?;
    clear(gl, &layers, [x, y, z], size, (format, type_), data)
}

fn clearable(gl: &Context, name: GLuint, level: GLint) -> Result<Layers> {
    let texture = checks::named_texture(gl, name, |_| true)?;
    let number = checks::level_number(gl, texture.target, level).map_err(|error| invalid_operation(error.cause))?;
    let layers = Layers::of_texture(&texture, number).ok_or(UNDEFINED_LEVEL)?;
    require(!layers.faces[0].format.storage.is_compressed(), invalid_operation("the texture is compressed"))?;
    Ok(layers)
}

fn clear(
    gl: &mut Context,
    layers: &Layers,
    offset: [GLint; 3],
    size: [u32; 3],
    (format, type_): (GLenum, GLenum),
    data: In<u8>,
) -> Result<()> {
    let bounds = layers.bounds();
    checks::require_inside(layers.target, &bounds, offset, size, GL_INVALID_OPERATION)?;
    let client = textures::client_format(&gl.caps, format, type_)?;
    let suits = client.kind.planes() == bounds.format.base().planes()
        && (client.kind == formats::PixelKind::Integer) == bounds.format.internal.is_integer();
    require(suits, invalid_operation("format does not suit the internal format"))?;
    let layout = pixels::layout(&PixelStore::TIGHT, 1, client, [1; 3])?;
    let pixel = (!data.is_null()).then(|| ClientImage { layout, bytes: data.slice(layout.extent()) });
    let Some((Area { offset: [x, y, z], size: [width, height, depth] }, _)) = bounds.interior(offset, size) else {
        return Ok(());
    };
    layer_runs(depth, layers.target == Target::Cube).try_for_each(|(first, run)| {
        let (level, z) = layers.layer(z + first);
        textures::clear(gl, level, Area { offset: [x, y, z], size: [width, height, run] }, pixel.as_ref())
    })
}

/// `glCopyImageSubData`
pub fn copy_image_sub_data(
    gl: &mut Context,
    source_name: GLuint,
    source_target: GLenum,
    source_level: GLint,
    source_x: GLint,
    source_y: GLint,
    source_z: GLint,
    name: GLuint,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let source = copyable(gl, source_name, source_target, source_level)?;
    let destination = copyable(gl, name, target, level)?;
    let (from, to) = (source.bounds(), destination.bounds());
    let size = checks::sizes([width, height, depth])?;
    let read = copied_area(&source, [source_x, source_y, source_z], size)?;
    let side = |level: &Level| if level.format.storage.is_compressed() { 4 } else { 1 };
    let written_side = |axis: usize, offset: GLint| {
        let length = size[axis].div_ceil(side(&from)).saturating_mul(side(&to));
        // The last block may reach past the image's edge.
        let room = to.size[axis].saturating_sub_signed(offset);
        if room < length && length - room < side(&to) { room } else { length }
    };
    let written = copied_area(&destination, [x, y, z], [written_side(0, x), written_side(1, y), size[2]])?;
    require(
        from.format.internal.is_copy_compatible(to.format.internal),
        invalid_operation("the formats are not compatible"),
    )?;
    require(from.samples == to.samples, invalid_operation("the sample counts differ"))?;
    if size.contains(&0) {
        return Ok(());
    }
    let is_split =
        [source.target, destination.target].iter().any(|target| matches!(target, Target::Cube | Target::D1Array));
    layer_runs(size[2], is_split).try_for_each(|(first, run)| {
        let ((from, read), (to, written)) = (part(&source, read, first, run), part(&destination, written, first, run));
        textures::copy_texels(gl, from, read, to, written)
    })
}

fn copyable(gl: &mut Context, name: GLuint, target: GLenum, level: GLint) -> Result<Layers> {
    const NO_LEVEL: GlError = invalid_value("the object has no such level");
    if target == GL_RENDERBUFFER {
        let names = gl.share.renderbuffers.lock();
        require(names.is_reserved(name), invalid_value("no renderbuffer has this name"))?;
        let image = names.get(name).and_then(|renderbuffer| renderbuffer.image());
        let image = image.ok_or(invalid_operation("the renderbuffer has no storage"))?;
        require(level == 0, NO_LEVEL)?;
        return Ok(Layers { target: Target::D2, faces: vec![Level::of_renderbuffer(image)] });
    }
    let target = Target::from_gl(target).filter(|&target| target != Target::Buffer).ok_or(checks::WRONG_TARGET)?;
    require(gl.share.textures.lock().is_reserved(name), UNKNOWN_TEXTURE)?;
    let texture = textures::find(gl, name).ok_or(invalid_operation("the texture has never been bound"))?;
    require(texture.target == target, invalid_enum("the texture has another target"))?;
    let data = texture.lock();
    require(data.is_complete_for_copy(), invalid_operation("the texture is incomplete"))?;
    drop(data);
    Layers::of_texture(&texture, checks::level_number(gl, target, level)?).ok_or(NO_LEVEL)
}

/// Checks a box of `glCopyImageSubData`, in which a 1D array's layers lie along z.
fn copied_area(layers: &Layers, offset: [GLint; 3], size: [u32; 3]) -> Result<Area> {
    let mut bounds = layers.bounds();
    bounds.border = 0;
    if layers.target == Target::D1Array {
        bounds.size.swap(1, 2);
    }
    checks::require_inside(layers.target, &bounds, offset, size, GL_INVALID_VALUE)
        .map_err(|error| invalid_value(error.cause))?;
    Ok(Area { offset: offset.map(|offset| offset as u32), size })
}

/// The level, and the area in it, of `run` layers of a checked box.
fn part(
    layers: &Layers,
    Area { offset: [x, y, z], size: [width, height, _] }: Area,
    first: u32,
    run: u32,
) -> (&Level, Area) {
    let (level, z) = layers.layer(z + first);
    let offset = if layers.target == Target::D1Array { [x, z, 0] } else { [x, y, z] };
    (level, Area { offset, size: [width, height, run] })
}

/// `glInvalidateTexImage`
///
/// Invalidation allows texels to be lost. Keeping them costs nothing, so only the errors remain.
pub fn invalidate_tex_image(gl: &mut Context, texture: GLuint, level: GLint) -> Result<()> {
    invalidated(gl, texture, level).map(drop)
}

/// `glInvalidateTexSubImage`
pub fn invalidate_tex_sub_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let (texture, number) = invalidated(gl, texture, level)?;
    let size = checks::sizes([width, height, depth])?;
    let Some(layers) = Layers::of_texture(&texture, number) else { return Ok(()) };
    match checks::require_inside(texture.target, &layers.bounds(), [x, y, z], size, GL_INVALID_VALUE) {
        Err(error) if error.code == GL_INVALID_VALUE => Err(error),
        _ => Ok(()),
    }
}

fn invalidated(gl: &Context, name: GLuint, level: GLint) -> Result<(Arc<Texture>, u32)> {
    let texture = textures::find(gl, name).ok_or(UNKNOWN_TEXTURE)?;
    let number = checks::level_number(gl, texture.target, level)?;
    Ok((texture, number))
}
