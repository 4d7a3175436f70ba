//! GLSL: [`compile`] checks one shader, and [`link`] turns a set of them into IR.

mod options;
mod program;

pub use options::{CompileOptions, Extensions, FragmentOutputBinding, Limits, LinkOptions};
pub use program::{
    Attribute, BasicType, BlockMember, FragmentOutput, Program, Uniform, UniformBlock, UniformStorage, Variable,
};

use crate::ir::Stage;

/// A checked shader, ready to link.
#[derive(Debug)]
pub struct Unit {}

/// The result of a compile or a link, with its info log.
#[derive(Debug)]
pub struct Outcome<T> {
    /// `None` on failure.
    pub output: Option<T>,
    pub log: String,
}

/// Compiles a shader's strings, joined.
pub fn compile(_stage: Stage, _source: &[u8], _options: &CompileOptions) -> Outcome<Unit> {
    todo!()
}

/// Links shaders of any stages. The same units and options always give the same program.
pub fn link(_units: &[&Unit], _options: &LinkOptions) -> Outcome<Program> {
    todo!()
}
