//! Capabilities: `glEnable` and its kin.

use scoria_shaders::Dimension;
use scoria_shaders::fixed::LIGHTS;

use super::blend::{draw_buffer_index, edit_blend};
use super::coordinate_unit;
use crate::api::vertex::pointers::{client_state_slot, set_client_state};
use crate::caps::Ext;
use crate::prelude::*;
use crate::state::{CLIP_PLANES, DRAW_BUFFERS, State, enum_index};

const UNKNOWN_CAP: GlError = invalid_enum("cap is not a capability of this context");
const NOT_INDEXED: GlError = invalid_enum("target is not an indexed capability");

/// Where a capability is kept, and the group that a change to it makes dirty.
type Switch<'a> = (Group, &'a mut bool);

/// A capability of both profiles.
#[inline]
fn common_switch(gl: &mut Context, cap: GLenum) -> Option<Switch<'_>> {
    let (state, caps) = (&mut gl.state, &gl.caps);
    Some(match cap {
        GL_BLEND => (Group::COLOR, &mut state.color.blend[0].enabled),
        GL_COLOR_LOGIC_OP => (Group::COLOR, &mut state.color.color_logic_op),
        GL_DITHER => (Group::COLOR, &mut state.color.dither),
        GL_FRAMEBUFFER_SRGB => (Group::COLOR, &mut state.color.srgb),
        GL_DEPTH_TEST => (Group::DEPTH, &mut state.depth.test),
        GL_STENCIL_TEST => (Group::STENCIL, &mut state.stencil.test),
        GL_SCISSOR_TEST => (Group::SCISSOR, &mut state.scissor.test),
        GL_LINE_SMOOTH => (Group::LINE, &mut state.line.smooth),
        GL_CULL_FACE => (Group::POLYGON, &mut state.polygon.cull),
        GL_POLYGON_SMOOTH => (Group::POLYGON, &mut state.polygon.smooth),
        GL_POLYGON_OFFSET_POINT => (Group::POLYGON, &mut state.polygon.offset_point),
        GL_POLYGON_OFFSET_LINE => (Group::POLYGON, &mut state.polygon.offset_line),
        GL_POLYGON_OFFSET_FILL => (Group::POLYGON, &mut state.polygon.offset_fill),
        GL_MULTISAMPLE => (Group::MULTISAMPLE, &mut state.multisample.enabled),
        GL_SAMPLE_ALPHA_TO_COVERAGE => (Group::MULTISAMPLE, &mut state.multisample.alpha_to_coverage),
        GL_SAMPLE_ALPHA_TO_ONE => (Group::MULTISAMPLE, &mut state.multisample.alpha_to_one),
        GL_SAMPLE_COVERAGE => (Group::MULTISAMPLE, &mut state.multisample.coverage),
        GL_DEPTH_CLAMP if caps.has(Ext::ARB_depth_clamp) => (Group::TRANSFORM, &mut state.transform.depth_clamp),
        GL_SAMPLE_MASK => (Group::ENABLE, &mut state.ungrouped.sample_mask),
        GL_RASTERIZER_DISCARD => (Group::ENABLE, &mut state.ungrouped.rasterizer_discard),
        GL_TEXTURE_CUBE_MAP_SEAMLESS => (Group::ENABLE, &mut state.ungrouped.seamless_cube_map),
        GL_PRIMITIVE_RESTART => (Group::ENABLE, &mut state.restart.enabled),
        GL_PROGRAM_POINT_SIZE => (Group::ENABLE, &mut state.programs.point_size),
        GL_DEBUG_OUTPUT => (Group::empty(), &mut gl.debug.output),
        GL_DEBUG_OUTPUT_SYNCHRONOUS => (Group::empty(), &mut gl.debug.synchronous),
        _ => (Group::TRANSFORM, &mut state.transform.clip_enabled[enum_index(cap, GL_CLIP_DISTANCE0, CLIP_PLANES)?]),
    })
}

/// A capability of the compatibility profile. Those of a texture unit that only shaders reach have no place.
#[inline]
fn legacy_switch(state: &mut State, cap: GLenum) -> Option<Switch<'_>> {
    let from = |first: GLenum| (cap - first) as usize;
    Some(match cap {
        GL_ALPHA_TEST => (Group::COLOR, &mut state.color.alpha_test),
        GL_INDEX_LOGIC_OP => (Group::COLOR, &mut state.color.index_logic_op),
        GL_STENCIL_TEST_TWO_SIDE_EXT => (Group::STENCIL, &mut state.stencil.two_side),
        GL_POINT_SMOOTH => (Group::POINT, &mut state.point.smooth),
        GL_POINT_SPRITE => (Group::POINT, &mut state.point.sprite),
        GL_LINE_STIPPLE => (Group::LINE, &mut state.line.stipple),
        GL_POLYGON_STIPPLE => (Group::POLYGON, &mut state.polygon.stipple),
        GL_FOG => (Group::FOG, &mut state.fog.enabled),
        GL_COLOR_SUM => (Group::FOG, &mut state.fog.color_sum),
        GL_NORMALIZE => (Group::TRANSFORM, &mut state.transform.normalize),
        GL_RESCALE_NORMAL => (Group::TRANSFORM, &mut state.transform.rescale_normal),
        GL_LIGHTING => (Group::LIGHTING, &mut state.lighting.enabled),
        GL_COLOR_MATERIAL => (Group::LIGHTING, &mut state.lighting.color_material),
        GL_AUTO_NORMAL => (Group::EVAL, &mut state.eval.auto_normal),
        GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4 => (Group::EVAL, &mut state.eval.map1[from(GL_MAP1_COLOR_4)]),
        GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4 => (Group::EVAL, &mut state.eval.map2[from(GL_MAP2_COLOR_4)]),
        GL_VERTEX_PROGRAM_ARB => (Group::ENABLE, &mut state.programs.vertex),
        GL_FRAGMENT_PROGRAM_ARB => (Group::ENABLE, &mut state.programs.fragment),
        GL_VERTEX_PROGRAM_TWO_SIDE => (Group::ENABLE, &mut state.programs.two_side),
        GL_PRIMITIVE_RESTART_NV => (Group::ENABLE, &mut state.restart.enabled),
        GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q => {
            let unit = state.texture.units.get_mut(state.texture.active)?;
            (Group::TEXTURE, &mut unit.generate[from(GL_TEXTURE_GEN_S)].enabled)
        }
        _ => match texture_dimension(cap) {
            Some(dimension) => {
                (Group::TEXTURE, &mut state.texture.units.get_mut(state.texture.active)?.enabled[dimension as usize])
            }
            None => (Group::LIGHTING, &mut state.lighting.lights[enum_index(cap, GL_LIGHT0, LIGHTS)?].enabled),
        },
    })
}

