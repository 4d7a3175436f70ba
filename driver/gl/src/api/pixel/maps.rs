//! Pixel maps.

use std::sync::Arc;

use crate::objects::{pack_bytes, unpack_bytes};
use crate::pixels::{MAX_MAP_SIZE, require_buf_size};
use crate::prelude::*;

const NOT_A_MAP: GlError = invalid_enum("map is not a pixel map");

fn holds_indices(map: GLenum) -> bool {
    matches!(map, GL_PIXEL_MAP_I_TO_I | GL_PIXEL_MAP_S_TO_S)
}

/// `glPixelMap{f,ui,us}v`
pub fn pixel_map<T: Param>(gl: &mut Context, map: GLenum, mapsize: GLsizei, values: In<T>) -> Result<()> {
    gl.pixels.maps.get(map).ok_or(NOT_A_MAP)?;
    let size = count(mapsize)?;
    require((1..=MAX_MAP_SIZE).contains(&size), invalid_value("mapsize is out of range"))?;
    let takes_indices = map <= GL_PIXEL_MAP_I_TO_A;
    require(!takes_indices || size.is_power_of_two(), invalid_value("mapsize is not a power of two"))?;
    let Some(bytes) = unpack_bytes(gl, values.cast(), size * size_of::<T>())? else { return Ok(()) };
    let convert = |value: T| if holds_indices(map) { value.to_f32() } else { value.normalized().clamp(0.0, 1.0) };
    let values = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).map(convert).collect();
    Arc::make_mut(&mut gl.pixels.maps).get_mut(map).ok_or(NOT_A_MAP)?.set(values);
    Ok(())
}

/// `glGetPixelMap{f,ui,us}v`
pub fn get_pixel_map<T: Param>(gl: &mut Context, map: GLenum, values: Out<T>) -> Result<()> {
    getn_pixel_map(gl, map, GLsizei::MAX, values)
}

/// `glGetnPixelMap{f,ui,us}v{,ARB}`
pub fn getn_pixel_map<T: Param>(gl: &mut Context, map: GLenum, buf_size: GLsizei, values: Out<T>) -> Result<()> {
    let convert = |&value: &f32| if holds_indices(map) { T::from_f32(value) } else { T::from_normalized(value) };
    let entries: Vec<T> = gl.pixels.maps.get(map).ok_or(NOT_A_MAP)?.values().iter().map(convert).collect();
    let bytes: &[u8] = bytemuck::cast_slice(&entries);
    require_buf_size(gl, bytes.len(), Some(buf_size))?;
    pack_bytes(gl, values.cast(), bytes.len(), |packed| packed.copy_from_slice(bytes))
}
