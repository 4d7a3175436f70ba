//! Lowers what Vulkan's samplers lack: rectangles, `GL_CLAMP` and its mirrored kin, and swizzled shadow results.

use crate::ir::code::{Access, Instruction, Op, Texture};
use crate::ir::{Builder, Math, Scalar, Shape, Value};
use crate::{Dimension, SamplerLowering, Swizzle};

pub fn lower(b: &mut Builder, texture: Texture, original: &Instruction, lowerings: &[SamplerLowering]) -> Value {
    let sampler = b.code.words(original.args[0]).and_then(|[index, ..]| lowerings.get(index as usize));
    let lowering = sampler.copied().unwrap_or_default();
    let mut instruction = original.clone();
    let rectangle = texture.ty.dimension == Dimension::Rectangle;
    if let Access::Fetch | Access::Size = texture.access {
        if rectangle {
            instruction.args.truncate(if texture.access == Access::Size { 1 } else { 2 });
            instruction.args.push(b.int(0));
        }
    } else {
        if rectangle {
            normalize_coordinates(b, texture, &mut instruction);
        }
        if texture.ty.dimension != Dimension::Cube {
            let axes = texture.ty.axes();
            instruction.args[1] = on_axes(b, Math::Abs, instruction.args[1], lowering.mirror, axes);
            instruction.args[1] = on_axes(b, Math::Saturate, instruction.args[1], lowering.clamp, axes);
        }
    }
    if texture.access == Access::Size {
        return b.code.push(instruction);
    }
    if !texture.ty.shadow {
        let texel = b.code.push(instruction);
        return swizzle(b, texel, lowering.swizzle);
    }

    if lowering.clamp_reference {
        instruction.args[2] = b.saturate(instruction.args[2]);
    }
    instruction.shape = Shape::FLOAT;
    let (passed, rest) = (b.code.push(instruction), b.vector(&[0.0, 0.0, 1.0]));
    // The lookups that give a scalar ignore a depth texture mode of `GL_ALPHA`.
    if original.shape.size == 1 && lowering.swizzle == [Swizzle::Zero, Swizzle::Zero, Swizzle::Zero, Swizzle::R] {
        return passed;
    }
    let texel = b.concat(&[passed, rest]);
    let texel = swizzle(b, texel, lowering.swizzle);
    b.truncate(texel, original.shape.size)
}

fn normalize_coordinates(b: &mut Builder, texture: Texture, instruction: &mut Instruction) {
    let query = Op::Texture(Texture { access: Access::Size, offset: [0; 3], ..texture });
    let level = b.int(0);
    let size = b.code.push(Instruction::new(query, Shape::new(Scalar::Int, 2), &[instruction.args[0], level]));
    let size = b.convert(size, Scalar::Float);
    let count = instruction.args.len();
    let gradients = if texture.access == Access::Gradient { count - 2..count } else { 0..0 };
    for position in gradients.chain([1]) {
        instruction.args[position] = b.div(instruction.args[position], size);
    }
}

fn on_axes(b: &mut Builder, math: Math, coordinates: Value, chosen: [bool; 3], axes: u8) -> Value {
    let lanes: Vec<u8> = (0..axes).filter(|&axis| chosen[usize::from(axis)]).collect();
    if lanes.is_empty() {
        return coordinates;
    }
    let part = b.swizzle(coordinates, &lanes);
    let part = b.math(math, &[part]);
    b.insert(coordinates, &lanes, part)
}

fn swizzle(b: &mut Builder, texel: Value, swizzle: [Swizzle; 4]) -> Value {
    let constants = b.vector(&[0.0, 1.0]);
    let constants = b.convert(constants, b.shape(texel).scalar);
    b.gather(&swizzle.map(|source| match source {
        Swizzle::Zero => (constants, 0),
        Swizzle::One => (constants, 1),
        channel => (texel, channel as u8),
    }))
}
