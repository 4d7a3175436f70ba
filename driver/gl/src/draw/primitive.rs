//! GL's primitives, and how they break down into Vulkan's.

use crate::prelude::*;

/// The index that ends a strip.
pub const RESTART: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

/// What reaches the rasteriser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    Point,
    Line,
    #[default]
    Triangle,
}

/// How to write a primitive as indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assembly {
    /// GL's first-vertex convention is on.
    pub first_provokes: bool,
    /// The last vertex provokes but the device takes the first, so it has to be moved there.
    pub rotate: bool,
    /// A stipple runs on along a strip, so lines must stay joined.
    pub join_lines: bool,
}

/// A triangle, and which of the edges that start at its corners lie on the polygon's boundary.
pub struct Triangle {
    pub corners: [u32; 3],
    pub boundary: [bool; 3],
}

impl Primitive {
    #[inline]
    fn numbered(mode: GLenum) -> Option<Self> {
        use Primitive::*;
        const BY_VALUE: [Primitive; 14] = [
            Points,
            Lines,
            LineLoop,
            LineStrip,
            Triangles,
            TriangleStrip,
            TriangleFan,
            Quads,
            QuadStrip,
            Polygon,
            LinesAdjacency,
            LineStripAdjacency,
            TrianglesAdjacency,
            TriangleStripAdjacency,
        ];
        BY_VALUE.get(mode as usize).copied()
    }

    /// One of the primitives that every compatibility context has.
    pub fn without_adjacency(mode: GLenum) -> Option<Self> {
        Self::numbered(mode).filter(|primitive| !primitive.has_adjacency())
    }

    #[inline]
    pub fn from_gl(gl: &Context, mode: GLenum) -> Result<Self> {
        let is_offered = |primitive: &Self| match primitive {
            Self::Quads | Self::QuadStrip | Self::Polygon => !gl.caps.is_core(),
            _ => !primitive.has_adjacency() || gl.caps.version >= (3, 2),
        };
        Self::numbered(mode).filter(is_offered).ok_or(invalid_enum("mode is not a primitive"))
    }

    pub fn to_gl(self) -> GLenum {
        self as GLenum
    }

    pub fn shape(self) -> Shape {
        use Primitive::*;
        match self {
            Points => Shape::Point,
            Lines | LineLoop | LineStrip | LinesAdjacency | LineStripAdjacency => Shape::Line,
            _ => Shape::Triangle,
        }
    }

    pub fn has_adjacency(self) -> bool {
        self.to_gl() >= GL_LINES_ADJACENCY
    }

    /// Strips and fans have no use for edge flags.
    pub fn takes_edge_flags(self) -> bool {
        matches!(self, Self::Triangles | Self::Quads | Self::Polygon)
    }

    /// Whether splitting it into triangles makes edges that GL does not draw.
    pub fn has_diagonals(self) -> bool {
        matches!(self, Self::Quads | Self::QuadStrip | Self::Polygon)
    }

    /// Vulkan's own form of this primitive.
    pub fn native(self) -> Option<gpu::Topology> {
        use gpu::Topology as T;
        Some(match self {
            Self::Points => T::Points,
            Self::Lines => T::Lines,
            Self::LineStrip => T::LineStrip,
            Self::Triangles => T::Triangles,
            Self::TriangleStrip => T::TriangleStrip,
            Self::TriangleFan => T::TriangleFan,
            Self::LinesAdjacency => T::LinesAdjacency,
            Self::LineStripAdjacency => T::LineStripAdjacency,
            Self::TrianglesAdjacency => T::TrianglesAdjacency,
            Self::TriangleStripAdjacency => T::TriangleStripAdjacency,
            Self::LineLoop | Self::Quads | Self::QuadStrip | Self::Polygon => return None,
        })
    }

    /// The primitive that [`Primitive::assemble`] writes: a list where possible, and always a native one.
    pub fn assembled(self, assembly: Assembly) -> Self {
        match self.shape() {
            _ if self.has_adjacency() => self,
            Shape::Point => Self::Points,
            Shape::Line if assembly.join_lines && self != Self::Lines => Self::LineStrip,
            Shape::Line => Self::Lines,
            Shape::Triangle => Self::Triangles,
        }
    }

    /// The vertices in each element of a list; `None` for strips and the like.
    pub fn list_stride(self) -> Option<u32> {
        match self {
            Self::Points => Some(1),
            Self::Lines => Some(2),
            Self::Triangles => Some(3),
            Self::LinesAdjacency => Some(4),
            Self::TrianglesAdjacency => Some(6),
            _ => None,
        }
    }

