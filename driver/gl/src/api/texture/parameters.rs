//! Setting and reading a texture's parameters.

use super::checks::bound_texture;
use super::samplers::{self, Border, UNKNOWN_PARAMETER, one_of};
use crate::prelude::*;
use crate::textures::{SamplerState, Target, Texture};

/// `glTexParameter{f,i}`
pub fn tex_parameter<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, param: T) -> Result<()> {
    require_scalar(pname)?;
    let texture = bound_texture(gl, target, has_parameters)?;
    set(gl, &texture, pname, In::of(&[param]), Border::Normalized, Access::Bound)
}

/// `glTexParameter{f,i}v`
pub fn tex_parameter_vector<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    let texture = bound_texture(gl, target, has_parameters)?;
    set(gl, &texture, pname, params, Border::Normalized, Access::Bound)
}

/// `glTexParameterI{i,ui}v`
pub fn tex_parameter_integer<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    let texture = bound_texture(gl, target, has_parameters)?;
    set(gl, &texture, pname, params, Border::Raw, Access::Bound)
}

/// `glGetTexParameter{f,i}v`
pub fn get_tex_parameter<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    get(gl, &*bound_texture(gl, target, has_parameters)?, pname, params, Border::Normalized)
}

/// `glGetTexParameterI{i,ui}v`
pub fn get_tex_parameter_integer<T: Param>(
    gl: &mut Context,
    target: GLenum,
    pname: GLenum,
    params: Out<T>,
) -> Result<()> {
    get(gl, &*bound_texture(gl, target, has_parameters)?, pname, params, Border::Raw)
}

/// How a command reaches its texture, which decides one of its errors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Bound,
    Named,
}

pub(super) fn has_parameters(target: Target) -> bool {
    target != Target::Buffer
}

pub(super) fn require_scalar(pname: GLenum) -> Result<()> {
    require(!matches!(pname, GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA), UNKNOWN_PARAMETER)
}

pub(super) fn set<T: Param>(
    gl: &mut Context,
    texture: &Texture,
    pname: GLenum,
    params: In<T>,
    border: Border,
    access: Access,
) -> Result<()> {
    const SWIZZLES: &[GLenum] = &[GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE];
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
        GL_TEXTURE_PRIORITY if has_legacy => parameters.priority = param.normalized().clamp(0.0, 1.0),
        _ if texture.target.is_multisample() => {
            samplers::set(&gl.caps, &mut parameters.sampler, pname, params, border)
                .or_else(|error| require(error != UNKNOWN_PARAMETER, error))?;
            let code = if access == Access::Named { GL_INVALID_OPERATION } else { GL_INVALID_ENUM };
            return Err(GlError { code, cause: "a multisample texture has no sampler state" });
        }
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

pub(super) fn get<T: Param>(
    gl: &Context,
    texture: &Texture,
    pname: GLenum,
    params: Out<T>,
    border: Border,
) -> Result<()> {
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
        GL_TEXTURE_TARGET => number(texture.target.to_gl()),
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
