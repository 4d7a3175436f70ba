//! Copies, as values. A command buffer keeps those that it records, so that a failed submission can make them again.

use ash::vk;

use super::commands::Commands;
use crate::barriers::Usage;
use crate::{Buffer, Image};

/// The source, the destination, and a region that has been checked against both.
#[derive(Clone)]
pub enum Transfer {
    Buffers(Buffer, Buffer, vk::BufferCopy),
    BufferToImage(Buffer, Image, vk::BufferImageCopy),
    ImageToBuffer(Image, Buffer, vk::BufferImageCopy),
    Images(Image, Image, ImageTransfer),
}

#[derive(Clone, Copy)]
pub enum ImageTransfer {
    Copy(vk::ImageCopy),
    Blit(vk::ImageBlit, vk::Filter),
    Resolve(vk::ImageResolve),
}

impl Transfer {
    /// Whether a driver may use shaders for it.
    pub fn shades(&self) -> bool {
        matches!(self, Transfer::Images(.., ImageTransfer::Blit(..) | ImageTransfer::Resolve(_)))
    }
}

impl Commands {
    /// The command buffer must be open, and outside a render pass.
    pub fn transfer(&mut self, device: &ash::Device, transfer: Transfer) {
        let is_within = match &transfer {
            Transfer::Buffers(src, dst, _) => src == dst,
            Transfer::Images(src, dst, _) => src == dst,
            _ => false,
        };
        let [read, write] = Usage::copy(is_within);
        match &transfer {
            Transfer::Buffers(..) if is_within => {}
            Transfer::Buffers(src, ..) | Transfer::BufferToImage(src, ..) => self.use_buffer(src, read),
            Transfer::ImageToBuffer(src, ..) | Transfer::Images(src, ..) => self.use_image(src, read),
        }
        match &transfer {
            Transfer::Buffers(_, dst, _) | Transfer::ImageToBuffer(_, dst, _) => self.use_buffer(dst, write),
            Transfer::BufferToImage(_, dst, _) | Transfer::Images(_, dst, _) => self.use_image(dst, write),
        }
        self.record_barriers(device);

        let (commands, from, to) = (self.raw, read.layout, write.layout);
        // SAFETY: the region was checked, the images are in these layouts, and this command buffer holds both ends.
        unsafe {
            match transfer {
                Transfer::Buffers(ref src, ref dst, copy) => {
                    device.cmd_copy_buffer(commands, src.raw(), dst.raw(), &[copy])
                }
                Transfer::BufferToImage(ref src, ref dst, copy) => {
                    device.cmd_copy_buffer_to_image(commands, src.raw(), dst.raw(), to, &[copy])
                }
                Transfer::ImageToBuffer(ref src, ref dst, copy) => {
                    device.cmd_copy_image_to_buffer(commands, src.raw(), from, dst.raw(), &[copy])
                }
                Transfer::Images(ref src, ref dst, how) => {
                    let (src, dst) = (src.raw(), dst.raw());
                    match how {
                        ImageTransfer::Copy(copy) => device.cmd_copy_image(commands, src, from, dst, to, &[copy]),
                        ImageTransfer::Blit(blit, filter) => {
                            device.cmd_blit_image(commands, src, from, dst, to, &[blit], filter)
                        }
                        ImageTransfer::Resolve(region) => {
                            device.cmd_resolve_image(commands, src, from, dst, to, &[region])
                        }
                    }
                }
            }
        }
        self.transfers.push(transfer);
    }
}
