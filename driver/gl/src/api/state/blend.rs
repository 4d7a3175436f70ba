//! What happens to a fragment's colour: alpha test, coverage, blending, logic op, clamping and write masks.

use std::ops::Range;

use scoria_gpu::{BlendFactor, BlendOp};

use super::parse;
use crate::caps::Ext;
use crate::prelude::*;
use crate::state::{Blend, DRAW_BUFFERS};

const ALL_BUFFERS: Range<usize> = 0..DRAW_BUFFERS;

pub(super) fn draw_buffer_index(gl: &Context, index: GLuint) -> Result<usize> {
    require(index < gl.caps.limits.draw_buffers, invalid_value("the index is not below GL_MAX_DRAW_BUFFERS"))?;
    Ok(index as usize)
}

fn one_buffer(gl: &Context, index: GLuint) -> Result<Range<usize>> {
    draw_buffer_index(gl, index).map(|index| index..index + 1)
}

pub(super) fn edit_blend(gl: &mut Context, buffers: Range<usize>, edit: impl Fn(&mut Blend)) {
    for buffer in buffers {
        let mut blend = gl.state.color.blend[buffer];
        edit(&mut blend);
        gl.set(Group::COLOR, |state| &mut state.color.blend[buffer], blend);
    }
}

fn set_factors(gl: &mut Context, buffers: Range<usize>, factors: [GLenum; 4]) -> Result<()> {
    let has_dual_source = gl.caps.has(Ext::ARB_blend_func_extended);
    let factor = |value: GLenum| -> Result<BlendFactor> {
        let is_dual =
            matches!(value, GL_SRC1_COLOR | GL_SRC1_ALPHA | GL_ONE_MINUS_SRC1_COLOR | GL_ONE_MINUS_SRC1_ALPHA);
        require(has_dual_source || !is_dual, invalid_enum("the device has no dual-source blending"))?;
        parse(value, "an argument is not a blend factor")
    };
    let rgb = (factor(factors[0])?, factor(factors[1])?);
    let alpha = (factor(factors[2])?, factor(factors[3])?);
    edit_blend(gl, buffers, |blend| {
        (blend.rgb.source, blend.rgb.destination) = rgb;
        (blend.alpha.source, blend.alpha.destination) = alpha;
    });
    Ok(())
}

fn set_ops(gl: &mut Context, buffers: Range<usize>, rgb: GLenum, alpha: GLenum) -> Result<()> {
    let op = |mode: GLenum| parse::<BlendOp>(mode, "mode is not a blend equation");
    let ops = (op(rgb)?, op(alpha)?);
    edit_blend(gl, buffers, |blend| (blend.rgb.op, blend.alpha.op) = ops);
    Ok(())
}

/// `glBlendFunc`
pub fn blend_func(gl: &mut Context, source: GLenum, destination: GLenum) -> Result<()> {
    set_factors(gl, ALL_BUFFERS, [source, destination, source, destination])
}

/// `glBlendFunci`
pub fn blend_func_indexed(gl: &mut Context, buffer: GLuint, source: GLenum, destination: GLenum) -> Result<()> {
    set_factors(gl, one_buffer(gl, buffer)?, [source, destination, source, destination])
}

/// `glBlendFuncSeparate`
pub fn blend_func_separate(gl: &mut Context, factors: [GLenum; 4]) -> Result<()> {
    set_factors(gl, ALL_BUFFERS, factors)
}

/// `glBlendFuncSeparatei`
pub fn blend_func_separate_indexed(gl: &mut Context, buffer: GLuint, factors: [GLenum; 4]) -> Result<()> {
    set_factors(gl, one_buffer(gl, buffer)?, factors)
}

/// `glBlendEquation`
pub fn blend_equation(gl: &mut Context, mode: GLenum) -> Result<()> {
    set_ops(gl, ALL_BUFFERS, mode, mode)
}

/// `glBlendEquationi`
pub fn blend_equation_indexed(gl: &mut Context, buffer: GLuint, mode: GLenum) -> Result<()> {
    set_ops(gl, one_buffer(gl, buffer)?, mode, mode)
}

