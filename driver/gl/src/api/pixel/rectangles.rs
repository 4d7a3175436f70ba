//! Reading, drawing and copying pixels, and accumulation.

use formats::{ClientFormat, ClientImage, PixelKind};

use crate::framebuffers::{self, Point, Side, points};
use crate::objects::unpack_bytes;
use crate::pixels::accumulate::{Operation, accumulate};
use crate::pixels::image::Destination;
use crate::pixels::read::Source;
use crate::prelude::*;
use crate::{pixels, queries, textures, transform};

/// A raster position that rounding has left just short of a pixel's edge counts as on it.
const BITMAP_SLACK: f32 = 1e-4;

fn rect(x: GLint, y: GLint, width: GLsizei, height: GLsizei) -> Result<gpu::Rect> {
    Ok(gpu::Rect { x, y, width: count(width)? as u32, height: count(height)? as u32 })
}

/// `glReadPixels`
pub fn read_pixels(
    gl: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: Out<u8>,
) -> Result<()> {
    read(gl, rect(x, y, width, height)?, format, type_, None, pixels)
}

/// `glReadnPixels`
pub fn readn_pixels(
    gl: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    type_: GLenum,
    buf_size: GLsizei,
    data: Out<u8>,
) -> Result<()> {
    read(gl, rect(x, y, width, height)?, format, type_, Some(buf_size), data)
}

fn read(
    gl: &mut Context,
    rect: gpu::Rect,
    format: GLenum,
    type_: GLenum,
    capacity: Option<GLsizei>,
    out: Out<u8>,
) -> Result<()> {
    let format = textures::client_format(&gl.caps, format, type_)?;
    let source = Source::find(gl, format.kind)?;
    pixels::require_aligned(gl.buffers.pixel_pack.as_deref(), out.address(), format)?;
    let layout = pixels::layout(&gl.pixel_store.pack, 2, format, [rect.width, rect.height, 1])?;
    pixels::require_buf_size(gl, layout.extent(), capacity)?;
    pixels::read::read_pixels(gl, &source, rect, layout, out)
}

/// Fails if the draw framebuffer cannot take pixels of this kind.
fn check_drawable(gl: &Context, kind: PixelKind) -> Result<()> {
    let has = |point| points::info(gl, Side::Draw, point).is_some();
    let is_drawable = match kind {
        PixelKind::Color => !points::is_indexed(gl, Side::Draw),
        PixelKind::Index => true,
        PixelKind::Integer => false,
        PixelKind::Depth => has(Point::Depth),
        PixelKind::Stencil => has(Point::Stencil),
        PixelKind::DepthStencil => has(Point::Depth) && has(Point::Stencil),
    };
    require(is_drawable, invalid_operation("the framebuffer cannot take pixels of this format"))
}

/// Whether a rectangle at the raster position reaches the framebuffer. In feedback it gives `token` instead.
fn is_rasterized(gl: &mut Context, token: GLenum) -> bool {
    gl.state.raster.valid
        && !transform::divert_pixels(gl, token)
        && !gl.state.ungrouped.rasterizer_discard
        && queries::condition_passes(gl)
}

/// `glDrawPixels`
pub fn draw_pixels(
    gl: &mut Context,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    type_: GLenum,
    pixels: In<u8>,
) -> Result<()> {
    let size = [count(width)? as u32, count(height)? as u32, 1];
    let destination = Destination::at_raster_position(gl)?;
    let is_integer = ClientFormat::new(format, GL_INT).is_ok_and(|format| format.kind == PixelKind::Integer);
    require(!is_integer, invalid_operation("integer pixels cannot be drawn"))?;
    let format = textures::client_format(&gl.caps, format, type_)?;
    check_drawable(gl, format.kind)?;
    pixels::require_aligned(gl.buffers.pixel_unpack.as_deref(), pixels.address(), format)?;
    let layout = pixels::layout(&gl.pixel_store.unpack, 2, format, size)?;
    let bytes = unpack_bytes(gl, pixels, layout.extent())?;
    match (is_rasterized(gl, GL_DRAW_PIXEL_TOKEN), bytes) {
        (true, Some(bytes)) => pixels::image::draw_image(gl, ClientImage { layout, bytes: &bytes }, destination),
        _ => Ok(()),
    }
}

/// `glCopyPixels`
pub fn copy_pixels(gl: &mut Context, x: GLint, y: GLint, width: GLsizei, height: GLsizei, type_: GLenum) -> Result<()> {
    let rect = rect(x, y, width, height)?;
    let kind = match type_ {
        GL_COLOR if points::is_indexed(gl, Side::Read) => PixelKind::Index,
        GL_COLOR => PixelKind::Color,
        GL_DEPTH => PixelKind::Depth,
        GL_STENCIL => PixelKind::Stencil,
        GL_DEPTH_STENCIL => PixelKind::DepthStencil,
        _ => return Err(invalid_enum("type is not a kind of buffer")),
    };
    let destination = Destination::at_raster_position(gl)?;
    let source = Source::find(gl, kind)?;
    check_drawable(gl, kind)?;
    if is_rasterized(gl, GL_COPY_PIXEL_TOKEN) {
        pixels::copy::copy_pixels(gl, &source, kind, rect, destination)?;
    }
    Ok(())
}

/// `glBitmap`
pub fn bitmap(
    gl: &mut Context,
    width: GLsizei,
    height: GLsizei,
    xorig: f32,
    yorig: f32,
    xmove: f32,
    ymove: f32,
    bitmap: In<u8>,
) -> Result<()> {
    let size = [count(width)? as u32, count(height)? as u32];
    let layout = pixels::bitmap_layout(&gl.pixel_store.unpack, size)?;
    let bytes = if size.contains(&0) { None } else { unpack_bytes(gl, bitmap, layout.extent())? };
    let [x, y, ..] = gl.state.raster.window;
    match (is_rasterized(gl, GL_BITMAP_TOKEN), bytes) {
        (true, Some(bytes)) => {
            let corner = [x - xorig, y - yorig].map(|edge| (edge + BITMAP_SLACK).floor());
            pixels::bitmap::draw_bitmap(gl, ClientImage { layout, bytes: &bytes }, corner)?;
        }
        _ => _ = framebuffers::extent(gl, Side::Draw)?,
    }
    if gl.state.raster.valid {
        gl.state.raster.window[..2].copy_from_slice(&[x + xmove, y + ymove]);
    }
    Ok(())
}

/// `glAccum`
pub fn accum(gl: &mut Context, op: GLenum, value: f32) -> Result<()> {
    let operation = match op {
        GL_LOAD => Operation::Load,
        GL_ACCUM => Operation::Accumulate,
        GL_ADD => Operation::Add,
        GL_MULT => Operation::Multiply,
        GL_RETURN => Operation::Return,
        _ => return Err(invalid_enum("op is not an accumulation operation")),
    };
    let buffer = points::accumulation_image(gl)?.ok_or(invalid_operation("there is no accumulation buffer"))?;
    let [draw, read] = [Side::Draw, Side::Read].map(|side| gl.framebuffers.surface(side).map(std::sync::Arc::as_ptr));
    let is_one_framebuffer = gl.framebuffers.bound(Side::Read) == 0 && draw == read;
    require(is_one_framebuffer, invalid_operation("the read and draw framebuffers differ"))?;
    if !gl.legacy.diverts_draws() && !gl.state.ungrouped.rasterizer_discard && queries::condition_passes(gl) {
        accumulate(gl, &buffer, operation, value)?;
    }
    Ok(())
}
