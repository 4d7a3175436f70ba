//! Takes primitives through culling, clipping and the polygon mode to convex polygons in the window.

use std::collections::VecDeque;

use glam::{DMat3, DVec2, DVec3, Vec3, Vec4Swizzles};
use shaders::Points;
use shaders::state::Side;
use smallvec::SmallVec;

use super::corners::{Corner, Source, Triangles, within_view};
use super::lines::Pen;
use super::shade::{Expander, POINT_SIZE, POSITION, Shaded};
use crate::draw::setup::{Kind, Setup};
use crate::prelude::*;
use crate::state::{PolygonMode, State};
use crate::transform::{ClipVertex, Element, Planes, clip_line, clip_triangle};

/// An edge of the open polygon. They wait for each other, because a stipple runs round the polygon in order.
struct Edge {
    /// The place in the polygon of the vertex at which it starts.
    start: usize,
    source: Source,
    ends: [ClipVertex; 2],
    offset: f64,
}

pub struct Shaper<'a> {
    pub triangles: Triangles<'a>,
    expander: &'a Expander,
    shaded: &'a Shaded,
    mode: PolygonMode,
    /// For the front and the back.
    is_culled: [bool; 2],
    points: Points,
    largest_point: f32,
    pen: Pen,
    primitives: u32,
    edges: VecDeque<Edge>,
}

impl<'a> Shaper<'a> {
    pub fn new(gl: &Context, kind: &Kind, setup: &Setup, expander: &'a Expander, shaded: &'a Shaded) -> Self {
        Self {
            triangles: Triangles::new(gl, expander, shaded, setup.target.render.size),
            expander,
            shaded,
            mode: kind.polygon_mode(gl),
            is_culled: [Side::Front, Side::Back].map(|side| kind.culls(gl, side)),
            points: setup.program.variant.points.unwrap_or_default(),
            largest_point: gl.caps.limits.point_size[1],
            pen: Pen::new(gl, setup),
            primitives: 0,
            edges: VecDeque::new(),
        }
    }

    /// `vertex` gives the number of the vertex at each of the element's places.
    pub fn add(&mut self, state: &State, element: Element, vertex: impl Fn(usize) -> usize) {
        let places: [usize; 3] = std::array::from_fn(|at| element.corners[at.min(element.corners.len() - 1)]);
        self.primitives += u32::from(element.is_first || element.corners.len() < 3);
        if element.is_first {
            self.pen.restart_stipple();
        }
        let (vertices, provoking) = (places.map(&vertex), vertex(element.provoking));
        let source = Source { vertices, provoking, id: self.primitives - 1, faces_front: true };
        let corner = |at: usize| self.clip_vertex(state, vertices[at], at, element.outline[at]);
        match element.corners.len() {
            1 => self.point(state, &source, &corner(0), 0.0),
            2 => self.line(state, &source, [0, 1].map(corner), 0.0),
            _ => self.triangle(state, source, [0, 1, 2].map(corner), places),
        }
    }

    /// Adds the next line or point of an outline, unless that is complete.
    pub fn add_next_edge(&mut self, state: &State) -> bool {
        let Some(Edge { source, ends, offset, .. }) = self.edges.pop_front() else { return false };
        match self.mode {
            PolygonMode::Point => self.point(state, &source, &ends[0], offset),
            _ => self.line(state, &source, ends, offset),
        }
        true
    }

    fn clip_vertex(&self, state: &State, vertex: usize, corner: usize, is_outline: bool) -> ClipVertex {
        let (outputs, transform) = (self.shaded.outputs(vertex), &state.transform);
        let distance = |plane: usize| match transform.clip_enabled[plane] {
            true => self.expander.plane_distance(outputs, plane, transform.clip_planes[plane]),
            false => 0.0,
        };
        ClipVertex {
            position: outputs[POSITION].into(),
            distances: std::array::from_fn(distance),
            weights: Vec3::AXES[corner],
            is_boundary: is_outline && self.shaded.edge_flags.get(vertex) != Some(&false),
            ..ClipVertex::default()
        }
    }

