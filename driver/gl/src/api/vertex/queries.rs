//! Queries of generic attributes.

use super::{generic_slot, generic_value_slot};
use crate::caps::Ext;
use crate::draw::{Conversion, Value, slot};
use crate::prelude::*;

pub(super) fn array_property(gl: &Context, index: GLuint, pname: GLenum) -> Result<i64> {
    let (array, slot) = (&gl.vertex_arrays.bound, generic_slot(index)?);
    let attribute = &array.attributes[slot];
    let format = attribute.format;
    let has_bindings = gl.caps.has(Ext::ARB_vertex_attrib_binding);
    Ok(match pname {
        GL_VERTEX_ATTRIB_ARRAY_ENABLED => array.enabled.has(slot).into(),
        GL_VERTEX_ATTRIB_ARRAY_SIZE if format.bgra => GL_BGRA.into(),
        GL_VERTEX_ATTRIB_ARRAY_SIZE => format.size.into(),
        GL_VERTEX_ATTRIB_ARRAY_STRIDE => attribute.given_stride.into(),
        GL_VERTEX_ATTRIB_ARRAY_TYPE => format.component as i64,
        GL_VERTEX_ATTRIB_ARRAY_NORMALIZED => (format.conversion == Conversion::Normalized).into(),
        GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => array.buffer(slot).map_or(0, |buffer| buffer.name).into(),
        GL_VERTEX_ATTRIB_ARRAY_INTEGER if gl.caps.version >= (3, 0) => {
            (format.conversion == Conversion::Integer).into()
        }
        GL_VERTEX_ATTRIB_ARRAY_DIVISOR if gl.caps.has(Ext::ARB_instanced_arrays) => {
            array.bindings[attribute.binding].divisor.into()
        }
        GL_VERTEX_ATTRIB_BINDING if has_bindings => (attribute.binding - slot::GENERIC) as i64,
        GL_VERTEX_ATTRIB_RELATIVE_OFFSET if has_bindings => attribute.relative_offset as i64,
        _ => return Err(invalid_enum("pname is not a property of a vertex attribute")),
    })
}

fn current_value(gl: &Context, index: GLuint) -> Result<Value> {
    let has_value = index != 0 || gl.caps.is_core();
    require(has_value, invalid_operation("attribute 0 is the position, which has no current value"))?;
    Ok(gl.current[generic_value_slot(index)?])
}

/// `glGetVertexAttrib{f,d,i}v`
pub fn get_attrib<T: Param>(gl: &mut Context, index: GLuint, pname: GLenum, out: Out<T>) -> Result<()> {
    match pname {
        GL_CURRENT_VERTEX_ATTRIB => out.write(&current_value(gl, index)?.map(T::from_f32)),
        _ => out.set(T::from_f64(array_property(gl, index, pname)? as f64)),
    }
    Ok(())
}

/// `glGetVertexAttribI{i,ui}v`
pub fn get_attrib_integer<T: Param>(gl: &mut Context, index: GLuint, pname: GLenum, out: Out<T>) -> Result<()> {
    match pname {
        GL_CURRENT_VERTEX_ATTRIB => current_value(gl, index).map(|bits| out.cast().write(&bits)),
        _ => get_attrib(gl, index, pname, out),
    }
}

/// `glGetVertexAttribPointerv`
pub fn get_attrib_pointer(gl: &mut Context, index: GLuint, pname: GLenum, out: Out<usize>) -> Result<()> {
    let slot = generic_slot(index)?;
    require(pname == GL_VERTEX_ATTRIB_ARRAY_POINTER, invalid_enum("pname is not GL_VERTEX_ATTRIB_ARRAY_POINTER"))?;
    out.set(gl.vertex_arrays.bound.attributes[slot].given_pointer);
    Ok(())
}
