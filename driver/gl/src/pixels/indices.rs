//! Colour index buffers, whose two RGBA layers hold one bit in each channel.

use formats::Plane;

use crate::framebuffers::AttachedImage;
use crate::prelude::*;

pub fn read(gl: &mut Context, image: &AttachedImage, rect: gpu::Rect) -> Result<Vec<u32>> {
    let nibble = |texel: &[u8]| texel.iter().rev().fold(0, |bits, channel| bits << 1 | u32::from(channel >> 7));
    Ok(gl.gpu()?.read_image(&image.image, &image.region(&[Plane::Color], rect), |texels| {
        let (low, high) = texels.split_at(texels.len() / 2);
        low.chunks_exact(4).zip(high.chunks_exact(4)).map(|(low, high)| nibble(low) | nibble(high) << 4).collect()
    })?)
}

pub fn write(gl: &mut Context, image: &AttachedImage, rect: gpu::Rect, indices: &[u32]) -> Result<()> {
    let nibbles = [0, 4].into_iter().flat_map(|shift| indices.iter().map(move |index| index >> shift));
    let channels = nibbles.flat_map(|nibble| [1, 2, 4, 8].map(|bit| if nibble & bit == 0 { 0 } else { u8::MAX }));
    Ok(gl.gpu()?.write_image_with(&image.image, &image.region(&[Plane::Color], rect), |texels| {
        texels.iter_mut().zip(channels).for_each(|(texel, channel)| *texel = channel);
    })?)
}
