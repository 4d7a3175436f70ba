//! An image as a framebuffer sees it.

use formats::{Plane, TexelFormat};

use crate::prelude::*;
use crate::textures::{aspect, gpu_format};

/// What can be said of an attached image without touching the device.
#[derive(Clone, Copy, Debug)]
pub struct ImageInfo {
    pub format: TexelFormat,
    pub size: [u32; 2],
    /// As GL counts them: 0 without multisampling.
    pub samples: u32,
    pub fixed_sample_locations: bool,
    /// Present for a layered attachment.
    pub layers: Option<u32>,
}

/// A run of layers in one level of a device image.
#[derive(Clone, Debug)]
pub struct AttachedImage {
    pub image: gpu::Image,
    pub mip: u32,
    pub layer: u32,
    pub layers: u32,
    pub size: [u32; 2],
    pub format: TexelFormat,
}

impl AttachedImage {
    /// All of a 2D image that has one level.
    pub fn whole(image: gpu::Image, format: TexelFormat) -> Self {
        let [width, height, layers] = image.desc().size;
        Self { image, mip: 0, layer: 0, layers, size: [width, height], format }
    }

    /// 1 without multisampling.
    pub fn samples(&self) -> u32 {
        self.image.desc().samples
    }

    /// One of the layers, counted from the first that is attached.
    pub fn only_layer(&self, layer: u32) -> Self {
        Self { layer: self.layer + layer, layers: 1, ..self.clone() }
    }

    /// `rect` must lie inside the image.
    pub fn region(&self, planes: &[Plane], rect: gpu::Rect) -> gpu::Region {
        gpu::Region {
            level: self.mip,
            aspects: planes.iter().copied().map(aspect).collect(),
            offset: [rect.x as u32, rect.y as u32, self.layer],
            size: [rect.width, rect.height, self.layers],
        }
    }

    /// `srgb` encodes what is drawn, if the format is an sRGB one.
    pub fn attachment(&self, srgb: bool) -> Result<gpu::ImageView> {
        Ok(self.image.attachment(self.view_format(srgb), self.mip, self.layer..self.layer + self.layers)?)
    }

    /// A target with this image alone.
    pub fn render_target(&self, srgb: bool) -> Result<gpu::RenderTarget> {
        Ok(gpu::RenderTarget::of(&self.attachment(srgb)?))
    }

    /// Whether [`AttachedImage::sampled`] can make a view of it.
    pub fn is_2d(&self) -> bool {
        matches!(self.image.desc().kind, gpu::ImageKind::D2 | gpu::ImageKind::Cube)
    }

    /// A view of the first layer, in which channels that the format lacks read as (0, 0, 0, 1).
    pub fn sampled(&self, plane: Plane, srgb: bool) -> Result<gpu::ImageView> {
        use gpu::Swizzle::{self, One, Zero};
        let stored = if plane == Plane::Color { self.format.base().stored() } else { [true; 4] };
        Ok(self.image.view(&gpu::ViewDesc {
            kind: gpu::ViewKind::D2,
            format: self.view_format(srgb),
            aspects: aspect(plane),
            swizzle: std::array::from_fn(|i| if stored[i] { Swizzle::IDENTITY[i] } else { [Zero, Zero, Zero, One][i] }),
            first_level: self.mip,
            levels: 1,
            first_layer: self.layer,
            layers: 1,
        })?)
    }

    fn view_format(&self, srgb: bool) -> gpu::Format {
        gpu_format(if srgb { self.format.storage } else { self.format.storage.linear() })
    }
}
