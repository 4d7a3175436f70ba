//! Commands that set and query a context's own state.

pub mod attrib;
pub mod blend;
pub mod clear_value;
pub mod debug;
pub mod depth_stencil;
pub mod enable;
pub mod fog;
pub mod get;
pub mod hint;
pub mod label;
pub mod lighting;
pub mod matrix;
pub mod primitive;
pub mod stipple;
pub mod tex_env;
pub mod tex_gen;
pub mod viewport;

use crate::lists::saved::parameter_count;
use crate::prelude::*;
use crate::state::GlEnum;

const UNKNOWN_PNAME: GlError = invalid_enum("pname is not a parameter of this command");

/// The typed value of an enumerant, or `GL_INVALID_ENUM` with `cause`.
#[inline]
fn parse<T: GlEnum>(value: GLenum, cause: &'static str) -> Result<T> {
    T::from_gl(value).ok_or(invalid_enum(cause))
}

/// Lets a command's scalar form, such as `glLightf`, call its vector form.
#[inline]
fn scalar<T: Param>(pname: GLenum, value: &T) -> Result<In<'_, T>> {
    require(parameter_count(pname) == 1, invalid_enum("pname takes several values"))?;
    Ok(In::of(std::slice::from_ref(value)))
}

#[inline]
fn color<T: Param>(params: In<T>) -> [f32; 4] {
    params.array().map(T::normalized)
}

#[inline]
fn floats<const N: usize, T: Param>(params: In<T>) -> [f32; N] {
    params.array().map(T::to_f32)
}

/// The index of the active texture unit, for state that only the fixed-function units have.
pub(crate) fn coordinate_unit(gl: &Context) -> Result<usize> {
    let unit = gl.state.texture.active;
    require(unit < shaders::fixed::TEXTURE_UNITS, invalid_operation("the active texture unit has no coordinates"))?;
    Ok(unit)
}

/// A plane given in object space, in eye space.
fn eye_plane(gl: &Context, plane: [f32; 4]) -> [f32; 4] {
    (gl.matrices.modelview().inverse().transpose() * glam::Vec4::from(plane)).into()
}
