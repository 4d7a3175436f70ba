//! Joins a run of vertices into points, lines and triangles.

use arrayvec::ArrayVec;

use crate::draw::{Assembly, Primitive};

/// One point, line or triangle.
pub struct Element {
    /// One to three vertices, or four or six with adjacency.
    pub corners: ArrayVec<usize, 6>,
    /// The vertex whose colour flat shading takes.
    pub provoking: usize,
    /// For the edge from each corner of a triangle: it is not a diagonal of a larger polygon.
    pub outline: [bool; 3],
    /// It starts a line, strip or polygon, and so restarts the line stipple.
    pub is_first: bool,
}

impl Element {
    pub fn without_adjacency(mut self) -> Self {
        match self.corners[..] {
            [_, from, to, _] => self.corners = [from, to].into_iter().collect(),
            [a, _, b, _, c, _] => self.corners = [a, b, c].into_iter().collect(),
            _ => {}
        }
        self
    }
}

pub fn assemble(primitive: Primitive, count: usize, first_provokes: bool, mut emit: impl FnMut(Element)) {
    // Where each element starts, given its size and the distance to the next.
    let starts = |size: usize, step: usize| (0..(count + 1).saturating_sub(size)).step_by(step);
    let whole = |corners: &[usize], [first, last]: [usize; 2]| Element {
        corners: corners.iter().copied().collect(),
        provoking: if first_provokes { first } else { last },
        outline: [true; 3],
        is_first: true,
    };
    match primitive {
        Primitive::Points => starts(1, 1).for_each(|v| emit(whole(&[v], [v, v]))),
        Primitive::Lines => starts(2, 2).for_each(|v| emit(whole(&[v, v + 1], [v, v + 1]))),
        Primitive::LineStrip | Primitive::LineLoop => {
            let closing = (primitive == Primitive::LineLoop && count > 1).then(|| [count - 1, 0]);
            for ends in starts(2, 1).map(|v| [v, v + 1]).chain(closing) {
                emit(Element { is_first: ends[0] == 0, ..whole(&ends, ends) });
            }
        }
        Primitive::LinesAdjacency => starts(4, 4).for_each(|v| emit(whole(&[v, v + 1, v + 2, v + 3], [v + 1, v + 2]))),
        Primitive::LineStripAdjacency => starts(4, 1).for_each(|v| {
            emit(Element { is_first: v == 0, ..whole(&[v, v + 1, v + 2, v + 3], [v + 1, v + 2]) });
        }),
        Primitive::TrianglesAdjacency => {
            starts(6, 6).for_each(|v| emit(whole(&[v, v + 1, v + 2, v + 3, v + 4, v + 5], [v, v + 4])));
        }
        Primitive::TriangleStripAdjacency => starts(6, 2).for_each(|v| {
            let (before, after) = (if v == 0 { 1 } else { v - 2 }, if v + 8 > count { v + 5 } else { v + 6 });
            let corners = match v % 4 {
                0 => [v, before, v + 2, after, v + 4, v + 3],
                _ => [v + 2, before, v, v + 3, v + 4, after],
            };
            emit(whole(&corners, [v, v + 4]));
        }),
        // Polygons split as they do for the device, so that what is picked is what is seen.
        _ => {
            let halves = if primitive.has_diagonals() { 2 } else { 1 };
            let triangles_each = if primitive == Primitive::Polygon { count } else { halves };
            let mut number = 0;
            primitive.triangles(count as u32, Assembly { first_provokes, ..Assembly::default() }, |triangle| {
                let corners = triangle.corners.map(|corner| corner as usize);
                let is_first = number % triangles_each == 0;
                emit(Element { outline: triangle.boundary, is_first, ..whole(&corners, [corners[0], corners[2]]) });
                number += 1;
            });
        }
    }
}
