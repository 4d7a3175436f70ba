//! The framebuffer that is drawn to, in the form that a draw needs.

use arrayvec::ArrayVec;
use formats::{BaseFormat, Class, Storage};

use super::points::{self, Point, Side};
use super::{AttachedImage, extent};
use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

#[derive(Clone, Debug)]
pub struct DrawTarget {
    pub render: gpu::RenderTarget,
    /// Beside `render.colors`.
    pub colors: [Option<ColorTarget>; DRAW_BUFFERS],
    /// 0 if there is no depth buffer, even where `render.depth_stencil` has such an aspect. So too for stencil.
    pub depth_bits: u8,
    pub stencil_bits: u8,
    /// Each pair of colour attachments holds the bit planes of an index buffer.
    pub color_index: bool,
    /// The device can blend every attachment that OpenGL does.
    pub blends_on_device: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorTarget {
    pub class: Class,
    pub base: BaseFormat,
    pub storage: Storage,
    pub blends_on_device: bool,
    /// The draw buffer, which picks the fragment output, the write mask and the blending.
    pub output: u8,
}

impl ColorTarget {
    /// Whether the image's alpha means anything.
    pub fn has_alpha(self) -> bool {
        self.base.stored()[3]
    }
}

/// The images that drawing writes to.
pub(crate) struct DrawImages {
    /// By attachment of the render pass, each after the index of its draw buffer.
    pub colors: ArrayVec<Option<(u8, AttachedImage)>, DRAW_BUFFERS>,
    pub depth: Option<AttachedImage>,
    pub stencil: Option<AttachedImage>,
}

impl DrawImages {
    /// The framebuffer must be complete.
    pub fn find(gl: &mut Context) -> Result<Self> {
        let mut colors = ArrayVec::new();
        for (output, point) in points::drawn_points(gl) {
            let Some(image) = points::image(gl, Side::Draw, point)? else { continue };
            if points::is_indexed(gl, Side::Draw) {
                colors.extend([0, 1].map(|nibble| Some((output, image.only_layer(nibble)))));
            } else {
                // Dual-source blending and alpha to coverage look at attachment 0, so each output keeps its number.
                colors.extend((colors.len()..output.into()).map(|_| None));
                colors.push(Some((output, image)));
            }
        }
        let depth = points::image(gl, Side::Draw, Point::Depth)?;
        Ok(Self { colors, depth, stencil: points::image(gl, Side::Draw, Point::Stencil)? })
    }

    pub fn all(&self) -> impl Iterator<Item = &AttachedImage> {
        self.colors.iter().flatten().map(|(_, image)| image).chain(&self.depth).chain(&self.stencil)
    }

    /// One layer of each image that has so many.
    pub fn only_layer(&self, layer: u32) -> Self {
        let pick = |image: &AttachedImage| (layer < image.layers).then(|| image.only_layer(layer));
        Self {
            colors: self
                .colors
                .iter()
                .map(|color| color.as_ref().and_then(|(i, image)| Some((*i, pick(image)?))))
                .collect(),
            depth: self.depth.as_ref().and_then(pick),
            stencil: self.stencil.as_ref().and_then(pick),
        }
    }

    pub fn render_target(&self, extent: super::Extent, srgb: bool) -> Result<gpu::RenderTarget> {
        let mut target = gpu::RenderTarget {
            // Another thread may have changed an image since the extent was found.
            size: self.all().fold(extent.size, |size, image| [size[0].min(image.size[0]), size[1].min(image.size[1])]),
            layers: extent.layers,
            samples: extent.samples.max(1),
            depth_stencil: self
                .depth
                .as_ref()
                .or(self.stencil.as_ref())
                .map(|image| image.attachment(false))
                .transpose()?,
            ..Default::default()
        };
        for (view, color) in target.colors.iter_mut().zip(&self.colors) {
            *view = color.as_ref().map(|(_, image)| image.attachment(srgb)).transpose()?;
        }
        Ok(target)
    }
}

/// Good until `Dirty::FRAMEBUFFER` is marked, the share group changes, or the draw buffers or `GL_FRAMEBUFFER_SRGB` do.
pub fn draw_target(gl: &mut Context) -> Result<DrawTarget> {
    let extent = extent(gl, Side::Draw)?;
    let images = DrawImages::find(gl)?;
    let render = images.render_target(extent, gl.state.color.srgb)?;
    let describe = |slot: usize| {
        let (output, image) = images.colors.get(slot)?.as_ref()?;
        let features = gl.device.format_features(render.colors[slot].as_ref()?.desc().format);
        Some(ColorTarget {
            class: image.format.class(),
            base: image.format.base(),
            storage: image.format.storage,
            blends_on_device: features.contains(gpu::FormatFeatures::BLEND),
            output: *output,
        })
    };
    let colors: [Option<ColorTarget>; DRAW_BUFFERS] = std::array::from_fn(describe);
    Ok(DrawTarget {
        render,
        colors,
        blends_on_device: colors.iter().flatten().all(|color| color.blends_on_device || color.class.is_integer()),
        depth_bits: images.depth.as_ref().map_or(0, |image| image.format.bits().depth),
        stencil_bits: images.stencil.as_ref().map_or(0, |image| image.format.bits().stencil),
        color_index: points::is_indexed(gl, Side::Draw),
    })
}

/// The part of a framebuffer of this size that the scissor test lets through.
pub fn scissored(gl: &Context, size: [u32; 2]) -> gpu::Rect {
    let crate::state::Rect { x, y, width, height } = gl.state.scissor.rect;
    if gl.state.scissor.test {
        gpu::Rect { x, y, width: width as u32, height: height as u32 }.clipped_to(size)
    } else {
        gpu::Rect::covering(size)
    }
}
