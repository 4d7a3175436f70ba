//! Pixel rectangles: reading, drawing and copying them, bitmaps, and the accumulation buffer.
//!
//! Conversion and the pixel transfer happen on the CPU. What reaches the framebuffer gets there by a draw.

pub mod accumulate;
pub mod bitmap;
pub mod copy;
pub mod image;
pub mod indices;
mod layout;
pub mod read;
mod store;

use formats::{PixelMaps, Transfer};
pub use layout::{bitmap_layout, layout, require_aligned, require_buf_size};
pub use store::{PixelStores, get};

use crate::prelude::*;

pub const MAX_MAP_SIZE: usize = 256;

#[derive(Default)]
pub struct PixelState {
    /// Shared, so that a transfer can outlive a borrow of the context.
    pub maps: std::sync::Arc<PixelMaps>,
    atlas: bitmap::Atlas,
}

pub fn transfer(gl: &Context) -> Transfer<'_> {
    Transfer { parameters: gl.state.pixel.transfer, maps: &gl.pixels.maps }
}

/// Runs `work` with both the context and its pixel transfer.
pub fn with_transfer<R>(gl: &mut Context, work: impl FnOnce(&mut Context, &Transfer) -> R) -> R {
    let (parameters, maps) = (gl.state.pixel.transfer, gl.pixels.maps.clone());
    work(gl, &Transfer { parameters, maps: &maps })
}
