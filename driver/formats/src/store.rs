//! Where the pixels of an image lie in a program's memory.

use std::ops::Range;

use scoria_abi::GLenum;

use crate::{ClientFormat, PixelKind, TexelFormat};

/// The `glPixelStore` parameters for one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelStore {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    /// `GL_PACK_INVERT_MESA`: the top row comes first.
    pub invert: bool,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    pub alignment: u32,
}

impl PixelStore {
    /// Rows that follow each other without padding.
    pub const TIGHT: Self = Self {
        swap_bytes: false,
        lsb_first: false,
        invert: false,
        row_length: 0,
        image_height: 0,
        skip_pixels: 0,
        skip_rows: 0,
        skip_images: 0,
        alignment: 1,
    };
}

impl Default for PixelStore {
    fn default() -> Self {
        Self { alignment: 4, ..Self::TIGHT }
    }
}

/// An image's place in memory, measured from the pointer that the program gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub format: ClientFormat,
    pub(crate) store: PixelStore,
    size: [u32; 3],
    start: usize,
    /// In a bitmap, the first pixel's place in the first byte of each row.
    pub(crate) first_bit: usize,
    row_stride: usize,
    image_stride: usize,
    extent: usize,
}

impl Layout {
    /// `dimensions` is that of the command; the image parameters apply only to 3. None if the extent overflows.
    pub fn new(store: &PixelStore, dimensions: u32, format: ClientFormat, size: [u32; 3]) -> Option<Self> {
        // No product of these 32-bit factors reaches 128 bits.
        let or_else = |value: u32, default: u32| u128::from(if value > 0 { value } else { default });
        let pixel_bits = if format.is_bitmap() { 1 } else { 8 * format.pixel_bytes() as u128 };
        let row_bytes = (or_else(store.row_length, size[0]) * pixel_bits).div_ceil(8);
        let row_stride = row_bytes.next_multiple_of(store.alignment.max(1).into());
        let (image_height, skip_images) =
            if dimensions == 3 { (store.image_height, store.skip_images) } else { (0, 0) };
        let image_stride = row_stride * or_else(image_height, size[1]);
        let skipped_bits = u128::from(store.skip_pixels) * pixel_bits;
        let start =
            u128::from(skip_images) * image_stride + u128::from(store.skip_rows) * row_stride + skipped_bits / 8;
        let extent = match size.map(u128::from) {
            [width, height, depth] if !size.contains(&0) => {
                let last_row = start + (depth - 1) * image_stride + (height - 1) * row_stride;
                last_row + (skipped_bits % 8 + width * pixel_bits).div_ceil(8)
            }
            _ => 0,
        };
        // A stride that a row really uses is no larger than the extent.
        let bounded = |value: u128| value.min(extent) as usize;
        isize::try_from(extent).is_ok().then(|| Self {
            format,
            store: *store,
            size,
            start: bounded(start),
            first_bit: (skipped_bits % 8) as usize,
            row_stride: bounded(row_stride),
            image_stride: bounded(image_stride),
            extent: extent as usize,
        })
    }

    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    /// The number of bytes from the pointer to the end of the last pixel.
    pub fn extent(&self) -> usize {
        self.extent
    }

    /// The box of `size` at `offset`, which must lie inside the image, measured from the same pointer.
    pub fn crop(&self, offset: [u32; 3], size: [u32; 3]) -> Self {
        debug_assert!((0..3).all(|axis| offset[axis] + size[axis] <= self.size[axis]));
        let first_row = if self.store.invert { self.size[1] - offset[1] - size[1] } else { offset[1] };
        let bits = self.first_bit + offset[0] as usize * self.pixel_bits();
        let start =
            self.start + offset[2] as usize * self.image_stride + first_row as usize * self.row_stride + bits / 8;
        Self { size, start, first_bit: bits % 8, ..*self }
    }

    /// The bytes of row `y`, counted from the bottom, of image `z`.
    pub fn row(&self, y: u32, z: u32) -> Range<usize> {
        let y = if self.store.invert { self.size[1] - 1 - y } else { y };
        let start = self.start + z as usize * self.image_stride + y as usize * self.row_stride;
        start..start + (self.first_bit + self.size[0] as usize * self.pixel_bits()).div_ceil(8)
    }

    /// The `(y, z)` of every row that has pixels, in the order of a tightly packed image.
    pub fn rows(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let [_, height, depth] = if self.size.contains(&0) { [0; 3] } else { self.size };
        (0..depth).flat_map(move |z| (0..height).map(move |y| (y, z)))
    }

    /// If a device can copy the pixels as texels of `format`: their offset, and the row length and image height.
    pub fn as_texels(&self, format: TexelFormat) -> Option<(usize, [u32; 2])> {
        let is_same = matches!(self.format.kind, PixelKind::Color | PixelKind::Integer)
            && !format.storage.is_compressed()
            && format.storage.class() == format.class()
            && format.storage.codec() == self.format.codec
            && self.swapped_word().is_none();
        if !is_same || self.store.invert || self.extent == 0 {
            return None;
        }
        let whole = |bytes: usize, unit: usize, least: u32| {
            u32::try_from(bytes / unit).ok().filter(|&count| bytes.is_multiple_of(unit) && count >= least)
        };
        let [width, height, depth] = self.size;
        let is_one_row = height == 1 && depth == 1;
        let row_length = if is_one_row { width } else { whole(self.row_stride, self.format.pixel_bytes(), width)? };
        let image_height = if depth == 1 { height } else { whole(self.image_stride, self.row_stride, height)? };
        Some((self.start, [row_length, image_height]))
    }

    /// The size of the words whose bytes are in reverse order, if any are.
    pub(crate) fn swapped_word(&self) -> Option<usize> {
        Some(self.format.element_bytes()).filter(|&bytes| self.store.swap_bytes && bytes > 1)
    }

    fn pixel_bits(&self) -> usize {
        (8 * self.format.pixel_bytes()).max(1)
    }
}

/// The number of bytes from a pointer to the end of its image. None for a bad format, type or size.
pub fn byte_extent(
    store: &PixelStore,
    dimensions: u32,
    format: GLenum,
    type_: GLenum,
    size: [i32; 3],
) -> Option<usize> {
    let [width, height, depth] = size.map(|length| u32::try_from(length).ok());
    let format = ClientFormat::new(format, type_).ok()?;
    Some(Layout::new(store, dimensions, format, [width?, height?, depth?])?.extent)
}
