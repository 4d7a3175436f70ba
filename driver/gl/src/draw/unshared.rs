//! Primitives in which each corner is a vertex of its own, because it has its own edge mask or record.

use super::batch::Contents;
use super::gathered::Geometry;
use super::primitive::{Assembly, Shape};
use super::vertex::{CurrentAttribs, Slots, Value, slot};
use crate::state::PolygonMode;

pub struct Unshared<'a> {
    /// It has at least one record.
    pub geometry: &'a Geometry<'a>,
    pub inputs: Slots,
    pub current: &'a CurrentAttribs,
    pub batch: &'a mut Contents,
}

impl Unshared<'_> {
    pub fn append_filled(&mut self, assembly: Assembly) {
        let mut indices = Vec::new();
        self.geometry.assemble(assembly, 0, &mut indices);
        indices.into_iter().for_each(|vertex| self.push(vertex));
    }

    /// `vertex_id` gives `gl_VertexID` for each place in the geometry's order.
    pub fn append_outlined(&mut self, assembly: Assembly, mode: PolygonMode, vertex_id: impl Fn(u32) -> u32) {
        let geometry = self.geometry;
        for (primitive, range) in geometry.pieces.iter().filter(|piece| piece.0.shape() == Shape::Triangle) {
            primitive.triangles(range.len() as u32, assembly, |triangle| {
                let places = triangle.corners.map(|at| range.start + at);
                let flag =
                    |at: usize| geometry.vertices.value(geometry.vertex(places[at]), slot::EDGE_FLAG, self.current)[0];
                let shown =
                    [0, 1, 2].map(|at| triangle.boundary[at] && (!primitive.takes_edge_flags() || flag(at) != 0.0));
                for (corner, place) in places.into_iter().enumerate() {
                    self.push(geometry.vertex(place));
                    self.batch.values.push(edge_mask(mode, shown, corner, vertex_id(place)));
                }
            });
        }
    }

    fn push(&mut self, vertex: u32) {
        let Geometry { vertices, records, .. } = self.geometry;
        self.batch.use_record(&records[records.partition_point(|(first, _)| *first <= vertex) - 1].1);
        self.batch.values.extend(self.inputs.iter().map(|slot| vertices.value(vertex, slot, self.current)));
        self.batch.indices.push(self.batch.vertex_count);
        self.batch.vertex_count += 1;
    }
}

/// A corner's value of the varying that hides edges: component `n` is 0 all along edge `n` if that is not `shown`.
fn edge_mask(mode: PolygonMode, shown: [bool; 3], corner: usize, vertex_id: u32) -> Value {
    let component = |edge: usize| match mode {
        PolygonMode::Point => shown[corner],
        PolygonMode::Line => shown[edge] || corner == (edge + 2) % 3,
        PolygonMode::Fill => true,
    };
    [component(0).into(), component(1).into(), component(2).into(), vertex_id as f32]
}
