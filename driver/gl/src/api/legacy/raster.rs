//! The raster position.

use crate::prelude::*;
use crate::transform;

fn homogeneous<const N: usize, T: Param>(coords: [T; N]) -> [f32; 4] {
    let mut point = [0.0, 0.0, 0.0, 1.0];
    point[..N].copy_from_slice(&coords.map(T::to_f32));
    point
}

/// `glRasterPos{2,3,4}{s,i,f,d}{,v}`
pub fn raster_pos<const N: usize, T: Param>(gl: &mut Context, coords: [T; N]) -> Result<()> {
    transform::set_raster_position(gl, homogeneous(coords))
}

/// `glWindowPos{2,3}{s,i,f,d}{,v}`, `glWindowPos4{s,i,f,d}{,v}MESA`
pub fn window_pos<const N: usize, T: Param>(gl: &mut Context, coords: [T; N]) -> Result<()> {
    transform::set_window_position(gl, homogeneous(coords));
    Ok(())
}
