//! Evaluators: vertices from Bézier curves and patches.

use glam::Vec4;
use scoria_shaders::Attrib;

use crate::draw::immediate;
use crate::prelude::*;
use crate::state::MAP_TARGETS;

pub const MAX_ORDER: usize = 32;

// The maps, in the order of their enumerants.
const COLOR: usize = 0;
const INDEX: usize = 1;
const NORMAL: usize = 2;
const TEX_COORDS: [usize; 4] = [3, 4, 5, 6];
const VERTEX_3: usize = 7;
const VERTEX_4: usize = 8;

/// The numbers in a control point, by map.
pub const COMPONENTS: [usize; MAP_TARGETS] = [4, 1, 3, 1, 2, 3, 4, 3, 4];

/// One parameter of a map.
#[derive(Clone, Copy)]
pub struct Axis {
    pub start: f32,
    pub end: f32,
    /// The number of control points.
    pub order: usize,
}

impl Axis {
    /// That of a new map, and the v axis of a curve.
    pub const CONSTANT: Self = Self { start: 0.0, end: 1.0, order: 1 };

    /// The Bernstein polynomials at `value`, and their derivatives.
    fn basis(&self, value: f32) -> [[f32; MAX_ORDER]; 2] {
        let length = self.end - self.start;
        let t = (value - self.start) / length;
        let [mut weights, mut slopes] = [[0.0; MAX_ORDER]; 2];
        weights[0] = 1.0;
        for degree in 1..self.order {
            let mut left = 0.0;
            for at in 0..=degree {
                let right = weights[at];
                slopes[at] = degree as f32 * (left - right) / length;
                weights[at] = t * left + (1.0 - t) * right;
                left = right;
            }
        }
        [weights, slopes]
    }
}

pub struct Map {
    pub axes: [Axis; 2],
    /// v varies fastest. Missing components are those of (0, 0, 0, 1).
    pub points: Vec<Vec4>,
}

impl Map {
    /// The value at (u, v), and its derivatives by u and v.
    fn evaluate(&self, [u, v]: [f32; 2]) -> [Vec4; 3] {
        let ([u_weights, u_slopes], [v_weights, v_slopes]) = (self.axes[0].basis(u), self.axes[1].basis(v));
        let [mut value, mut by_u, mut by_v] = [Vec4::ZERO; 3];
        for (at, row) in self.points.chunks(self.axes[1].order).enumerate() {
            let blend = |weights: &[f32]| row.iter().zip(weights).map(|(&point, &weight)| point * weight).sum::<Vec4>();
            let point = blend(&v_weights);
            value += point * u_weights[at];
            by_u += point * u_slopes[at];
            by_v += blend(&v_slopes) * u_weights[at];
        }
        [value, by_u, by_v]
    }
}

/// The maps of curves, then those of patches.
pub struct Maps(pub [[Map; MAP_TARGETS]; 2]);

impl Default for Maps {
    fn default() -> Self {
        let map = |target: usize| {
            let point = match target {
                COLOR => Vec4::ONE,
                INDEX => Vec4::X + Vec4::W,
                NORMAL => Vec4::Z + Vec4::W,
                _ => Vec4::W,
            };
            Map { axes: [Axis::CONSTANT; 2], points: vec![point] }
        };
        Self([std::array::from_fn(map), std::array::from_fn(map)])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Curve,
    Patch,
}

/// What the enabled maps give for one point of the domain.
pub struct Evaluated {
    position: Vec4,
    attribs: [(Attrib, Option<Vec4>); 4],
}

/// `None` if no vertex map is enabled.
pub fn evaluate(gl: &Context, shape: Shape, at: [f32; 2]) -> Option<Evaluated> {
    let (eval, maps) = (&gl.state.eval, &gl.legacy.maps.0[shape as usize]);
    let enabled = if shape == Shape::Curve { &eval.map1 } else { &eval.map2 };
    let first_enabled = |targets: &[usize]| targets.iter().copied().rfind(|&target| enabled[target]);
    // The weights sum to 1 only up to rounding, and a w that is not given must be exactly 1.
    let complete = |target: usize, value: Vec4| if COMPONENTS[target] < 4 { value.with_w(1.0) } else { value };
    let value = |targets: &[usize]| first_enabled(targets).map(|it| complete(it, maps[it].evaluate(at)[0]));

    let target = first_enabled(&[VERTEX_3, VERTEX_4])?;
    let [position, by_u, by_v] = maps[target].evaluate(at);
    let normal = if shape == Shape::Patch && eval.auto_normal {
        // The derivative of the projected point, but for a factor that normalising removes.
        let tangent = |slope: Vec4| if target == VERTEX_4 { slope * position.w - position * slope.w } else { slope };
        Some(tangent(by_u).truncate().cross(tangent(by_v).truncate()).normalize_or_zero().extend(1.0))
    } else {
        value(&[NORMAL])
    };
    let attribs = [
        (Attrib::NORMAL, normal),
        (Attrib::COLOR, value(&[COLOR])),
        (Attrib::COLOR_INDEX, value(&[INDEX])),
        (Attrib::tex_coord(0), value(&TEX_COORDS)),
    ];
    Some(Evaluated { position: complete(target, position), attribs })
}

impl Evaluated {
    /// Sends the vertex. The current attributes are the same afterwards.
    pub fn emit(&self, gl: &mut Context) -> Result<()> {
        let set = |gl: &mut Context, attribs: [(Attrib, Option<Vec4>); 4]| {
            for (attrib, value) in attribs {
                value.into_iter().for_each(|value| immediate::attrib(gl, attrib.slot(), value.into()));
            }
        };
        let before = self.attribs.map(|(attrib, value)| (attrib, value.and(Some(gl.current[attrib.slot()].into()))));
        set(gl, self.attribs);
        let result = immediate::vertex(gl, self.position.into());
        set(gl, before);
        result
    }
}