/// `glBlendEquationSeparate`
pub fn blend_equation_separate(gl: &mut Context, rgb: GLenum, alpha: GLenum) -> Result<()> {
    set_ops(gl, ALL_BUFFERS, rgb, alpha)
}

/// `glBlendEquationSeparatei`
pub fn blend_equation_separate_indexed(gl: &mut Context, buffer: GLuint, rgb: GLenum, alpha: GLenum) -> Result<()> {
    set_ops(gl, one_buffer(gl, buffer)?, rgb, alpha)
}

/// `glBlendColor`
pub fn blend_color(gl: &mut Context, color: [f32; 4]) -> Result<()> {
    gl.set(Group::COLOR, |state| &mut state.color.blend_color, color);
    Ok(())
}

/// `glAlphaFunc`
pub fn alpha_func(gl: &mut Context, func: GLenum, reference: f32) -> Result<()> {
    gl.set(Group::COLOR, |state| &mut state.color.alpha_func, parse(func, "func is not a comparison")?);
    gl.set(Group::COLOR, |state| &mut state.color.alpha_reference, reference);
    Ok(())
}

/// `glLogicOp`
pub fn logic_op(gl: &mut Context, opcode: GLenum) -> Result<()> {
    gl.set(Group::COLOR, |state| &mut state.color.logic_op, parse(opcode, "opcode is not a logical operation")?);
    Ok(())
}

/// `glColorMask`
pub fn color_mask(gl: &mut Context, mask: [bool; 4]) -> Result<()> {
    gl.set(Group::COLOR, |state| &mut state.color.masks, [mask; DRAW_BUFFERS]);
    Ok(())
}

/// `glColorMaski`
pub fn color_mask_indexed(gl: &mut Context, buffer: GLuint, mask: [bool; 4]) -> Result<()> {
    let buffer = draw_buffer_index(gl, buffer)?;
    gl.set(Group::COLOR, |state| &mut state.color.masks[buffer], mask);
    Ok(())
}

/// `glIndexMask`
pub fn index_mask(gl: &mut Context, mask: GLuint) -> Result<()> {
    gl.set(Group::COLOR, |state| &mut state.color.index_mask, mask);
    Ok(())
}

/// `glClampColor`
pub fn clamp_color(gl: &mut Context, target: GLenum, clamp: GLenum) -> Result<()> {
    let clamp = parse(clamp, "clamp is not GL_TRUE, GL_FALSE or GL_FIXED_ONLY")?;
    let legacy = !gl.caps.is_core();
    match target {
        GL_CLAMP_VERTEX_COLOR if legacy => gl.set(Group::LIGHTING, |state| &mut state.lighting.clamp_vertex, clamp),
        GL_CLAMP_FRAGMENT_COLOR if legacy => gl.set(Group::COLOR, |state| &mut state.color.clamp_fragment, clamp),
        GL_CLAMP_READ_COLOR => gl.set(Group::COLOR, |state| &mut state.color.clamp_read, clamp),
        _ => return Err(invalid_enum("target is not a colour clamp of this profile")),
    }
    Ok(())
}

/// `glSampleCoverage`
pub fn sample_coverage(gl: &mut Context, value: f32, invert: bool) -> Result<()> {
    gl.set(Group::MULTISAMPLE, |state| &mut state.multisample.coverage_value, value.clamp(0.0, 1.0));
    gl.set(Group::MULTISAMPLE, |state| &mut state.multisample.coverage_invert, invert);
    Ok(())
}

/// `glSampleMaski`
pub fn sample_mask(gl: &mut Context, word: GLuint, mask: GLbitfield) -> Result<()> {
    require(word == 0, invalid_value("maskNumber is not below GL_MAX_SAMPLE_MASK_WORDS"))?;
    gl.set(Group::ENABLE, |state| &mut state.ungrouped.sample_mask_value, mask);
    Ok(())
}
