//! The vertex path on the CPU, for what returns vertices to the program: the raster position, selection and feedback.
//! Evaluators, which make vertices, live here too.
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

pub use feedback::{Feedback, FeedbackLayout};
pub use raster::{set_raster_position, set_window_position};
pub use results::ResultBuffer;
pub use select::{MAX_NAME_DEPTH, Selection};

use crate::draw::Vertex;
use crate::prelude::*;
use crate::state::gl_enum;
use route::Router;
use stages::Purpose;

gl_enum!(RenderMode { Render = GL_RENDER, Select = GL_SELECT, Feedback = GL_FEEDBACK });

#[derive(Default)]
pub struct LegacyState {
    pub render_mode: RenderMode,
    pub selection: Selection,
    pub feedback: Feedback,
    pub maps: evaluator::Maps,
    stages: stages::Cache,
}

impl LegacyState {
    /// Whether draws go to [`draw`] and not to the framebuffer.
    #[inline]
    pub fn diverts_draws(&self) -> bool {
        self.render_mode != RenderMode::Render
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

/// Takes the place of a draw in selection and feedback modes.
pub fn draw(gl: &mut Context, mode: GLenum, vertices: &[Vertex]) -> Result<()> {
    let purpose = if gl.legacy.render_mode == RenderMode::Select { Purpose::Select } else { Purpose::Feedback };
    let active = crate::programs::active(gl)?;
    let two_sided = match active.vertex {
        Some(_) => gl.state.programs.two_side,
        None => gl.state.lighting.enabled && gl.state.lighting.two_sided,
    };
    for (mode, vertices) in stages::shade(gl, &active, purpose, mode, vertices)? {
        let mut router = Router { state: &gl.state, legacy: &mut gl.legacy, two_sided, restarts_stipple: true };
        assembly::assemble(mode, vertices.len(), gl.state.lighting.provoking_first, |primitive| {
            router.primitive(&primitive.without_adjacency(), &vertices);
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
