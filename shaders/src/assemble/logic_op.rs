//! Lowers logic operations, for devices that have none: the shader combines its colour with a copy of the attachment.

use super::resources::DESTINATION_UNITS;
use crate::ir::{Builder, Io, Lookup, Math, Scalar, Shape, TextureCall, Value};
use crate::{Channels, Class, Dimension, LogicOp, SamplerType};

/// What to write to `attachment` in place of `color`.
pub fn apply(b: &mut Builder, op: &LogicOp, attachment: u32, color: Value) -> Value {
    let Some(channels) = op.attachments[attachment as usize] else { return color };
    let source = encode(b, color, channels);
    let destination = if op.reads_destination() {
        let texel = destination(b, op, attachment, b.shape(color).scalar);
        encode(b, texel, channels)
    } else {
        source
    };
    let (not_source, not_destination) = (b.not(source), b.not(destination));
    let terms =
        [[source, destination], [source, not_destination], [not_source, destination], [not_source, not_destination]];
    let mut result = b.constant(b.shape(source), &[]);
    for (_, term) in terms.iter().enumerate().filter(|(row, _)| op.truth_table >> row & 1 != 0) {
        let term = b.math(Math::And, term);
        result = b.math(Math::Or, &[result, term]);
    }
    decode(b, result, channels, b.shape(color).scalar)
}

fn destination(b: &mut Builder, op: &LogicOp, attachment: u32, scalar: Scalar) -> Value {
    let class = [Class::Int, Class::Uint].into_iter().find(|&class| scalar == class.into()).unwrap_or(Class::Float);
    let ty = SamplerType { class, multisample: op.multisample, ..SamplerType::new(Dimension::D2) };
    let (copy, coord) = (b.unit_sampler(DESTINATION_UNITS + attachment, ty), b.read(Io::FragCoord, Shape::VEC4));
    let pixel = b.construct(Shape::new(Scalar::Int, 2), &[coord]);
    let level_or_sample = if op.per_sample { b.read(Io::SampleId, Shape::INT) } else { b.int(0) };
    b.texture(TextureCall::new(copy, pixel, Lookup::Fetch(Some(level_or_sample))))
}

/// The integer that stands for 1 in each channel of a normalised format.
fn unit(b: &mut Builder, channels: Channels) -> Value {
    b.vector(&channels.bits.map(|bits| ((1u64 << bits) >> u8::from(channels.signed)).saturating_sub(1).max(1) as f32))
}

/// The bits that the attachment would store.
fn encode(b: &mut Builder, color: Value, channels: Channels) -> Value {
    if b.shape(color).scalar != Scalar::Float {
        return color;
    }
    let (low, high, unit) = (b.float(if channels.signed { -1.0 } else { 0.0 }), b.float(1.0), unit(b, channels));
    let color = b.math(Math::Clamp, &[color, low, high]);
    let scaled = b.mul(color, unit);
    let rounded = b.math(Math::RoundEven, &[scaled]);
    b.convert(rounded, if channels.signed { Scalar::Int } else { Scalar::Uint })
}

fn decode(b: &mut Builder, words: Value, channels: Channels, scalar: Scalar) -> Value {
    // Shifting there and back drops the bits that a channel lacks, or fills them with its sign.
    let excess = b.constant(b.shape(words), &channels.bits.map(|bits| 32 - u32::from(bits.max(1))));
    let at_top = b.math(Math::ShiftLeft, &[words, excess]);
    let stored = b.math(Math::ShiftRight, &[at_top, excess]);
    if scalar != Scalar::Float {
        return stored;
    }
    let (stored, unit) = (b.convert(stored, Scalar::Float), unit(b, channels));
    b.div(stored, unit)
}
