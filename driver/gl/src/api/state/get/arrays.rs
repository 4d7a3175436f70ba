//! The rows for vertex arrays.

use super::objects::name;
use super::{Value, table};
use crate::api::vertex::pointers::client_state_slot;
use crate::draw::slot;
use crate::prelude::*;

/// Each fixed-function array, and the names of its size, type, stride, buffer and pointer, where it has them.
#[rustfmt::skip]
const ARRAYS: [(GLenum, [GLenum; 5]); 8] = [
    (GL_VERTEX_ARRAY, [GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE,
        GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_POINTER]),
    (GL_NORMAL_ARRAY, [GL_NONE, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE,
        GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_POINTER]),
    (GL_COLOR_ARRAY, [GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE,
        GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_POINTER]),
    (GL_SECONDARY_COLOR_ARRAY, [GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE,
        GL_SECONDARY_COLOR_ARRAY_STRIDE, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING, GL_SECONDARY_COLOR_ARRAY_POINTER]),
    (GL_FOG_COORD_ARRAY, [GL_NONE, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE,
        GL_FOG_COORD_ARRAY_BUFFER_BINDING, GL_FOG_COORD_ARRAY_POINTER]),
    (GL_INDEX_ARRAY, [GL_NONE, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE,
        GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_POINTER]),
    (GL_EDGE_FLAG_ARRAY, [GL_NONE, GL_NONE, GL_EDGE_FLAG_ARRAY_STRIDE,
        GL_EDGE_FLAG_ARRAY_BUFFER_BINDING, GL_EDGE_FLAG_ARRAY_POINTER]),
    (GL_TEXTURE_COORD_ARRAY, [GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE,
        GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_POINTER]),
];

#[derive(Clone, Copy, PartialEq)]
enum Property {
    Size,
    Type,
    Stride,
    Buffer,
    Pointer,
}

/// The slot of the fixed-function array that `pname` asks about, and what it asks.
fn find(gl: &Context, pname: GLenum) -> Option<(usize, Property)> {
    use Property::*;
    let mut rows = ARRAYS.iter().filter(|_| pname != GL_NONE && !gl.caps.is_core());
    rows.find_map(|(array, names)| {
        let column = names.iter().position(|&name| name == pname)?;
        Some((client_state_slot(gl, *array)?, [Size, Type, Stride, Buffer, Pointer][column]))
    })
}

pub fn get(gl: &Context, pname: GLenum) -> Option<Value> {
    let (arrays, bound) = (&gl.vertex_arrays, &gl.vertex_arrays.bound);
    let (first_locked, locked_count) = arrays.locked.unwrap_or_default();
    let value = table! { pname;
        if (true) {
            GL_VERTEX_ARRAY_BINDING => bound.name,
            GL_ELEMENT_ARRAY_BUFFER_BINDING => name(&bound.elements),
        }
        if (!gl.caps.is_core()) {
            GL_CLIENT_ACTIVE_TEXTURE => GL_TEXTURE0 + arrays.client_active_texture as GLenum,
            GL_ARRAY_ELEMENT_LOCK_FIRST_EXT => first_locked,
            GL_ARRAY_ELEMENT_LOCK_COUNT_EXT => locked_count,
            // `GL_EXT_vertex_array` takes a count with each array, but gives it no effect.
            GL_VERTEX_ARRAY_COUNT_EXT | GL_NORMAL_ARRAY_COUNT_EXT | GL_COLOR_ARRAY_COUNT_EXT => 0,
            GL_INDEX_ARRAY_COUNT_EXT | GL_TEXTURE_COORD_ARRAY_COUNT_EXT | GL_EDGE_FLAG_ARRAY_COUNT_EXT => 0,
        }
    };
    value.or_else(|| {
        let (slot, property) = find(gl, pname)?;
        let attribute = &bound.attributes[slot];
        Some(match property {
            Property::Size => Value::either(attribute.format.bgra, GL_BGRA, attribute.format.size.into()),
            Property::Type => (attribute.format.component as GLenum).into(),
            Property::Stride => attribute.given_stride.into(),
            Property::Buffer => name(&bound.bindings[attribute.binding].buffer).into(),
            Property::Pointer => return None,
        })
    })
}

pub fn pointer(gl: &Context, pname: GLenum) -> Option<usize> {
    let (slot, property) = find(gl, pname)?;
    (property == Property::Pointer).then(|| gl.vertex_arrays.bound.attributes[slot].given_pointer)
}

/// The state of a generic binding point, or `None` if `index` is beyond the last.
pub fn binding(gl: &Context, target: GLenum, index: GLuint) -> Option<Value> {
    let binding = gl.vertex_arrays.bound.bindings[slot::GENERIC..].get(index as usize)?;
    table! { target;
        if (true) {
            GL_VERTEX_BINDING_BUFFER => name(&binding.buffer),
            GL_VERTEX_BINDING_OFFSET => binding.offset,
            GL_VERTEX_BINDING_STRIDE => binding.stride,
            GL_VERTEX_BINDING_DIVISOR => binding.divisor,
        }
    }
}
