//! `glGet*`: one table of state, in a file for each kind, and one conversion of its values.

mod arrays;
mod blocks;
mod fixed_function;
mod indexed;
mod limits;
mod objects;
pub mod strings;
mod value;

pub use value::Value;

use super::enable::is_enabled;
use super::hint::hint_for;
use crate::caps::Ext;
use crate::prelude::*;
use crate::{framebuffers, pixels, queries};

/// Looks `pname` up in rows that are grouped under the condition on which a context has them.
macro_rules! table {
    ($pname:expr; $(if ($condition:expr) { $($name:pat => $value:expr,)* })*) => {
        match $pname {
            $($($name if $condition => Some(Value::from($value)),)*)*
            _ => None,
        }
    };
}
use table;

const UNKNOWN_STATE: GlError = invalid_enum("pname is not state of this context");

fn query(gl: &mut Context, pname: GLenum) -> Result<Value> {
    if pname == GL_TIMESTAMP && gl.caps.has(Ext::ARB_timer_query) {
        return Ok((queries::timestamp(gl)? as i64).into());
    }
    if !gl.caps.is_core()
        && let Some(value) = fixed_function::get(gl, pname)?
    {
        return Ok(value);
    }
    let value = blocks::get(gl, pname)
        .or_else(|| objects::get(gl, pname))
        .or_else(|| arrays::get(gl, pname))
        .or_else(|| limits::get(gl, pname))
        .or_else(|| framebuffers::get(gl, pname).or_else(|| pixels::get(gl, pname)).map(Value::from))
        .or_else(|| hint_for(gl, pname).map(|hint| Value::from(*hint)));
    match value {
        Some(value) => Ok(value),
        None => match is_enabled(gl, pname) {
            Err(error) if error.code == GL_INVALID_ENUM => Err(UNKNOWN_STATE),
            enabled => enabled.map(Value::from),
        },
    }
}

/// `glGet{Integer,Integer64,Float,Double}v`
pub fn get<T: Param>(gl: &mut Context, pname: GLenum, data: Out<T>) -> Result<()> {
    query(gl, pname).map(|value| value.write(data))
}

/// `glGetBooleanv`
pub fn get_booleans(gl: &mut Context, pname: GLenum, data: Out<GLboolean>) -> Result<()> {
    query(gl, pname).map(|value| value.write_booleans(data))
}

/// `glGet{Integer,Integer64,Float,Double}i_v`
pub fn get_indexed<T: Param>(gl: &mut Context, target: GLenum, index: GLuint, data: Out<T>) -> Result<()> {
    indexed::get(gl, target, index).map(|value| value.write(data))
}

/// `glGetBooleani_v`
pub fn get_booleans_indexed(gl: &mut Context, target: GLenum, index: GLuint, data: Out<GLboolean>) -> Result<()> {
    indexed::get(gl, target, index).map(|value| value.write_booleans(data))
}

/// `glGetPointerv`
pub fn get_pointer(gl: &mut Context, pname: GLenum, pointer: Out<usize>) -> Result<()> {
    pointer.set(match pname {
        GL_DEBUG_CALLBACK_FUNCTION => gl.debug.callback.function.map_or(0, |function| function as usize),
        GL_DEBUG_CALLBACK_USER_PARAM => gl.debug.callback.user,
        _ if gl.caps.is_core() => return Err(UNKNOWN_STATE),
        GL_SELECTION_BUFFER_POINTER => gl.legacy.selection.buffer.address(),
        GL_FEEDBACK_BUFFER_POINTER => gl.legacy.feedback.buffer.address(),
        _ => arrays::pointer(gl, pname).ok_or(UNKNOWN_STATE)?,
    });
    Ok(())
}
