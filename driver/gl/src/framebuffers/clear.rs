//! Clears: Vulkan's own where whole texels change, and a draw where a write mask splits them.

use formats::{Class, TexelFormat};

use super::points::{self, Point, Side};
use super::{DrawImages, Extent, extent, quad, scissored};
use crate::prelude::*;
use crate::queries;
use crate::state::DRAW_BUFFERS;

/// The values to clear to, before masks and clamping.
#[derive(Default)]
pub struct Values {
    /// By draw buffer: the bits of floats or integers, as the buffer's class has it. An index is a float in red.
    pub colors: [Option<[u32; 4]>; DRAW_BUFFERS],
    pub depth: Option<f32>,
    pub stencil: Option<i32>,
    pub accumulation: Option<[f32; 4]>,
}

pub fn clear(gl: &mut Context, values: &Values) -> Result<()> {
    if let Some(surface) = gl.framebuffers.drawn_surface() {
        surface.heed_resize_hint();
    }
    let extent = extent(gl, Side::Draw)?;
    let rect = scissored(gl, extent.size);
    if rect.is_empty() || gl.state.ungrouped.rasterizer_discard || !queries::condition_passes(gl) {
        return Ok(());
    }
    if rect == gpu::Rect::covering(extent.size) {
        discard_overwritten_back(gl, values);
    }
    let images = DrawImages::find(gl)?;
    let most_layers = images.all().map(|image| image.layers).max().unwrap_or(1);
    let (whole, masked) = split(gl, &images, values);
    if most_layers == 1 || most_layers == extent.layers && masked.is_none() {
        clear_images(gl, &images, extent, rect, &whole, masked.as_ref())?;
    } else {
        for images in (0..most_layers).map(|layer| images.only_layer(layer)) {
            let (whole, masked) = split(gl, &images, values);
            clear_images(gl, &images, Extent { layers: 1, ..extent }, rect, &whole, masked.as_ref())?;
        }
    }
    if let Some(value) = values.accumulation
        && let Some(image) = points::accumulation_image(gl)?
    {
        let mut clear = gpu::Clear::default();
        clear.colors[0] = Some(gpu::ClearColor::Float(value));
        gl.gpu()?.clear(&image.render_target(false)?, Some(rect), &clear)?;
    }
    Ok(())
}

/// A back buffer that is about to lose all its pixels does not need the last frame's.
fn discard_overwritten_back(gl: &Context, values: &Values) {
    let Some(surface) = gl.framebuffers.drawn_surface() else {
        return;
    };
    let format = surface.format().color_format();
    let is_overwritten = |&(buffer, point): &(u8, Point)| {
        let is_whole = |nibble| write_mask(gl, buffer, nibble, format) == 0xF;
        point == Point::BACK && values.colors[usize::from(buffer)].is_some() && is_whole(0) && is_whole(1)
    };
    if points::drawn_points(gl).iter().any(is_overwritten) {
        surface.discard_back();
    }
}

fn clear_images(
    gl: &mut Context,
    images: &DrawImages,
    extent: Extent,
    rect: gpu::Rect,
    whole: &gpu::Clear,
    masked: Option<&quad::Fill>,
) -> Result<()> {
    let target = images.render_target(extent, gl.state.color.srgb)?;
    if *whole != gpu::Clear::default() {
        gl.gpu()?.clear(&target, Some(rect).filter(|&rect| rect != gpu::Rect::covering(target.size)), whole)?;
    }
    masked.map_or(Ok(()), |fill| fill.draw(gl, &target, rect))
}

/// The channels to write; 0xF if all that the format has are among them.
fn write_mask(gl: &Context, buffer: u8, nibble: usize, format: TexelFormat) -> u8 {
    let mask = if points::is_indexed(gl, Side::Draw) {
        (gl.state.color.index_mask >> (4 * nibble)) as u8
    } else {
        quad::channel_bits(gl.state.color.masks[usize::from(buffer)])
    };
    let stored = quad::channel_bits(format.base().stored());
    if mask & stored == stored { 0xF } else { mask & stored }
}

/// Sorts the values into those that replace whole texels and those that do not.
fn split(gl: &Context, images: &DrawImages, values: &Values) -> (gpu::Clear, Option<quad::Fill>) {
    let (mut whole, mut masked) = (gpu::Clear::default(), None::<quad::Fill>);
    for (slot, color) in images.colors.iter().enumerate() {
        let Some((buffer, image)) = color else { continue };
        let Some(bits) = values.colors[usize::from(*buffer)] else { continue };
        let value = if points::is_indexed(gl, Side::Draw) {
            let nibble = f32::from_bits(bits[0]) as i64 >> (4 * (slot % 2));
            gpu::ClearColor::Float([0, 1, 2, 3].map(|bit| (nibble >> bit & 1) as f32))
        } else {
            color_value(image.format, bits)
        };
        match write_mask(gl, *buffer, slot % 2, image.format) {
            0 => {}
            0xF => whole.colors[slot] = Some(value),
            write_mask => {
                masked.get_or_insert_default().colors[slot] =
                    Some((value, gpu::ColorOutput { blend: None, write_mask }));
            }
        }
    }
    if images.depth.is_some() && gl.state.depth.write {
        whole.depth = values.depth.map(|depth| if depth > 0.0 { depth.min(1.0) } else { 0.0 });
    }
    if let Some(value) = values.stencil.filter(|_| images.stencil.is_some()) {
        match gl.state.stencil.front().write_mask as u8 {
            0 => {}
            u8::MAX => whole.stencil = Some(value as u8),
            mask => masked.get_or_insert_default().stencil = Some((value as u8, mask)),
        }
    }
    (whole, masked)
}

/// The value clamped to the format's range, with (0, 0, 0, 1) in the channels that it lacks.
fn color_value(format: TexelFormat, bits: [u32; 4]) -> gpu::ClearColor {
    fn hidden<T: From<u8>>(format: TexelFormat, value: [T; 4]) -> [T; 4] {
        let mut pixels = [value];
        format.base().hide_unused(&mut pixels);
        let [value] = pixels;
        value
    }
    let floats = hidden(format, bits.map(f32::from_bits));
    let largest = format.storage.color_bits().map(|width| u32::MAX.unbounded_shr(32 - u32::from(width)));
    match format.class() {
        Class::Unorm => gpu::ClearColor::Float(floats.map(|value| value.clamp(0.0, 1.0))),
        Class::Snorm => gpu::ClearColor::Float(floats.map(|value| value.clamp(-1.0, 1.0))),
        Class::Float => gpu::ClearColor::Float(floats),
        Class::Uint => gpu::ClearColor::Uint(hidden(format, std::array::from_fn(|i| bits[i].min(largest[i])))),
        Class::Int => {
            let clamp = |i: usize| (bits[i] as i32).clamp(!(largest[i] >> 1) as i32, (largest[i] >> 1) as i32);
            gpu::ClearColor::Int(hidden(format, std::array::from_fn(clamp)))
        }
    }
}
