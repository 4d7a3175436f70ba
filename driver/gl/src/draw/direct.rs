//! Draws that read their vertices from buffers, one Vulkan draw each.

use smallvec::SmallVec;

use super::primitive::Primitive;
use super::setup::{self, stream_block};
use super::vertex::{Value, slot};
use crate::prelude::*;
use crate::{framebuffers, profile};

/// Where one input of the program comes from.
pub struct Feed {
    pub buffer: gpu::Buffer,
    pub offset: usize,
    pub stride: u32,
    pub divisor: u32,
    pub format: gpu::Format,
}

impl Feed {
    /// The value at `rank` in vertices of `size` values each.
    pub fn packed(values: &gpu::BufferSlice, rank: usize, size: usize, format: gpu::Format) -> Self {
        let (offset, stride) = (values.offset + rank * size_of::<Value>(), (size * size_of::<Value>()) as u32);
        Self { buffer: values.buffer.clone(), offset, stride, divisor: 0, format }
    }
}

pub struct IndexFeed {
    pub slice: gpu::BufferSlice,
    pub ty: gpu::IndexType,
    pub restart: bool,
}

/// Which vertices a draw takes.
pub struct Call {
    /// One that Vulkan has.
    pub primitive: Primitive,
    pub indices: Option<IndexFeed>,
    pub count: u32,
    /// The first vertex, or what is added to each index.
    pub base_vertex: i32,
    pub instances: u32,
}

impl Call {
    /// All the 32-bit indices in `slice`, where strips end with `RESTART`.
    pub fn of_indices(primitive: Primitive, slice: gpu::BufferSlice) -> Self {
        let count = (slice.size / size_of::<u32>()) as u32;
        let indices = IndexFeed { slice, ty: gpu::IndexType::U32, restart: primitive.list_stride().is_none() };
        Self { primitive, indices: Some(indices), count, base_vertex: 0, instances: 1 }
    }

    pub fn streaming(gl: &mut Context, primitive: Primitive, indices: &[u32]) -> Result<Self> {
        Ok(Self::of_indices(primitive, gl.recorder.stream(bytemuck::cast_slice(indices), size_of::<u32>())?))
    }
}

/// Makes a prepared draw. `feeds` has an entry for each input, where `None` stands for the current value, and one
/// more for the edge mask if the program has that.
pub fn draw(gl: &mut Context, call: &Call, feeds: &[Option<Feed>]) -> Result<()> {
    super::close_batches(gl)?;
    framebuffers::mark_drawn(gl);
    let _phase = gl.profile.activity.in_phase(profile::Phase::RecordDraws);
    let setup = setup::prepared(gl).clone();
    if gl.profile.is_watched() {
        let (subject, tally) = (profile::direct_subject(gl, &setup.subject), &mut gl.drawing.batches.tally);
        tally.counts.gl_draws += 1;
        tally.note(&mut gl.recorder, &setup, Some(subject));
    }
    let inputs = || setup.program.inputs().iter().chain([slot::EDGE_FLAG]).zip(feeds);
    let constants: SmallVec<[Value; 4]> =
        inputs().filter(|(_, feed)| feed.is_none()).map(|(slot, _)| gl.current[slot]).collect();
    let recorder = &mut gl.recorder;
    let constants = (!constants.is_empty())
        .then(|| recorder.stream(bytemuck::cast_slice(&constants), size_of::<Value>()))
        .transpose()?;

    let mut buffers: SmallVec<[gpu::VertexBuffer; 8]> = SmallVec::new();
    let mut attributes: SmallVec<[gpu::Attribute; 8]> = SmallVec::new();
    let mut constant_offsets = (0..).step_by(size_of::<Value>());
    for (slot, feed) in inputs() {
        let (buffer, format) = match (feed, &constants) {
            (Some(Feed { buffer, offset, stride, divisor, format }), _) => {
                (gpu::VertexBuffer { buffer, offset: *offset, stride: *stride, divisor: *divisor }, *format)
            }
            (None, Some(slice)) => {
                let offset = slice.offset + constant_offsets.next().unwrap_or_default();
                (
                    gpu::VertexBuffer { buffer: &slice.buffer, offset, stride: 0, divisor: 0 },
                    setup.program.value_format(slot),
                )
            }
            (None, None) => continue,
        };
        attributes.push(gpu::Attribute { buffer: buffers.len() as u8, offset: 0, format });
        buffers.push(buffer);
    }

    let indices = call.indices.as_ref().map(|IndexFeed { slice, ty, restart }| gpu::Indices {
        buffer: &slice.buffer,
        offset: slice.offset,
        kind: *ty,
        restart: *restart,
    });
    let vertices = gpu::Vertices {
        topology: call.primitive.native().expect("other primitives have been assembled"),
        attributes: &attributes,
        buffers: &buffers,
        first: if indices.is_some() { 0 } else { call.base_vertex as u32 },
        base_vertex: if indices.is_some() { call.base_vertex } else { 0 },
        indices,
        count: call.count,
        instances: call.instances,
    };
    let blocks = [stream_block(recorder, &gl.drawing.record)?, stream_block(recorder, &setup.scene)?];
    setup.draw(recorder, &setup.program.single, blocks.each_ref(), &vertices)
}
