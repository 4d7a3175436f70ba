//! What a program can learn about its draws: queries, fences and captured vertices.

mod feedback;
mod object;
mod sync;

pub use feedback::{Capture, is_capturing};
pub use object::{Measurement, Query, Target};
pub use sync::Syncs;

use crate::objects::{Label, Names};
use crate::prelude::*;

#[derive(Default)]
pub struct QueryState {
    pub objects: Names<Query>,
    pub active: Vec<ActiveQuery>,
    pub condition: Option<Condition>,
    pub capture: Option<Capture>,
    /// `glGetGraphicsResetStatus` has told of the reset.
    pub has_reported_reset: bool,
}

pub struct ActiveQuery {
    pub target: Target,
    pub name: GLuint,
    /// The counter, or for a timer the time at which it began.
    pub started: gpu::Query,
}

/// Conditional rendering. The query's result is fixed by the time it begins.
pub struct Condition {
    pub query: GLuint,
    pub passes: bool,
}

impl QueryState {
    pub fn is_active(&self, name: GLuint) -> bool {
        self.active.iter().any(|active| active.name == name)
    }
}

/// Whether a draw of `mode` should happen.
#[inline]
pub fn before_draw(gl: &mut Context, mode: GLenum) -> Result<bool> {
    if is_capturing(gl) {
        feedback::before_draw(gl, mode)?;
    }
    Ok(condition_passes(gl))
}

/// Whether conditional rendering lets commands draw.
#[inline]
pub fn condition_passes(gl: &Context) -> bool {
    gl.queries.condition.as_ref().is_none_or(|condition| condition.passes)
}

/// Whether a query would notice if a strip, fan or loop were drawn as a list.
#[inline]
pub fn counts_vertices(gl: &Context) -> bool {
    use gpu::Statistic::{VertexInvocations, Vertices};
    let counts = |target| matches!(target, Target::Counter(gpu::QueryKind::Statistic(Vertices | VertexInvocations)));
    gl.queries.active.iter().any(|active| counts(active.target))
}

/// Whether transform feedback or a query looks at primitives, and not only at their fragments.
pub fn watches_primitives(gl: &Context) -> bool {
    let counts = |target: Target| matches!(target, Target::Counter(_)) && !target.is_occlusion();
    is_capturing(gl) || gl.queries.active.iter().any(|active| counts(active.target))
}

/// `GL_TIMESTAMP`, in nanoseconds.
pub fn timestamp(gl: &mut Context) -> Result<u64> {
    Ok(gl.gpu()?.clock()?)
}

pub fn label(gl: &Context, name: GLuint) -> Option<&Label> {
    gl.queries.objects.get(name).map(|query| &query.label)
}
