//! The workloads. Their primitives are a few pixels wide, so that they measure the driver and not the rasteriser,
//! and their content changes with each frame.

mod arrays;
mod first_frame;
mod immediate;
mod lists;

use crate::scene::Window;

/// Draws the frame of this number, between the clear and the swap.
pub type Content = Box<dyn FnMut(u32)>;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    FrameRate,
    /// From the process's start to the first finished frame, with all disk caches cold.
    FirstFrame,
}

#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub measure: Measure,
    /// Takes the factor on the number of draws.
    pub prepare: fn(Window, u32) -> Content,
}

const fn steady(name: &'static str, prepare: fn(Window, u32) -> Content) -> Workload {
    Workload { name, measure: Measure::FrameRate, prepare }
}

const fn cold(name: &'static str, prepare: fn(Window, u32) -> Content) -> Workload {
    Workload { name, measure: Measure::FirstFrame, prepare }
}

pub const WORKLOADS: [Workload; 16] = [
    steady("quads", immediate::quads),
    steady("matrices", immediate::matrices),
    steady("textures", immediate::textures),
    steady("lists", lists::lists),
    steady("nested-list", lists::nested_list),
    steady("glyphs", lists::glyphs),
    steady("push-attrib", immediate::push_attrib),
    steady("client-arrays", arrays::client_arrays),
    steady("select", lists::select),
    steady("transfer", immediate::transfer),
    steady("contexts", lists::contexts),
    steady("uniforms", arrays::uniforms),
    steady("buffer-updates", arrays::buffer_updates),
    cold("first-cube", first_frame::cube),
    cold("first-states", first_frame::states),
    cold("first-programs", first_frame::programs),
];
