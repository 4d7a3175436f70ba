//! Making a smaller mipmap level on the CPU, for formats that a device cannot filter or render.

use std::ops::Range;

use crate::convert::{decode_rows, encode_rows};
use crate::{Plane, TexelFormat};

pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value.max(0.0) * 12.92 } else { 1.055 * value.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

/// Shrinks one plane of an image from `from` to `to`, neither empty. Colour and depth take the mean of the texels
/// that each new texel covers; integers and stencil, for which a mean means nothing, take the first.
pub fn downsample(format: TexelFormat, plane: Plane, texels: &[u8], from: [u32; 3], to: [u32; 3]) -> Vec<u8> {
    let storage = format.storage;
    let mut output = vec![0; storage.image_bytes(plane, to)];
    let covered = |position: [u32; 3]| covered_texels(position, from, to);
    let positions = (0..to[2]).flat_map(|z| (0..to[1]).flat_map(move |y| (0..to[0]).map(move |x| [x, y, z])));
    let texel_bytes = storage.texel_bytes(plane);
    if plane == Plane::Stencil || format.internal.is_integer() {
        for (position, texel) in positions.zip(output.chunks_exact_mut(texel_bytes)) {
            let first = covered(position).next().unwrap_or(0);
            texel.copy_from_slice(&texels[first * texel_bytes..][..texel_bytes]);
        }
    } else if plane == Plane::Depth {
        let mut depths = vec![0.0; texels.len() / texel_bytes];
        storage.decode_depths(texels, &mut depths);
        let means: Vec<f64> = positions.map(|position| mean(covered(position).map(|index| depths[index]))).collect();
        storage.encode_depths(&means, &mut output);
    } else {
        let convert = |colors: &mut [[f32; 4]], curve: fn(f32) -> f32| {
            if storage.is_srgb() {
                colors.iter_mut().flat_map(|color| &mut color[..3]).for_each(|value| *value = curve(*value));
            }
        };
        let mut colors = Vec::new();
        decode_rows(format, from, texels, |_, _, row| colors.extend_from_slice(row));
        convert(&mut colors, srgb_to_linear);
        let row = |y, z, row: &mut [[f32; 4]]| {
            for (x, color) in (0..).zip(row.iter_mut()) {
                *color = std::array::from_fn(|channel| {
                    mean(covered([x, y, z]).map(|index| colors[index][channel].into())) as f32
                });
            }
            convert(row, linear_to_srgb);
        };
        encode_rows(format, to, row, &mut output);
    }
    output
}

/// The numbers of the texels of the large image that lie under `position` of the small one.
fn covered_texels(position: [u32; 3], from: [u32; 3], to: [u32; 3]) -> impl Iterator<Item = usize> {
    let span = move |axis: usize| -> Range<usize> {
        let edge = |index: u32| index as usize * from[axis] as usize / to[axis] as usize;
        edge(position[axis])..edge(position[axis] + 1)
    };
    let (width, height) = (from[0] as usize, from[1] as usize);
    span(2).flat_map(move |z| span(1).flat_map(move |y| span(0).map(move |x| (z * height + y) * width + x)))
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
