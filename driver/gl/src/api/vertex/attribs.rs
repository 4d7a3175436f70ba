//! Immediate mode: `glBegin`, `glEnd` and the attributes between them.

use super::{generic_value_slot, texture_coordinate_set};
use crate::draw::{
    Component, Conversion, DEFAULT_INTEGERS, DEFAULT_VALUE, Mesh, Value, VertexFormat, integer_bits, slot,
};
use crate::lists::{self, Op, Step};
use crate::prelude::*;

#[inline(always)]
fn set(gl: &mut Context, slot: usize, value: Value) -> Result<()> {
    lists::step(gl, Step::Attrib(slot as u8, value))
}

/// In a list, a wrong call keeps its error for when the list runs.
#[inline(always)]
fn set_if_right(gl: &mut Context, slot: Result<usize>, value: Result<Value>) -> Result<()> {
    match (value, slot) {
        (Ok(value), Ok(slot)) => set(gl, slot, value),
        (Err(error), _) | (_, Err(error)) => lists::perform(gl, Op::Error(error)),
    }
}

fn tex_coord_slot(texture: GLenum) -> Result<usize> {
    texture_coordinate_set(texture).map(|set| slot::TEX_COORD + set)
}

#[inline]
fn widen<T: Copy, const N: usize>(given: [T; N], mut value: Value, convert: impl Fn(T) -> f32) -> Value {
    value[..N].copy_from_slice(&given.map(convert));
    value
}

#[inline]
fn scaled<T: Param, const N: usize>(given: [T; N]) -> Value {
    widen(given, DEFAULT_VALUE, T::to_f32)
}

#[inline]
fn normalized<T: Param, const N: usize>(given: [T; N]) -> Value {
    widen(given, DEFAULT_VALUE, T::normalized)
}

fn unpacked(ty: GLenum, size: usize, conversion: Conversion, word: GLuint) -> Result<Value> {
    let component = match ty {
        GL_INT_2_10_10_10_REV => Component::PackedSigned,
        GL_UNSIGNED_INT_2_10_10_10_REV => Component::PackedUnsigned,
        _ => return Err(invalid_enum("type is not a packed vertex type")),
    };
    Ok(VertexFormat { component, size: size as u8, bgra: false, conversion }.decode(&word.to_ne_bytes()))
}

/// `glBegin`
#[inline]
pub fn begin(gl: &mut Context, mode: GLenum) -> Result<()> {
    lists::step(gl, Step::Begin(mode))
}

/// `glEnd`
#[inline]
pub fn end(gl: &mut Context) -> Result<()> {
    lists::step(gl, Step::End)
}

/// `glPrimitiveRestartNV`
pub fn primitive_restart(gl: &mut Context) -> Result<()> {
    lists::step(gl, Step::Restart)
}

/// `glRect{s,i,f,d}`
pub fn rect<T: Param>(gl: &mut Context, x1: T, y1: T, x2: T, y2: T) -> Result<()> {
    let corners = [[x1, y1], [x2, y1], [x2, y2], [x1, y2]];
    if lists::may_be_in_primitive(gl) {
        // Inside another primitive a mesh is an error as a whole, where these steps would end that primitive.
        let positions = corners.map(|[x, y]| [x.to_f32(), y.to_f32(), 0.0, 1.0]);
        return lists::perform(gl, Op::Mesh(Box::new(Mesh::polygon(&positions)?)));
    }
    begin(gl, GL_POLYGON)?;
    corners.into_iter().try_for_each(|corner| vertex(gl, corner))?;
    end(gl)
}

/// `glRect{s,i,f,d}v`
pub fn rect_corners<T: Param>(gl: &mut Context, first: In<T>, second: In<T>) -> Result<()> {
    let ([x1, y1], [x2, y2]) = (first.array(), second.array());
    rect(gl, x1, y1, x2, y2)
}

/// `glVertex{2,3,4}{s,i,f,d}{,v}`
#[inline]
pub fn vertex<const N: usize, T: Param>(gl: &mut Context, position: [T; N]) -> Result<()> {
    set(gl, slot::POSITION, scaled(position))
}

/// `glNormal3{b,s,i,f,d}{,v}`
#[inline]
pub fn normal<T: Param>(gl: &mut Context, normal: [T; 3]) -> Result<()> {
    set(gl, slot::NORMAL, normalized(normal))
}

/// `glColor{3,4}{b,s,i,f,d,ub,us,ui}{,v}`
#[inline]
pub fn color<const N: usize, T: Param>(gl: &mut Context, color: [T; N]) -> Result<()> {
    set(gl, slot::COLOR, normalized(color))
}

/// `glSecondaryColor3{b,s,i,f,d,ub,us,ui}{,v}`
pub fn secondary_color<T: Param>(gl: &mut Context, color: [T; 3]) -> Result<()> {
    set(gl, slot::SECONDARY_COLOR, normalized(color))
}

