//! How points, lines and polygons are rasterised.

use super::{UNKNOWN_PNAME, floats, parse, scalar};
use crate::prelude::*;
use crate::state::Face;

/// `glPointSize`
pub fn point_size(gl: &mut Context, size: f32) -> Result<()> {
    require(size > 0.0, invalid_value("size is not positive"))?;
    gl.set(Group::POINT, |state| &mut state.point.size, size);
    Ok(())
}

/// `glPointParameter{f,i}`
pub fn point_parameter_scalar<T: Param>(gl: &mut Context, pname: GLenum, param: T) -> Result<()> {
    point_parameter(gl, pname, scalar(pname, &param)?)
}

/// `glPointParameter{f,i}v`
pub fn point_parameter<T: Param>(gl: &mut Context, pname: GLenum, params: In<T>) -> Result<()> {
    let size =
        || Some(params.first().to_f32()).filter(|&size| size >= 0.0).ok_or(invalid_value("the size is negative"));
    let legacy = !gl.caps.is_core();
    let mut point = gl.state.point;
    match pname {
        GL_POINT_SIZE_MIN if legacy => point.min_size = size()?,
        GL_POINT_SIZE_MAX if legacy => point.max_size = size()?,
        GL_POINT_DISTANCE_ATTENUATION if legacy => point.attenuation = floats(params),
        GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size()?,
        GL_POINT_SPRITE_COORD_ORIGIN => {
            let origin = params.first().to_enum();
            require(matches!(origin, GL_LOWER_LEFT | GL_UPPER_LEFT), invalid_enum("the origin is not a corner"))?;
            point.origin_lower_left = origin == GL_LOWER_LEFT;
        }
        _ => return Err(UNKNOWN_PNAME),
    }
    gl.set(Group::POINT, |state| &mut state.point, point);
    Ok(())
}

/// `glLineWidth`
pub fn line_width(gl: &mut Context, width: f32) -> Result<()> {
    require(width > 0.0, invalid_value("width is not positive"))?;
    let is_deprecated = width > 1.0 && gl.options.forward_compatible;
    require(!is_deprecated, invalid_value("a forward-compatible context has no wide lines"))?;
    gl.set(Group::LINE, |state| &mut state.line.width, width);
    Ok(())
}

/// `glLineStipple`
pub fn line_stipple(gl: &mut Context, factor: GLint, pattern: GLushort) -> Result<()> {
    gl.set(Group::LINE, |state| &mut state.line.stipple_factor, factor.clamp(1, 256) as u16);
    gl.set(Group::LINE, |state| &mut state.line.stipple_pattern, pattern);
    Ok(())
}

/// `glCullFace`
pub fn cull_face(gl: &mut Context, mode: GLenum) -> Result<()> {
    gl.set(Group::POLYGON, |state| &mut state.polygon.cull_face, parse(mode, "mode is not a face")?);
    Ok(())
}

/// `glFrontFace`
pub fn front_face(gl: &mut Context, mode: GLenum) -> Result<()> {
    require(matches!(mode, GL_CW | GL_CCW), invalid_enum("mode is not GL_CW or GL_CCW"))?;
    gl.set(Group::POLYGON, |state| &mut state.polygon.front_is_clockwise, mode == GL_CW);
    Ok(())
}

/// `glPolygonMode`
pub fn polygon_mode(gl: &mut Context, face: GLenum, mode: GLenum) -> Result<()> {
    let face: Face = parse(face, "face is not GL_FRONT, GL_BACK or GL_FRONT_AND_BACK")?;
    let mode = parse(mode, "mode is not GL_POINT, GL_LINE or GL_FILL")?;
    let is_allowed = face == Face::FrontAndBack || !gl.caps.is_core();
    require(is_allowed, invalid_enum("the core profile takes only GL_FRONT_AND_BACK"))?;
    for side in face.sides() {
        gl.set(Group::POLYGON, |state| &mut state.polygon.modes[side as usize], mode);
    }
    Ok(())
}

/// `glPolygonOffset`
pub fn polygon_offset(gl: &mut Context, factor: f32, units: f32) -> Result<()> {
    gl.set(Group::POLYGON, |state| &mut state.polygon.offset_factor, factor);
    gl.set(Group::POLYGON, |state| &mut state.polygon.offset_units, units);
    Ok(())
}

/// `glShadeModel`
pub fn shade_model(gl: &mut Context, mode: GLenum) -> Result<()> {
    require(matches!(mode, GL_FLAT | GL_SMOOTH), invalid_enum("mode is not GL_FLAT or GL_SMOOTH"))?;
    gl.set(Group::LIGHTING, |state| &mut state.lighting.flat_shade, mode == GL_FLAT);
    Ok(())
}

/// `glProvokingVertex`
pub fn provoking_vertex(gl: &mut Context, mode: GLenum) -> Result<()> {
    let is_convention = matches!(mode, GL_FIRST_VERTEX_CONVENTION | GL_LAST_VERTEX_CONVENTION);
    require(is_convention, invalid_enum("mode is not a vertex convention"))?;
    gl.set(Group::LIGHTING, |state| &mut state.lighting.provoking_first, mode == GL_FIRST_VERTEX_CONVENTION);
    Ok(())
}

/// `glPrimitiveRestartIndex{,NV}`
pub fn primitive_restart_index(gl: &mut Context, index: GLuint) -> Result<()> {
    gl.set(Group::ENABLE, |state| &mut state.restart.index, index);
    Ok(())
}
