//! Storage that comes without pixels: immutable, multisample and buffer textures.

use formats::InternalFormat;

use super::checks::{self, Slot, of_dimensions};
use crate::prelude::*;
use crate::textures::{self, BufferFormat, BufferSource, Level, Target, Texture};

/// `glTexStorage1D`
pub fn tex_storage_1d(gl: &mut Context, target: GLenum, levels: GLsizei, format: GLenum, width: GLsizei) -> Result<()> {
    tex_storage(gl, 1, target, levels, format, [width, 1, 1])
}

/// `glTexStorage2D`
pub fn tex_storage_2d(
    gl: &mut Context,
    target: GLenum,
    levels: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    tex_storage(gl, 2, target, levels, format, [width, height, 1])
}

/// `glTexStorage3D`
pub fn tex_storage_3d(
    gl: &mut Context,
    target: GLenum,
    levels: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    tex_storage(gl, 3, target, levels, format, [width, height, depth])
}

fn tex_storage(
    gl: &mut Context,
    dimensions: u32,
    target: GLenum,
    levels: GLsizei,
    format: GLenum,
    size: [GLsizei; 3],
) -> Result<()> {
    require(!matches!(Target::from_image_gl(target), Some((Target::Cube, _))), checks::WRONG_TARGET)?;
    let first_face = if target == GL_TEXTURE_CUBE_MAP { GL_TEXTURE_CUBE_MAP_POSITIVE_X } else { target };
    let slot = Slot::or_proxy(gl, first_face, 0, of_dimensions(dimensions))?;
    allocate(gl, &slot, levels, format, size)
}

pub(super) fn allocate(
    gl: &mut Context,
    slot: &Slot,
    levels: GLsizei,
    format: GLenum,
    size: [GLsizei; 3],
) -> Result<()> {
    let internal = checks::texture_format(gl, format).filter(|format| format.is_sized()).ok_or(NOT_SIZED)?;
    let base = checks::new_level(gl, slot.target(), checks::texel_format(gl, slot.target(), internal)?, size, 0)?;
    require(levels >= 1, invalid_value("levels is less than 1"))?;
    make_immutable(gl, slot, &base, levels as u32)
}

const NOT_SIZED: GlError = invalid_enum("internalformat is not a sized format");

fn make_immutable(gl: &mut Context, slot: &Slot, base: &Level, levels: u32) -> Result<()> {
    require(!base.is_empty(), invalid_value("a size is less than 1"))?;
    require(levels <= slot.target().chain_length(base.size), invalid_operation("the size allows fewer levels"))?;
    require(slot.is_proxy || slot.texture.name != 0, invalid_operation("the default texture cannot be immutable"))?;
    slot.require_mutable()?;
    match checks::require_capacity(gl, slot.target(), 0, base) {
        Err(_) if slot.is_proxy => {
            slot.texture.lock().clear_levels();
            Ok(())
        }
        capacity => capacity.and_then(|()| textures::define_immutable(gl, &slot.texture, base, levels, slot.is_proxy)),
    }
}

/// `glTexImage2DMultisample`
pub fn tex_image_2d_multisample(
    gl: &mut Context,
    target: GLenum,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, 0, |target| target == Target::D2Multisample)?;
    multisample(gl, &slot, samples, format, [width, height, 1], fixed_locations, false)
}

/// `glTexImage3DMultisample`
pub fn tex_image_3d_multisample(
    gl: &mut Context,
    target: GLenum,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, 0, |target| target == Target::D2MultisampleArray)?;
    multisample(gl, &slot, samples, format, [width, height, depth], fixed_locations, false)
}

/// `glTexStorage2DMultisample`
pub fn tex_storage_2d_multisample(
    gl: &mut Context,
    target: GLenum,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, 0, |target| target == Target::D2Multisample)?;
    multisample(gl, &slot, samples, format, [width, height, 1], fixed_locations, true)
}

/// `glTexStorage3DMultisample`
pub fn tex_storage_3d_multisample(
    gl: &mut Context,
    target: GLenum,
    samples: GLsizei,
    format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    fixed_locations: bool,
) -> Result<()> {
    let slot = Slot::or_proxy(gl, target, 0, |target| target == Target::D2MultisampleArray)?;
    multisample(gl, &slot, samples, format, [width, height, depth], fixed_locations, true)
}

pub(super) fn multisample(
    gl: &mut Context,
    slot: &Slot,
    samples: GLsizei,
    format: GLenum,
    size: [GLsizei; 3],
    fixed_locations: bool,
    is_immutable: bool,
) -> Result<()> {
    require(samples >= 1, invalid_value("samples is less than 1"))?;
    let internal = renderable_format(gl, format)?;
    require(internal.is_sized() || !is_immutable, NOT_SIZED)?;
    let mut level = checks::new_level(gl, slot.target(), checks::texel_format(gl, slot.target(), internal)?, size, 0)?;
    let enough = sample_counts(gl, internal)?.take_while(|&count| count >= samples).last();
    let Some(samples) = enough else {
        require(slot.is_proxy, invalid_operation("the format cannot have so many samples"))?;
        slot.texture.lock().clear_levels();
        return Ok(());
    };
    (level.samples, level.fixed_sample_locations) = (samples as u32, fixed_locations);
    if is_immutable {
        make_immutable(gl, slot, &level, 1)?;
    } else if slot.admit(gl, &level)? {
        slot.define(gl, level, |_, _| Ok(()))?;
    }
    Ok(())
}

fn renderable_format(gl: &Context, name: GLenum) -> Result<&'static InternalFormat> {
    let format = textures::internal_format(&gl.caps, name).filter(|format| format.is_renderable());
    format.ok_or(invalid_enum("internalformat is not renderable"))
}

/// From the highest down.
fn sample_counts(gl: &Context, internal: &'static InternalFormat) -> Result<impl Iterator<Item = GLint> + use<>> {
    let format = textures::choose_format(&gl.device, internal, true);
    let counts = format.map_or(Ok(0), |format| textures::sample_counts(gl, format))?;
    Ok((1..8).rev().map(|bit| 1 << bit).filter(move |&count| counts & count as u32 != 0))
}

/// `glGetInternalformativ`
pub fn get_internal_format(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    pname: GLenum,
    capacity: GLsizei,
    params: Out<GLint>,
) -> Result<()> {
    require(
        target == GL_RENDERBUFFER || Target::from_gl(target).is_some_and(Target::is_multisample),
        checks::WRONG_TARGET,
    )?;
    let counts = sample_counts(gl, renderable_format(gl, format)?)?;
    let mut values = match pname {
        GL_SAMPLES => counts.collect(),
        GL_NUM_SAMPLE_COUNTS => vec![counts.count() as GLint],
        _ => return Err(invalid_enum("pname is not a property of a format")),
    };
    values.truncate(count(capacity)?);
    params.write(&values);
    Ok(())
}

/// `glTexBuffer`
pub fn tex_buffer(gl: &mut Context, target: GLenum, format: GLenum, buffer: GLuint) -> Result<()> {
    let texture = checks::bound_texture(gl, target, |target| target == Target::Buffer)?;
    attach_buffer(gl, &texture, format, buffer)
}

pub(super) fn attach_buffer(gl: &mut Context, texture: &Texture, format: GLenum, buffer: GLuint) -> Result<()> {
    let format = BufferFormat::from_gl(&gl.caps, format)?;
    let found = gl.share.buffers.lock().get(buffer).cloned();
    require(buffer == 0 || found.is_some(), invalid_operation("no buffer has this name"))?;
    texture.edit(gl, |_, data| data.buffer = Some(BufferSource::new(found, format)));
    Ok(())
}
