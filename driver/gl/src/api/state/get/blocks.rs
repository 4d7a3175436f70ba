//! The rows for the attribute blocks' state that both profiles have.

use super::{Value, table};
use crate::caps::Ext;
use crate::prelude::*;
use crate::shading::fragment_color;
use crate::state::{Blend, GlEnum, Stencil, StencilFace};

pub fn get(gl: &Context, pname: GLenum) -> Option<Value> {
    let state = &gl.state;
    let (color, point, polygon, transform) = (&state.color, &state.point, &state.polygon, &state.transform);
    let (front, back) = (state.stencil.active(), &state.stencil.faces[Stencil::BACK]);
    let value = table! { pname;
        if (true) {
            GL_ACTIVE_TEXTURE => GL_TEXTURE0 + state.texture.active as GLenum,
            GL_VIEWPORT => state.viewport.rect,
            GL_DEPTH_RANGE => Value::normalized([state.viewport.near, state.viewport.far]),
            GL_SCISSOR_BOX => state.scissor.rect,
            GL_PRIMITIVE_RESTART_INDEX => state.restart.index,
            GL_PROVOKING_VERTEX =>
                Value::either(state.lighting.provoking_first, GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION),

            GL_POINT_SIZE => point.size,
            GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold,
            GL_POINT_SPRITE_COORD_ORIGIN => Value::either(point.origin_lower_left, GL_LOWER_LEFT, GL_UPPER_LEFT),
            GL_LINE_WIDTH => state.line.width,
            GL_CULL_FACE_MODE => polygon.cull_face,
            GL_FRONT_FACE => Value::either(polygon.front_is_clockwise, GL_CW, GL_CCW),
            GL_POLYGON_MODE => polygon.modes.map(GlEnum::to_gl),
            GL_POLYGON_OFFSET_FACTOR => polygon.offset_factor,
            GL_POLYGON_OFFSET_UNITS => polygon.offset_units,
            GL_SAMPLE_COVERAGE_VALUE => state.multisample.coverage_value,
            GL_SAMPLE_COVERAGE_INVERT => state.multisample.coverage_invert,

            GL_DEPTH_FUNC => state.depth.func,
            GL_DEPTH_WRITEMASK => state.depth.write,
            GL_DEPTH_CLEAR_VALUE => Value::normalized([state.depth.clear]),
            GL_STENCIL_FUNC => front.func,
            GL_STENCIL_REF => stencil_reference(gl, front),
            GL_STENCIL_VALUE_MASK => front.value_mask,
            GL_STENCIL_WRITEMASK => front.write_mask,
            GL_STENCIL_FAIL => front.fail,
            GL_STENCIL_PASS_DEPTH_FAIL => front.depth_fail,
            GL_STENCIL_PASS_DEPTH_PASS => front.pass,
            GL_STENCIL_BACK_FUNC => back.func,
            GL_STENCIL_BACK_REF => stencil_reference(gl, back),
            GL_STENCIL_BACK_VALUE_MASK => back.value_mask,
            GL_STENCIL_BACK_WRITEMASK => back.write_mask,
            GL_STENCIL_BACK_FAIL => back.fail,
            GL_STENCIL_BACK_PASS_DEPTH_FAIL => back.depth_fail,
            GL_STENCIL_BACK_PASS_DEPTH_PASS => back.pass,
            GL_STENCIL_CLEAR_VALUE => state.stencil.clear,

            GL_BLEND_COLOR => Value::normalized(fragment_color(gl, color.blend_color)),
            GL_LOGIC_OP_MODE => color.logic_op,
            GL_COLOR_WRITEMASK => color.masks[0],
            GL_COLOR_CLEAR_VALUE => Value::normalized(fragment_color(gl, color.clear)),
            GL_CLAMP_READ_COLOR => color.clamp_read,
        }
        if (gl.caps.has(Ext::ARB_clip_control)) {
            GL_CLIP_ORIGIN => Value::either(transform.upper_left_origin, GL_UPPER_LEFT, GL_LOWER_LEFT),
            GL_CLIP_DEPTH_MODE => Value::either(transform.depth_zero_to_one, GL_ZERO_TO_ONE, GL_NEGATIVE_ONE_TO_ONE),
        }
    };
    value.or_else(|| blend(&color.blend[0], pname))
}

pub fn blend(blend: &Blend, pname: GLenum) -> Option<Value> {
    Some(match pname {
        GL_BLEND_SRC | GL_BLEND_SRC_RGB => blend.rgb.source.into(),
        GL_BLEND_DST | GL_BLEND_DST_RGB => blend.rgb.destination.into(),
        GL_BLEND_EQUATION_RGB => blend.rgb.op.into(),
        GL_BLEND_SRC_ALPHA => blend.alpha.source.into(),
        GL_BLEND_DST_ALPHA => blend.alpha.destination.into(),
        GL_BLEND_EQUATION_ALPHA => blend.alpha.op.into(),
        _ => return None,
    })
}

/// Clamped to the range of the draw framebuffer's stencil buffer.
fn stencil_reference(gl: &Context, face: &StencilFace) -> i32 {
    let bits = crate::framebuffers::stencil_bits(gl);
    face.reference.clamp(0, (1 << bits) - 1)
}
