//! Questions about one level of a texture.

use formats::Bits;

use super::checks::{self, Slot};
use super::samplers::UNKNOWN_PARAMETER;
use crate::prelude::*;
use crate::textures::{Area, BufferSource, Level, Target, component_type};

/// `glGetTexLevelParameter{f,i}v`
pub fn get_tex_level_parameter<T: Param>(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    answer(gl, &Slot::or_proxy(gl, target, level, |_| true)?, pname, params)
}

pub(super) fn answer<T: Param>(gl: &Context, slot: &Slot, pname: GLenum, params: Out<T>) -> Result<()> {
    let source = slot.texture.lock().buffer.clone();
    let level = source.as_ref().map_or_else(|| slot.level(), |source| source.level(gl));
    let level = level.as_ref();
    let size = level.map_or([0; 3], |level| level.size_with_border(slot.target()));
    let compressed = level.filter(|level| level.format.storage.is_compressed());
    let value = match pname {
        GL_TEXTURE_WIDTH => size[0],
        GL_TEXTURE_HEIGHT => size[1],
        GL_TEXTURE_DEPTH => size[2],
        GL_TEXTURE_BORDER if !gl.caps.is_core() => level.map_or(0, |level| level.border),
        GL_TEXTURE_INTERNAL_FORMAT if slot.target() == Target::Buffer => {
            BufferSource::format_name(source.as_ref(), &gl.caps)
        }
        GL_TEXTURE_INTERNAL_FORMAT => {
            level.map_or(if slot.is_proxy { 0 } else { GL_RGBA }, |level| level.format.internal.reported_name())
        }
        GL_TEXTURE_SAMPLES => level.map_or(0, |level| level.samples),
        GL_TEXTURE_FIXED_SAMPLE_LOCATIONS => level.is_none_or(|level| level.fixed_sample_locations).into(),
        GL_TEXTURE_BUFFER_DATA_STORE_BINDING => source.as_ref().map_or(0, BufferSource::buffer_name),
        GL_TEXTURE_COMPRESSED => compressed.is_some().into(),
        GL_TEXTURE_COMPRESSED_IMAGE_SIZE => {
            let level =
                compressed.filter(|_| !slot.is_proxy).ok_or(invalid_operation("there is no compressed image"))?;
            checks::compressed_bytes(level, Area::whole(level.size)) as u32
        }
        _ => component_property(gl, level, pname).ok_or(UNKNOWN_PARAMETER)?,
    };
    params.set(T::from_f64(value.into()));
    Ok(())
}

/// The size or the type of one kind of component.
fn component_property(gl: &Context, level: Option<&Level>, pname: GLenum) -> Option<u32> {
    let bits = level.map_or(Bits::default(), |level| level.format.bits());
    let has_legacy = !gl.caps.is_core();
    let type_of = |bits: u8| level.filter(|_| bits > 0).map_or(GL_NONE, |level| component_type(level.format.class()));
    Some(match pname {
        GL_TEXTURE_RED_SIZE => bits.red.into(),
        GL_TEXTURE_GREEN_SIZE => bits.green.into(),
        GL_TEXTURE_BLUE_SIZE => bits.blue.into(),
        GL_TEXTURE_ALPHA_SIZE => bits.alpha.into(),
        GL_TEXTURE_LUMINANCE_SIZE if has_legacy => bits.luminance.into(),
        GL_TEXTURE_INTENSITY_SIZE if has_legacy => bits.intensity.into(),
        GL_TEXTURE_DEPTH_SIZE => bits.depth.into(),
        GL_TEXTURE_STENCIL_SIZE => bits.stencil.into(),
        GL_TEXTURE_SHARED_SIZE => bits.shared_exponent.into(),
        GL_TEXTURE_RED_TYPE => type_of(bits.red),
        GL_TEXTURE_GREEN_TYPE => type_of(bits.green),
        GL_TEXTURE_BLUE_TYPE => type_of(bits.blue),
        GL_TEXTURE_ALPHA_TYPE => type_of(bits.alpha),
        GL_TEXTURE_LUMINANCE_TYPE if has_legacy => type_of(bits.luminance),
        GL_TEXTURE_INTENSITY_TYPE if has_legacy => type_of(bits.intensity),
        GL_TEXTURE_DEPTH_TYPE => type_of(bits.depth),
        _ => return None,
    })
}
