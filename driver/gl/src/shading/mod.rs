//! What shaders need of the state: the keys of the fixed-function stages, and the values of state uniforms.

mod keys;
mod values;

pub use keys::{fragment_key, general_keys, vertex_key};
pub use values::state_value;

use crate::framebuffers::is_fixed_point;
use crate::prelude::*;
use crate::state::ColorClamp;

fn applies(gl: &Context, clamp: ColorClamp) -> bool {
    clamp.applies(clamp == ColorClamp::FixedOnly && is_fixed_point(gl))
}

pub fn clamps_vertex_colors(gl: &Context) -> bool {
    applies(gl, gl.state.lighting.clamp_vertex)
}

pub fn clamps_fragment_colors(gl: &Context) -> bool {
    applies(gl, gl.state.color.clamp_fragment)
}

/// A stored colour, as fragments and queries see it.
pub fn fragment_color<const N: usize>(gl: &Context, color: [f32; N]) -> [f32; N] {
    let clamped = color.map(|component| component.clamp(0.0, 1.0));
    if clamped == color || clamps_fragment_colors(gl) { clamped } else { color }
}

pub fn is_color_index(gl: &Context) -> bool {
    gl.options.format.is_indexed()
}
