//! Drawing images at the raster position.

use formats::{ClientImage, PixelKind, Plane, Storage, TexelFormat, Transfer};
use gpu::Rect;
use shaders::PixelSource;

use super::with_transfer;
use crate::draw::{self, PixelRectangle};
use crate::framebuffers::{self, AttachedImage, Placement, Point, Side, Stretch, internal, points, quad, scratch};
use crate::prelude::*;

/// Images go to the device in squares no larger than this, so that their size has no limit.
const TILE: u32 = 2048;

/// The pixels that may be drawn, and where an image goes among them.
#[derive(Clone, Copy)]
pub struct Destination {
    pub corner: [f64; 2],
    pub zoom: [f64; 2],
    pub bounds: Rect,
}

impl Destination {
    pub fn at_raster_position(gl: &Context) -> Result<Self> {
        let [x, y, ..] = gl.state.raster.window.map(f64::from);
        let bounds = framebuffers::scissored(gl, framebuffers::extent(gl, Side::Draw)?.size);
        Ok(Self { corner: [x, y], zoom: gl.state.pixel.zoom.map(f64::from), bounds })
    }

    /// For the part of the image that starts at `offset`.
    pub fn advanced(self, offset: [u32; 2]) -> Self {
        Self { corner: [0, 1].map(|axis| self.corner[axis] + f64::from(offset[axis]) * self.zoom[axis]), ..self }
    }

    /// Where a rectangle of an image of `source_size` lands.
    pub fn place(self, rect: Rect, source_size: [u32; 2]) -> Option<Placement> {
        Stretch::zoomed(rect, self.corner, self.zoom).place(source_size, self.bounds)
    }

    /// Each tile of `image` that shows, and where.
    pub fn tiles(self, image: ClientImage<'_>) -> impl Iterator<Item = (ClientImage<'_>, Placement)> {
        let [width, height, _] = image.layout.size();
        let starts = |length: u32| (0..length).step_by(TILE as usize);
        starts(height).flat_map(move |y| starts(width).map(move |x| (x, y))).filter_map(move |(x, y)| {
            let size = [TILE.min(width - x), TILE.min(height - y)];
            let placement = self.advanced([x, y]).place(Rect::covering(size), size)?;
            Some((ClientImage { layout: image.layout.crop([x, y, 0], [size[0], size[1], 1]), ..image }, placement))
        })
    }
}

/// `glDrawPixels`, once its arguments are known to be good.
pub fn draw_image(gl: &mut Context, image: ClientImage, destination: Destination) -> Result<()> {
    let kind = image.layout.format.kind;
    with_transfer(gl, |gl, transfer| {
        for (tile, placement) in destination.tiles(image) {
            for &plane in kind.planes() {
                let staged = upload(gl, &tile, plane, transfer)?;
                draw_plane(gl, &staged, kind, plane, placement)?;
            }
        }
        Ok(())
    })
}

/// Converts one plane to a colour image.
fn upload(gl: &mut Context, image: &ClientImage, plane: Plane, transfer: &Transfer) -> Result<AttachedImage> {
    let ([width, height, _], client) = (image.layout.size(), image.layout.format);
    let format = |name, storage| TexelFormat { internal: internal(name), storage };
    let mut stage = |format, fill: &dyn Fn(&mut [u8])| scratch::upload(gl, format, Plane::Color, [width, height], fill);
    let convert = |format, texels: &mut [u8]| formats::upload(image, transfer, format, plane, texels);
    match plane {
        Plane::Depth => stage(format(GL_R32F, Storage::R32Float), &|texels| {
            convert(format(GL_DEPTH_COMPONENT32F, Storage::D32Float), texels);
        }),
        Plane::Stencil => stage(format(GL_R8UI, Storage::R8Uint), &|texels| {
            convert(format(GL_STENCIL_INDEX8, Storage::S8Uint), texels);
        }),
        Plane::Color if points::is_indexed(gl, Side::Draw) => {
            scratch::upload(gl, format(GL_R32F, Storage::R32Float), plane, [width, height], |texels| {
                unpack_indices(image, transfer, texels);
            })
        }
        Plane::Color => {
            let is_bytes =
                matches!(client.type_, GL_UNSIGNED_BYTE | GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV);
            let format = match client.format {
                _ if !is_bytes || client.kind == PixelKind::Index || transfer.changes_colors() => {
                    format(GL_RGBA32F, Storage::Rgba32Float)
                }
                GL_BGRA => format(GL_RGBA8, Storage::Bgra8Unorm),
                _ => format(GL_RGBA8, Storage::Rgba8Unorm),
            };
            scratch::upload(gl, format, plane, [width, height], |texels| convert(format, texels))
        }
    }
}

/// Writes each index, masked to the buffer's eight bits, as a float.
fn unpack_indices(image: &ClientImage, transfer: &Transfer, texels: &mut [u8]) {
    let mut indices = vec![0; image.layout.size()[0] as usize];
    for (y, row) in (0..).zip(texels.chunks_exact_mut(indices.len() * size_of::<f32>())) {
        image.read_indices(y, 0, &mut indices);
        transfer.apply_to_indices(&mut indices);
        for (texel, &index) in row.chunks_exact_mut(size_of::<f32>()).zip(&indices) {
            texel.copy_from_slice(&f32::from(index as u8).to_ne_bytes());
        }
    }
}

/// Draws one plane of pixels of some kind, from a single-sampled 2D image.
///
/// Colours, and depths alone, become fragments. Whatever has stencil values goes straight to the buffer.
pub(super) fn draw_plane(
    gl: &mut Context,
    source: &AttachedImage,
    kind: PixelKind,
    plane: Plane,
    placement: Placement,
) -> Result<()> {
    let (point, output) = match plane {
        Plane::Color => {
            return draw_fragments(gl, &source.sampled(plane, gl.state.color.srgb)?, PixelSource::Color, placement);
        }
        Plane::Depth if kind == PixelKind::Depth => {
            let view = source.sampled(source.format.base().planes()[0], false)?;
            return draw_fragments(gl, &view, PixelSource::Depth, placement);
        }
        Plane::Depth if !gl.state.depth.write => return Ok(()),
        Plane::Depth => (Point::Depth, quad::Output::Depth),
        Plane::Stencil => {
            (Point::Stencil, quad::Output::Stencil { write_mask: gl.state.stencil.front().write_mask as u8 })
        }
    };
    let Some(destination) = &points::image(gl, Side::Draw, point)? else { return Ok(()) };
    quad::Copy { source, destination, placement, output, linear: false, srgb: false }.draw(gl)
}

pub(super) fn draw_fragments(
    gl: &mut Context,
    source: &gpu::ImageView,
    kind: PixelSource,
    placement: Placement,
) -> Result<()> {
    let Rect { x, y, width, height } = placement.pixels;
    let window = [[x, y], [x + width as i32, y + height as i32]].map(|corner| corner.map(|value| value as f32));
    let texels = placement.texel_corners().map(|corner| corner.map(|value| value as f32));
    draw::pixel_rectangle(gl, PixelRectangle { window, texels, source, kind })
}
