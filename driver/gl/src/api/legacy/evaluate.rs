//! Vertices and meshes from evaluator maps.

use std::borrow::Borrow;
use std::ops::RangeInclusive;

use crate::draw::immediate;
use crate::prelude::*;
use crate::state::{GlEnum, PolygonMode};
use crate::transform::evaluator::{Evaluated, Shape, evaluate};

/// A row or column of a mesh is held in memory, so its length has a bound.
const MOST_POINTS: usize = 1 << 20;
/// As many as a draw may have. Two sides of the greatest length would take days.
const MOST_POINTS_IN_ALL: u64 = 1 << 26;
const TOO_MANY_POINTS: GlError = out_of_memory("the mesh has too many points");
const UNKNOWN_MODE: GlError = invalid_enum("mode is not a way to draw this mesh");

fn emit(gl: &mut Context, vertex: Option<Evaluated>) -> Result<()> {
    vertex.map_or(Ok(()), |vertex| vertex.emit(gl))
}

fn curve_point(gl: &Context, i: GLint) -> Option<Evaluated> {
    evaluate(gl, Shape::Curve, [gl.state.eval.grid1.at(i), 0.0])
}

fn patch_point(gl: &Context, i: GLint, j: GLint) -> Option<Evaluated> {
    let [u, v] = &gl.state.eval.grid2;
    evaluate(gl, Shape::Patch, [u.at(i), v.at(j)])
}

/// `glEvalCoord1{f,d}{,v}`
pub fn eval_coord1<T: Param>(gl: &mut Context, at: [T; 1]) -> Result<()> {
    emit(gl, evaluate(gl, Shape::Curve, [at[0].to_f32(), 0.0]))
}

/// `glEvalCoord2{f,d}{,v}`
pub fn eval_coord2<T: Param>(gl: &mut Context, at: [T; 2]) -> Result<()> {
    emit(gl, evaluate(gl, Shape::Patch, at.map(T::to_f32)))
}

/// `glEvalPoint1`
pub fn eval_point1(gl: &mut Context, i: GLint) -> Result<()> {
    emit(gl, curve_point(gl, i))
}

/// `glEvalPoint2`
pub fn eval_point2(gl: &mut Context, i: GLint, j: GLint) -> Result<()> {
    emit(gl, patch_point(gl, i, j))
}

/// The vertices at `steps`; none if no vertex map is enabled.
fn points(steps: RangeInclusive<GLint>, point: impl FnMut(GLint) -> Option<Evaluated>) -> Result<Vec<Evaluated>> {
    let length = steps.size_hint().0;
    let mut points = steps.map_while(point).peekable();
    require(length <= MOST_POINTS || points.peek().is_none(), TOO_MANY_POINTS)?;
    require_room(2 * length.min(MOST_POINTS) * size_of::<Evaluated>())?;
    Ok(points.collect())
}

fn primitive(gl: &mut Context, mode: GLenum, vertices: impl IntoIterator<Item = impl Borrow<Evaluated>>) -> Result<()> {
    immediate::begin(gl, mode)?;
    let result = vertices.into_iter().try_for_each(|vertex| vertex.borrow().emit(gl));
    immediate::end(gl).and(result)
}

/// `glEvalMesh1`
pub fn eval_mesh1(gl: &mut Context, mode: GLenum, i1: GLint, i2: GLint) -> Result<()> {
    let mode = match mode {
        GL_POINT => GL_POINTS,
        GL_LINE => GL_LINE_STRIP,
        _ => return Err(UNKNOWN_MODE),
    };
    primitive(gl, mode, points(i1..=i2, |i| curve_point(gl, i))?)
}

/// `glEvalMesh2`
pub fn eval_mesh2(gl: &mut Context, mode: GLenum, i1: GLint, i2: GLint, j1: GLint, j2: GLint) -> Result<()> {
    let mode = PolygonMode::from_gl(mode).ok_or(UNKNOWN_MODE)?;
    // Billions of rows without a vertex would take minutes to draw nothing.
    if i1 > i2 || j1 > j2 || patch_point(gl, i1, j1).is_none() {
        return Ok(());
    }
    require(j1.abs_diff(j2) < MOST_POINTS as u32, TOO_MANY_POINTS)?;
    let total = (u64::from(i1.abs_diff(i2)) + 1) * (u64::from(j1.abs_diff(j2)) + 1);
    require(total <= MOST_POINTS_IN_ALL, TOO_MANY_POINTS)?;
    let row = |gl: &Context, j: GLint| points(i1..=i2, |i| patch_point(gl, i, j));
    let column = |gl: &Context, i: GLint| points(j1..=j2, |j| patch_point(gl, i, j));
    match mode {
        PolygonMode::Point => (j1..=j2).try_for_each(|j| primitive(gl, GL_POINTS, row(gl, j)?)),
        PolygonMode::Line => {
            (j1..=j2).try_for_each(|j| primitive(gl, GL_LINE_STRIP, row(gl, j)?))?;
            (i1..=i2).try_for_each(|i| primitive(gl, GL_LINE_STRIP, column(gl, i)?))
        }
        PolygonMode::Fill => {
            let mut below = row(gl, j1)?;
            for j in j1..j2 {
                let above = row(gl, j + 1)?;
                primitive(gl, GL_QUAD_STRIP, below.iter().zip(&above).flat_map(|(low, high)| [low, high]))?;
                below = above;
            }
            Ok(())
        }
    }
}
