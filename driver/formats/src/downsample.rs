//! Making mipmaps on the CPU, for formats that a device cannot filter or render.

use std::ops::Range;

use crate::convert::{decode_rows, encode_rows};
use crate::{Plane, TexelFormat};

pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value.max(0.0) * 12.92 } else { 1.055 * value.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

/// Makes the levels of one plane that have `sizes`, from `texels`, which have the first. None is empty.
///
/// Each comes from the level before it as it was before encoding, so that errors do not add up. Colour and depth take
/// the mean of the texels covered; integers and stencil, for which a mean means nothing, take the first.
pub fn downsample(format: TexelFormat, plane: Plane, texels: &[u8], sizes: &[[u32; 3]]) -> Vec<Vec<u8>> {
    let steps = sizes.windows(2).map(|pair| (pair[0], pair[1]));
    if plane == Plane::Stencil || format.internal.is_integer() {
        let bytes = format.storage.texel_bytes(plane);
        let pick = |to| {
            let firsts = positions(to).filter_map(|position| covered_texels(position, sizes[0], to).next());
            firsts.flat_map(|first| &texels[first * bytes..][..bytes]).copied().collect()
        };
        return steps.map(|(_, to)| pick(to)).collect();
    }
    let mut values = decode(format, plane, texels, sizes[0]);
    let shrink = |(from, to)| {
        values =
            positions(to).map(|position| mean(covered_texels(position, from, to).map(|index| values[index]))).collect();
        encode(format, plane, &values, to)
    };
    steps.map(shrink).collect()
}

/// Linear colours, or depth in every channel.
fn decode(format: TexelFormat, plane: Plane, texels: &[u8], size: [u32; 3]) -> Vec<[f32; 4]> {
    if plane == Plane::Depth {
        let mut depths = vec![0.0; texels.len() / format.storage.texel_bytes(plane)];
        format.storage.decode_depths(texels, &mut depths);
        return depths.into_iter().map(|depth| [depth as f32; 4]).collect();
    }
    let mut colors = Vec::new();
    decode_rows(format, size, texels, |_, _, row| colors.extend_from_slice(row));
    apply_if_srgb(format, &mut colors, srgb_to_linear);
    colors
}

fn encode(format: TexelFormat, plane: Plane, values: &[[f32; 4]], size: [u32; 3]) -> Vec<u8> {
    let mut texels = vec![0; format.storage.image_bytes(plane, size)];
    if plane == Plane::Depth {
        let depths: Vec<f64> = values.iter().map(|value| value[0].into()).collect();
        format.storage.encode_depths(&depths, &mut texels);
    } else {
        let row = |y: u32, z: u32, row: &mut [[f32; 4]]| {
            row.copy_from_slice(&values[(z * size[1] + y) as usize * row.len()..][..row.len()]);
            apply_if_srgb(format, row, linear_to_srgb);
        };
        encode_rows(format, size, row, &mut texels);
    }
    texels
}

fn apply_if_srgb(format: TexelFormat, colors: &mut [[f32; 4]], curve: fn(f32) -> f32) {
    if format.storage.is_srgb() {
        colors.iter_mut().flat_map(|color| &mut color[..3]).for_each(|value| *value = curve(*value));
    }
}

fn positions([width, height, depth]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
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

fn mean(values: impl Iterator<Item = [f32; 4]>) -> [f32; 4] {
    let add =
        |(sum, count): ([f32; 4], f32), value: [f32; 4]| (std::array::from_fn(|i| sum[i] + value[i]), count + 1.0);
    let (sum, count) = values.fold(([0.0; 4], 0.0), add);
    sum.map(|sum| sum / count)
}
