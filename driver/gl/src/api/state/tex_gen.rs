//! Generated texture coordinates.

use scoria_shaders::fixed::TexGen;

use super::get::Value;
use super::{UNKNOWN_PNAME, coordinate_unit, eye_plane, floats, parse, scalar};
use crate::prelude::*;
use crate::state::enum_index;

fn coordinate_index(coord: GLenum) -> Result<usize> {
    enum_index(coord, GL_S, 4).ok_or(invalid_enum("coord is not GL_S, GL_T, GL_R or GL_Q"))
}

/// `glTexGen{f,d,i}`
pub fn tex_gen_scalar<T: Param>(gl: &mut Context, coord: GLenum, pname: GLenum, param: T) -> Result<()> {
    tex_gen(gl, coord, pname, scalar(pname, &param)?)
}

/// `glTexGen{f,d,i}v`
pub fn tex_gen<T: Param>(gl: &mut Context, coord: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    let (unit, index) = (coordinate_unit(gl)?, coordinate_index(coord)?);
    let mut generate = gl.state.texture.units[unit].generate[index];
    match pname {
        GL_TEXTURE_GEN_MODE => {
            generate.mode = parse(params.first().to_enum(), "the value is not a generation mode")?;
            let coordinates = match generate.mode {
                TexGen::SphereMap => 2,
                TexGen::ReflectionMap | TexGen::NormalMap => 3,
                TexGen::ObjectLinear | TexGen::EyeLinear => 4,
            };
            require(index < coordinates, invalid_enum("the mode does not generate this coordinate"))?;
        }
        GL_OBJECT_PLANE => generate.object_plane = floats(params),
        GL_EYE_PLANE => generate.eye_plane = eye_plane(gl, floats(params)),
        _ => return Err(UNKNOWN_PNAME),
    }
    gl.set(Group::TEXTURE, |state| &mut state.texture.units[unit].generate[index], generate);
    Ok(())
}

/// `glGetTexGen{f,d,i}v`
pub fn get_tex_gen<T: Param>(gl: &mut Context, coord: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    let generate = &gl.state.texture.units[coordinate_unit(gl)?].generate[coordinate_index(coord)?];
    let value: Value = match pname {
        GL_TEXTURE_GEN_MODE => generate.mode.into(),
        GL_OBJECT_PLANE => generate.object_plane.into(),
        GL_EYE_PLANE => generate.eye_plane.into(),
        _ => return Err(UNKNOWN_PNAME),
    };
    value.write(params);
    Ok(())
}
