//! Runs vertex and geometry shaders on the CPU, for the raster position, selection and feedback.

use crate::ir::{Io, Shader};
use crate::{Attrib, Sampler, StateVar};

/// Where a shader's uniforms and texels come from.
pub trait Environment {
    fn state(&self, var: StateVar) -> [f32; 4];

    /// A slot of the program's own uniforms.
    fn uniform(&self, _slot: u32) -> [u32; 4] {
        [0; 4]
    }

    /// The 16 bytes at `16 * slot` in one of the program's uniform blocks.
    fn block(&self, _block: u32, _slot: u32) -> [u32; 4] {
        [0; 4]
    }

    /// The texel at normalised `coordinates`.
    fn sample(&self, _sampler: Sampler, _coordinates: [f32; 4], _lod: f32) -> [f32; 4] {
        [0.0, 0.0, 0.0, 1.0]
    }
}

/// The outputs for one vertex, in the order that [`Interpreter::new`] was given. Integers are held as their bits.
pub type Outputs = [[f32; 4]];

/// A shader prepared to compute some of its outputs.
pub struct Interpreter {}

impl Interpreter {
    /// Keeps only the code that `outputs` need. One that the shader does not write reads as (0, 0, 0, 1).
    pub fn new(_shader: &Shader, _outputs: &[Io]) -> Self {
        todo!()
    }

    /// The mask of the attributes that `run_vertex` reads.
    pub fn attributes(&self) -> u32 {
        todo!()
    }

    /// What a geometry shader reads of each vertex: the outputs to ask the vertex stage for.
    pub fn varyings(&self) -> &[Io] {
        todo!()
    }

    /// Reads the uniforms and state. Call it before running, and again when they change.
    pub fn bind(&mut self, _environment: &dyn Environment) {
        todo!()
    }

    pub fn set_ids(&mut self, _vertex_or_primitive: i32, _instance: i32) {
        todo!()
    }

    pub fn run_vertex(&mut self, _attributes: &[[f32; 4]; Attrib::COUNT], _environment: &dyn Environment) -> &Outputs {
        todo!()
    }

    /// Runs a geometry shader on one primitive. `emit` gets each vertex, and `None` at the end of each strip.
    pub fn run_geometry(
        &mut self,
        _vertices: &[&Outputs],
        _environment: &dyn Environment,
        _emit: &mut dyn FnMut(Option<&Outputs>),
    ) {
        todo!()
    }
}
