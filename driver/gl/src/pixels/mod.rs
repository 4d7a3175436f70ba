//! Pixel rectangles: reading, drawing and copying them, bitmaps, and the accumulation buffer.
//!
//! Conversion and the pixel transfer happen on the CPU. What reaches the framebuffer gets there by a draw.

pub mod accumulate;
pub mod bitmap;
pub mod copy;
pub mod image;
pub mod indices;
pub mod read;
mod store;

use formats::{ClientFormat, Layout, PixelMaps, PixelStore, Transfer};
pub use store::{PixelStores, get};

use crate::objects::Buffer;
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

/// Where a 2D image lies at `address`, which is an offset if `buffer` is given.
pub fn layout(
    store: &PixelStore,
    buffer: Option<&Buffer>,
    address: usize,
    format: ClientFormat,
    [width, height]: [u32; 2],
) -> Result<Layout> {
    let is_aligned = buffer.is_none() || address.is_multiple_of(format.element_bytes().max(1));
    require(is_aligned, invalid_operation("the offset is not a multiple of the type's size"))?;
    Layout::new(store, 2, format, [width, height, 1]).ok_or(invalid_operation("the image is larger than memory"))
}
