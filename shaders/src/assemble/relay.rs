//! The vertex stage of an expanded draw, whose real vertex stages have run on the CPU: it only hands values on.

use std::collections::BTreeMap;

use super::rewrite::{PRIMITIVE_ID, SHAPE};
use super::varyings::is_varying;
use crate::Attrib;
use crate::ir::code::Op;
use crate::ir::{Builder, InterpolationMode, Io, Scalar, Shader, Shape, Stage};

/// One component of an output that the rasteriser or the fragment stage needs.
#[derive(Clone, Copy, Debug)]
pub struct Relayed {
    pub io: Io,
    pub lane: u8,
    pub mode: InterpolationMode,
}

/// Attribute 0 is the position, and attribute 1 the place in the shape that [`crate::Expansion`] describes. Those that
/// follow hold the bits of `components`, four in each.
pub struct Relay {
    pub shader: Shader,
    pub components: Vec<Relayed>,
}

impl Relay {
    const LEADING_ATTRIBUTES: usize = 2;

    /// Takes the place of `producer`, the last vertex stage. `None` if that needs more than `most_attributes`.
    pub fn new(producer: &Shader, fragment: &Shader, most_attributes: usize) -> Option<Self> {
        let (mut b, mut components) = (Builder::new(Stage::Vertex), Vec::new());
        for (attrib, io) in (0..).map(Attrib).zip([Io::Position, SHAPE]) {
            let value = b.attribute(attrib);
            b.write(io, value);
        }
        for (io, (shape, mode)) in needed_outputs(producer, fragment) {
            let mut words = Vec::new();
            for lane in 0..shape.size {
                let attrib = Self::LEADING_ATTRIBUTES + components.len() / 4;
                if attrib >= most_attributes.min(Attrib::COUNT) {
                    return None;
                }
                let packed = b.read(Io::Attribute(Attrib(attrib as u8)), Shape::new(Scalar::Uint, 4));
                words.push((packed, components.len() as u8 % 4));
                components.push(Relayed { io, lane, mode });
            }
            let words = b.gather(&words);
            let value = b.bitcast(words, shape.scalar);
            b.write(if io == Io::PrimitiveId { PRIMITIVE_ID } else { io }, value);
        }
        Some(Self { shader: b.finish(), components })
    }

    pub fn attribute_count(components: usize) -> usize {
        Self::LEADING_ATTRIBUTES + components.div_ceil(4)
    }
}

fn needed_outputs(producer: &Shader, fragment: &Shader) -> BTreeMap<Io, (Shape, InterpolationMode)> {
    let mut needed: BTreeMap<Io, (Shape, InterpolationMode)> = BTreeMap::new();
    for instruction in &fragment.code.instructions {
        let Op::Input { io, interpolation, .. } = instruction.op else { continue };
        let (shape, back) = match io {
            Io::Color => (Shape::VEC4, Some(Io::BackColor)),
            Io::SecondaryColor => (Shape::VEC4, Some(Io::BackSecondaryColor)),
            _ => (instruction.shape, None),
        };
        let mode = if shape.scalar == Scalar::Float { interpolation.mode } else { InterpolationMode::Flat };
        let is_passed = |&io: &Io| io == Io::PrimitiveId || is_varying(io) && producer.writes(io);
        for io in back.into_iter().chain([io]).filter(is_passed) {
            let (widest, _) = needed.entry(io).or_insert((shape, mode));
            widest.size = widest.size.max(shape.size);
        }
    }
    needed.extend(producer.writes(Io::Layer).then_some((Io::Layer, (Shape::INT, InterpolationMode::Flat))));
    needed
}
