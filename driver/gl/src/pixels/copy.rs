//! Copying a rectangle of the framebuffer to the raster position.

use formats::{ClientFormat, ClientImage, ClientImageMut, Layout, PixelKind, PixelStore, Transfer};
use gpu::Rect;

use super::image::{Destination, draw_image, draw_plane};
use super::read::Source;
use crate::framebuffers::blit;
use crate::prelude::*;

/// `glCopyPixels`, once its arguments are known to be good.
pub fn copy_pixels(gl: &mut Context, source: &Source, kind: PixelKind, rect: Rect, to: Destination) -> Result<()> {
    let transfer = super::transfer(gl);
    let (format, type_, is_changed) = match kind {
        PixelKind::Color | PixelKind::Integer => (GL_RGBA, GL_FLOAT, transfer.changes_colors()),
        PixelKind::Index => (GL_COLOR_INDEX, GL_UNSIGNED_BYTE, true),
        PixelKind::Depth => (GL_DEPTH_COMPONENT, GL_FLOAT, transfer.changes_depths()),
        PixelKind::Stencil => (GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, transfer.changes_stencils()),
        PixelKind::DepthStencil => (
            GL_DEPTH_STENCIL,
            GL_FLOAT_32_UNSIGNED_INT_24_8_REV,
            transfer.changes_depths() || transfer.changes_stencils(),
        ),
    };
    let Some(placement) = to.place(rect, source.size()) else { return Ok(()) };
    if is_changed {
        let format = ClientFormat::new(format, type_).expect("the type suits the format");
        return copy_through_memory(gl, source, format, rect, to);
    }
    for (plane, image) in &source.planes {
        let (staged, placement) = blit::staged(gl, image, placement, 1)?;
        draw_plane(gl, &staged, kind, *plane, placement)?;
    }
    Ok(())
}

/// Reads the pixels unchanged, and leaves the pixel transfer to drawing.
fn copy_through_memory(
    gl: &mut Context,
    source: &Source,
    format: ClientFormat,
    rect: Rect,
    to: Destination,
) -> Result<()> {
    let inside = rect.clipped_to(source.size());
    let layout = Layout::new(&PixelStore::TIGHT, 2, format, [inside.width, inside.height, 1]);
    let layout = layout.ok_or(out_of_memory("the rectangle is larger than memory"))?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(layout.extent())?;
    bytes.resize(layout.extent(), 0);
    source.read(gl, inside, &Transfer::NONE, false, &mut ClientImageMut { layout, bytes: &mut bytes })?;
    let to = to.advanced([inside.x.abs_diff(rect.x), inside.y.abs_diff(rect.y)]);
    draw_image(gl, ClientImage { layout, bytes: &bytes }, to)
}
