//! The vertex path on the CPU, for what returns vertices to the program: the raster position, selection and feedback.
//! Expanded draws borrow its parts. Evaluators, which make vertices, live here too.
//!
//! The same shaders as on the device run in an interpreter (`stages`). Their vertices are joined into primitives
//! (`assembly`), clipped (`clip`), culled and outlined (`route`), and end as hits (`select`) or tokens (`feedback`).

mod assembly;
mod clip;
mod environment;
pub mod evaluator;
mod feedback;
mod raster;
mod results;
mod route;
mod select;
mod stages;
mod texels;

use std::ops::Range;

use route::Router;
use smallvec::SmallVec;
use stages::Purpose;

pub use assembly::{Element, assemble};
pub use clip::{ClipVertex, Planes, clip_line, clip_triangle};
pub use environment::Uniforms;
pub use feedback::{Feedback, FeedbackLayout};
pub use raster::{set_raster_position, set_window_position};
pub use results::ResultBuffer;
pub use select::{MAX_NAME_DEPTH, Selection};

use crate::draw::{Packed, Primitive, Slots, immediate};
use crate::prelude::*;
use crate::programs;
use crate::state::{Material, gl_enum};

gl_enum!(RenderMode { Render = GL_RENDER, Select = GL_SELECT, Feedback = GL_FEEDBACK });

#[derive(Default)]
pub struct LegacyState {
    pub render_mode: RenderMode,
    pub selection: Selection,
    pub feedback: Feedback,
    pub maps: evaluator::Maps,
    stages: stages::Cache,
    /// For each `glMaterial` in the open primitive: how many vertices came before it, and the materials until then.
    earlier_materials: Vec<(usize, [Material; 2])>,
}

impl LegacyState {
    /// Whether draws go to [`draw`] and not to the framebuffer.
    #[inline]
    pub fn diverts_draws(&self) -> bool {
        self.render_mode != RenderMode::Render
    }

    /// For the end of a primitive.
    #[inline]
    pub fn forget_materials(&mut self) {
        self.earlier_materials.clear();
    }
}

/// A vertex in window coordinates, as selection and feedback see it.
#[derive(Clone, Copy)]
struct WindowVertex {
    /// With the clip w.
    position: [f32; 4],
    color: [f32; 4],
    tex_coord: [f32; 4],
}

/// Call it before the material changes, so that the CPU lights the vertices so far with the old one.
#[inline]
pub fn keep_material(gl: &mut Context) {
    if gl.is_in_primitive() && (gl.legacy.render_mode == RenderMode::Feedback || crate::draw::may_expand(gl)) {
        gl.legacy.earlier_materials.push((immediate::vertex_count(gl), gl.state.lighting.materials));
    }
}

/// Calls `shade` for each run of a primitive's `count` vertices that has one material, with that in the state.
pub fn with_each_material(
    gl: &mut Context,
    count: usize,
    mut shade: impl FnMut(&mut Context, Range<usize>) -> Result<()>,
) -> Result<()> {
    let (latest, mut start) = (gl.state.lighting.materials, 0);
    for run in 0..=gl.legacy.earlier_materials.len() {
        let (end, materials) = gl.legacy.earlier_materials.get(run).copied().unwrap_or((count, latest));
        let places = start..end.clamp(start, count);
        (start, gl.state.lighting.materials) = (places.end, materials);
        let result = if places.is_empty() { Ok(()) } else { shade(gl, places) };
        gl.state.lighting.materials = latest;
        result?;
    }
    Ok(())
}

fn purpose(gl: &Context) -> Purpose {
    if gl.legacy.render_mode == RenderMode::Select { Purpose::Select } else { Purpose::Feedback }
}

/// The attributes that [`draw`] reads, or the error that it raises.
pub fn wanted_slots(gl: &mut Context) -> Result<Slots> {
    Ok(stages::wanted_slots(gl, &programs::active(gl)?, purpose(gl)))
}

/// Takes the place of a draw in selection and feedback modes. `order` gives the vertices by their numbers.
pub fn draw(
    gl: &mut Context,
    primitive: Primitive,
    vertices: Packed,
    order: impl ExactSizeIterator<Item = u32>,
) -> Result<()> {
    require_room(order.len() * 3 * size_of::<clip::ClipVertex>())?;
    let active = programs::active(gl)?;
    let two_sided = match active.vertex {
        Some(_) => gl.state.programs.two_side,
        None => gl.state.lighting.enabled && gl.state.lighting.two_sided,
    };
    let input = stages::Input { primitive, vertices, order: &order.collect::<SmallVec<[u32; 32]>>() };
    for (primitive, vertices) in stages::shade(gl, &active, purpose(gl), &input)? {
        let mut router = Router { state: &gl.state, legacy: &mut gl.legacy, two_sided, restarts_stipple: true };
        assembly::assemble(primitive, vertices.len(), gl.state.lighting.provoking_first, |element| {
            router.route(&element.without_adjacency(), &vertices);
        });
    }
    Ok(())
}

/// Whether the render mode keeps a pixel command from drawing. Feedback records its `token`.
pub fn divert_pixels(gl: &mut Context, token: GLenum) -> bool {
    let raster = &gl.state.raster;
    if gl.legacy.render_mode == RenderMode::Feedback && raster.valid {
        let color = if gl.legacy.feedback.is_color_index { [raster.index; 4] } else { raster.color };
        let vertex = WindowVertex { position: raster.window, color, tex_coord: raster.tex_coords[0] };
        gl.legacy.feedback.record(token, &[vertex]);
    }
    gl.legacy.diverts_draws()
}
