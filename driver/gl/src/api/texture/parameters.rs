//! Setting and reading a texture's parameters.

use super::checks::bound_texture;
use super::samplers::{self, Border, UNKNOWN_PARAMETER, one_of};
use crate::prelude::*;
use crate::textures::{SamplerState, Target};

/// `glTexParameter{f,i}`
pub fn tex_parameter<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, param: T) -> Result<()> {
    require(!matches!(pname, GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA), UNKNOWN_PARAMETER)?;
    set(gl, target, pname, In::of(&[param]), Border::Normalized)
}

/// `glTexParameter{f,i}v`
pub fn tex_parameter_vector<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    set(gl, target, pname, params, Border::Normalized)
}

/// `glTexParameterI{i,ui}v`
pub fn tex_parameter_integer<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    set(gl, target, pname, params, Border::Raw)
}

/// `glGetTexParameter{f,i}v`
pub fn get_tex_parameter<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    get(gl, target, pname, params, Border::Normalized)
}

/// `glGetTexParameterI{i,ui}v`
pub fn get_tex_parameter_integer<T: Param>(
    gl: &mut Context,
    target: GLenum,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    get(gl, target, pname, params, Border::Raw)
}

fn set<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>, border: Border) -> Result<()> {
    const SWIZZLES: &[GLenum] = &[GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE];
    let texture = bound_texture(gl, target, |target| target != Target::Buffer)?;
    let data = texture.lock();
    let (mut parameters, last_level) = (data.parameters, data.immutable_levels.map(|levels| levels - 1));
    drop(data);
    let (param, has_legacy) = (params.first(), !gl.caps.is_core());
    let level = || u32::try_from(param.to_i32()).map_err(|_| invalid_value("the level is negative"));
    match pname {
        GL_TEXTURE_BASE_LEVEL => {
            let exists = level()? == 0 || texture.target.has_mipmaps();
            require(exists, invalid_operation("a texture of this target has only level 0"))?;
            parameters.base_level = level()?.min(last_level.unwrap_or(u32::MAX));
        }
        GL_TEXTURE_MAX_LEVEL => {
            let level = level()?;
            parameters.max_level = last_level.map_or(level, |last| level.max(parameters.base_level).min(last));
        }
        GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
            parameters.swizzle[(pname - GL_TEXTURE_SWIZZLE_R) as usize] = one_of(param, SWIZZLES)?;
        }
        GL_TEXTURE_SWIZZLE_RGBA => {
            for (swizzle, param) in parameters.swizzle.iter_mut().zip(params.array::<4>()) {
                *swizzle = one_of(param, SWIZZLES)?;
            }
        }
        GL_DEPTH_TEXTURE_MODE if has_legacy => {
            parameters.depth_mode = one_of(param, &[GL_LUMINANCE, GL_INTENSITY, GL_ALPHA, GL_RED])?
        }
        GL_GENERATE_MIPMAP if has_legacy => parameters.generate_mipmap = param.to_f64() != 0.0,
        GL_TEXTURE_PRIORITY if has_legacy => parameters.priority = param.to_f32().clamp(0.0, 1.0),
        _ if texture.target.is_multisample() => return Err(UNKNOWN_PARAMETER),
        _ => samplers::set(&gl.caps, &mut parameters.sampler, pname, params, border)?,
    }
    if texture.target == Target::Rectangle {
        let repeats = parameters.sampler.wrap.iter().any(|wrap| matches!(*wrap, GL_REPEAT | GL_MIRRORED_REPEAT));
        require(
            !repeats && !parameters.sampler.uses_mipmaps(),
            invalid_enum("a rectangle cannot repeat or use mipmaps"),
        )?;
    }
    texture.set_parameters(gl, parameters);
    Ok(())
}

fn get<T: Param>(gl: &Context, target: GLenum, pname: GLenum, params: Out<T>, border: Border) -> Result<()> {
    let texture = bound_texture(gl, target, |target| target != Target::Buffer)?;
    // Asking whether colours are clamped may lock this texture, as an attachment.
    let data = texture.lock();
    let (parameters, immutable_levels, has_legacy) = (data.parameters, data.immutable_levels, !gl.caps.is_core());
    drop(data);
    let number = |value: u32| T::from_f64(value.into());
    let value = match pname {
        GL_TEXTURE_BASE_LEVEL => number(parameters.base_level),
        GL_TEXTURE_MAX_LEVEL => number(parameters.max_level),
        GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
            number(parameters.swizzle[(pname - GL_TEXTURE_SWIZZLE_R) as usize])
        }
        GL_TEXTURE_SWIZZLE_RGBA => {
            params.write(&parameters.swizzle.map(number));
            return Ok(());
        }
        GL_TEXTURE_IMMUTABLE_FORMAT => number(immutable_levels.is_some().into()),
        GL_TEXTURE_IMMUTABLE_LEVELS => number(immutable_levels.unwrap_or(0)),
        GL_DEPTH_TEXTURE_MODE if has_legacy => number(parameters.depth_mode),
        GL_GENERATE_MIPMAP if has_legacy => number(parameters.generate_mipmap.into()),
        GL_TEXTURE_PRIORITY if has_legacy => T::from_normalized(parameters.priority),
        GL_TEXTURE_RESIDENT if has_legacy => number(GL_TRUE),
        GL_TEXTURE_BORDER_COLOR if border == Border::Normalized => {
            let color = crate::shading::fragment_color(gl, parameters.sampler.border_color.map(f32::from_bits));
            let state = SamplerState { border_color: color.map(f32::to_bits), ..parameters.sampler };
            return samplers::get(&gl.caps, &state, pname, params, border);
        }
        _ => return samplers::get(&gl.caps, &parameters.sampler, pname, params, border),
    };
    params.set(value);
    Ok(())
}
