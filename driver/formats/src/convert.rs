//! Whole images, between a program's memory and tightly packed texels.
//!
//! The caller has checked that the two formats suit each other: integer with integer, depth with depth, and so on.

use crate::codec::Component;
use crate::shuffle::Shuffle;
use crate::storage::Encoding;
use crate::{Class, ClientImage, ClientImageMut, PixelKind, Plane, TexelFormat, Transfer};

/// The ways in which reading a framebuffer differs from reading a texture.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readback {
    /// Clamp colours to 0..1, even for types that could hold more.
    pub clamp: bool,
    /// Luminance is the sum of red, green and blue, and not red alone.
    pub sum_luminance: bool,
}

/// Unpacks `image`, applies `transfer`, and fills one plane of an image of the same size.
pub fn upload(image: &ClientImage, transfer: &Transfer, format: TexelFormat, plane: Plane, texels: &mut [u8]) {
    let (layout, storage) = (image.layout, format.storage);
    if layout.size().contains(&0) {
        return;
    }
    let width = layout.size()[0] as usize;
    let mut indices = Vec::new();
    let row = |y, z, colors: &mut [[f32; 4]]| unpack_colors(image, transfer, (y, z), &mut indices, colors);
    if storage.is_compressed() {
        return encode_rows(format, layout.size(), row, texels);
    }
    let rows = layout.rows().zip(texels.chunks_exact_mut(width * storage.texel_bytes(plane)));
    let kind = layout.format.kind;
    match plane {
        Plane::Depth => {
            let mut depths = vec![0.0; width];
            for ((y, z), texels) in rows {
                image.read_depths(y, z, &mut depths);
                transfer.apply_to_depths(&mut depths);
                storage.encode_depths(&depths, texels);
            }
        }
        Plane::Stencil => {
            let mut stencils = vec![0; width];
            for ((y, z), texels) in rows {
                image.read_indices(y, z, &mut stencils);
                transfer.apply_to_stencils(&mut stencils);
                texels.iter_mut().zip(&stencils).for_each(|(texel, &stencil)| *texel = stencil as u8);
            }
        }
        Plane::Color => {
            let is_integer = kind == PixelKind::Integer;
            let is_unchanged = is_integer || (kind == PixelKind::Color && !transfer.changes_colors());
            let shuffle = Shuffle::new(layout.format.codec, storage.codec(), format.base().stored(), is_integer);
            if let Some(shuffle) = shuffle.filter(|_| is_unchanged && storage.class() == format.class()) {
                rows.for_each(|((y, z), texels)| shuffle.run(&image.row(y, z), texels));
            } else if is_integer {
                let mut pixels = vec![[0; 4]; width];
                for ((y, z), texels) in rows {
                    image.read_integers(y, z, &mut pixels);
                    format.base().hide_unused(&mut pixels);
                    storage.encode_integers(&pixels, texels);
                }
            } else {
                encode_rows(format, layout.size(), row, texels);
            }
        }
    }
}

fn unpack_colors(
    image: &ClientImage,
    transfer: &Transfer,
    (y, z): (u32, u32),
    indices: &mut Vec<u32>,
    colors: &mut [[f32; 4]],
) {
    if image.layout.format.kind == PixelKind::Index {
        indices.resize(colors.len(), 0);
        image.read_indices(y, z, indices);
        transfer.indices_to_colors(indices, colors);
    } else {
        image.read_colors(y, z, colors);
        transfer.apply_to_colors(colors);
    }
}

