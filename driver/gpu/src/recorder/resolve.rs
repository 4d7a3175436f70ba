//! Turning multisampled images into single-sampled ones.

use ash::vk;

use super::Recorder;
use super::pass::rect_2d;
use super::transfer::ImageTransfer;
use crate::barriers::Usage;
use crate::{Aspects, Image, ImageDesc, ImageKind, ImageRole, Rect, Region, Result};

impl Recorder {
    /// Same format. Averages colours; takes one sample of integers, depth and stencil.
    pub fn resolve(
        &mut self,
        src: &Image,
        from: &Region,
        dst: &Image,
        dst_level: u32,
        dst_offset: [u32; 3],
    ) -> Result<()> {
        if from.is_empty() {
            return Ok(());
        }
        let is_flat = matches!(dst.desc().kind, ImageKind::D2 | ImageKind::Cube);
        if from.aspects == Aspects::COLOR && is_flat && src.desc().format == dst.desc().format {
            return self.resolve_color(src, from, dst, &Region { level: dst_level, offset: dst_offset, ..*from });
        }
        let between = Image::new(&self.device, &ImageDesc { samples: 1, role: ImageRole::Attachment, ..*src.desc() })?;
        if from.aspects == Aspects::COLOR {
            self.resolve_color(src, from, &between, from)?;
        } else {
            self.resolve_depth_stencil(src, &between)?;
        }
        self.copy_image(&between, from, dst, dst_level, dst_offset)
    }

    fn resolve_color(&mut self, src: &Image, from: &Region, dst: &Image, to: &Region) -> Result<()> {
        let (src_subresource, src_offset, extent) = src.locate(from);
        let (dst_subresource, dst_offset, _) = dst.locate(to);
        let region = vk::ImageResolve { src_subresource, src_offset, dst_subresource, dst_offset, extent };
        self.transfer_image(src, dst, ImageTransfer::Resolve(region))
    }

    /// Only a render pass can do this, and only in place and with both aspects. The images have the same size.
    fn resolve_depth_stencil(&mut self, src: &Image, dst: &Image) -> Result<()> {
        let ImageDesc { format, size: [width, height, layers], .. } = *src.desc();
        let attachment = vk::RenderingAttachmentInfo::default()
            .image_view(src.attachment(format, 0, 0..layers)?.raw)
            .image_layout(Usage::DEPTH_RESOLVE.layout)
            .resolve_image_view(dst.attachment(format, 0, 0..layers)?.raw)
            .resolve_image_layout(Usage::DEPTH_RESOLVE.layout)
            .resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO);
        let mut info =
            vk::RenderingInfo::default().render_area(rect_2d(Rect::covering([width, height]))).layer_count(layers);
        if format.aspects().contains(Aspects::DEPTH) {
            info = info.depth_attachment(&attachment);
        }
        if format.aspects().contains(Aspects::STENCIL) {
            info = info.stencil_attachment(&attachment);
        }
        let _visit = (self.device.visit_to_shade()?, self.begin_transfer()?);
        let (device, commands) = (&self.device.raw, &mut self.batch.main);
        commands.use_image(src, Usage::DEPTH_RESOLVE);
        commands.use_image(dst, Usage::DEPTH_RESOLVE);
        commands.record_barriers(device);
        // SAFETY: no other pass is open, and the batch holds the images, which own the views.
        unsafe {
            device.cmd_begin_rendering(commands.raw, &info);
            device.cmd_end_rendering(commands.raw);
        }
        Ok(())
    }
}
