//! Where a command's pixels lie in the program's memory or a pixel buffer, and the errors that follow from that.

use formats::{ClientFormat, Layout, PixelStore};

use crate::objects::Buffer;
use crate::prelude::*;

pub fn layout(store: &PixelStore, dimensions: u32, format: ClientFormat, size: [u32; 3]) -> Result<Layout> {
    Layout::new(store, dimensions, format, size).ok_or(invalid_operation("the image is larger than the address space"))
}

pub fn bitmap_layout(store: &PixelStore, [width, height]: [u32; 2]) -> Result<Layout> {
    let format = ClientFormat::new(GL_COLOR_INDEX, GL_BITMAP).expect("the type suits the format");
    layout(store, 2, format, [width, height, 1])
}

/// `address` is an offset if `buffer` is given, and only then has to be aligned.
pub fn require_aligned(buffer: Option<&Buffer>, address: usize, format: ClientFormat) -> Result<()> {
    let is_aligned = buffer.is_none() || address.is_multiple_of(format.element_bytes().max(1));
    require(is_aligned, invalid_operation("the offset into the pixel buffer is not a multiple of the type's size"))
}

/// Checks the `bufSize` of a `glGetn` command, if there is one. A pixel buffer has its own bounds.
pub fn require_buf_size(gl: &Context, bytes: usize, capacity: Option<GLsizei>) -> Result<()> {
    let fits = capacity.is_none_or(|capacity| bytes <= usize::try_from(capacity).unwrap_or(0));
    require(fits || gl.buffers.pixel_pack.is_some(), invalid_operation("bufSize is too small for the answer"))
}
