//! Renderbuffer objects.

use formats::TexelFormat;
use parking_lot::Mutex;

use super::{AttachedImage, ImageInfo};
use crate::objects::Label;
use crate::prelude::*;
use crate::textures::gpu_format;

pub struct Renderbuffer {
    pub name: GLuint,
    pub label: Label,
    /// An empty renderbuffer has a format and a size, but no image.
    storage: Mutex<Option<(ImageInfo, Option<gpu::Image>)>>,
}

impl Renderbuffer {
    pub fn new(name: GLuint) -> Self {
        Self { name, label: Label::default(), storage: Mutex::default() }
    }

    /// `None` before the first `glRenderbufferStorage`.
    pub fn info(&self) -> Option<ImageInfo> {
        self.storage.lock().as_ref().map(|(info, _)| *info)
    }

    pub fn image(&self) -> Option<AttachedImage> {
        let (info, image) = self.storage.lock().clone()?;
        Some(AttachedImage::whole(image?, info.format))
    }

    /// `samples` is 0, or a count that the device has for the format.
    pub fn allocate(&self, gl: &Context, format: TexelFormat, size: [u32; 2], samples: u32) -> Result<()> {
        let desc = gpu::ImageDesc {
            samples: samples.max(1),
            role: gpu::ImageRole::Attachment,
            ..gpu::ImageDesc::d2(gpu_format(format.storage), size)
        };
        let image = if size.contains(&0) { None } else { Some(gpu::Image::new(&gl.device, &desc)?) };
        let info = ImageInfo { format, size, samples, fixed_sample_locations: true, layers: None };
        *self.storage.lock() = Some((info, image));
        gl.share.changed();
        Ok(())
    }
}