#[inline]
fn texture_dimension(cap: GLenum) -> Option<Dimension> {
    Some(match cap {
        GL_TEXTURE_1D => Dimension::D1,
        GL_TEXTURE_2D => Dimension::D2,
        GL_TEXTURE_3D => Dimension::D3,
        GL_TEXTURE_CUBE_MAP => Dimension::Cube,
        GL_TEXTURE_RECTANGLE => Dimension::Rectangle,
        _ => return None,
    })
}

/// Lets `action` see a capability's switch. False if it has none.
#[inline]
fn with_switch(gl: &mut Context, cap: GLenum, action: impl FnOnce(Switch)) -> bool {
    if let Some(switch) = common_switch(gl, cap) {
        action(switch);
        return true;
    }
    !gl.caps.is_core() && legacy_switch(&mut gl.state, cap).map(action).is_some()
}

/// `GL_EXT_vertex_array` made the arrays capabilities too.
fn array_slot(gl: &Context, cap: GLenum) -> Option<usize> {
    client_state_slot(gl, cap).filter(|_| !gl.caps.is_core())
}

/// Checks a capability that has no switch and is no vertex array.
fn check_unkept(gl: &Context, cap: GLenum) -> Result<()> {
    require(!gl.caps.is_core(), UNKNOWN_CAP)?;
    if (GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q).contains(&cap) {
        coordinate_unit(gl)?;
    }
    // Programs with shaders enable the targets of all their units out of habit, and other drivers let them.
    require(texture_dimension(cap).is_some(), UNKNOWN_CAP)
}

fn set_enabled(gl: &mut Context, cap: GLenum, enabled: bool) -> Result<()> {
    match cap {
        GL_BLEND => edit_blend(gl, 1..DRAW_BUFFERS, |blend| blend.enabled = enabled),
        GL_COLOR_MATERIAL => gl.fold_color_material(),
        _ => {}
    }
    let mut changed = Group::empty();
    let has_switch = with_switch(gl, cap, |(group, switch)| {
        if std::mem::replace(switch, enabled) != enabled {
            changed = group;
        }
    });
    if !has_switch {
        return if array_slot(gl, cap).is_some() { set_client_state(gl, cap, enabled) } else { check_unkept(gl, cap) };
    }
    if !changed.is_empty() {
        gl.change(changed);
        gl.touch(match cap {
            GL_VERTEX_PROGRAM_ARB | GL_FRAGMENT_PROGRAM_ARB => Dirty::PROGRAM,
            GL_FRAMEBUFFER_SRGB => Dirty::FRAMEBUFFER,
            GL_TEXTURE_CUBE_MAP_SEAMLESS => Dirty::TEXTURES,
            _ => Dirty::empty(),
        });
    }
    Ok(())
}

/// `glEnable`
pub fn enable(gl: &mut Context, cap: GLenum) -> Result<()> {
    set_enabled(gl, cap, true)
}

/// `glDisable`
pub fn disable(gl: &mut Context, cap: GLenum) -> Result<()> {
    set_enabled(gl, cap, false)
}

/// `glIsEnabled`
pub fn is_enabled(gl: &mut Context, cap: GLenum) -> Result<bool> {
    let mut enabled = false;
    if with_switch(gl, cap, |(_, switch)| enabled = *switch) {
        return Ok(enabled);
    }
    match array_slot(gl, cap) {
        Some(slot) => Ok(gl.vertex_arrays.bound.enabled.has(slot)),
        None => check_unkept(gl, cap).map(|()| false),
    }
}

fn set_enabled_indexed(gl: &mut Context, target: GLenum, index: GLuint, enabled: bool) -> Result<()> {
    require(target == GL_BLEND, NOT_INDEXED)?;
    let buffer = draw_buffer_index(gl, index)?;
    gl.set(Group::COLOR, |state| &mut state.color.blend[buffer].enabled, enabled);
    Ok(())
}

/// `glEnablei`
pub fn enable_indexed(gl: &mut Context, target: GLenum, index: GLuint) -> Result<()> {
    set_enabled_indexed(gl, target, index, true)
}

/// `glDisablei`
pub fn disable_indexed(gl: &mut Context, target: GLenum, index: GLuint) -> Result<()> {
    set_enabled_indexed(gl, target, index, false)
}

/// `glIsEnabledi`
pub fn is_enabled_indexed(gl: &mut Context, target: GLenum, index: GLuint) -> Result<bool> {
    require(target == GL_BLEND, NOT_INDEXED)?;
    Ok(gl.state.color.blend[draw_buffer_index(gl, index)?].enabled)
}
