//! Draws with one setup, merged.
//!
//! Draws that differ in their matrices, material or uniforms still merge: each such set of values is a *record* of the
//! draw block, and every vertex names its own.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;
use shaders::Assembled;

use super::setup::{Block, Setup, stream_block};
use super::vertex::Value;
use crate::prelude::*;

/// With fewer records, separate draws cost less than the indexing, and spare a pipeline.
const MERGED_FROM: usize = 4;

/// Where the vertices and indices of a record begin.
#[derive(Clone, Copy)]
struct Run {
    first_vertex: u32,
    first_index: u32,
}

#[derive(Default)]
pub struct Contents {
    /// Packed for the program's inputs, with the edge mask last if it has one.
    pub values: Vec<Value>,
    pub indices: Vec<u32>,
    pub vertex_count: u32,
    records: Vec<Value>,
    runs: Vec<Run>,
}

impl Contents {
    /// Makes the vertices that follow use `record`.
    #[inline]
    pub fn use_record(&mut self, record: &[Value]) {
        let bytes = bytemuck::cast_slice::<Value, u8>;
        if self.runs.is_empty() || bytes(&self.records[self.records.len() - record.len()..]) != bytes(record) {
            self.start_run(record);
        }
    }

    pub fn start_run(&mut self, record: &[Value]) {
        self.records.extend_from_slice(record);
        self.runs.push(Run { first_vertex: self.vertex_count, first_index: self.indices.len() as u32 });
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.values) + size_of_val(&*self.indices) + size_of_val(&*self.records)
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.indices.clear();
        self.records.clear();
        self.runs.clear();
        self.vertex_count = 0;
    }

    /// The run at `at`, or the end of the last one.
    fn boundary(&self, at: usize) -> Run {
        self.runs
            .get(at)
            .copied()
            .unwrap_or(Run { first_vertex: self.vertex_count, first_index: self.indices.len() as u32 })
    }
}

pub struct Batch {
    pub setup: Arc<Setup>,
    pub contents: Contents,
}

impl Batch {
    pub fn record(&self, recorder: &mut gpu::Recorder) -> Result<()> {
        let Self { setup, contents } = self;
        if contents.indices.is_empty() {
            return Ok(());
        }
        let (groups, is_merged) = self.groups();
        let program = if is_merged { setup.program.merged(recorder.device())? } else { &setup.program.single };
        let values = recorder.stream(bytemuck::cast_slice(&contents.values), size_of::<Value>())?;
        let indices = recorder.stream(bytemuck::cast_slice(&contents.indices), size_of::<u32>())?;
        let choices = if is_merged { Some(self.stream_choices(recorder, &groups)?) } else { None };
        let scene: Block = stream_block(recorder, &setup.scene)?;

        let (attributes, stride) = self.attributes(is_merged);
        let buffers = [(Some(&values), stride), (choices.as_ref(), size_of::<u32>() as u32)].into_iter();
        let buffers: ArrayVec<gpu::VertexBuffer, 2> = buffers
            .filter_map(|(slice, stride)| {
                slice.map(|slice| gpu::VertexBuffer { buffer: &slice.buffer, offset: slice.offset, stride, divisor: 0 })
            })
            .collect();
        let restart = setup.primitive.list_stride().is_none();
        let all = gpu::Vertices {
            topology: setup.primitive.native().expect("assembled primitives are native"),
            attributes: &attributes,
            buffers: &buffers,
            indices: Some(gpu::Indices {
                buffer: &indices.buffer,
                offset: indices.offset,
                kind: gpu::IndexType::U32,
                restart,
            }),
            ..gpu::Vertices::default()
        };
        let slots = self.record_slots();
        for runs in groups {
            let (first, end) = (contents.boundary(runs.start).first_index, contents.boundary(runs.end).first_index);
            let records = stream_block(recorder, &contents.records[runs.start * slots..runs.end * slots])?;
            setup.draw(recorder, program, [&records, &scene], &gpu::Vertices { first, count: end - first, ..all })?;
        }
        Ok(())
    }

    fn record_slots(&self) -> usize {
        self.setup.program.layout.draw_slots() as usize
    }

    /// The runs that make each Vulkan draw, and whether vertices have to choose among them.
    fn groups(&self) -> (Vec<Range<usize>>, bool) {
        let runs = &self.contents.runs;
        // `glMaterial` between vertices starts a run in the middle of a triangle, where no draw can end.
        let stride = self.setup.primitive.list_stride().unwrap_or(1);
        let may_end_at = |at: usize| self.contents.boundary(at).first_index.is_multiple_of(stride);
        let most = Assembled::RECORD_SLOTS as usize / self.record_slots().max(1);
        let is_worth_it = runs.len().min(most) >= MERGED_FROM || !(0..runs.len()).all(may_end_at);
        let is_merged = is_worth_it && most >= stride as usize && self.setup.program.may_merge;

        let mut groups = Vec::new();
        let mut start = 0;
        while start < runs.len() {
            let limit = runs.len().min(start + if is_merged { most } else { 1 });
            let end =
                (start + 1..=limit).rev().chain(limit..runs.len()).find(|&at| may_end_at(at)).unwrap_or(runs.len());
            groups.push(start..end);
            start = end;
        }
        (groups, is_merged)
    }

    /// For each vertex, the first slot of its record among those of its draw.
    fn stream_choices(&self, recorder: &mut gpu::Recorder, groups: &[Range<usize>]) -> Result<gpu::BufferSlice> {
        let mut choices: Vec<u32> = Vec::with_capacity(self.contents.vertex_count as usize);
        for (place, run) in groups.iter().flat_map(|runs| runs.clone().enumerate()) {
            choices.resize(self.contents.boundary(run + 1).first_vertex as usize, (place * self.record_slots()) as u32);
        }
        Ok(recorder.stream(bytemuck::cast_slice(&choices), size_of::<u32>())?)
    }

    /// The attributes by location, and the size of a vertex.
    fn attributes(&self, is_merged: bool) -> (ArrayVec<gpu::Attribute, { gpu::MAX_VERTEX_ATTRIBUTES + 2 }>, u32) {
        let program = &self.setup.program;
        let edge_mask = program.variant.edge_mask.then_some(gpu::Format::Rgba32Float);
        let formats = program.inputs().iter().map(|slot| program.value_format(slot)).chain(edge_mask);
        let offsets = (0..).step_by(size_of::<Value>());
        let mut attributes: ArrayVec<_, _> =
            formats.zip(offsets).map(|(format, offset)| gpu::Attribute { buffer: 0, offset, format }).collect();
        let stride = attributes.len() * size_of::<Value>();
        if is_merged {
            attributes
                .insert(program.inputs().size(), gpu::Attribute { buffer: 1, offset: 0, format: gpu::Format::R32Uint });
        }
        (attributes, stride as u32)
    }
}