    /// Appends the indices of `count` vertices, of which the `n`th is `vertex(n)`. Incomplete elements are dropped.
    #[inline]
    pub fn assemble(self, count: u32, assembly: Assembly, vertex: impl Fn(u32) -> u32, indices: &mut Vec<u32>) {
        let closing = u32::from(self == Self::LineLoop && count > 1);
        match self.assembled(assembly) {
            Self::Triangles => {
                self.triangles(count, assembly, |triangle| indices.extend(triangle.corners.map(&vertex)))
            }
            Self::Lines => {
                let step = if self == Self::Lines { 2 } else { 1 };
                for start in (0..(count + closing).saturating_sub(1)).step_by(step) {
                    let (from, to) = (vertex(start), vertex((start + 1) % count));
                    indices.extend(if assembly.rotate { [to, from] } else { [from, to] });
                }
            }
            other => match other.list_stride() {
                Some(stride) => indices.extend((0..count - count % stride).map(vertex)),
                None => indices.extend((0..count + closing).map(|at| vertex(at % count)).chain([RESTART])),
            },
        }
    }

    /// Splits polygons so that each triangle keeps the winding, and has the provoking vertex where the device wants it.
    #[inline]
    pub fn triangles(self, count: u32, assembly: Assembly, mut visit: impl FnMut(Triangle)) {
        let first = assembly.first_provokes;
        let mut emit = |[a, b, c]: [u32; 3], [ab, bc, ca]: [bool; 3]| {
            let (corners, boundary) =
                if assembly.rotate { ([c, a, b], [ca, ab, bc]) } else { ([a, b, c], [ab, bc, ca]) };
            visit(Triangle { corners, boundary });
        };
        const ALL: [bool; 3] = [true; 3];
        let joined = count.saturating_sub(2);
        match self {
            Self::Triangles => (0..count / 3).for_each(|n| emit([3 * n, 3 * n + 1, 3 * n + 2], ALL)),
            Self::TriangleStrip => (0..joined).for_each(|n| match (n % 2, first) {
                (0, _) => emit([n, n + 1, n + 2], ALL),
                (_, true) => emit([n, n + 2, n + 1], ALL),
                (_, false) => emit([n + 1, n, n + 2], ALL),
            }),
            Self::TriangleFan if first => (0..joined).for_each(|n| emit([n + 1, n + 2, 0], ALL)),
            Self::TriangleFan => (0..joined).for_each(|n| emit([0, n + 1, n + 2], ALL)),
            Self::Polygon if first => {
                (0..joined).for_each(|n| emit([0, n + 1, n + 2], [n == 0, true, n + 1 == joined]))
            }
            Self::Polygon => (0..joined).for_each(|n| emit([n + 1, n + 2, 0], [true, n + 1 == joined, n == 0])),
            Self::Quads | Self::QuadStrip => {
                let is_strip = self == Self::QuadStrip;
                for n in 0..if is_strip { joined / 2 } else { count / 4 } {
                    let [a, b, c, d] = match (is_strip, first) {
                        (false, _) => [0, 1, 2, 3].map(|corner| 4 * n + corner),
                        (true, true) => [0, 1, 3, 2].map(|corner| 2 * n + corner),
                        (true, false) => [2, 0, 1, 3].map(|corner| 2 * n + corner),
                    };
                    if first {
                        emit([a, b, c], [true, true, false]);
                        emit([a, c, d], [false, true, true]);
                    } else {
                        emit([a, b, d], [true, false, true]);
                        emit([b, c, d], [true, true, false]);
                    }
                }
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn indices(primitive: Primitive, count: u32, assembly: Assembly) -> Vec<u32> {
        let mut indices = Vec::new();
        primitive.assemble(count, assembly, |n| n, &mut indices);
        indices
    }

    #[test]
    fn every_triangle_ends_with_the_provoking_vertex() {
        let last = |primitive, count| -> Vec<u32> {
            indices(primitive, count, Assembly::default()).chunks(3).map(|triangle| triangle[2]).collect()
        };
        assert_eq!(last(Primitive::TriangleStrip, 5), [2, 3, 4]);
        assert_eq!(last(Primitive::TriangleFan, 5), [2, 3, 4]);
        assert_eq!(last(Primitive::Quads, 9), [3, 3, 7, 7]);
        assert_eq!(last(Primitive::QuadStrip, 7), [3, 3, 5, 5]);
        assert_eq!(last(Primitive::Polygon, 5), [0, 0, 0]);
    }

    #[test]
    fn a_loop_closes_as_lines_and_as_a_strip() {
        assert_eq!(indices(Primitive::LineLoop, 3, Assembly::default()), [0, 1, 1, 2, 2, 0]);
        let joined = Assembly { join_lines: true, ..Assembly::default() };
        assert_eq!(indices(Primitive::LineLoop, 3, joined), [0, 1, 2, 0, RESTART]);
        assert!(indices(Primitive::LineLoop, 1, Assembly::default()).is_empty());
    }

    #[test]
    fn a_polygons_boundary_is_its_sides() {
        for (first_provokes, rotate) in [(false, false), (false, true), (true, false)] {
            let mut sides = Vec::new();
            Primitive::Polygon.triangles(5, Assembly { first_provokes, rotate, join_lines: false }, |triangle| {
                let edges = (0..3).filter(|&at| triangle.boundary[at]);
                sides.extend(edges.map(|at| (triangle.corners[at], triangle.corners[(at + 1) % 3])));
            });
            sides.sort();
            assert_eq!(sides, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]);
        }
    }
}
