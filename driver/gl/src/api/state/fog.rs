//! Fog.

use super::{UNKNOWN_PNAME, color, parse, scalar};
use crate::prelude::*;

/// `glFog{f,i}`
pub fn fog_scalar<T: Param>(gl: &mut Context, pname: GLenum, param: T) -> Result<()> {
    fog(gl, pname, scalar(pname, &param)?)
}

/// `glFog{f,i}v`
pub fn fog<T: Param>(gl: &mut Context, pname: GLenum, params: In<T>) -> Result<()> {
    let (number, name) = (|| params.first().to_f32(), || params.first().to_enum());
    let mut fog = gl.state.fog;
    match pname {
        GL_FOG_MODE => fog.mode = parse(name(), "the value is not a fog mode")?,
        GL_FOG_DENSITY if number() < 0.0 => return Err(invalid_value("the density is negative")),
        GL_FOG_DENSITY => fog.density = number(),
        GL_FOG_START => fog.start = number(),
        GL_FOG_END => fog.end = number(),
        GL_FOG_INDEX => fog.index = number(),
        GL_FOG_COLOR => fog.color = color(params),
        GL_FOG_COORD_SRC => {
            require(matches!(name(), GL_FOG_COORD | GL_FRAGMENT_DEPTH), invalid_enum("the value is not a fog source"))?;
            fog.from_coordinate = name() == GL_FOG_COORD;
        }
        GL_FOG_DISTANCE_MODE_NV => fog.distance = parse(name(), "the value is not a distance mode")?,
        _ => return Err(UNKNOWN_PNAME),
    }
    gl.set(Group::FOG, |state| &mut state.fog, fog);
    Ok(())
}
