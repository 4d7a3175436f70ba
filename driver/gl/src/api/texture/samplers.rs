//! Sampler objects, and the parameters that they share with textures.

use std::sync::Arc;

use crate::caps::{Caps, Ext};
use crate::prelude::*;
use crate::state::GlEnum;
use crate::textures::{Sampler, SamplerState};

pub(super) const UNKNOWN_PARAMETER: GlError = invalid_enum("pname is not a parameter of this object");

/// How a command treats the border colour's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Border {
    Normalized,
    /// The `I` forms, for integer textures.
    Raw,
}

/// `gl{Gen,Create}Samplers`
pub fn gen_samplers(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.share.samplers.lock().generate(count(n)?)?);
    Ok(())
}

/// `glDeleteSamplers`
pub fn delete_samplers(gl: &mut Context, n: GLsizei, names: In<GLuint>) -> Result<()> {
    for &name in names.slice(count(n)?) {
        let Some(sampler) = gl.share.samplers.lock().remove(name) else { continue };
        gl.textures.unbind_sampler(&sampler);
        gl.touch(Dirty::TEXTURES);
    }
    Ok(())
}

/// `glIsSampler`
pub fn is_sampler(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(gl.share.samplers.lock().is_reserved(name))
}

/// `glBindSampler`
pub fn bind_sampler(gl: &mut Context, unit: GLuint, name: GLuint) -> Result<()> {
    require(unit < gl.caps.limits.combined_texture_units, invalid_value("unit is not a texture unit"))?;
    let sampler = (name != 0).then(|| find(gl, name)).transpose()?;
    if gl.textures.bind_sampler(unit as usize, sampler.as_ref()) {
        gl.touch(Dirty::TEXTURES);
    }
    Ok(())
}

/// `glSamplerParameter{f,i}`
pub fn sampler_parameter<T: Param>(gl: &mut Context, name: GLuint, pname: GLenum, param: T) -> Result<()> {
    require(pname != GL_TEXTURE_BORDER_COLOR, UNKNOWN_PARAMETER)?;
    change(gl, name, pname, In::of(&[param]), Border::Normalized)
}

/// `glSamplerParameter{f,i}v`
pub fn sampler_parameter_vector<T: Param>(gl: &mut Context, name: GLuint, pname: GLenum, params: In<T>) -> Result<()> {
    change(gl, name, pname, params, Border::Normalized)
}

/// `glSamplerParameterI{i,ui}v`
pub fn sampler_parameter_integer<T: Param>(gl: &mut Context, name: GLuint, pname: GLenum, params: In<T>) -> Result<()> {
    change(gl, name, pname, params, Border::Raw)
}

/// `glGetSamplerParameter{f,i}v`
pub fn get_sampler_parameter<T: Param>(gl: &mut Context, name: GLuint, pname: GLenum, params: Out<T>) -> Result<()> {
    get(&gl.caps, &find(gl, name)?.state.lock(), pname, params, Border::Normalized)
}

/// `glGetSamplerParameterI{i,ui}v`
pub fn get_sampler_parameter_integer<T: Param>(
    gl: &mut Context,
    name: GLuint,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    get(&gl.caps, &find(gl, name)?.state.lock(), pname, params, Border::Raw)
}

/// A sampler exists from the time that its name is generated, but takes memory only from its first use.
pub fn find(gl: &Context, name: GLuint) -> Result<Arc<Sampler>> {
    let make = || Arc::new(Sampler { name, label: Default::default(), state: Default::default() });
    gl.share.samplers.lock().get_or_create(name, false, make).cloned()
}

fn change<T: Param>(gl: &mut Context, name: GLuint, pname: GLenum, params: In<T>, border: Border) -> Result<()> {
    let sampler = find(gl, name)?;
    let mut state = sampler.state.lock();
    let before = *state;
    set(&gl.caps, &mut state, pname, params, border)?;
    if *state != before {
        gl.touch(Dirty::TEXTURES);
        gl.share.changed();
    }
    Ok(())
}

pub(super) fn one_of<T: Param>(param: T, allowed: &[GLenum]) -> Result<GLenum> {
    Some(param.to_enum())
        .filter(|value| allowed.contains(value))
        .ok_or(invalid_enum("the parameter cannot have this value"))
}

