//! Joins a run of vertices into points, lines and triangles.

use arrayvec::ArrayVec;

use crate::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub struct Primitive {
    /// One to three vertices, or four or six with adjacency.
    pub corners: ArrayVec<usize, 6>,
    /// The vertex whose colour flat shading takes.
    pub provoking: usize,
    /// For the edge from each corner of a triangle: it is not a diagonal of a larger polygon.
    pub outline: [bool; 3],
    /// It starts a line, strip or polygon, and so restarts the line stipple.
    pub is_first: bool,
}

impl Primitive {
    pub fn without_adjacency(mut self) -> Self {
        match self.corners[..] {
            [_, from, to, _] => self.corners = [from, to].into_iter().collect(),
            [a, _, b, _, c, _] => self.corners = [a, b, c].into_iter().collect(),
            _ => {}
        }
        self
    }
}

/// Whether edge flags apply to `mode`. All edges of strips and fans are boundaries.
pub fn takes_edge_flags(mode: GLenum) -> bool {
    matches!(mode, GL_TRIANGLES | GL_QUADS | GL_POLYGON)
}

pub fn assemble(mode: GLenum, count: usize, provoking_first: bool, mut emit: impl FnMut(Primitive)) {
    // Where each primitive starts, given its size and the distance to the next.
    let starts = |size: usize, step: usize| (0..(count + 1).saturating_sub(size)).step_by(step);
    let whole = |corners: &[usize], [first, last]: [usize; 2]| Primitive {
        corners: corners.iter().copied().collect(),
        provoking: if provoking_first { first } else { last },
        outline: [true; 3],
        is_first: true,
    };
    let halves = |[a, b, c, d]: [usize; 4], provoking: [usize; 2]| {
        let first = Primitive { outline: [true, true, false], ..whole(&[a, b, c], provoking) };
        [first, Primitive { outline: [false, true, true], is_first: false, ..whole(&[a, c, d], provoking) }]
    };
    match mode {
        GL_POINTS => starts(1, 1).for_each(|v| emit(whole(&[v], [v, v]))),
        GL_LINES => starts(2, 2).for_each(|v| emit(whole(&[v, v + 1], [v, v + 1]))),
        GL_LINE_STRIP | GL_LINE_LOOP => {
            let closing = (mode == GL_LINE_LOOP && count > 1).then(|| [count - 1, 0]);
            for ends in starts(2, 1).map(|v| [v, v + 1]).chain(closing) {
                emit(Primitive { is_first: ends[0] == 0, ..whole(&ends, ends) });
            }
        }
        GL_TRIANGLES => starts(3, 3).for_each(|v| emit(whole(&[v, v + 1, v + 2], [v, v + 2]))),
        GL_TRIANGLE_STRIP => starts(3, 1).for_each(|v| emit(whole(&[v + v % 2, v + 1 - v % 2, v + 2], [v, v + 2]))),
        GL_TRIANGLE_FAN => starts(3, 1).for_each(|v| emit(whole(&[0, v + 1, v + 2], [v + 1, v + 2]))),
        GL_QUADS => starts(4, 4).flat_map(|v| halves([v, v + 1, v + 2, v + 3], [v, v + 3])).for_each(emit),
        GL_QUAD_STRIP => starts(4, 2).flat_map(|v| halves([v, v + 1, v + 3, v + 2], [v, v + 3])).for_each(emit),
        GL_POLYGON => starts(3, 1).for_each(|v| {
            let outline = [v == 0, true, v + 3 == count];
            emit(Primitive { outline, is_first: v == 0, ..whole(&[0, v + 1, v + 2], [0, 0]) });
        }),
        GL_LINES_ADJACENCY => starts(4, 4).for_each(|v| emit(whole(&[v, v + 1, v + 2, v + 3], [v + 1, v + 2]))),
        GL_LINE_STRIP_ADJACENCY => starts(4, 1).for_each(|v| {
            emit(Primitive { is_first: v == 0, ..whole(&[v, v + 1, v + 2, v + 3], [v + 1, v + 2]) });
        }),
        GL_TRIANGLES_ADJACENCY => {
            starts(6, 6).for_each(|v| emit(whole(&[v, v + 1, v + 2, v + 3, v + 4, v + 5], [v, v + 4])));
        }
        GL_TRIANGLE_STRIP_ADJACENCY => starts(6, 2).for_each(|v| {
            let (before, after) = (if v == 0 { 1 } else { v - 2 }, if v + 8 > count { v + 5 } else { v + 6 });
            let corners = match v % 4 {
                0 => [v, before, v + 2, after, v + 4, v + 3],
                _ => [v + 2, before, v, v + 3, v + 4, after],
            };
            emit(whole(&corners, [v, v + 4]));
        }),
        _ => {}
    }
}
