//! Copies a shader into a builder, for a lowering to change on the way.

use std::collections::BTreeMap;

use super::sampling;
use crate::ir::code::{Instruction, Op, Uniform};
use crate::ir::passes::Renaming;
use crate::ir::{Builder, Interpolation, Io, Scalar, Shader, Shape, Stage, Value};
use crate::{Attrib, SamplerLowering, StateVar, Variant};

/// Vertex inputs that follow the GL attributes.
pub const RECORD_ATTRIB: Attrib = Attrib(32);
pub const EDGE_MASK_ATTRIB: Attrib = Attrib(33);

/// Varyings that lowerings add. The vertex stage takes each from an attribute.
pub const RECORD: Io = Io::Generic(u32::MAX);
pub const EDGE_MASK: Io = Io::Generic(u32::MAX - 1);
pub const PIXEL_TEXEL: Io = Io::Generic(u32::MAX - 2);

/// Varyings that the stage of an expanded draw writes.
pub const SHAPE: Io = Io::Generic(u32::MAX - 3);
pub const PRIMITIVE_ID: Io = Io::Generic(u32::MAX - 4);

const FIRST_CLIP_VARYING: u32 = u32::MAX - 12;

/// Carries the distance to a plane under `Variant::clips_fragments`.
pub fn clip_varying(plane: u8) -> Io {
    Io::Generic(FIRST_CLIP_VARYING + u32::from(plane))
}

/// Whether a lowering writes the varying, and not the producer's own code.
pub fn is_added(varying: Io) -> bool {
    matches!(varying, Io::Generic(FIRST_CLIP_VARYING..))
}

pub fn enabled_planes(variant: &Variant) -> impl Iterator<Item = u8> {
    (0..8).filter(|plane| variant.clip_planes >> plane & 1 != 0)
}

pub fn attribute_behind(varying: Io) -> Option<Attrib> {
    match varying {
        RECORD => Some(RECORD_ATTRIB),
        EDGE_MASK => Some(EDGE_MASK_ATTRIB),
        PIXEL_TEXEL => Some(Attrib::PIXEL_TEXEL),
        _ => None,
    }
}

/// Reads one of the added varyings in any stage.
pub fn read_added(b: &mut Builder, stage: Stage, varying: Io, shape: Shape) -> Value {
    match attribute_behind(varying) {
        Some(attrib) if stage == Stage::Vertex => b.read(Io::Attribute(attrib), shape),
        _ => b.read(varying, shape),
    }
}

/// The builder that holds a copy of `shader`. `replace` stands in for the instructions that it gives a value for.
pub fn rewrite(shader: &Shader, mut replace: impl FnMut(&mut Builder, &mut Instruction) -> Option<Value>) -> Builder {
    let mut b = Builder::with_variables_of(shader.stage, &shader.code);
    b.layout = shader.layout.clone();
    b.samplers = shader.samplers.clone();
    let mut renaming = Renaming::new(&shader.code);
    for (index, instruction) in renaming.instructions() {
        let mut instruction = renaming.translate(instruction, &mut b.code);
        let value = replace(&mut b, &mut instruction).unwrap_or_else(|| b.code.push(instruction));
        renaming.name(index, value);
    }
    b
}

pub type Outputs = BTreeMap<Io, Value>;

/// Makes the changes that all stages share, and lets the caller make its own. `read` may replace an input, and `write`
/// gets the outputs of each vertex or fragment to write as it likes.
pub fn lower_stage(
    shader: &Shader,
    variant: &Variant,
    lowerings: &[SamplerLowering],
    mut read: impl FnMut(&mut Builder, Io, Interpolation, Shape) -> Option<Value>,
    mut write: impl FnMut(&mut Builder, Outputs),
) -> Builder {
    let mut outputs = Outputs::new();
    let mut b = rewrite(shader, |b, instruction| match &instruction.op {
        &Op::Input { io, interpolation, .. } => read(b, io, interpolation, instruction.shape),
        &Op::Output(io) => {
            outputs.insert(io, instruction.args[0]);
            Some(instruction.args[0])
        }
        Op::EmitVertex => {
            write(b, std::mem::take(&mut outputs));
            None
        }
        &Op::Texture(texture) => Some(sampling::lower(b, texture, instruction, lowerings)),
        Op::Uniform(uniform) if variant.per_vertex_records && is_per_draw(uniform) => {
            let record = read_added(b, shader.stage, RECORD, Shape::UINT);
            let record = b.convert(record, Scalar::Int);
            let offset = instruction.args.pop().map_or(record, |index| b.add(record, index));
            instruction.args.push(offset);
            None
        }
        _ => None,
    });
    if shader.stage != Stage::Geometry {
        write(&mut b, outputs);
    }
    b
}

pub fn is_per_draw(uniform: &Uniform) -> bool {
    match uniform {
        Uniform::Own { .. } => true,
        Uniform::Block { .. } => false,
        Uniform::State(var) => var.is_per_draw(),
        Uniform::StateArray(vars) => vars.iter().copied().any(StateVar::is_per_draw),
    }
}

/// `value` in another shape: its bits are kept, and missing components come from (0, 0, 0, 1).
pub fn fit(b: &mut Builder, value: Option<Value>, shape: Shape) -> Value {
    let filler = b.vector(&[0.0, 0.0, 0.0, 1.0]);
    let mut fitted = b.convert(filler, shape.scalar);
    if let Some(value) = value {
        let value = b.bitcast(value, shape.scalar);
        fitted = b.insert(fitted, &[0, 1, 2, 3][..b.shape(value).size.into()], value);
    }
    b.truncate(fitted, shape.size)
}