/// `glFogCoord{f,d}{,v}`
pub fn fog_coord<T: Param>(gl: &mut Context, coord: [T; 1]) -> Result<()> {
    set(gl, slot::FOG_COORD, scaled(coord))
}

/// `glIndex{s,i,f,d,ub}{,v}`
pub fn index<T: Param>(gl: &mut Context, index: [T; 1]) -> Result<()> {
    set(gl, slot::COLOR_INDEX, scaled(index))
}

/// `glEdgeFlag`
pub fn edge_flag(gl: &mut Context, flag: bool) -> Result<()> {
    set(gl, slot::EDGE_FLAG, scaled([u8::from(flag)]))
}

/// `glEdgeFlagv`
pub fn edge_flag_pointed_to(gl: &mut Context, flag: In<GLboolean>) -> Result<()> {
    edge_flag(gl, flag.first() != 0)
}

/// `glTexCoord{1,2,3,4}{s,i,f,d}{,v}`
#[inline]
pub fn tex_coord<const N: usize, T: Param>(gl: &mut Context, coords: [T; N]) -> Result<()> {
    set(gl, slot::TEX_COORD, scaled(coords))
}

/// `glMultiTexCoord{1,2,3,4}{s,i,f,d}{,v}`
pub fn multi_tex_coord<const N: usize, T: Param>(gl: &mut Context, texture: GLenum, coords: [T; N]) -> Result<()> {
    set_if_right(gl, tex_coord_slot(texture), Ok(scaled(coords)))
}

/// `glVertexAttrib{1,2,3,4}{s,f,d}{,v}`, `glVertexAttrib4{b,i,ub,us,ui}v`
pub fn attrib<const N: usize, T: Param>(gl: &mut Context, index: GLuint, value: [T; N]) -> Result<()> {
    set_if_right(gl, generic_value_slot(index), Ok(scaled(value)))
}

/// `glVertexAttrib4N{b,s,i,ub,us,ui}v`, `glVertexAttrib4Nub`
pub fn attrib_normalized<T: Param>(gl: &mut Context, index: GLuint, value: [T; 4]) -> Result<()> {
    set_if_right(gl, generic_value_slot(index), Ok(normalized(value)))
}

/// `glVertexAttribI{1,2,3,4}{i,ui}{,v}`, `glVertexAttribI4{b,s,ub,us}v`
pub fn attrib_integer<const N: usize, T: Param>(gl: &mut Context, index: GLuint, value: [T; N]) -> Result<()> {
    set_if_right(gl, generic_value_slot(index), Ok(widen(value, DEFAULT_INTEGERS, integer_bits)))
}

/// `glVertexP{2,3,4}ui{,v}`
pub fn vertex_packed<const N: usize>(gl: &mut Context, ty: GLenum, word: [GLuint; 1]) -> Result<()> {
    set_if_right(gl, Ok(slot::POSITION), unpacked(ty, N, Conversion::Scaled, word[0]))
}

/// `glNormalP3ui{,v}`
pub fn normal_packed(gl: &mut Context, ty: GLenum, word: [GLuint; 1]) -> Result<()> {
    set_if_right(gl, Ok(slot::NORMAL), unpacked(ty, 3, Conversion::Normalized, word[0]))
}

/// `glColorP{3,4}ui{,v}`
pub fn color_packed<const N: usize>(gl: &mut Context, ty: GLenum, word: [GLuint; 1]) -> Result<()> {
    set_if_right(gl, Ok(slot::COLOR), unpacked(ty, N, Conversion::Normalized, word[0]))
}

/// `glSecondaryColorP3ui{,v}`
pub fn secondary_color_packed(gl: &mut Context, ty: GLenum, word: [GLuint; 1]) -> Result<()> {
    set_if_right(gl, Ok(slot::SECONDARY_COLOR), unpacked(ty, 3, Conversion::Normalized, word[0]))
}

/// `glTexCoordP{1,2,3,4}ui{,v}`
pub fn tex_coord_packed<const N: usize>(gl: &mut Context, ty: GLenum, word: [GLuint; 1]) -> Result<()> {
    multi_tex_coord_packed::<N>(gl, GL_TEXTURE0, ty, word)
}

/// `glMultiTexCoordP{1,2,3,4}ui{,v}`
pub fn multi_tex_coord_packed<const N: usize>(
    gl: &mut Context,
    texture: GLenum,
    ty: GLenum,
    word: [GLuint; 1],
) -> Result<()> {
    set_if_right(gl, tex_coord_slot(texture), unpacked(ty, N, Conversion::Scaled, word[0]))
}

/// `glVertexAttribP{1,2,3,4}ui{,v}`
pub fn attrib_packed<const N: usize>(
    gl: &mut Context,
    index: GLuint,
    ty: GLenum,
    normalized: bool,
    word: [GLuint; 1],
) -> Result<()> {
    set_if_right(gl, generic_value_slot(index), unpacked(ty, N, Conversion::normalized_if(normalized), word[0]))
}
