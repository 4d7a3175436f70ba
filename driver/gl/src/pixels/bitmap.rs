//! Bitmaps. Small ones are glyphs: they are kept in an atlas, found again by their bits, and their draws merge.

use formats::{ClientImage, Plane, Storage, TexelFormat};
use rustc_hash::FxHashMap;
use shaders::PixelSource;

use super::image::{Destination, draw_fragments};
use crate::draw::{self, PixelRectangle};
use crate::framebuffers::{internal, scratch};
use crate::prelude::*;
use crate::textures::gpu_format;

const ATLAS_SIZE: u32 = 1024;
const LARGEST_GLYPH: u32 = 128;
/// Bounds the table when the glyphs are tiny.
const MOST_GLYPHS: usize = 16_384;

#[derive(Default)]
pub(super) struct Atlas {
    /// Boxed, because each glyph takes it out of the context and puts it back.
    page: Option<Box<Page>>,
}

struct Page {
    view: gpu::ImageView,
    /// From a glyph's key to its bottom left texel.
    glyphs: FxHashMap<Box<[u8]>, [u32; 2]>,
    /// Glyphs fill shelves from left to right. This is the free corner of the open shelf.
    cursor: [u32; 2],
    shelf_height: u32,
    /// The key of the glyph in hand; kept for its allocation.
    key: Vec<u8>,
}

fn format() -> TexelFormat {
    TexelFormat { internal: internal(GL_R8), storage: Storage::R8Unorm }
}

/// Writes one byte for each bit.
fn expand(bitmap: &ClientImage, texels: &mut [u8]) {
    let mut bits = vec![0; bitmap.layout.size()[0] as usize];
    for (y, row) in (0..).zip(texels.chunks_exact_mut(bits.len())) {
        bitmap.read_indices(y, 0, &mut bits);
        row.iter_mut().zip(&bits).for_each(|(texel, &bit)| *texel = bit as u8 * u8::MAX);
    }
}

impl Page {
    fn new(gl: &Context) -> Result<Self> {
        let desc = gpu::ImageDesc::d2(gpu_format(Storage::R8Unorm), [ATLAS_SIZE; 2]);
        let view = gpu::Image::new(&gl.device, &desc)?.view(&gpu::ViewDesc::whole(&desc))?;
        Ok(Self { view, glyphs: FxHashMap::default(), cursor: [0; 2], shelf_height: 0, key: Vec::new() })
    }

    /// Where the glyph is, after adding it if it is new.
    fn find(&mut self, gl: &mut Context, glyph: &ClientImage) -> Result<[u32; 2]> {
        let ([width, height, _], store) = (glyph.layout.size(), &gl.pixel_store.unpack);
        self.key.clear();
        self.key.extend([width as u8, height as u8, (store.skip_pixels % 8) as u8, store.lsb_first.into()]);
        (0..height).for_each(|y| self.key.extend_from_slice(&glyph.bytes[glyph.layout.row(y, 0)]));
        if let Some(&corner) = self.glyphs.get(&self.key[..]) {
            return Ok(corner);
        }
        let [x, y] = self.make_room([width, height]);
        let image = self.view.image();
        let region = gpu::Region { offset: [x, y, 0], size: [width, height, 1], ..image.region(0) };
        gl.gpu()?.write_image_with(image, &region, |texels| expand(glyph, texels))?;
        self.glyphs.insert(self.key[..].into(), [x, y]);
        Ok([x, y])
    }

    /// A full page starts afresh. Draws that were recorded earlier run before its texels are overwritten.
    fn make_room(&mut self, [width, height]: [u32; 2]) -> [u32; 2] {
        if self.cursor[0] + width > ATLAS_SIZE {
            (self.cursor, self.shelf_height) = ([0, self.cursor[1] + self.shelf_height], 0);
        }
        if self.cursor[1] + height > ATLAS_SIZE || self.glyphs.len() == MOST_GLYPHS {
            self.glyphs.clear();
            (self.cursor, self.shelf_height) = ([0; 2], 0);
        }
        let corner = self.cursor;
        self.cursor[0] += width;
        self.shelf_height = self.shelf_height.max(height);
        corner
    }
}

/// Draws a bitmap, laid out by the unpack state and not empty, with its bottom left pixel at `corner`.
pub fn draw_bitmap(gl: &mut Context, bitmap: ClientImage, corner: [f32; 2]) -> Result<()> {
    let [width, height, _] = bitmap.layout.size();
    if width.max(height) > LARGEST_GLYPH {
        return draw_large(gl, bitmap, corner);
    }
    let mut page = match gl.pixels.atlas.page.take() {
        Some(page) => page,
        None => Box::new(Page::new(gl)?),
    };
    let result = page.find(gl, &bitmap).and_then(|texel| {
        let span = |[x, y]: [f32; 2]| [[x, y], [x + width as f32, y + height as f32]];
        let (window, texels) = (span(corner), span(texel.map(|value| value as f32)));
        draw::pixel_rectangle(gl, PixelRectangle { window, texels, source: &page.view, kind: PixelSource::Bitmap })
    });
    gl.pixels.atlas.page = Some(page);
    result
}

fn draw_large(gl: &mut Context, bitmap: ClientImage, corner: [f32; 2]) -> Result<()> {
    let destination =
        Destination { corner: corner.map(f64::from), zoom: [1.0; 2], ..Destination::at_raster_position(gl)? };
    for (tile, placement) in destination.tiles(bitmap) {
        let [width, height, _] = tile.layout.size();
        let staged = scratch::upload(gl, format(), Plane::Color, [width, height], |texels| expand(&tile, texels))?;
        draw_fragments(gl, &staged.sampled(Plane::Color, false)?, PixelSource::Bitmap, placement)?;
    }
    Ok(())
}
