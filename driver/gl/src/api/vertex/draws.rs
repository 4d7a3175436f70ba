//! Commands that draw from vertex arrays.

use crate::draw::{self, ArrayDraw, Elements, IndexType, Primitive};
use crate::lists::{self, Op};
use crate::prelude::*;

/// Draws, or copies the vertices into the open list. There a wrong call keeps its error for when the list runs.
fn issue(gl: &mut Context, draw: Result<ArrayDraw>) -> Result<()> {
    match draw {
        Ok(draw) if gl.is_compiling() => draw::record_arrays(gl, &draw),
        Ok(draw) => draw::draw_arrays(gl, &draw),
        Err(error) => lists::perform(gl, Op::Error(error)),
    }
}

fn issue_instanced(gl: &mut Context, draw: Result<ArrayDraw>, instances: GLsizei, base_instance: GLuint) -> Result<()> {
    require(!gl.is_compiling(), invalid_operation("a display list cannot hold an instanced draw"))?;
    draw::draw_arrays(gl, &ArrayDraw { instances: count(instances)? as u32, base_instance, ..draw? })
}

/// Nothing is drawn unless all the draws are right.
fn issue_many(gl: &mut Context, mode: GLenum, draws: Result<Vec<ArrayDraw>>) -> Result<()> {
    match Primitive::from_gl(gl, mode).and(draws) {
        Ok(draws) => draws.into_iter().try_for_each(|draw| issue(gl, Ok(draw))),
        Err(error) => issue(gl, Err(error)),
    }
}

fn consecutive(gl: &Context, mode: GLenum, first: GLint, vertices: GLsizei) -> Result<ArrayDraw<'static>> {
    let (count, _) = (count(vertices)? as u32, count(first)?);
    let primitive = Primitive::from_gl(gl, mode)?;
    Ok(ArrayDraw { primitive, count, elements: None, base_vertex: first, instances: 1, base_instance: 0 })
}

fn indexed<'a>(
    gl: &Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<'a, u8>,
    base_vertex: GLint,
) -> Result<ArrayDraw<'a>> {
    let draw = consecutive(gl, mode, 0, count)?;
    Ok(ArrayDraw { elements: Some(Elements { ty: index_type(ty)?, at }), base_vertex, ..draw })
}

fn index_type(ty: GLenum) -> Result<IndexType> {
    match ty {
        GL_UNSIGNED_BYTE => Ok(IndexType::U8),
        GL_UNSIGNED_SHORT => Ok(IndexType::U16),
        GL_UNSIGNED_INT => Ok(IndexType::U32),
        _ => Err(invalid_enum("type is not an index type")),
    }
}

/// `glArrayElement`
pub fn array_element(gl: &mut Context, index: GLint) -> Result<()> {
    match count(index) {
        Ok(index) => draw::array_element(gl, index as u32),
        Err(error) => lists::perform(gl, Op::Error(error)),
    }
}

/// `glDrawArrays`
pub fn draw_arrays(gl: &mut Context, mode: GLenum, first: GLint, count: GLsizei) -> Result<()> {
    issue(gl, consecutive(gl, mode, first, count))
}

/// `glDrawArraysInstanced`
pub fn draw_arrays_instanced(
    gl: &mut Context,
    mode: GLenum,
    first: GLint,
    count: GLsizei,
    instances: GLsizei,
) -> Result<()> {
    draw_arrays_from_instance(gl, mode, first, count, instances, 0)
}

/// `glDrawArraysInstancedBaseInstance`
pub fn draw_arrays_from_instance(
    gl: &mut Context,
    mode: GLenum,
    first: GLint,
    count: GLsizei,
    instances: GLsizei,
    base_instance: GLuint,
) -> Result<()> {
    issue_instanced(gl, consecutive(gl, mode, first, count), instances, base_instance)
}

