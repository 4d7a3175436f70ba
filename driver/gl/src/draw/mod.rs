//! Draws.
#![allow(unused)]
use crate::prelude::*;

/// One vertex: a value for each `shaders::Attrib` slot. Integer attributes keep their bits.
pub type Vertex = [[f32; 4]; 32];
pub type CurrentAttribs = Vertex;
#[derive(Default)]
pub struct VertexArrays;
/// What `GL_CLIENT_VERTEX_ARRAY_BIT` saves.
#[derive(Clone)]
pub struct SavedArrays;
pub fn save_arrays(gl: &Context) -> SavedArrays { todo!() }
pub fn restore_arrays(gl: &mut Context, saved: SavedArrays) { todo!() }
#[derive(Default)]
pub struct Drawing;
pub fn close_batch(gl: &mut Context) -> Result<()> { todo!() }

pub mod immediate {
    use crate::prelude::*;
    pub fn begin(gl: &mut Context, mode: GLenum) -> Result<()> { todo!() }
    pub fn end(gl: &mut Context) -> Result<()> { todo!() }
    pub fn attrib(gl: &mut Context, slot: usize, value: [f32; 4]) { todo!() }
    pub fn vertex(gl: &mut Context, position: [f32; 4]) -> Result<()> { todo!() }
}
