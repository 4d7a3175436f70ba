//! The active texture unit, and texture environments.

use scoria_shaders::fixed::{CombineFunction, Combiner};

use super::get::Value;
use super::{UNKNOWN_PNAME, color, coordinate_unit, parse, scalar};
use crate::prelude::*;
use crate::shading;
use crate::state::{TexEnv, enum_index};

const UNKNOWN_TARGET: GlError = invalid_enum("target is not a texture environment");

/// `glActiveTexture`
///
/// No draw depends on which unit is active, so nothing becomes dirty.
pub fn active_texture(gl: &mut Context, texture: GLenum) -> Result<()> {
    let unit = enum_index(texture, GL_TEXTURE0, gl.caps.limits.combined_texture_units as usize);
    gl.state.texture.active = unit.ok_or(invalid_enum("texture is not a texture unit"))?;
    Ok(())
}

/// One parameter of a combiner.
enum Part {
    Function,
    Scale,
    Source(usize),
    Operand(usize),
}

/// Which part `pname` names, and whether it is the alpha combiner's.
fn combiner_part(pname: GLenum) -> Result<(Part, bool)> {
    let from = |first: GLenum| (pname - first) as usize;
    Ok(match pname {
        GL_COMBINE_RGB | GL_COMBINE_ALPHA => (Part::Function, pname == GL_COMBINE_ALPHA),
        GL_RGB_SCALE | GL_ALPHA_SCALE => (Part::Scale, pname == GL_ALPHA_SCALE),
        GL_SOURCE0_RGB..=GL_SOURCE3_RGB_NV => (Part::Source(from(GL_SOURCE0_RGB)), false),
        GL_SOURCE0_ALPHA..=GL_SOURCE3_ALPHA_NV => (Part::Source(from(GL_SOURCE0_ALPHA)), true),
        GL_OPERAND0_RGB..=GL_OPERAND3_RGB_NV => (Part::Operand(from(GL_OPERAND0_RGB)), false),
        GL_OPERAND0_ALPHA..=GL_OPERAND3_ALPHA_NV => (Part::Operand(from(GL_OPERAND0_ALPHA)), true),
        _ => return Err(UNKNOWN_PNAME),
    })
}

fn set_part<T: Param>(combiner: &mut Combiner, part: Part, is_alpha: bool, value: T) -> Result<()> {
    let name = value.to_enum();
    match part {
        Part::Function => {
            combiner.function = parse(name, "the value is not a combiner function")?;
            let is_dot = matches!(combiner.function, CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba);
            require(!(is_alpha && is_dot), invalid_enum("the alpha combiner has no dot product"))?;
        }
        Part::Scale => {
            let shift = [1.0, 2.0, 4.0].iter().position(|&scale| scale == value.to_f32());
            combiner.shift = shift.ok_or(invalid_value("the scale is not 1, 2 or 4"))? as u8;
        }
        Part::Source(index) => combiner.arguments[index].source = parse(name, "the value is not a combiner source")?,
        Part::Operand(index) => {
            let argument = &mut combiner.arguments[index];
            (argument.alpha, argument.one_minus) = match name {
                GL_SRC_COLOR | GL_ONE_MINUS_SRC_COLOR if !is_alpha => (false, name == GL_ONE_MINUS_SRC_COLOR),
                GL_SRC_ALPHA | GL_ONE_MINUS_SRC_ALPHA => (true, name == GL_ONE_MINUS_SRC_ALPHA),
                _ => return Err(invalid_enum("the value is not an operand of this combiner")),
            };
        }
    }
    Ok(())
}

fn get_part(combiner: &Combiner, part: Part) -> Value {
    match part {
        Part::Function => combiner.function.into(),
        Part::Scale => (1_u32 << combiner.shift).into(),
        Part::Source(index) => combiner.arguments[index].source.into(),
        Part::Operand(index) => {
            let argument = combiner.arguments[index];
            let operands = [[GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR], [GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA]];
            operands[usize::from(argument.alpha)][usize::from(argument.one_minus)].into()
        }
    }
}

