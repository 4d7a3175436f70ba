//! The values that `glClear` writes. No draw depends on them, so nothing becomes dirty.

use crate::prelude::*;

/// `glClearColor`
pub fn clear_color(gl: &mut Context, color: [f32; 4]) -> Result<()> {
    gl.state.color.clear = color;
    Ok(())
}

/// `glClearColorI{i,ui}EXT`
pub fn clear_color_integer<T: Param>(gl: &mut Context, color: [T; 4]) -> Result<()> {
    gl.state.color.clear = color.map(bytemuck::cast);
    Ok(())
}

/// `glClearIndex`
pub fn clear_index(gl: &mut Context, index: f32) -> Result<()> {
    gl.state.color.clear_index = index;
    Ok(())
}

/// `glClearDepth{,f}`
pub fn clear_depth<T: Param>(gl: &mut Context, depth: T) -> Result<()> {
    gl.state.depth.clear = depth.to_f64().clamp(0.0, 1.0);
    Ok(())
}

/// `glClearStencil`
pub fn clear_stencil(gl: &mut Context, value: GLint) -> Result<()> {
    gl.state.stencil.clear = value;
    Ok(())
}

/// `glClearAccum`
pub fn clear_accum(gl: &mut Context, color: [f32; 4]) -> Result<()> {
    gl.state.accum.clear = color.map(|component| component.clamp(-1.0, 1.0));
    Ok(())
}
