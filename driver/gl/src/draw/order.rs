//! The order in which an array draw takes its vertices, for when the CPU has to know it.

use std::mem;
use std::ops::Range;

use bytemuck::pod_read_unaligned;
use smallvec::SmallVec;

use super::array_draw::{ArrayDraw, Elements};
use super::fetch;
use super::gathered::{Geometry, Piece};
use super::primitive::RESTART;
use super::vertex::{Packed, Slots};
use crate::prelude::*;

/// Bounds the indices that the CPU makes.
const MOST_VERTICES: u32 = 1 << 26;

/// A draw's vertex numbers, as the CPU has read them.
pub struct Order {
    /// `None` if they are simply those of `span`.
    pub numbers: Option<Vec<u32>>,
    pub span: Range<u32>,
    /// One for each restart.
    pub pieces: SmallVec<[Piece; 1]>,
}

impl Order {
    pub fn of(gl: &mut Context, draw: &ArrayDraw) -> Result<Self> {
        let Some(elements) = draw.elements else {
            require(draw.count <= MOST_VERTICES, fetch::TOO_LARGE_TO_COPY)?;
            let first = draw.base_vertex as u32;
            let pieces = [(draw.primitive, 0..draw.count)].into();
            return Ok(Self { numbers: None, span: first..first + draw.count, pieces });
        };
        let mut numbers = read_elements(gl, elements, draw.count)?;
        let restart = gl.state.restart;
        let mut pieces = SmallVec::new();
        for piece in numbers.split(|&index| restart.enabled && index == restart.index) {
            let start = pieces.last().map_or(0, |last: &Piece| last.1.end);
            pieces.push((draw.primitive, start..start + piece.len() as u32));
        }
        if pieces.len() > 1 {
            numbers.retain(|&index| index != restart.index);
        }
        numbers.iter_mut().for_each(|number| *number = number.wrapping_add_signed(draw.base_vertex).min(RESTART - 1));
        let span = numbers.iter().min().zip(numbers.iter().max()).map_or(0..0, |(&low, &high)| low..high + 1);
        Ok(Self { numbers: Some(numbers), span, pieces })
    }

    pub fn number(&self, at: u32) -> u32 {
        self.numbers.as_ref().map_or_else(|| self.span.start + at, |numbers| numbers[at as usize])
    }

    /// Packs the vertices for `slots`, and passes them on as geometry.
    pub fn gather<R>(
        &self,
        gl: &mut Context,
        slots: Slots,
        instance: fetch::Instance,
        consume: impl FnOnce(&mut Context, Geometry) -> Result<R>,
    ) -> Result<R> {
        let mut values = mem::take(&mut gl.drawing.scratch);
        let span = self.span.clone();
        let renumbered: Option<SmallVec<[u32; 64]>> = match &self.numbers {
            Some(numbers) if span.len() > numbers.len() => {
                fetch::gather(gl, slots, span, numbers.iter().copied(), instance, &mut values)?;
                None
            }
            numbers => {
                fetch::gather(gl, slots, span.clone(), span.clone(), instance, &mut values)?;
                numbers.as_ref().map(|numbers| numbers.iter().map(|number| number - span.start).collect())
            }
        };
        let result = consume(gl, Geometry::new(Packed { slots, values: &values }, renumbered.as_deref(), &self.pieces));
        gl.drawing.scratch = values;
        result
    }

    /// Whether most of the vertices in the span are not drawn.
    pub fn is_sparse(&self) -> bool {
        self.numbers.as_ref().is_some_and(|numbers| self.span.len() > 4 * numbers.len())
    }
}

/// Elements past the end of the buffer are left out.
fn read_elements(gl: &mut Context, Elements { ty, at }: Elements, count: u32) -> Result<Vec<u32>> {
    let widen = |bytes: &[u8]| -> Result<Vec<u32>> {
        let count = bytes.len() / ty.bytes();
        require(count <= MOST_VERTICES as usize, fetch::TOO_LARGE_TO_COPY)?;
        // Each element may also be renumbered, or end a piece.
        require_room(count * 2 * size_of::<Piece>())?;
        Ok(match ty {
            gpu::IndexType::U8 => bytes.iter().map(|&index| index.into()).collect(),
            gpu::IndexType::U16 => bytes.chunks_exact(2).map(|index| pod_read_unaligned::<u16>(index).into()).collect(),
            gpu::IndexType::U32 => bytes.chunks_exact(4).map(pod_read_unaligned).collect(),
        })
    };
    let len = count as usize * ty.bytes();
    let Some(buffer) = gl.vertex_arrays.bound.elements.clone() else { return widen(at.slice(len)) };
    buffer.read(gl, within(at.address(), len, buffer.size()), widen)?
}

pub fn within(offset: usize, len: usize, size: usize) -> Range<usize> {
    offset.min(size)..offset.saturating_add(len).min(size)
}
