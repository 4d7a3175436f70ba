//! Clipping against the view volume and the program's own planes, and the mapping to the window.

use glam::{Vec3, Vec4};
use smallvec::SmallVec;

use crate::state::{CLIP_PLANES, State};

/// The view volume's six planes come first.
const PLANES: usize = 6 + CLIP_PLANES;

/// A vertex in clip coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClipVertex {
    pub position: Vec4,
    /// To the program's planes; zero for those that are off.
    pub distances: [f32; CLIP_PLANES],
    /// Front, then back.
    pub colors: [Vec4; 2],
    pub tex_coord: Vec4,
    /// For a caller that interpolates more: how much it has of each of the primitive's vertices.
    pub weights: Vec3,
    /// The edge that starts here is drawn when polygons are outlined.
    pub is_boundary: bool,
}

/// Which planes clip.
#[derive(Clone, Copy)]
pub enum Planes {
    All = 0,
    /// Not those of the view volume.
    Program = 6,
}

pub type Polygon = SmallVec<[ClipVertex; 4]>;

impl ClipVertex {
    /// Negative outside each plane.
    #[inline]
    fn plane_distances(&self, state: &State) -> [f32; PLANES] {
        let [x, y, z, w] = self.position.into();
        let near = if state.transform.depth_zero_to_one { z } else { w + z };
        let [near, far] = if state.transform.depth_clamp { [0.0; 2] } else { [near, w - z] };
        let mut distances = [0.0; PLANES];
        distances[..6].copy_from_slice(&[w + x, w - x, w + y, w - y, near, far]);
        distances[6..].copy_from_slice(&self.distances);
        distances
    }

    /// A bit for each plane that the vertex is outside of.
    #[inline]
    pub fn outside(&self, state: &State) -> u16 {
        let is_outside = |distance: f32| distance < 0.0 || distance.is_nan();
        self.plane_distances(state).into_iter().rev().fold(0, |bits, it| bits << 1 | u16::from(is_outside(it)))
    }

    /// Where the edge from this vertex, which is inside `plane`, to `outer` crosses it.
    fn crossing(&self, outer: &Self, plane: usize, state: &State) -> Self {
        let [inside, outside] = [self, outer].map(|vertex| vertex.plane_distances(state)[plane]);
        let t = inside / (inside - outside);
        Self {
            position: self.position + (outer.position - self.position) * t,
            distances: std::array::from_fn(|at| self.distances[at] + (outer.distances[at] - self.distances[at]) * t),
            colors: [0, 1].map(|side| self.colors[side] + (outer.colors[side] - self.colors[side]) * t),
            tex_coord: self.tex_coord + (outer.tex_coord - self.tex_coord) * t,
            weights: self.weights.lerp(outer.weights, t),
            is_boundary: true,
        }
    }

    /// Window x, y and z, and clip w.
    #[inline]
    pub fn window_position(&self, state: &State) -> [f32; 4] {
        let (viewport, transform, w) = (&state.viewport, &state.transform, self.position.w);
        let [x, y, z, _] = (self.position / if w == 0.0 { 1.0 } else { w }).into();
        let y = if transform.upper_left_origin { -y } else { y };
        let along = |ndc: f32, start: i32, size: i32| ndc * (size as f32 / 2.0) + (start as f32 + size as f32 / 2.0);
        let depth = if transform.depth_zero_to_one { f64::from(z) } else { (f64::from(z) + 1.0) / 2.0 };
        let depth = viewport.near + (viewport.far - viewport.near) * depth.clamp(0.0, 1.0);
        [
            along(x, viewport.rect.x, viewport.rect.width),
            along(y, viewport.rect.y, viewport.rect.height),
            depth as f32,
            w,
        ]
    }
}

/// The planes that cut a primitive, or `None` if one of them hides it all.
#[inline]
fn cutting_planes(vertices: &[ClipVertex], state: &State) -> Option<impl Iterator<Item = usize> + use<>> {
    let codes = vertices.iter().map(|vertex| vertex.outside(state));
    let (any, all) = codes.fold((0, u16::MAX), |(any, all), code| (any | code, all & code));
    let is_finite = || vertices.iter().all(|vertex| vertex.position.is_finite());
    (all == 0 && (any == 0 || is_finite())).then(|| (0..PLANES).filter(move |plane| any >> plane & 1 != 0))
}

pub fn clip_line(mut ends: [ClipVertex; 2], state: &State) -> Option<[ClipVertex; 2]> {
    for plane in cutting_planes(&ends, state)? {
        match ends.each_ref().map(|end| end.plane_distances(state)[plane] >= 0.0) {
            [true, true] => {}
            [true, false] => ends[1] = ends[0].crossing(&ends[1], plane, state),
            [false, true] => ends[0] = ends[1].crossing(&ends[0], plane, state),
            [false, false] => return None,
        }
    }
    Some(ends)
}

/// Edges along a plane are boundaries; the rest of a cut edge keeps its flag.
pub fn clip_triangle(corners: [ClipVertex; 3], state: &State, planes: Planes) -> Option<Polygon> {
    let planes = cutting_planes(&corners, state)?.filter(move |&plane| plane >= planes as usize);
    let mut polygon = Polygon::from_slice(&corners);
    for plane in planes {
        let is_inside = |vertex: &ClipVertex| vertex.plane_distances(state)[plane] >= 0.0;
        let mut kept = Polygon::new();
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            match (is_inside(from), is_inside(to)) {
                (true, true) => kept.push(*from),
                (true, false) => kept.extend([*from, from.crossing(to, plane, state)]),
                (false, true) => {
                    kept.push(ClipVertex { is_boundary: from.is_boundary, ..to.crossing(from, plane, state) })
                }
                (false, false) => {}
            }
        }
        polygon = kept;
    }
    (polygon.len() >= 3).then_some(polygon)
}
