//! Reading and writing the rows of an image in a program's memory.
//!
//! Each method converts one whole row, and must suit the image's [`PixelKind`](crate::PixelKind). None applies the
//! pixel transfer.

use std::borrow::Cow;

use crate::Layout;
use crate::codec::{DEPTH_24, Element, Scalar, load_word, store_word, to_unorm};

/// An image to unpack. `bytes` starts at the program's pointer and covers the layout's extent.
#[derive(Clone, Copy)]
pub struct ClientImage<'a> {
    pub layout: Layout,
    pub bytes: &'a [u8],
}

/// An image to pack. Only the bytes (or bits) of its pixels change.
pub struct ClientImageMut<'a> {
    pub layout: Layout,
    pub bytes: &'a mut [u8],
}

fn swap_words(bytes: &mut [u8], word: usize) {
    bytes.chunks_exact_mut(word).for_each(<[u8]>::reverse);
}

/// The byte and the mask of pixel `x` in a row of a bitmap.
fn bit(layout: &Layout, x: usize) -> (usize, u8) {
    let bit = layout.first_bit + x;
    (bit / 8, if layout.store.lsb_first { 1 << (bit % 8) } else { 0x80 >> (bit % 8) })
}

impl<'a> ClientImage<'a> {
    /// A row's bytes, in the machine's order.
    pub fn row(&self, y: u32, z: u32) -> Cow<'a, [u8]> {
        let mut row = Cow::Borrowed(&self.bytes[self.layout.row(y, z)]);
        if let Some(word) = self.layout.swapped_word() {
            swap_words(row.to_mut(), word);
        }
        row
    }

    pub fn read_colors(&self, y: u32, z: u32, colors: &mut [[f32; 4]]) {
        self.layout.format.codec.decode_colors(&self.row(y, z), colors);
    }

    pub fn read_integers(&self, y: u32, z: u32, pixels: &mut [[i64; 4]]) {
        self.layout.format.codec.decode_integers(&self.row(y, z), pixels);
    }

    pub fn read_depths(&self, y: u32, z: u32, depths: &mut [f64]) {
        let row = self.row(y, z);
        for (depth, bytes) in depths.iter_mut().zip(row.chunks_exact(self.layout.format.pixel_bytes())) {
            *depth = match self.layout.format.codec.element {
                Element::Array(scalar) => scalar.load_normalized(bytes),
                Element::Depth24Stencil8 => f64::from(load_word(bytes) >> 8) / f64::from(DEPTH_24),
                _ => Scalar::F32.load(bytes),
            };
        }
    }

    /// Reads colour indices, stencil values or the bits of a bitmap. Negative values wrap.
    pub fn read_indices(&self, y: u32, z: u32, indices: &mut [u32]) {
        let row = self.row(y, z);
        let size = self.layout.format.pixel_bytes();
        for (x, index) in indices.iter_mut().enumerate() {
            *index = match self.layout.format.codec.element {
                Element::Bit => {
                    let (byte, mask) = bit(&self.layout, x);
                    (row[byte] & mask != 0).into()
                }
                Element::Array(scalar) => scalar.load(&row[x * size..]) as i64 as u32,
                _ => load_word(&row[(x + 1) * size - 4..][..4]) & 0xFF,
            };
        }
    }
}

impl ClientImageMut<'_> {
    /// Lets `change` see a row's bytes in the machine's order.
    pub fn change_row(&mut self, y: u32, z: u32, change: impl FnOnce(&mut [u8])) {
        let row = &mut self.bytes[self.layout.row(y, z)];
        match self.layout.swapped_word() {
            None => change(row),
            Some(word) => {
                swap_words(row, word);
                change(row);
                swap_words(row, word);
            }
        }
    }

    /// Luminance is taken from red.
    pub fn write_colors(&mut self, y: u32, z: u32, colors: &[[f32; 4]]) {
        let codec = self.layout.format.codec;
        self.change_row(y, z, |row| codec.encode_colors(colors, row));
    }

    pub fn write_integers(&mut self, y: u32, z: u32, pixels: &[[i64; 4]]) {
        let codec = self.layout.format.codec;
        self.change_row(y, z, |row| codec.encode_integers(pixels, row));
    }

    /// Keeps the stencil part of combined pixels.
    pub fn write_depths(&mut self, y: u32, z: u32, depths: &[f64]) {
        let codec = self.layout.format.codec;
        self.change_row(y, z, |row| {
            for (&depth, bytes) in depths.iter().zip(row.chunks_exact_mut(codec.pixel_bytes())) {
                match codec.element {
                    Element::Array(scalar) => scalar.store_normalized(depth, bytes),
                    Element::Depth24Stencil8 => {
                        store_word(to_unorm(depth, DEPTH_24) << 8 | load_word(bytes) & 0xFF, bytes)
                    }
                    _ => Scalar::F32.store(depth, bytes),
                }
            }
        });
    }

    /// Writes colour indices, stencil values or bits, masked to fit the type. Keeps the depth of combined pixels.
    pub fn write_indices(&mut self, y: u32, z: u32, indices: &[u32]) {
        let layout = self.layout;
        let size = layout.format.pixel_bytes();
        self.change_row(y, z, |row| {
            for (x, &index) in indices.iter().enumerate() {
                let bytes = &mut row[x * size..][..size];
                match layout.format.codec.element {
                    Element::Bit => {
                        let (byte, mask) = bit(&layout, x);
                        row[byte] = if index & 1 == 1 { row[byte] | mask } else { row[byte] & !mask };
                    }
                    Element::Array(scalar) if scalar.is_float() => scalar.store((index as i32).into(), bytes),
                    Element::Array(scalar) => scalar.store((index & scalar.range().1 as u32).into(), bytes),
                    Element::Depth24Stencil8 => store_word(load_word(bytes) & !0xFF | index & 0xFF, bytes),
                    _ => store_word(index & 0xFF, &mut bytes[4..]),
                }
            }
        });
    }
}
