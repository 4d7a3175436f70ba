//! `GL_ARB_vertex_program` and `GL_ARB_fragment_program`.
//!
//! The languages have no control flow, so one pass parses a program and builds its code, with each register standing
//! for the last value written to it.

mod bindings;
mod instructions;
mod lexer;
mod operands;
mod parser;

use crate::ir::Shader;
pub use crate::state::ProgramTarget as Target;

/// What a program uses of each resource, for `glGetProgramivARB`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resources {
    pub instructions: u32,
    pub alu_instructions: u32,
    pub tex_instructions: u32,
    pub tex_indirections: u32,
    pub temporaries: u32,
    pub parameters: u32,
    pub attributes: u32,
    pub address_registers: u32,
}

/// The most that a program may use.
pub const LIMITS: Resources = Resources {
    instructions: 16384,
    alu_instructions: 16384,
    tex_instructions: 16384,
    tex_indirections: 16384,
    temporaries: 256,
    parameters: 1024,
    attributes: 16,
    address_registers: 1,
};
pub const ENV_PARAMETERS: usize = 256;
pub const LOCAL_PARAMETERS: usize = 1024;
pub const PROGRAM_MATRICES: usize = 8;
pub const TEXTURE_IMAGE_UNITS: usize = 16;

#[derive(Clone, Debug)]
pub struct Program {
    pub shader: Shader,
    pub resources: Resources,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    /// The byte offset, for `GL_PROGRAM_ERROR_POSITION_ARB`.
    pub position: usize,
    /// With line and column.
    pub message: String,
}

type Result<T> = std::result::Result<T, Error>;

pub fn compile(target: Target, source: &[u8]) -> Result<Program> {
    parser::Parser::new(target, source)?.program()
}
