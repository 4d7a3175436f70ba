//! Commands that give vertices.

pub mod array_object;
pub mod attribs;
pub mod draws;
pub mod named;
pub mod pointers;
pub mod queries;

use crate::draw::slot;
use crate::prelude::*;

/// The slot of a generic attribute's array or binding.
fn generic_slot(index: GLuint) -> Result<usize> {
    let slot = slot::GENERIC + index as usize;
    require(slot < slot::COUNT, invalid_value("index is not below GL_MAX_VERTEX_ATTRIBS")).map(|()| slot)
}

/// The slot of a generic attribute's current value. Attribute 0 is the position.
fn generic_value_slot(index: GLuint) -> Result<usize> {
    if index == 0 { Ok(slot::POSITION) } else { generic_slot(index) }
}

fn texture_coordinate_set(texture: GLenum) -> Result<usize> {
    let set = texture.wrapping_sub(GL_TEXTURE0) as usize;
    require(set < slot::GENERIC - slot::TEX_COORD, invalid_enum("there is no such set of texture coordinates"))?;
    Ok(set)
}
