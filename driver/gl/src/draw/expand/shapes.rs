//! The polygons whose fragments are those that OpenGL gives a point, a line or an outline.

use glam::{DMat3, DVec2, DVec3, Vec3, Vec4Swizzles};
use shaders::state::Side;
use shaders::{Expansion, Points};
use smallvec::SmallVec;

use super::corners::{Corner, Source, Triangles};
use super::shade::{Expander, POINT_SIZE, POSITION, Shaded};
use crate::draw::setup::{Kind, Setup};
use crate::draw::{fixed_state, variant};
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
    line_width: f64,
    /// Lines are rectangles, as they are when smooth or multisampled.
    is_rectangular: bool,
    expansion: Expansion,
    /// In fragments.
    stipple_counter: f64,
    primitives: u32,
    edges: Vec<Edge>,
}

impl<'a> Shaper<'a> {
    pub fn new(gl: &Context, kind: &Kind, setup: &Setup, expander: &'a Expander, shaded: &'a Shaded) -> Self {
        let expansion = setup.program.variant.expansion.unwrap_or_default();
        let [thinnest, widest] = gl.caps.limits.line_width;
        Self {
            triangles: Triangles::new(gl, expander, shaded, setup.target.render.size),
            expander,
            shaded,
            mode: kind.polygon_mode(gl),
            is_culled: [Side::Front, Side::Back].map(|side| kind.culls(gl, side)),
            points: setup.program.variant.points.unwrap_or_default(),
            largest_point: gl.caps.limits.point_size[1],
            line_width: fixed_state::line_width(gl, &setup.target).max(thinnest).min(widest).into(),
            is_rectangular: expansion.smooth_line || variant::is_multisampled(gl, &setup.target),
            expansion,
            stipple_counter: 0.0,
            primitives: 0,
            edges: Vec::new(),
        }
    }

    /// `vertex` gives the number of the vertex at each of the element's places.
    pub fn add(&mut self, state: &State, element: Element, vertex: impl Fn(usize) -> usize) {
        let places: [usize; 3] = std::array::from_fn(|at| element.corners[at.min(element.corners.len() - 1)]);
        self.primitives += u32::from(element.is_first || element.corners.len() < 3);
        if element.is_first {
            self.stipple_counter = 0.0;
        }
        let (vertices, provoking) = (places.map(&vertex), vertex(element.provoking));
        let source = Source { vertices, provoking, id: self.primitives - 1, faces_front: true };
        let corner = |at: usize| self.clip_vertex(state, vertices[at], at, element.outline[at]);
        match element.corners.len() {
            1 => self.point(state, &source, &corner(0), vertices[0], 0.0),
            2 => self.line(state, &source, [0, 1].map(corner), 0.0),
            _ => self.triangle(state, source, [0, 1, 2].map(corner), places),
        }
    }

