//! The fast path between two formats that store the same kind of number: components only move.

use crate::codec::{Codec, Component, Element, Scalar};

const ZERO: usize = 4;
const ONE: usize = 5;

pub(crate) struct Shuffle {
    scalar_bytes: usize,
    inputs: usize,
    outputs: usize,
    /// For each output: the number of an input, `ZERO` or `ONE`.
    sources: [usize; 4],
    one: [u8; 4],
}

/// A format as an array of scalars, with the components in the order of memory.
fn as_array(codec: Codec) -> Option<(Scalar, Vec<Component>)> {
    let mut components = codec.components.to_vec();
    match codec.element {
        Element::Array(scalar) => Some((scalar, components)),
        Element::Packed { widths: [8, 8, 8, 8], low_first } => {
            if low_first != cfg!(target_endian = "little") {
                components.reverse();
            }
            Some((Scalar::U8, components))
        }
        _ => None,
    }
}

impl Shuffle {
    /// Channels outside `kept` become (0, 0, 0, 1).
    pub fn new(from: Codec, to: Codec, kept: [bool; 4], is_integer: bool) -> Option<Self> {
        if from == to && to.components.iter().all(|component| kept[component.channel()]) {
            return Some(Self { scalar_bytes: 1, inputs: 1, outputs: 1, sources: [0; 4], one: [0; 4] });
        }
        let ((scalar, inputs), (output_scalar, outputs)) = (as_array(from)?, as_array(to)?);
        if scalar != output_scalar {
            return None;
        }
        let mut sources = [ZERO; 4];
        for (source, channel) in sources.iter_mut().zip(outputs.iter().map(|output| output.channel())) {
            let input = inputs.iter().position(|input| kept[channel] && input.feeds(channel));
            *source = input.unwrap_or(if channel == 3 { ONE } else { ZERO });
        }
        let mut one = [0; 4];
        scalar.store(if is_integer { 1.0 } else { scalar.range().1 as f64 }, &mut one);
        Some(Self { scalar_bytes: scalar.bytes(), inputs: inputs.len(), outputs: outputs.len(), sources, one })
    }

    /// `from` and `to` hold the same number of pixels.
    pub fn run(&self, from: &[u8], to: &mut [u8]) {
        const OPAQUE: u32 = 0xFF00_0000;
        let sources = &self.sources[..self.outputs];
        if self.inputs == self.outputs && sources.iter().copied().eq(0..self.outputs) {
            return to.copy_from_slice(from);
        }
        let swap = |word: u32| word & 0xFF00_FF00 | word >> 16 & 0xFF | (word & 0xFF) << 16;
        match (self.scalar_bytes, self.inputs, sources, self.one[0]) {
            (1, 4, [2, 1, 0, 3], _) => map_words::<4>(from, to, swap),
            (1, 4, [2, 1, 0, ONE], 0xFF) => map_words::<4>(from, to, |word| swap(word) | OPAQUE),
            (1, 4, [0, 1, 2, ONE], 0xFF) => map_words::<4>(from, to, |word| word | OPAQUE),
            (1, 3, [0, 1, 2, ONE], 0xFF) => map_words::<3>(from, to, |word| word | OPAQUE),
            (1, 3, [2, 1, 0, ONE], 0xFF) => map_words::<3>(from, to, |word| swap(word) | OPAQUE),
            (1, ..) => self.move_scalars::<1>(from, to),
            (2, ..) => self.move_scalars::<2>(from, to),
            _ => self.move_scalars::<4>(from, to),
        }
    }

    fn move_scalars<const BYTES: usize>(&self, from: &[u8], to: &mut [u8]) {
        let (from, to) = (from.as_chunks::<BYTES>().0, to.as_chunks_mut::<BYTES>().0);
        let one: [u8; BYTES] = std::array::from_fn(|byte| self.one[byte]);
        for (input, output) in from.chunks_exact(self.inputs).zip(to.chunks_exact_mut(self.outputs)) {
            for (output, &source) in output.iter_mut().zip(&self.sources) {
                *output = input.get(source).copied().unwrap_or(if source == ONE { one } else { [0; BYTES] });
            }
        }
    }
}

/// The commonest byte formats, in a form that the compiler vectorises.
fn map_words<const INPUTS: usize>(from: &[u8], to: &mut [u8], map: impl Fn(u32) -> u32) {
    for (input, output) in from.as_chunks::<INPUTS>().0.iter().zip(to.as_chunks_mut::<4>().0) {
        let mut word = [0; 4];
        word[..INPUTS].copy_from_slice(input);
        *output = map(u32::from_le_bytes(word)).to_le_bytes();
    }
}