    fn triangle(&mut self, state: &State, mut source: Source, corners: [ClipVertex; 3], places: [usize; 3]) {
        // Unlike the area, this holds for a triangle that reaches behind the eye.
        let [a, b, c] = corners.map(|corner| corner.position.xyw().as_dvec3());
        let homogeneous = DMat3::from_cols(a, b, c);
        source.faces_front = (homogeneous.determinant() > 0.0) != state.polygon.front_is_clockwise;
        if self.is_culled[usize::from(!source.faces_front)] {
            return;
        }
        // The device offsets filled polygons. An outline has no edges where it leaves the view, as on other drivers.
        if self.mode == PolygonMode::Fill {
            let polygon = clip_triangle(corners, state, Planes::All).unwrap_or_default();
            let corners: SmallVec<[Corner; 4]> = polygon.iter().map(|vertex| place(state, vertex, 0.0)).collect();
            return self.triangles.add(&source, &corners);
        }
        let depths = corners.map(|corner| f64::from(corner.position.z)).into();
        let offset = if state.polygon.is_offset(self.mode) { slope_offset(state, homogeneous, depths) } else { 0.0 };
        let polygon = clip_triangle(corners, state, Planes::Program).unwrap_or_default();
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(|(from, _)| from.is_boundary) {
            // Rounding may have left a cut just outside the plane that made it.
            let ends = [from, to].map(|end| ClipVertex { distances: Default::default(), ..*end });
            let start = places[from.weights.max_position()];
            self.edges
                .insert(self.edges.partition_point(|edge| edge.start <= start), Edge { start, source, ends, offset });
        }
    }

    fn point(&mut self, state: &State, source: &Source, center: &ClipVertex, offset: f64) {
        if center.outside(state) != 0 {
            return;
        }
        let size = match self.points.size_from_shader && self.expander.writes_point_size {
            true => self.shaded.outputs(source.vertices[center.weights.max_position()])[POINT_SIZE][0],
            false => state.point.size.max(state.point.min_size).min(state.point.max_size),
        };
        let size = if self.points.whole_pixels { size.round_ties_even() } else { size };
        // A smooth point fades out over the half pixel beyond its radius.
        let side = f64::from(size.max(1.0).min(self.largest_point)) + f64::from(u8::from(self.points.smooth));
        let center = place(state, center, offset);
        let corner = |[s, t]: [f32; 2]| {
            let window = center.window + (DVec2::new(s.into(), t.into()) - 0.5) * side;
            Corner { window, place: [s, t, 0.0, 0.0], ..center }
        };
        self.triangles.add(source, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner));
    }

    fn line(&mut self, state: &State, source: &Source, ends: [ClipVertex; 2], offset: f64) {
        let ends = clip_line(ends, state).map(|ends| ends.each_ref().map(|end| place(state, end, offset)));
        if let Some(corners) = ends.and_then(|ends| self.pen.draw(state, ends)) {
            self.triangles.add(source, &corners);
        }
    }
}

/// A clipped vertex in the window, with `offset` added to its normalised depth.
fn place(state: &State, vertex: &ClipVertex, offset: f64) -> Corner {
    let ([x, y, ..], [_, _, z, w]) = (vertex.window_position(state), vertex.position.into());
    let z = if state.transform.depth_zero_to_one { z } else { (z + w) * 0.5 };
    let depth = within_view(state, [z + offset as f32 * w, w]);
    Corner { window: DVec2::new(x.into(), y.into()), depth, weights: vertex.weights, place: [0.0; 4] }
}

/// The part of the polygon offset that comes of the slope, in normalised depth. The columns are x, y and w.
fn slope_offset(state: &State, corners: DMat3, depths: DVec3) -> f64 {
    let viewport = &state.viewport;
    let per_pixel = 2.0 / DVec2::new(viewport.rect.width.into(), viewport.rect.height.into());
    let scale = if state.transform.depth_zero_to_one { 1.0 } else { 0.5 };
    let slope = ((corners.inverse().transpose() * depths).truncate() * per_pixel * scale).abs().max_element();
    let offset = slope * f64::from(state.polygon.offset_factor) * (viewport.far - viewport.near).signum();
    if offset.is_finite() { offset } else { 0.0 }
}
