//! Expanded draws: points, lines and outlines that the device cannot draw become triangles that it can.
//!
//! Their shapes depend on where the vertices land, so the vertex stages run on the CPU ([`shade`]). Each primitive is
//! then clipped and turned into triangles ([`shapes`]), and a relay stage hands their varyings to the real fragment
//! stage. The device still makes every fragment.

mod corners;
mod shade;
mod shapes;

use gpu::Features;

pub use shade::Expander;

use super::gathered::{self, Geometry};
use super::logic_op::Disjoint;
use super::primitive::{Primitive, Shape};
use super::program::StageSet;
use super::setup::{self, Kind};
use super::variant::{self, FixedStages};
use super::vertex::Slots;
use super::{fixed_state, logic_op};
use crate::framebuffers::DrawTarget;
use crate::prelude::*;
use crate::transform::{self, Element};

/// A device that has these expands nothing.
const RASTERIZER: Features = Features::LARGE_POINTS
    .union(Features::LOGIC_OP)
    .union(Features::POLYGON_MODE)
    .union(Features::RECTANGULAR_LINE_STIPPLE)
    .union(Features::SMOOTH_LINE_STIPPLE)
    .union(Features::WIDE_LINES);

/// The triangles go to a batch when they have this many vertices, which bounds the memory of a large draw.
const VERTICES_AT_ONCE: usize = 4096;

/// What only the caller knows of the vertices of an array draw.
#[derive(Clone, Copy)]
pub struct Ids<'a> {
    /// `gl_VertexID` for each place in the geometry's order.
    pub vertex: &'a dyn Fn(u32) -> u32,
    pub instance: u32,
}

impl Ids<'_> {
    pub const IN_TURN: Ids<'static> = Ids { vertex: &|place| place, instance: 0 };
}

/// Whether the device lacks something that the draw needs. `shape` is what leaves the last vertex stage.
#[inline]
pub fn is_needed(
    gl: &Context,
    kind: &Kind,
    shape: Shape,
    is_fixed: FixedStages,
    target: &DrawTarget,
    stages: &StageSet,
) -> bool {
    // An edge mask takes an attribute.
    let uses_every_attribute =
        || stages.vertex.shader.attributes().count_ones() >= gl.device.info().limits.vertex_attributes;
    kind.edge_mask && uses_every_attribute()
        || !gl.device.has(RASTERIZER) && !gl.device.has(features_used(gl, kind, shape, is_fixed, target))
}

fn features_used(gl: &Context, kind: &Kind, shape: Shape, is_fixed: FixedStages, target: &DrawTarget) -> Features {
    let (raster, drawn) = (fixed_state::raster(gl, kind, shape, target), kind.drawn_shape(gl, shape));
    let mut used = if drawn == Shape::Line { raster.line_features(target.render.samples) } else { Features::empty() };
    used.set(Features::POLYGON_MODE, drawn != shape);
    used.set(Features::LARGE_POINTS, drawn == Shape::Point && may_be_large(gl, is_fixed, target));
    // Only the CPU can tell which primitives overlap.
    used.set(Features::LOGIC_OP, logic_op::lowered(gl, target).is_some_and(|op| op.reads_destination()));
    used
}

fn may_be_large(gl: &Context, is_fixed: FixedStages, target: &DrawTarget) -> bool {
    let (point, points) = (&gl.state.point, variant::points(gl, is_fixed, target));
    let is_computed = if is_fixed.vertex { point.attenuation != [1.0, 0.0, 0.0] } else { points.size_from_shader };
    is_computed || points.smooth || point.size.max(point.min_size).min(point.max_size) != 1.0
}

/// Makes a prepared draw whose setup has an expander.
#[cold]
pub fn draw(gl: &mut Context, geometry: &Geometry, kind: &Kind, ids: Ids) -> Result<()> {
    let setup = setup::prepared(gl).clone();
    let Some(expander) = &setup.expander else { return Ok(()) };
    let shaded = expander.shade(gl, geometry, ids)?;
    let mut sink = Sink {
        shaper: shapes::Shaper::new(gl, kind, &setup, expander, &shaded),
        kind: Kind { primitive: Primitive::Triangles, edge_mask: false, ..kind.clone() },
        disjoint: setup.destinations.is_some().then(Disjoint::default),
    };
    let (first_provokes, mut result) = (gl.state.lighting.provoking_first, Ok(()));
    for (primitive, places) in &shaded.pieces {
        let is_polygon = primitive.shape() == Shape::Triangle;
        transform::assemble(*primitive, places.len(), first_provokes, |element: Element| {
            // A quad or polygon comes as several triangles.
            let starts_primitive = element.is_first || !is_polygon;
            if starts_primitive {
                result = result.and_then(|()| sink.end_primitive(gl));
            }
            if result.is_ok() {
                let vertex = |at: usize| shaded.order[places.start as usize + at] as usize;
                sink.shaper.add(&gl.state, element.without_adjacency(), vertex);
            }
        });
    }
    result?;
    sink.end_primitive(gl)?;
    sink.deliver(gl)
}

/// Takes the shaper's triangles to the batches.
struct Sink<'a> {
    shaper: shapes::Shaper<'a>,
    kind: Kind,
    /// Under a lowered logic operation, the areas of the primitives that wait.
    disjoint: Option<Disjoint>,
}

impl Sink<'_> {
    fn end_primitive(&mut self, gl: &mut Context) -> Result<()> {
        self.shaper.end_primitive(&gl.state);
        let bounds = self.shaper.triangles.take_bounds().filter(|_| self.disjoint.is_some());
        let area = bounds.map(|bounds| logic_op::pixels_within(bounds, setup::prepared(gl)));
        let overlaps = self.disjoint.as_ref().zip(area).is_some_and(|(waiting, area)| !waiting.admits(area));
        if overlaps || self.shaper.triangles.accepted_vertices() >= VERTICES_AT_ONCE {
            self.deliver(gl)?;
        }
        self.disjoint.iter_mut().zip(area).for_each(|(waiting, area)| waiting.add(area));
        self.shaper.triangles.accept();
        Ok(())
    }

    fn deliver(&mut self, gl: &mut Context) -> Result<()> {
        if let Some(area) = self.disjoint.as_mut().and_then(Disjoint::take_bounds) {
            logic_op::copy_destinations(gl, area)?;
        }
        self.shaper.triangles.drain_accepted(|vertices, indices| {
            let pieces = [(Primitive::Triangles, 0..indices.len() as u32)];
            gathered::append(gl, &Geometry::new(vertices, Some(indices), &pieces), &self.kind, None)
        })
    }
}

/// The attributes that a prepared draw reads of the program's vertices.
#[inline]
pub fn inputs(gl: &Context) -> Slots {
    let setup = setup::prepared(gl);
    setup.expander.as_ref().map_or(setup.program.inputs(), |expander| expander.inputs)
}
