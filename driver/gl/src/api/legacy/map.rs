//! Defining evaluator maps and grids, and reading maps back.

use glam::Vec4;

use crate::prelude::*;
use crate::state::{Grid, MAP_TARGETS, enum_index};
use crate::transform::evaluator::{Axis, COMPONENTS, MAX_ORDER, Map, Shape};

const UNKNOWN_TARGET: GlError = invalid_enum("target is not a map of this command");

fn map_index(shape: Shape, target: GLenum) -> Option<usize> {
    enum_index(target, if shape == Shape::Curve { GL_MAP1_COLOR_4 } else { GL_MAP2_COLOR_4 }, MAP_TARGETS)
}

fn axis<T: Param>(start: T, end: T, order: GLint) -> Result<Axis> {
    let (start, end) = (start.to_f32(), end.to_f32());
    require(start != end, invalid_value("the domain is empty"))?;
    require((1..=MAX_ORDER as GLint).contains(&order), invalid_value("the order is not 1 to GL_MAX_EVAL_ORDER"))?;
    Ok(Axis { start, end, order: order as usize })
}

fn define<T: Param>(
    gl: &mut Context,
    shape: Shape,
    target: GLenum,
    axes: [Axis; 2],
    strides: [GLint; 2],
    points: In<T>,
) -> Result<()> {
    let index = map_index(shape, target).ok_or(UNKNOWN_TARGET)?;
    let components = COMPONENTS[index];
    let is_spaced = strides.iter().all(|&stride| stride >= components as GLint);
    require(is_spaced, invalid_value("a stride is shorter than a control point"))?;
    require(gl.state.texture.active == 0, invalid_operation("the active texture unit is not GL_TEXTURE0"))?;

    let offset = |u: usize, v: usize| u * strides[0] as usize + v * strides[1] as usize;
    let extent = offset(axes[0].order - 1, axes[1].order - 1) + components;
    let numbers = points.slice(extent);
    require(numbers.len() == extent, invalid_value("points is null"))?;
    let point = |start: usize| {
        Vec4::from(std::array::from_fn(|at| if at < components { numbers[start + at].to_f32() } else { Vec4::W[at] }))
    };
    let starts = (0..axes[0].order).flat_map(|u| (0..axes[1].order).map(move |v| offset(u, v)));
    gl.legacy.maps.0[shape as usize][index] = Map { axes, points: starts.map(point).collect() };
    Ok(())
}

/// `glMap1{f,d}`
pub fn map1<T: Param>(
    gl: &mut Context,
    target: GLenum,
    u1: T,
    u2: T,
    stride: GLint,
    order: GLint,
    points: In<T>,
) -> Result<()> {
    define(gl, Shape::Curve, target, [axis(u1, u2, order)?, Axis::CONSTANT], [stride; 2], points)
}

/// `glMap2{f,d}`
pub fn map2<T: Param>(
    gl: &mut Context,
    target: GLenum,
    u1: T,
    u2: T,
    u_stride: GLint,
    u_order: GLint,
    v1: T,
    v2: T,
    v_stride: GLint,
    v_order: GLint,
    points: In<T>,
) -> Result<()> {
    define(gl, Shape::Patch, target, [axis(u1, u2, u_order)?, axis(v1, v2, v_order)?], [u_stride, v_stride], points)
}

/// `glGetMap{f,d,i}v`
pub fn get_map<T: Param>(gl: &mut Context, target: GLenum, query: GLenum, values: Out<T>) -> Result<()> {
    get_map_bounded(gl, target, query, GLsizei::MAX, values)
}

/// `glGetnMap{f,d,i}v{,ARB}`
pub fn get_map_bounded<T: Param>(
    gl: &mut Context,
    target: GLenum,
    query: GLenum,
    bytes: GLsizei,
    values: Out<T>,
) -> Result<()> {
    let shape = if target >= GL_MAP2_COLOR_4 { Shape::Patch } else { Shape::Curve };
    let index = map_index(shape, target).ok_or(UNKNOWN_TARGET)?;
    let map = &gl.legacy.maps.0[shape as usize][index];
    let axes = map.axes[..=shape as usize].iter();
    let numbers: Vec<f32> = match query {
        GL_ORDER => axes.map(|axis| axis.order as f32).collect(),
        GL_DOMAIN => axes.flat_map(|axis| [axis.start, axis.end]).collect(),
        GL_COEFF => map.points.iter().flat_map(|point| point.to_array().into_iter().take(COMPONENTS[index])).collect(),
        _ => return Err(invalid_enum("query is not GL_COEFF, GL_ORDER or GL_DOMAIN")),
    };
    let numbers: Vec<T> = numbers.into_iter().map(T::from_f32).collect();
    require(
        size_of_val(&numbers[..]) as i64 <= bytes.into(),
        invalid_operation("bufSize is too small for the answer"),
    )?;
    values.write(&numbers);
    Ok(())
}

fn grid<T: Param>(segments: GLint, start: T, end: T) -> Result<Grid> {
    require(segments > 0, invalid_value("the number of segments is not positive"))?;
    Ok(Grid { segments, start: start.to_f32(), end: end.to_f32() })
}

/// `glMapGrid1{f,d}`
pub fn map_grid1<T: Param>(gl: &mut Context, segments: GLint, u1: T, u2: T) -> Result<()> {
    gl.state.eval.grid1 = grid(segments, u1, u2)?;
    Ok(())
}

/// `glMapGrid2{f,d}`
pub fn map_grid2<T: Param>(gl: &mut Context, un: GLint, u1: T, u2: T, vn: GLint, v1: T, v2: T) -> Result<()> {
    gl.state.eval.grid2 = [grid(un, u1, u2)?, grid(vn, v1, v2)?];
    Ok(())
}
