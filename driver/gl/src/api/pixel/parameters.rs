//! Pixel storage, transfer and zoom.

use crate::prelude::*;

/// `glPixelStore{i,f}`
pub fn pixel_store<T: Param>(gl: &mut Context, pname: GLenum, param: T) -> Result<()> {
    gl.pixel_store.set(pname, param)
}

/// `glPixelTransfer{i,f}`
pub fn pixel_transfer<T: Param>(gl: &mut Context, pname: GLenum, param: T) -> Result<()> {
    let (mut transfer, value) = (gl.state.pixel.transfer, param.to_f32());
    match pname {
        GL_MAP_COLOR => transfer.map_color = value != 0.0,
        GL_MAP_STENCIL => transfer.map_stencil = value != 0.0,
        GL_INDEX_SHIFT => transfer.index_shift = param.to_i32(),
        GL_INDEX_OFFSET => transfer.index_offset = param.to_i32(),
        GL_RED_SCALE => transfer.scale[0] = value,
        GL_GREEN_SCALE => transfer.scale[1] = value,
        GL_BLUE_SCALE => transfer.scale[2] = value,
        GL_ALPHA_SCALE => transfer.scale[3] = value,
        GL_DEPTH_SCALE => transfer.depth_scale = value,
        GL_RED_BIAS => transfer.bias[0] = value,
        GL_GREEN_BIAS => transfer.bias[1] = value,
        GL_BLUE_BIAS => transfer.bias[2] = value,
        GL_ALPHA_BIAS => transfer.bias[3] = value,
        GL_DEPTH_BIAS => transfer.depth_bias = value,
        _ => return Err(invalid_enum("pname is not a pixel transfer parameter")),
    }
    gl.set(Group::PIXEL, |state| &mut state.pixel.transfer, transfer);
    Ok(())
}

/// `glPixelZoom`
pub fn pixel_zoom(gl: &mut Context, xfactor: f32, yfactor: f32) -> Result<()> {
    gl.set(Group::PIXEL, |state| &mut state.pixel.zoom, [xfactor, yfactor]);
    Ok(())
}
