//! The depth and stencil tests.

use std::ops::RangeInclusive;

use scoria_gpu::{Compare, StencilOp};

use super::parse;
use crate::prelude::*;
use crate::state::{Face, Stencil, StencilFace};

/// `glDepthFunc`
pub fn depth_func(gl: &mut Context, func: GLenum) -> Result<()> {
    gl.set(Group::DEPTH, |state| &mut state.depth.func, comparison(func)?);
    Ok(())
}

/// `glDepthMask`
pub fn depth_mask(gl: &mut Context, write: bool) -> Result<()> {
    gl.set(Group::DEPTH, |state| &mut state.depth.write, write);
    Ok(())
}

fn comparison(func: GLenum) -> Result<Compare> {
    parse(func, "func is not a comparison")
}

/// Indices into `Stencil::faces`.
type Faces = RangeInclusive<usize>;

/// The faces that the commands without a `face` parameter set.
fn active_faces(gl: &Context) -> Faces {
    match gl.state.stencil.back_is_active {
        true => Stencil::TWO_SIDE_BACK..=Stencil::TWO_SIDE_BACK,
        false => Stencil::FRONT..=Stencil::BACK,
    }
}

fn named_faces(face: GLenum) -> Result<Faces> {
    Ok(match parse(face, "face is not GL_FRONT, GL_BACK or GL_FRONT_AND_BACK")? {
        Face::Front => Stencil::FRONT..=Stencil::FRONT,
        Face::Back => Stencil::BACK..=Stencil::BACK,
        Face::FrontAndBack => Stencil::FRONT..=Stencil::BACK,
    })
}

fn edit_faces(gl: &mut Context, faces: Faces, edit: impl Fn(&mut StencilFace)) {
    for index in faces {
        let mut face = gl.state.stencil.faces[index];
        edit(&mut face);
        gl.set(Group::STENCIL, |state| &mut state.stencil.faces[index], face);
    }
}

fn set_func(gl: &mut Context, faces: Faces, func: Compare, reference: GLint, mask: GLuint) {
    edit_faces(gl, faces, |face| (face.func, face.reference, face.value_mask) = (func, reference, mask));
}

fn set_ops(gl: &mut Context, faces: Faces, [fail, depth_fail, pass]: [GLenum; 3]) -> Result<()> {
    let op = |op: GLenum| parse::<StencilOp>(op, "an argument is not a stencil operation");
    let ops = (op(fail)?, op(depth_fail)?, op(pass)?);
    edit_faces(gl, faces, |face| (face.fail, face.depth_fail, face.pass) = ops);
    Ok(())
}

/// `glStencilFunc`
pub fn stencil_func(gl: &mut Context, func: GLenum, reference: GLint, mask: GLuint) -> Result<()> {
    set_func(gl, active_faces(gl), comparison(func)?, reference, mask);
    Ok(())
}

/// `glStencilFuncSeparate`
pub fn stencil_func_separate(
    gl: &mut Context,
    face: GLenum,
    func: GLenum,
    reference: GLint,
    mask: GLuint,
) -> Result<()> {
    set_func(gl, named_faces(face)?, comparison(func)?, reference, mask);
    Ok(())
}

/// `glStencilFuncSeparateATI`
pub fn stencil_func_pair(gl: &mut Context, front: GLenum, back: GLenum, reference: GLint, mask: GLuint) -> Result<()> {
    let (front, back) = (comparison(front)?, comparison(back)?);
    set_func(gl, named_faces(GL_FRONT)?, front, reference, mask);
    set_func(gl, named_faces(GL_BACK)?, back, reference, mask);
    Ok(())
}

/// `glStencilOp`
pub fn stencil_op(gl: &mut Context, ops: [GLenum; 3]) -> Result<()> {
    set_ops(gl, active_faces(gl), ops)
}

/// `glStencilOpSeparate`
pub fn stencil_op_separate(gl: &mut Context, face: GLenum, ops: [GLenum; 3]) -> Result<()> {
    set_ops(gl, named_faces(face)?, ops)
}

/// `glStencilMask`
pub fn stencil_mask(gl: &mut Context, mask: GLuint) -> Result<()> {
    edit_faces(gl, active_faces(gl), |face| face.write_mask = mask);
    Ok(())
}

/// `glStencilMaskSeparate`
pub fn stencil_mask_separate(gl: &mut Context, face: GLenum, mask: GLuint) -> Result<()> {
    edit_faces(gl, named_faces(face)?, |face| face.write_mask = mask);
    Ok(())
}

/// `glActiveStencilFaceEXT`
pub fn active_stencil_face(gl: &mut Context, face: GLenum) -> Result<()> {
    require(matches!(face, GL_FRONT | GL_BACK), invalid_enum("face is not GL_FRONT or GL_BACK"))?;
    gl.state.stencil.back_is_active = face == GL_BACK;
    Ok(())
}
