//! Expanded draws: points, lines and outlines that the device cannot draw become triangles that it can.
//!
//! Their shapes depend on where the vertices land, so the vertex stages run on the CPU ([`shade`]). Each primitive is
//! then clipped and turned into triangles ([`shapes`]), and a relay stage hands their varyings to the real fragment
//! stage. The device still makes every fragment.

mod corners;
mod lines;
mod need;
mod shade;
mod shapes;

pub use need::Plain;
pub use shade::Expander;

use super::destinations::{self, Disjoint};
use super::gathered::{self, Geometry};
use super::primitive::{Primitive, Shape};
use super::setup::{self, Kind};
use super::vertex::Slots;
use crate::prelude::*;
use crate::queries;
use crate::transform::{self, Element};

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

/// Makes a prepared draw whose setup has an expander.
#[cold]
pub fn draw(gl: &mut Context, geometry: &Geometry, kind: &Kind, ids: Ids) -> Result<()> {
    let setup = setup::prepared(gl).clone();
    let Some(expander) = &setup.expander else { return Ok(()) };
    let _phase = gl.profile.activity.in_phase(crate::profile::Phase::Emulate);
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
    /// If the fragment stage reads the target, the areas of the shapes that wait.
    disjoint: Option<Disjoint>,
}

impl Sink<'_> {
    fn end_primitive(&mut self, gl: &mut Context) -> Result<()> {
        self.accept(gl)?;
        while self.shaper.add_next_edge(&gl.state) {
            self.accept(gl)?;
        }
        Ok(())
    }

    /// Lets the last shape join those that wait, after drawing them if it must not.
    fn accept(&mut self, gl: &mut Context) -> Result<()> {
        let bounds = self.shaper.triangles.take_bounds().filter(|_| self.disjoint.is_some());
        let area = bounds.map(|bounds| destinations::pixels_within(bounds, setup::prepared(gl)));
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
            destinations::renew(gl, area)?;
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
    match &setup.expander {
        None => setup.program.inputs(),
        // Transform feedback may want what no fragment does.
        Some(expander) if queries::is_capturing(gl) => Slots(expander.stages.vertex.shader.attributes()),
        Some(expander) => expander.inputs,
    }
}
