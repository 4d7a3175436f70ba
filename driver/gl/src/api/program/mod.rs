//! Commands on GLSL shaders and programs, and on ARB assembly programs.

pub mod assembly;
pub mod blocks;
pub mod handles;
pub mod interface;
pub mod link;
pub mod shader;
pub mod uniform;

use std::borrow::Cow;
use std::sync::Arc;

use shaders::glsl::Variable;

use crate::prelude::*;
use crate::programs::Executable;

/// The executable of a program that must be linked.
fn linked(gl: &Context, program: GLuint) -> Result<Arc<Executable>> {
    gl.share.programs.glsl().program(program)?.linked().cloned()
}

/// The executable of a program, if it is linked. One that is not has no active variables.
fn if_linked(gl: &Context, program: GLuint) -> Result<Option<Arc<Executable>>> {
    Ok(gl.share.programs.glsl().program(program)?.executable.clone())
}

/// A name from the program. One that is not UTF-8 matches no variable.
fn name_from(name: In<'_, u8>) -> Cow<'_, str> {
    String::from_utf8_lossy(name.c_str())
}

/// A uniform array is reported by its first element. Attributes and varyings go by their plain names.
fn reported_name(variable: &Variable) -> String {
    format!("{}{}", variable.name, if variable.array_length.is_some() { "[0]" } else { "" })
}

/// The room that a text needs with its NUL, or 0 if there is none.
fn text_size(text: impl AsRef<[u8]>) -> usize {
    match text.as_ref().len() {
        0 => 0,
        length => length + 1,
    }
}

/// The bits of `number` vectors. Programs pass them straight from packed files and streams, so they may be misaligned.
#[inline]
fn vectors<const N: usize>(values: In<'_, [u8; 4]>, number: usize) -> impl Iterator<Item = [u32; N]> + Clone {
    values.slice(number * N).as_chunks::<N>().0.iter().map(|vector| vector.map(u32::from_ne_bytes))
}

/// Room for the compiler's stack, and for all but contrived shaders with this much source.
fn require_room_to_compile(source_bytes: usize) -> Result<()> {
    require_room((128 << 20) + 64 * source_bytes.min(16 << 20))
}
