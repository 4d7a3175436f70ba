//! Copies between images: by a transfer where the bits stay as they are, and otherwise by a draw.

use formats::Plane;
use gpu::Rect;

use super::{AttachedImage, Placement, Stretch, quad, scratch};
use crate::prelude::*;
use crate::textures::gpu_format;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub linear: bool,
    /// Decode and encode sRGB formats.
    pub srgb: bool,
}

/// Copies a rectangle to `corner` without scaling. Formats and sample counts may differ.
pub fn copy(
    gl: &mut Context,
    source: &AttachedImage,
    destination: &AttachedImage,
    plane: Plane,
    from: Rect,
    corner: [i32; 2],
) -> Result<()> {
    let shift = Stretch::zoomed(from, corner.map(f64::from), [1.0; 2]);
    stretch(gl, source, destination, &[plane], shift, Rect::covering(destination.size), Options::default())
}

/// Copies between the first layers, inside `bounds`. Pixels whose source is outside its image keep their values.
pub fn stretch(
    gl: &mut Context,
    source: &AttachedImage,
    destination: &AttachedImage,
    planes: &[Plane],
    stretch: Stretch,
    bounds: Rect,
    options: Options,
) -> Result<()> {
    let Some(placement) = stretch.place(source.size, bounds.clipped_to(destination.size)) else { return Ok(()) };
    let (source, destination) = (&source.only_layer(0), &destination.only_layer(0));
    if let Some(from) = placement.as_translation().filter(|_| keeps_bits(source, destination, planes, options.srgb)) {
        let from = source.region(source.format.storage.planes(), from);
        let to = [placement.pixels.x as u32, placement.pixels.y as u32, destination.layer];
        if source.samples() == destination.samples() {
            return Ok(gl.gpu()?.copy_image(&source.image, &from, &destination.image, destination.mip, to)?);
        }
        if destination.samples() == 1 && source.image.desc().format == destination.image.desc().format {
            return Ok(gl.gpu()?.resolve(&source.image, &from, &destination.image, destination.mip, to)?);
        }
    }

    let can_filter = gl.device.format_features(gpu_format(source.format.storage)).contains(gpu::FormatFeatures::FILTER);
    let linear = options.linear && can_filter && placement.step.map(f64::abs) != [1.0; 2];
    let samples = if source.samples() == destination.samples() { source.samples() } else { 1 };
    let (source, placement) = if samples == source.samples() && source.is_2d() && source.image != destination.image {
        (source.clone(), placement)
    } else {
        staged(gl, source, placement, samples)?
    };
    for &plane in planes {
        let output = quad::Output::replacing(plane);
        quad::Copy { source: &source, destination, placement, output, linear, srgb: options.srgb }.draw(gl)?;
    }
    Ok(())
}

/// A copy of the texels that `placement` takes, which can be sampled while the original is drawn to.
pub fn staged(
    gl: &mut Context,
    source: &AttachedImage,
    placement: Placement,
    samples: u32,
) -> Result<(AttachedImage, Placement)> {
    let part = placement.texels(source.size);
    Ok((scratch::copy_of(gl, source, part, samples)?, placement.within(part)))
}

/// Whether copying whole texels, bit for bit, copies exactly these planes.
fn keeps_bits(source: &AttachedImage, destination: &AttachedImage, planes: &[Plane], srgb: bool) -> bool {
    let (from, to) = (source.format, destination.format);
    let is_stored_alike = from.storage == to.storage || !srgb && from.storage.linear() == to.storage.linear();
    let has_channels = from.base().stored().into_iter().zip(to.base().stored()).all(|(has, needs)| has || !needs);
    is_stored_alike && has_channels && to.base().planes() == planes
}
