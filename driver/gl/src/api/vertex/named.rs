//! Commands that name the vertex array object that they act on.

use super::{generic_slot, pointers, queries};
use crate::prelude::*;

/// Runs a command as if the object were bound. Draws keep nothing of the bound object, so none can tell.
fn on_array<R>(gl: &mut Context, name: GLuint, command: impl FnOnce(&mut Context) -> Result<R>) -> Result<R> {
    let exists = if name == 0 { !gl.caps.is_core() } else { gl.vertex_arrays.get(name).is_some() };
    require(exists, invalid_operation("vaobj is not a vertex array object"))?;
    let bound = gl.vertex_arrays.bound.name;
    gl.vertex_arrays.bind(name)?;
    let result = command(gl);
    gl.vertex_arrays.bind(bound).and(result)
}

/// `glCreateVertexArrays`
pub fn create_vertex_arrays(gl: &mut Context, n: GLsizei, names: Out<GLuint>) -> Result<()> {
    names.write(&gl.vertex_arrays.create(count(n)?)?);
    Ok(())
}

/// `glEnableVertexArrayAttrib`
pub fn enable_attrib(gl: &mut Context, array: GLuint, index: GLuint) -> Result<()> {
    on_array(gl, array, |gl| pointers::enable_attrib_array(gl, index))
}

/// `glDisableVertexArrayAttrib`
pub fn disable_attrib(gl: &mut Context, array: GLuint, index: GLuint) -> Result<()> {
    on_array(gl, array, |gl| pointers::disable_attrib_array(gl, index))
}

/// `glVertexArrayElementBuffer`
pub fn element_buffer(gl: &mut Context, array: GLuint, name: GLuint) -> Result<()> {
    on_array(gl, array, |gl| {
        let buffer = gl.share.buffers.lock().get(name).cloned();
        require(name == 0 || buffer.is_some(), invalid_operation("buffer is not a buffer"))?;
        gl.vertex_arrays.bound.elements = buffer;
        Ok(())
    })
}

/// `glVertexArrayVertexBuffer`
pub fn vertex_buffer(
    gl: &mut Context,
    array: GLuint,
    index: GLuint,
    name: GLuint,
    offset: GLintptr,
    stride: GLsizei,
) -> Result<()> {
    on_array(gl, array, |gl| pointers::bind_vertex_buffer(gl, index, name, offset, stride))
}

/// `glVertexArrayAttribFormat`
pub fn attrib_format(
    gl: &mut Context,
    array: GLuint,
    index: GLuint,
    size: GLint,
    ty: GLenum,
    normalized: bool,
    offset: GLuint,
) -> Result<()> {
    on_array(gl, array, |gl| pointers::attrib_format(gl, index, size, ty, normalized, offset))
}

/// `glVertexArrayAttribIFormat`
pub fn attrib_integer_format(
    gl: &mut Context,
    array: GLuint,
    index: GLuint,
    size: GLint,
    ty: GLenum,
    offset: GLuint,
) -> Result<()> {
    on_array(gl, array, |gl| pointers::attrib_integer_format(gl, index, size, ty, offset))
}

/// `glVertexArrayAttribBinding`
pub fn attrib_binding(gl: &mut Context, array: GLuint, index: GLuint, binding: GLuint) -> Result<()> {
    on_array(gl, array, |gl| pointers::attrib_binding(gl, index, binding))
}

/// `glVertexArrayBindingDivisor`
pub fn binding_divisor(gl: &mut Context, array: GLuint, index: GLuint, divisor: GLuint) -> Result<()> {
    on_array(gl, array, |gl| pointers::binding_divisor(gl, index, divisor))
}

/// `glGetVertexArrayiv`
pub fn get_array(gl: &mut Context, array: GLuint, pname: GLenum, out: Out<GLint>) -> Result<()> {
    on_array(gl, array, |gl| {
        require(
            pname == GL_ELEMENT_ARRAY_BUFFER_BINDING,
            invalid_enum("pname is not a property of a vertex array object"),
        )?;
        out.set(gl.vertex_arrays.bound.elements.as_ref().map_or(0, |buffer| buffer.name.cast_signed()));
        Ok(())
    })
}

/// `glGetVertexArrayIndexed{,64}iv`
pub fn get_indexed<T: Param>(gl: &mut Context, array: GLuint, index: GLuint, pname: GLenum, out: Out<T>) -> Result<()> {
    let value = on_array(gl, array, |gl| {
        let binding = &gl.vertex_arrays.bound.bindings[generic_slot(index)?];
        match pname {
            GL_VERTEX_BINDING_OFFSET => Ok(binding.offset as i64),
            _ if size_of::<T>() == size_of::<i64>() => Err(invalid_enum("pname is not GL_VERTEX_BINDING_OFFSET")),
            GL_VERTEX_BINDING_STRIDE => Ok(binding.stride as i64),
            GL_VERTEX_BINDING_DIVISOR => Ok(binding.divisor.into()),
            GL_VERTEX_BINDING_BUFFER => Ok(binding.buffer.as_ref().map_or(0, |buffer| buffer.name).into()),
            GL_VERTEX_ATTRIB_ARRAY_LONG => Ok(GL_FALSE.into()),
            _ => queries::array_property(gl, index, pname),
        }
    })?;
    out.set(T::from_f64(value as f64));
    Ok(())
}
