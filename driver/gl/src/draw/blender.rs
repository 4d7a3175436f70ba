//! What the device's blender cannot do, and so falls to the fragment stage: logic operations, blending of some formats,
//! and different state for each attachment. The stage then reads [`super::destinations`].

use formats::Class;
use gpu::{BlendFactor, BlendOp, ColorOutput, DrawState, Features};
use shaders::blender::{Blender, Equation, Factor, Merge, Operand, Operation};

use crate::framebuffers::DrawTarget;
use crate::prelude::*;

/// Moves out of `state` what the device cannot do.
#[inline]
pub fn lower(device: &gpu::Device, target: &DrawTarget, state: &mut DrawState) -> Option<Box<Blender>> {
    let can_do_all = device.has(Features::LOGIC_OP | Features::INDEPENDENT_BLEND) && target.blends_on_device;
    if can_do_all || state.raster.discard { None } else { lower_attachments(device, target, state) }
}

fn lower_attachments(device: &gpu::Device, target: &DrawTarget, state: &mut DrawState) -> Option<Box<Blender>> {
    let attached = || (0..gpu::MAX_COLOR_ATTACHMENTS).filter(|&at| target.colors[at].is_some());
    let merges: [Option<Merge>; gpu::MAX_COLOR_ATTACHMENTS] = std::array::from_fn(|at| merge(target, state, at));
    let is_beyond_device = |at: usize| match merges[at].map(|merge| merge.operation) {
        Some(Operation::Logic { .. }) => !device.has(Features::LOGIC_OP),
        Some(Operation::Blend { .. }) => !target.colors[at].is_some_and(|color| color.blends_on_device),
        _ => false,
    };
    let first = state.colors[attached().next()?];
    let differs = |at: usize| state.colors[at] != first || is_beyond_device(at);
    let takes_all = !device.has(Features::INDEPENDENT_BLEND) && attached().any(differs);

    let mut attachments = [None; gpu::MAX_COLOR_ATTACHMENTS];
    for at in attached().filter(|&at| takes_all || is_beyond_device(at)) {
        attachments[at] = merges[at];
        (state.colors[at], state.logic_op) = (ColorOutput::default(), None);
    }
    let multisample = target.render.samples > 1;
    let per_sample = multisample && device.has(Features::SAMPLE_SHADING);
    attachments.iter().any(Option::is_some).then(|| Box::new(Blender { attachments, multisample, per_sample }))
}

/// All that `state` does to one attachment.
fn merge(target: &DrawTarget, state: &DrawState, at: usize) -> Option<Merge> {
    let (color, format) = (target.colors[at]?, target.render.colors[at].as_ref()?.desc().format);
    let operation = match (state.logic_op, state.colors[at].blend) {
        (Some(op), _) if color.class != Class::Float && format == format.linear() => {
            let signed = matches!(color.class, Class::Snorm | Class::Int);
            // Vulkan and OpenGL number the operations by their truth tables.
            Operation::Logic { truth_table: op as u8, bits: color.storage.color_bits(), signed }
        }
        (None, Some(blend)) if !color.class.is_integer() => {
            let least = (color.class != Class::Float).then_some(-i8::from(color.class == Class::Snorm));
            Operation::Blend { color: equation(blend.color), alpha: equation(blend.alpha), least }
        }
        _ => Operation::Replace,
    };
    Some(Merge { operation, write_mask: state.colors[at].write_mask })
}

fn equation(equation: gpu::BlendEquation) -> Equation {
    let factors = [equation.src, equation.dst].map(factor);
    match equation.op {
        BlendOp::Add => Equation::Add(factors),
        BlendOp::Subtract => Equation::Subtract(factors),
        BlendOp::ReverseSubtract => Equation::ReverseSubtract(factors),
        BlendOp::Min => Equation::Min,
        BlendOp::Max => Equation::Max,
    }
}

fn factor(factor: BlendFactor) -> Factor {
    use BlendFactor::*;
    let (operand, alpha, one_minus) = match factor {
        Zero | One => (Operand::Zero, false, factor == One),
        SrcColor | SrcAlpha => (Operand::Source, factor == SrcAlpha, false),
        OneMinusSrcColor | OneMinusSrcAlpha => (Operand::Source, factor == OneMinusSrcAlpha, true),
        Src1Color | Src1Alpha => (Operand::SecondSource, factor == Src1Alpha, false),
        OneMinusSrc1Color | OneMinusSrc1Alpha => (Operand::SecondSource, factor == OneMinusSrc1Alpha, true),
        DstColor | DstAlpha => (Operand::Destination, factor == DstAlpha, false),
        OneMinusDstColor | OneMinusDstAlpha => (Operand::Destination, factor == OneMinusDstAlpha, true),
        ConstantColor | ConstantAlpha => (Operand::Constant, factor == ConstantAlpha, false),
        OneMinusConstantColor | OneMinusConstantAlpha => (Operand::Constant, factor == OneMinusConstantAlpha, true),
        SrcAlphaSaturate => (Operand::Saturated, false, false),
    };
    Factor { operand, alpha, one_minus }
}