fn edited<T: Param>(mut env: TexEnv, pname: GLenum, params: In<T>) -> Result<TexEnv> {
    match pname {
        GL_TEXTURE_ENV_MODE => env.mode = parse(params.first().to_enum(), "the value is not a texture function")?,
        GL_TEXTURE_ENV_COLOR => env.color = color(params),
        _ => {
            let (part, is_alpha) = combiner_part(pname)?;
            set_part(if is_alpha { &mut env.alpha } else { &mut env.rgb }, part, is_alpha, params.first())?;
            if pname == GL_COMBINE_RGB {
                env.is_ext_dot = matches!(params.first().to_enum(), GL_DOT3_RGB_EXT | GL_DOT3_RGBA_EXT);
            }
        }
    }
    Ok(env)
}

/// The active unit's environment. Units that only shaders reach accept one, but have no use for it and keep none.
fn active_env(gl: &Context) -> TexEnv {
    gl.state.texture.units.get(gl.state.texture.active).map(|unit| unit.env).unwrap_or_default()
}

/// `glTexEnv{f,i}`
pub fn tex_env_scalar<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, param: T) -> Result<()> {
    tex_env(gl, target, pname, scalar(pname, &param)?)
}

/// `glTexEnv{f,i}v`
pub fn tex_env<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    match (target, pname) {
        (GL_TEXTURE_ENV, _) => {
            let env = edited(active_env(gl), pname, params)?;
            if let Ok(unit) = coordinate_unit(gl) {
                gl.set(Group::TEXTURE, |state| &mut state.texture.units[unit].env, env);
            }
        }
        (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) => {
            let unit = gl.state.texture.active;
            gl.set(Group::TEXTURE, |state| &mut state.texture.lod_bias[unit], params.first().to_f32());
        }
        (GL_POINT_SPRITE, GL_COORD_REPLACE) => {
            let (unit, replace) = (coordinate_unit(gl)?, params.first().to_enum());
            require(matches!(replace, GL_TRUE | GL_FALSE), invalid_value("the value is not GL_TRUE or GL_FALSE"))?;
            let units = gl.state.point.coord_replace & !(1 << unit) | (replace as u8) << unit;
            gl.set(Group::POINT, |state| &mut state.point.coord_replace, units);
        }
        (GL_TEXTURE_FILTER_CONTROL | GL_POINT_SPRITE, _) => return Err(UNKNOWN_PNAME),
        _ => return Err(UNKNOWN_TARGET),
    }
    Ok(())
}

/// `glGetTexEnv{f,i}v`
pub fn get_tex_env<T: Param>(gl: &mut Context, target: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    let env = active_env(gl);
    let value = match (target, pname) {
        (GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) => env.mode.into(),
        (GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR) => Value::normalized(shading::fragment_color(gl, env.color)),
        (GL_TEXTURE_ENV, GL_COMBINE_RGB) if env.is_ext_dot => {
            Value::from(if env.rgb.function == CombineFunction::Dot3Rgb { GL_DOT3_RGB_EXT } else { GL_DOT3_RGBA_EXT })
        }
        (GL_TEXTURE_ENV, _) => {
            let (part, is_alpha) = combiner_part(pname)?;
            get_part(if is_alpha { &env.alpha } else { &env.rgb }, part)
        }
        (GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) => gl.state.texture.lod_bias[gl.state.texture.active].into(),
        (GL_POINT_SPRITE, GL_COORD_REPLACE) => (gl.state.point.coord_replace >> coordinate_unit(gl)? & 1 != 0).into(),
        (GL_TEXTURE_FILTER_CONTROL | GL_POINT_SPRITE, _) => return Err(UNKNOWN_PNAME),
        _ => return Err(UNKNOWN_TARGET),
    };
    value.write(params);
    Ok(())
}
