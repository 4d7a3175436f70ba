//! Query objects.

use gpu::{QueryKind, Statistic};

use crate::caps::{Caps, Ext};
use crate::objects::Label;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Counter(QueryKind),
    TimeElapsed,
    Timestamp,
}

impl Target {
    pub fn from_gl(caps: &Caps, target: GLenum) -> Result<Self> {
        let counter = |kind, is_offered: bool| is_offered.then_some(Target::Counter(kind));
        let statistic = |which| counter(QueryKind::Statistic(which), caps.has(Ext::ARB_pipeline_statistics_query));
        let geometry_statistic = |which| statistic(which).filter(|_| caps.version >= (3, 2));
        let has_feedback = caps.has(Ext::EXT_transform_feedback);
        match target {
            GL_SAMPLES_PASSED => counter(QueryKind::Samples, true),
            GL_ANY_SAMPLES_PASSED => counter(QueryKind::AnySamples, caps.has(Ext::ARB_occlusion_query2)),
            GL_PRIMITIVES_GENERATED => counter(QueryKind::PrimitivesGenerated, has_feedback),
            GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => counter(QueryKind::PrimitivesWritten, has_feedback),
            GL_TIME_ELAPSED => caps.has(Ext::EXT_timer_query).then_some(Target::TimeElapsed),
            GL_TIMESTAMP => caps.has(Ext::ARB_timer_query).then_some(Target::Timestamp),
            GL_VERTICES_SUBMITTED => statistic(Statistic::Vertices),
            GL_PRIMITIVES_SUBMITTED => statistic(Statistic::Primitives),
            GL_VERTEX_SHADER_INVOCATIONS => statistic(Statistic::VertexInvocations),
            GL_GEOMETRY_SHADER_INVOCATIONS => geometry_statistic(Statistic::GeometryInvocations),
            GL_GEOMETRY_SHADER_PRIMITIVES_EMITTED => geometry_statistic(Statistic::GeometryPrimitives),
            GL_CLIPPING_INPUT_PRIMITIVES => statistic(Statistic::ClippingInputs),
            GL_CLIPPING_OUTPUT_PRIMITIVES => statistic(Statistic::ClippingOutputs),
            GL_FRAGMENT_SHADER_INVOCATIONS => statistic(Statistic::FragmentInvocations),
            _ => None,
        }
        .ok_or(invalid_enum("target is not a kind of query"))
    }

    pub fn is_occlusion(self) -> bool {
        matches!(self, Target::Counter(QueryKind::Samples | QueryKind::AnySamples))
    }

    /// Whether queries of the two targets cannot be active together.
    pub fn excludes(self, other: Target) -> bool {
        self == other || (self.is_occlusion() && other.is_occlusion())
    }
}

pub struct Query {
    /// Fixed by its creation or first use.
    pub target: Target,
    pub target_name: GLenum,
    pub label: Label,
    pub measurement: Measurement,
}

/// What the device reports for one use of a query.
#[derive(Clone, Default)]
pub struct Measurement {
    pub value: gpu::Query,
    /// The timestamp to subtract, for an elapsed time.
    pub start: Option<gpu::Query>,
}

impl Measurement {
    /// The result, if it is ready. Asking makes sure that it will be.
    pub fn poll(&self, gl: &mut Context) -> Result<Option<u64>> {
        // A result that is already here need not close the open batch.
        if self.value.result().is_none() {
            gl.gpu()?.poll_query(&self.value)?;
        }
        Ok(self.value.result().map(|value| self.since_start(gl, value)))
    }

    pub fn wait(&self, gl: &mut Context) -> Result<u64> {
        let value = self.value.result().map_or_else(|| Ok::<_, GlError>(gl.gpu()?.wait_for_query(&self.value)?), Ok)?;
        Ok(self.since_start(gl, value))
    }

    /// Results arrive in order, so the start is known by now.
    fn since_start(&self, gl: &Context, value: u64) -> u64 {
        let Some(start) = self.start.as_ref().and_then(gpu::Query::result) else { return value };
        gl.device.elapsed(start, value)
    }
}