/// Decodes one plane of an image of the same size as `image`, applies `transfer`, and packs it. Depth and stencil
/// together take a call for each.
pub fn download(
    format: TexelFormat,
    plane: Plane,
    texels: &[u8],
    transfer: &Transfer,
    readback: Readback,
    image: &mut ClientImageMut,
) {
    let (layout, storage) = (image.layout, format.storage);
    if layout.size().contains(&0) {
        return;
    }
    let width = layout.size()[0] as usize;
    let rows = layout.rows().zip(texels.chunks_exact(width * storage.texel_bytes(plane)));
    match plane {
        Plane::Depth => {
            let mut depths = vec![0.0; width];
            for ((y, z), texels) in rows {
                storage.decode_depths(texels, &mut depths);
                transfer.apply_to_depths(&mut depths);
                if format.class() != Class::Float {
                    depths.iter_mut().for_each(|depth| *depth = depth.clamp(0.0, 1.0));
                }
                image.write_depths(y, z, &depths);
            }
        }
        Plane::Stencil => {
            let mut stencils = vec![0; width];
            for ((y, z), texels) in rows {
                stencils.iter_mut().zip(texels).for_each(|(stencil, &texel)| *stencil = texel.into());
                transfer.apply_to_stencils(&mut stencils);
                image.write_indices(y, z, &stencils);
            }
        }
        Plane::Color => {
            let is_integer = layout.format.kind == PixelKind::Integer;
            let sums = readback.sum_luminance && layout.format.codec.components.contains(&Component::Luminance);
            let clamps = readback.clamp && storage.class() != Class::Unorm;
            let is_unchanged =
                !sums && !storage.is_compressed() && (is_integer || !(clamps || transfer.changes_colors()));
            let shuffle = || Shuffle::new(storage.codec(), layout.format.codec, format.base().stored(), is_integer);
            if let Some(shuffle) = is_unchanged.then(shuffle).flatten() {
                rows.for_each(|((y, z), texels)| image.change_row(y, z, |row| shuffle.run(texels, row)));
            } else if is_integer {
                let mut pixels = vec![[0; 4]; width];
                for ((y, z), texels) in rows {
                    storage.decode_integers(texels, &mut pixels);
                    format.base().hide_unused(&mut pixels);
                    if sums {
                        pixels.iter_mut().for_each(|pixel| pixel[0] += pixel[1] + pixel[2]);
                    }
                    image.write_integers(y, z, &pixels);
                }
            } else {
                decode_rows(format, layout.size(), texels, |y, z, colors| {
                    transfer.apply_to_colors(colors);
                    if sums {
                        colors.iter_mut().for_each(|color| color[0] += color[1] + color[2]);
                    }
                    if readback.clamp {
                        colors.as_flattened_mut().iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
                    }
                    image.write_colors(y, z, colors);
                });
            }
        }
    }
}

/// Turns the blocks of an image that is not empty into texels of [`Storage::decompressed`](crate::Storage::decompressed).
pub fn decompress(format: TexelFormat, size: [u32; 3], blocks: &[u8], texels: &mut [u8]) {
    let storage = format.storage.decompressed();
    let row_bytes = storage.image_bytes(Plane::Color, [size[0], 1, 1]);
    decode_rows(format, size, blocks, |y, z, colors| {
        storage.encode_colors(colors, &mut texels[(z * size[1] + y) as usize * row_bytes..]);
    });
}

/// The `(y, z)` and the number of rows of each run of rows that is stored together, and the size of one.
fn strips(format: TexelFormat, [width, height, depth]: [u32; 3]) -> (impl Iterator<Item = (u32, u32, u32)>, usize) {
    let step = if format.storage.is_compressed() { 4 } else { 1 };
    let strips =
        (0..depth).flat_map(move |z| (0..height).step_by(step as usize).map(move |y| (y, z, step.min(height - y))));
    (strips, format.storage.image_bytes(Plane::Color, [width, 1, 1]))
}

/// Encodes the colours that `row` gives for each `(y, z)` of an image that is not empty.
pub(crate) fn encode_rows(
    format: TexelFormat,
    size: [u32; 3],
    mut row: impl FnMut(u32, u32, &mut [[f32; 4]]),
    texels: &mut [u8],
) {
    let width = size[0] as usize;
    let (strips, strip_bytes) = strips(format, size);
    let mut colors = Vec::new();
    for ((y, z, rows), texels) in strips.zip(texels.chunks_exact_mut(strip_bytes)) {
        colors.resize(width * rows as usize, [0.0; 4]);
        (y..).zip(colors.chunks_exact_mut(width)).for_each(|(y, colors)| row(y, z, colors));
        format.base().hide_unused(&mut colors);
        if format.storage.class() != format.class() {
            // Floating-point storage stands in for a normalised format.
            let least = if format.class() == Class::Snorm { -1.0 } else { 0.0 };
            colors.as_flattened_mut().iter_mut().for_each(|value| *value = value.clamp(least, 1.0));
        }
        match format.storage.encoding() {
            Encoding::Blocks(block) => block.encode_strip(&colors, width, texels),
            _ => format.storage.encode_colors(&colors, texels),
        }
    }
}

/// Gives `row` the colours of each `(y, z)` of an image that is not empty.
pub(crate) fn decode_rows(
    format: TexelFormat,
    size: [u32; 3],
    texels: &[u8],
    mut row: impl FnMut(u32, u32, &mut [[f32; 4]]),
) {
    let width = size[0] as usize;
    let (strips, strip_bytes) = strips(format, size);
    let mut colors = Vec::new();
    for ((y, z, rows), texels) in strips.zip(texels.chunks_exact(strip_bytes)) {
        colors.resize(width * rows as usize, [0.0; 4]);
        match format.storage.encoding() {
            Encoding::Blocks(block) => block.decode_strip(texels, width, &mut colors),
            _ => format.storage.decode_colors(texels, &mut colors),
        }
        format.base().hide_unused(&mut colors);
        (y..).zip(colors.chunks_exact_mut(width)).for_each(|(y, colors)| row(y, z, colors));
    }
}