pub(super) fn set<T: Param>(
    caps: &Caps,
    state: &mut SamplerState,
    pname: GLenum,
    params: In<T>,
    border: Border,
) -> Result<()> {
    const MIN_FILTERS: &[GLenum] = &[
        GL_NEAREST,
        GL_LINEAR,
        GL_NEAREST_MIPMAP_NEAREST,
        GL_LINEAR_MIPMAP_NEAREST,
        GL_NEAREST_MIPMAP_LINEAR,
        GL_LINEAR_MIPMAP_LINEAR,
    ];
    const WRAP_MODES: &[GLenum] = &[GL_CLAMP, GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER];
    let wrap_modes = if caps.is_core() { &WRAP_MODES[1..] } else { WRAP_MODES };
    let param = params.first();
    match pname {
        GL_TEXTURE_MIN_FILTER => state.min_filter = one_of(param, MIN_FILTERS)?,
        GL_TEXTURE_MAG_FILTER => state.mag_filter = one_of(param, &[GL_NEAREST, GL_LINEAR])?,
        GL_TEXTURE_WRAP_S => state.wrap[0] = one_of(param, wrap_modes)?,
        GL_TEXTURE_WRAP_T => state.wrap[1] = one_of(param, wrap_modes)?,
        GL_TEXTURE_WRAP_R => state.wrap[2] = one_of(param, wrap_modes)?,
        GL_TEXTURE_MIN_LOD => state.min_lod = param.to_f32(),
        GL_TEXTURE_MAX_LOD => state.max_lod = param.to_f32(),
        GL_TEXTURE_LOD_BIAS => state.lod_bias = param.to_f32(),
        GL_TEXTURE_MAX_ANISOTROPY if caps.has(Ext::EXT_texture_filter_anisotropic) => {
            require(param.to_f32() >= 1.0, invalid_value("the anisotropy is less than 1"))?;
            state.max_anisotropy = param.to_f32().min(caps.limits.anisotropy);
        }
        GL_TEXTURE_COMPARE_MODE => state.compare_mode = one_of(param, &[GL_NONE, GL_COMPARE_REF_TO_TEXTURE])?,
        GL_TEXTURE_COMPARE_FUNC => {
            state.compare_func =
                gpu::Compare::from_gl(param.to_enum()).ok_or(invalid_enum("the value is not a comparison"))?;
        }
        GL_TEXTURE_SRGB_DECODE_EXT => state.srgb_decode = one_of(param, &[GL_DECODE_EXT, GL_SKIP_DECODE_EXT])?,
        GL_TEXTURE_BORDER_COLOR if border == Border::Raw => state.border_color = params.cast().array(),
        GL_TEXTURE_BORDER_COLOR => state.border_color = params.array().map(|value| value.normalized().to_bits()),
        _ => return Err(UNKNOWN_PARAMETER),
    }
    Ok(())
}

pub(super) fn get<T: Param>(
    caps: &Caps,
    state: &SamplerState,
    pname: GLenum,
    params: Out<T>,
    border: Border,
) -> Result<()> {
    let value: f64 = match pname {
        GL_TEXTURE_MIN_FILTER => state.min_filter.into(),
        GL_TEXTURE_MAG_FILTER => state.mag_filter.into(),
        GL_TEXTURE_WRAP_S => state.wrap[0].into(),
        GL_TEXTURE_WRAP_T => state.wrap[1].into(),
        GL_TEXTURE_WRAP_R => state.wrap[2].into(),
        GL_TEXTURE_MIN_LOD => state.min_lod.into(),
        GL_TEXTURE_MAX_LOD => state.max_lod.into(),
        GL_TEXTURE_LOD_BIAS => state.lod_bias.into(),
        GL_TEXTURE_MAX_ANISOTROPY if caps.has(Ext::EXT_texture_filter_anisotropic) => state.max_anisotropy.into(),
        GL_TEXTURE_COMPARE_MODE => state.compare_mode.into(),
        GL_TEXTURE_COMPARE_FUNC => state.compare_func.to_gl().into(),
        GL_TEXTURE_SRGB_DECODE_EXT => state.srgb_decode.into(),
        GL_TEXTURE_BORDER_COLOR => {
            let convert = |bits| {
                if T::IS_FLOAT { T::from_f32(f32::from_bits(bits)) } else { T::from_normalized(f32::from_bits(bits)) }
            };
            match border {
                Border::Raw => params.cast().write(&state.border_color),
                Border::Normalized => params.write(&state.border_color.map(convert)),
            }
            return Ok(());
        }
        _ => return Err(UNKNOWN_PARAMETER),
    };
    params.set(T::from_f64(value));
    Ok(())
}
