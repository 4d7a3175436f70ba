//! The matrix stacks.

use glam::{DMat3, DMat4, DVec3, Mat4};

use super::{coordinate_unit, floats, parse};
use crate::prelude::*;
use crate::state::{MatrixMode, MatrixStack, Stack};

/// The stack that the matrix mode selects.
#[inline]
pub(super) fn current_stack(gl: &Context) -> Result<Stack> {
    Ok(match gl.state.transform.matrix_mode {
        MatrixMode::ModelView => Stack::ModelView,
        MatrixMode::Projection => Stack::Projection,
        MatrixMode::Texture => Stack::Texture(coordinate_unit(gl)? as u8),
        MatrixMode::Program(index) => Stack::Program(index),
    })
}

/// The current stack, for a change to its top.
#[inline]
fn change_stack(gl: &mut Context) -> Result<&mut MatrixStack> {
    let stack = current_stack(gl)?;
    gl.touch(match stack {
        Stack::ModelView => Dirty::MODELVIEW,
        Stack::Projection => Dirty::PROJECTION,
        Stack::Texture(_) | Stack::Program(_) => Dirty::TEXTURE_MATRIX,
    });
    Ok(gl.matrices.stack_mut(stack))
}

#[inline]
fn update(gl: &mut Context, update: impl FnOnce(&Mat4) -> Mat4) -> Result<()> {
    let stack = change_stack(gl)?;
    stack.load(update(stack.top()));
    Ok(())
}

/// Programs often load the matrix that is there already, which must not end a batch.
#[inline]
fn load(gl: &mut Context, matrix: Mat4) -> Result<()> {
    if *gl.matrices.stack(current_stack(gl)?).top() == matrix { Ok(()) } else { update(gl, |_| matrix) }
}

#[inline]
fn multiply(gl: &mut Context, matrix: Mat4) -> Result<()> {
    update(gl, |top| *top * matrix)
}

/// `glMatrixMode`
///
/// No draw depends on the mode, so nothing becomes dirty.
pub fn matrix_mode(gl: &mut Context, mode: GLenum) -> Result<()> {
    gl.state.transform.matrix_mode = parse(mode, "mode is not a matrix stack")?;
    Ok(())
}

/// `glPushMatrix`
pub fn push_matrix(gl: &mut Context) -> Result<()> {
    let stack = current_stack(gl)?;
    require(gl.matrices.stack_mut(stack).push(), stack_overflow("the matrix stack is full"))
}

/// `glPopMatrix`
pub fn pop_matrix(gl: &mut Context) -> Result<()> {
    require(change_stack(gl)?.pop(), stack_underflow("the matrix stack holds only the current matrix"))
}

/// `glLoadIdentity`
pub fn load_identity(gl: &mut Context) -> Result<()> {
    load(gl, Mat4::IDENTITY)
}

/// `glLoadMatrix{f,d}`
pub fn load_matrix<T: Param>(gl: &mut Context, columns: In<T>) -> Result<()> {
    load(gl, Mat4::from_cols_array(&floats(columns)))
}

/// `glLoadTransposeMatrix{f,d}`
pub fn load_transpose_matrix<T: Param>(gl: &mut Context, rows: In<T>) -> Result<()> {
    load(gl, Mat4::from_cols_array(&floats(rows)).transpose())
}

/// `glMultMatrix{f,d}`
pub fn mult_matrix<T: Param>(gl: &mut Context, columns: In<T>) -> Result<()> {
    multiply(gl, Mat4::from_cols_array(&floats(columns)))
}

/// `glMultTransposeMatrix{f,d}`
pub fn mult_transpose_matrix<T: Param>(gl: &mut Context, rows: In<T>) -> Result<()> {
    multiply(gl, Mat4::from_cols_array(&floats(rows)).transpose())
}

/// `glTranslate{f,d}`
pub fn translate<T: Param>(gl: &mut Context, offset: [T; 3]) -> Result<()> {
    let [x, y, z] = offset.map(T::to_f32);
    update(gl, |top| Mat4 { w_axis: top.x_axis * x + top.y_axis * y + top.z_axis * z + top.w_axis, ..*top })
}

/// `glScale{f,d}`
pub fn scale<T: Param>(gl: &mut Context, factors: [T; 3]) -> Result<()> {
    let [x, y, z] = factors.map(T::to_f32);
    update(gl, |top| Mat4::from_cols(top.x_axis * x, top.y_axis * y, top.z_axis * z, top.w_axis))
}

/// `glRotate{f,d}`
pub fn rotate<T: Param>(gl: &mut Context, degrees: T, axis: [T; 3]) -> Result<()> {
    // A zero axis has no direction. Programs pass one, and expect no rotation.
    let Some(axis) = DVec3::from(axis.map(T::to_f64)).try_normalize() else { return current_stack(gl).map(drop) };
    multiply(gl, Mat4::from_mat3(DMat3::from_axis_angle(axis, degrees.to_f64().to_radians()).as_mat3()))
}

/// The size of a viewing volume along each axis, and the sum of its two bounds.
fn volume([left, right, bottom, top, near, far]: [f64; 6]) -> Result<(DVec3, DVec3)> {
    let (low, high) = (DVec3::new(left, bottom, near), DVec3::new(right, top, far));
    require(low.cmpne(high).all(), invalid_value("two opposite planes are the same"))?;
    Ok((high - low, high + low))
}

/// `glOrtho`
pub fn ortho(gl: &mut Context, planes: [f64; 6]) -> Result<()> {
    let (size, sum) = volume(planes)?;
    let scale = DMat4::from_scale(DVec3::new(2.0, 2.0, -2.0) / size);
    multiply(gl, DMat4 { w_axis: (-sum / size).extend(1.0), ..scale }.as_mat4())
}

/// `glFrustum`
pub fn frustum(gl: &mut Context, planes: [f64; 6]) -> Result<()> {
    let [.., near, far] = planes;
    require(near > 0.0 && far > 0.0, invalid_value("zNear or zFar is not positive"))?;
    let (size, sum) = volume(planes)?;
    let columns = [
        [2.0 * near / size.x, 0.0, 0.0, 0.0],
        [0.0, 2.0 * near / size.y, 0.0, 0.0],
        [sum.x / size.x, sum.y / size.y, -sum.z / size.z, -1.0],
        [0.0, 0.0, -2.0 * far * near / size.z, 0.0],
    ];
    multiply(gl, DMat4::from_cols_array_2d(&columns).as_mat4())
}
