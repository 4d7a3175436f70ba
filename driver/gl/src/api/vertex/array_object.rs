//! Vertex array objects, and the locking of arrays.

use crate::prelude::*;

/// `glGenVertexArrays`
pub fn gen_vertex_arrays(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.vertex_arrays.names.generate(count(n)?)?);
    Ok(())
}

/// `glDeleteVertexArrays`
pub fn delete_vertex_arrays(gl: &mut Context, n: GLsizei, names: In<GLuint>) -> Result<()> {
    let arrays = &mut gl.vertex_arrays;
    for &name in names.slice(count(n)?).iter().filter(|&&name| name != 0) {
        if arrays.bound.name == name {
            arrays.bind(0)?;
        }
        arrays.names.remove(name);
    }
    Ok(())
}

/// `glBindVertexArray`
pub fn bind_vertex_array(gl: &mut Context, name: GLuint) -> Result<()> {
    gl.vertex_arrays.bind(name)
}

/// `glIsVertexArray`
pub fn is_vertex_array(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(gl.vertex_arrays.get(name).is_some())
}

/// `glLockArraysEXT`
///
/// The lock is a promise that the arrays will not change. Draws do not rely on it.
pub fn lock_arrays(gl: &mut Context, first: GLint, count: GLsizei) -> Result<()> {
    require(first >= 0 && count > 0, invalid_value("the range is empty or starts below zero"))?;
    require(gl.vertex_arrays.locked.is_none(), invalid_operation("the arrays are locked already"))?;
    gl.vertex_arrays.locked = Some((first, count));
    Ok(())
}

/// `glUnlockArraysEXT`
pub fn unlock_arrays(gl: &mut Context) -> Result<()> {
    gl.vertex_arrays.locked.take().map(drop).ok_or(invalid_operation("the arrays are not locked"))
}