    pub fn end_primitive(&mut self, state: &State) {
        let mut edges = std::mem::take(&mut self.edges);
        edges.sort_by_key(|edge| edge.start);
        edges.drain(..).for_each(|edge| self.line(state, &edge.source, edge.ends, edge.offset));
        self.edges = edges;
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
            let nearest = from.weights.max_position();
            // Rounding may have left a cut just outside the plane that made it.
            let ends = [from, to].map(|end| ClipVertex { distances: Default::default(), ..*end });
            match self.mode {
                PolygonMode::Point => self.point(state, &source, &ends[0], source.vertices[nearest], offset),
                _ => self.edges.push(Edge { start: places[nearest], source, ends, offset }),
            }
        }
    }

    fn point(&mut self, state: &State, source: &Source, center: &ClipVertex, vertex: usize, offset: f64) {
        if center.outside(state) != 0 {
            return;
        }
        let size = match self.points.size_from_shader && self.expander.writes_point_size {
            true => self.shaded.outputs(vertex)[POINT_SIZE][0],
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
        let Some(ends) = clip_line(ends, state) else { return };
        let [from, to] = ends.each_ref().map(|end| place(state, end, offset));
        let Some(Stroke { span, length, side }) = self.stroke(from.window, to.window) else { return };

        let (factor, counter) = (f64::from(state.line.stipple_factor), self.stipple_counter);
        let fringe = if self.expansion.smooth_line { 0.5 } else { 0.0 };
        let corner = |(end, sign): (usize, f64)| {
            let along = [-fringe, length + fringe][end];
            let on_axis = between(state, &from, &to, span[0] + (span[1] - span[0]) * along / length);
            let across = sign * (self.line_width / 2.0 + fringe);
            let place = [(counter + along) / factor, along, length - along, across].map(|value| value as f32);
            Corner { window: on_axis.window + side * across, place, ..on_axis }
        };
        let corners = [(0, -1.0), (1, -1.0), (1, 1.0), (0, 1.0)].map(corner);
        self.triangles.add(source, &corners);
        self.stipple_counter = (counter + length) % (16.0 * factor);
    }

    /// `None` for a line without fragments.
    fn stroke(&self, from: DVec2, to: DVec2) -> Option<Stroke> {
        let direction = to - from;
        if self.is_rectangular {
            let side = direction.try_normalize()?.perp();
            return Some(Stroke { span: [0.0, 1.0], length: direction.length(), side });
        }
        // An aliased line has a column of fragments for each step along its major axis, so its ends are sheared.
        let major = usize::from(direction.y.abs() > direction.x.abs());
        let forward = DVec2::AXES[major] * direction[major].signum();
        let side = DVec2::AXES[1 - major];
        // A wide line follows the thin one along its lower or left side.
        let shift = (self.line_width - 1.0) / 2.0;
        let [first, last] = [from, to].map(|end| first_step(end.dot(forward), end.dot(side) - shift));
        let span = [first, last].map(|step| (step - from.dot(forward)) / direction.dot(forward));
        (last > first).then_some(Stroke { span, length: last - first, side })
    }
}

/// How a line's polygon lies along it.
struct Stroke {
    /// Where it starts and ends, from 0 at the line's start to 1 at its end.
    span: [f64; 2],
    /// In the units that the stipple counts.
    length: f64,
    /// The direction in which it has its width.
    side: DVec2,
}

/// The diamond rule: the first pixel along the major axis whose diamond a line from here leaves.
fn first_step(major: f64, minor: f64) -> f64 {
    // The precision of a device, so that rounding in the transform does not move an end off a pixel's centre.
    let [major, minor] = [major, minor].map(|coordinate| (coordinate * 256.0).round() / 256.0);
    let [past_center, off_center] = [major, minor].map(|coordinate| coordinate - coordinate.floor() - 0.5);
    let has_left = past_center > 0.0 && past_center + off_center.abs() >= 0.5;
    major.floor() + f64::from(u8::from(has_left))
}

/// A clipped vertex in the window, with `offset` added to its normalised depth.
fn place(state: &State, vertex: &ClipVertex, offset: f64) -> Corner {
    let ([x, y, ..], [_, _, z, w]) = (vertex.window_position(state), vertex.position.into());
    let z = if state.transform.depth_zero_to_one { z } else { (z + w) * 0.5 };
    let depth = within_view(state, [z + offset as f32 * w, w]);
    Corner { window: DVec2::new(x.into(), y.into()), depth, weights: vertex.weights, place: [0.0; 4] }
}

/// What has passed clipping must not be lost to the device's.
fn within_view(state: &State, [z, w]: [f32; 2]) -> [f32; 2] {
    [if state.transform.depth_clamp { z } else { z.min(w).max(0.0) }, w]
}

/// The corner that lies `fraction` of the way from one to the other in the window, or a little beyond them.
fn between(state: &State, from: &Corner, to: &Corner, fraction: f64) -> Corner {
    let [from_w, to_w] = [from, to].map(|end| f64::from(end.depth[1]));
    let divisor = to_w + (from_w - to_w) * fraction;
    // Beyond its ends, a line may pass its vanishing point.
    let in_clip_space = if divisor > 0.5 * from_w.min(to_w) { fraction * from_w / divisor } else { fraction.round() };
    let mix = |from: f32, to: f32| from + (to - from) * in_clip_space as f32;
    Corner {
        window: from.window.lerp(to.window, fraction),
        depth: within_view(state, [0, 1].map(|at| mix(from.depth[at], to.depth[at]))),
        weights: from.weights.lerp(to.weights, in_clip_space as f32),
        place: [0.0; 4],
    }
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