/// `glMultiDrawArrays`
pub fn multi_draw_arrays(
    gl: &mut Context,
    mode: GLenum,
    firsts: In<GLint>,
    counts: In<GLsizei>,
    draws: GLsizei,
) -> Result<()> {
    let draws = count(draws).and_then(|draws| {
        require_room(2 * draws * size_of::<ArrayDraw>())?;
        let ranges = firsts.slice(draws).iter().zip(counts.slice(draws));
        ranges.map(|(&first, &count)| consecutive(gl, mode, first, count)).collect()
    });
    issue_many(gl, mode, draws)
}

/// `glDrawElements`
pub fn draw_elements(gl: &mut Context, mode: GLenum, count: GLsizei, ty: GLenum, at: In<u8>) -> Result<()> {
    draw_elements_base_vertex(gl, mode, count, ty, at, 0)
}

/// `glDrawElementsBaseVertex`
pub fn draw_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    base_vertex: GLint,
) -> Result<()> {
    issue(gl, indexed(gl, mode, count, ty, at, base_vertex))
}

/// `glDrawRangeElements`
pub fn draw_range_elements(
    gl: &mut Context,
    mode: GLenum,
    start: GLuint,
    end: GLuint,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
) -> Result<()> {
    draw_range_elements_base_vertex(gl, mode, start, end, count, ty, at, 0)
}

/// `glDrawRangeElementsBaseVertex`
///
/// Programs often give a wrong range, so it is not relied on.
pub fn draw_range_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    start: GLuint,
    end: GLuint,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    base_vertex: GLint,
) -> Result<()> {
    let range = require(start <= end, invalid_value("end is below start"));
    issue(gl, range.and(indexed(gl, mode, count, ty, at, base_vertex)))
}

/// `glDrawElementsInstanced`
pub fn draw_elements_instanced(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    instances: GLsizei,
) -> Result<()> {
    draw_elements_from_instance_and_vertex(gl, mode, count, ty, at, instances, 0, 0)
}

/// `glDrawElementsInstancedBaseVertex`
pub fn draw_elements_instanced_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    instances: GLsizei,
    base_vertex: GLint,
) -> Result<()> {
    draw_elements_from_instance_and_vertex(gl, mode, count, ty, at, instances, base_vertex, 0)
}

/// `glDrawElementsInstancedBaseInstance`
pub fn draw_elements_from_instance(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    instances: GLsizei,
    base_instance: GLuint,
) -> Result<()> {
    draw_elements_from_instance_and_vertex(gl, mode, count, ty, at, instances, 0, base_instance)
}

/// `glDrawElementsInstancedBaseVertexBaseInstance`
pub fn draw_elements_from_instance_and_vertex(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    ty: GLenum,
    at: In<u8>,
    instances: GLsizei,
    base_vertex: GLint,
    base_instance: GLuint,
) -> Result<()> {
    issue_instanced(gl, indexed(gl, mode, count, ty, at, base_vertex), instances, base_instance)
}

/// `glMultiDrawElements`
pub fn multi_draw_elements(
    gl: &mut Context,
    mode: GLenum,
    counts: In<GLsizei>,
    ty: GLenum,
    at: In<usize>,
    draws: GLsizei,
) -> Result<()> {
    multi_draw_elements_base_vertex(gl, mode, counts, ty, at, draws, In::NULL)
}

/// `glMultiDrawElementsBaseVertex`
pub fn multi_draw_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    counts: In<GLsizei>,
    ty: GLenum,
    at: In<usize>,
    draws: GLsizei,
    base_vertices: In<GLint>,
) -> Result<()> {
    let draws = index_type(ty).and(count(draws)).and_then(|draws| {
        require_room(2 * draws * size_of::<ArrayDraw>())?;
        let base_vertices = base_vertices.slice(draws).iter().copied().chain(std::iter::repeat(0));
        let all = counts.slice(draws).iter().zip(at.pointers(draws)).zip(base_vertices);
        all.map(|((&count, at), base_vertex)| indexed(gl, mode, count, ty, at, base_vertex)).collect()
    });
    issue_many(gl, mode, draws)
}
