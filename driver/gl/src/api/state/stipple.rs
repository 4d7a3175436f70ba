//! The polygon stipple, which travels as a 32 by 32 bitmap.

use scoria_formats::{ClientImage, ClientImageMut};

use crate::objects::{pack_bytes, unpack_bytes};
use crate::pixels::{bitmap_layout, require_buf_size};
use crate::prelude::*;

const SIZE: [u32; 2] = [32, 32];

/// `glPolygonStipple`
pub fn polygon_stipple(gl: &mut Context, pattern: In<u8>) -> Result<()> {
    let layout = bitmap_layout(&gl.pixel_store.unpack, SIZE)?;
    let Some(bytes) = unpack_bytes(gl, pattern, layout.extent())? else { return Ok(()) };
    let rows = std::array::from_fn(|y| {
        let mut bits = [0; 32];
        ClientImage { layout, bytes: &bytes }.read_indices(y as u32, 0, &mut bits);
        bits.iter().fold(0, |row, bit| row << 1 | bit)
    });
    gl.set(Group::POLYGON_STIPPLE, |state| &mut state.polygon_stipple.rows, rows);
    Ok(())
}

/// `glGetPolygonStipple`
pub fn get_polygon_stipple(gl: &mut Context, pattern: Out<u8>) -> Result<()> {
    get_polygon_stipple_bounded(gl, GLsizei::MAX, pattern)
}

/// `glGetnPolygonStipple{,ARB}`
pub fn get_polygon_stipple_bounded(gl: &mut Context, capacity: GLsizei, pattern: Out<u8>) -> Result<()> {
    let layout = bitmap_layout(&gl.pixel_store.pack, SIZE)?;
    require_buf_size(gl, layout.extent(), Some(capacity))?;
    let rows = gl.state.polygon_stipple.rows;
    pack_bytes(gl, pattern, layout.extent(), |bytes| {
        let mut image = ClientImageMut { layout, bytes };
        for (y, row) in (0..).zip(rows) {
            image.write_indices(y, 0, &std::array::from_fn::<u32, 32, _>(|x| row >> (31 - x) & 1));
        }
    })
}
