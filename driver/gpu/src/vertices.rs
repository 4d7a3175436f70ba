//! Where a draw's vertices come from.

use crate::{Buffer, Format};

pub const MAX_VERTEX_ATTRIBUTES: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Vertices<'a> {
    pub topology: Topology,
    /// An attribute's position in the list is its location in the shader.
    pub attributes: &'a [Attribute],
    pub buffers: &'a [VertexBuffer<'a>],
    pub indices: Option<Indices<'a>>,
    /// The first vertex or, with indices, the first index.
    pub first: u32,
    pub count: u32,
    /// Added to each index.
    pub base_vertex: i32,
    pub instances: u32,
}

impl Default for Vertices<'_> {
    fn default() -> Self {
        Vertices {
            topology: Topology::Triangles,
            attributes: &[],
            buffers: &[],
            indices: None,
            first: 0,
            count: 0,
            base_vertex: 0,
            instances: 1,
        }
    }
}

/// In Vulkan's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    Points,
    Lines,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

impl Topology {
    pub fn has_triangles(self) -> bool {
        use Topology::*;
        matches!(self, Triangles | TriangleStrip | TriangleFan | TrianglesAdjacency | TriangleStripAdjacency)
    }

    pub fn is_list(self) -> bool {
        use Topology::*;
        matches!(self, Points | Lines | Triangles | LinesAdjacency | TrianglesAdjacency)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attribute {
    /// An index into `Vertices::buffers`.
    pub buffer: u8,
    /// At most `Limits::vertex_attribute_offset`. The address must be a multiple of the component size.
    pub offset: u16,
    pub format: Format,
}

#[derive(Clone, Copy, Debug)]
pub struct VertexBuffer<'a> {
    pub buffer: &'a Buffer,
    pub offset: usize,
    /// 0 gives every vertex the same value.
    pub stride: u32,
    /// 0 steps with each vertex, and N with every Nth instance.
    pub divisor: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Indices<'a> {
    pub buffer: &'a Buffer,
    /// A multiple of the index size.
    pub offset: usize,
    pub kind: IndexType,
    /// An index of all ones starts a new primitive. Lists need `Features::LIST_RESTART`.
    pub restart: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexType {
    /// Needs `Features::INDEX_U8`.
    U8,
    U16,
    U32,
}

impl IndexType {
    pub fn bytes(self) -> usize {
        1 << self as usize
    }
}
