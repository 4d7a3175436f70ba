//! First contents. The first submission that uses a resource clears or fills it, so an unused one costs nothing.

use std::sync::atomic::Ordering;

use ash::vk;

use super::batch::Batch;
use crate::barriers::{Barrier, Scope, Usage};
use crate::buffer::FirstContents;
use crate::image::whole_range;
use crate::{Aspects, Buffer, Image, Memory, Result};

/// The resources that a batch sets up.
pub struct Fresh {
    images: Vec<Image>,
    buffers: Vec<Buffer>,
}

impl Fresh {
    pub fn mark_set_up(self) {
        self.images.iter().for_each(|image| image.0.is_set_up.store(true, Ordering::Release));
        self.buffers.iter().for_each(|buffer| *buffer.first_contents().lock() = None);
    }
}

impl Batch {
    /// The queue must be locked.
    pub fn record_setup(&mut self) -> Result<Fresh> {
        let (main, uploads) = (&self.main, &self.uploads);
        let images = main.images.iter().filter(|(id, _)| !uploads.images.contains_key(id)).chain(&uploads.images);
        let buffers = main.buffers.iter().filter(|(id, _)| !uploads.buffers.contains_key(id)).chain(&uploads.buffers);
        let (images, buffers) = (images.map(|(_, used)| &used.0), buffers.map(|(_, used)| &used.0));
        let fresh = Fresh {
            images: images.filter(|image| !image.0.is_set_up.load(Ordering::Acquire)).cloned().collect(),
            buffers: buffers.filter(|buffer| buffer.first_contents().lock().is_some()).cloned().collect(),
        };
        if fresh.images.is_empty() && fresh.buffers.is_empty() {
            return Ok(fresh);
        }

        self.setup.open(&self.device.raw)?;
        let Usage { scope, layout, .. } = Usage::COPY_DESTINATION;
        let to_clear =
            Barrier { src: Scope::default(), dst: scope, old_layout: vk::ImageLayout::UNDEFINED, new_layout: layout };
        for image in &fresh.images {
            self.setup.add_image_barrier(image.raw(), image.desc().format.aspects(), to_clear);
        }
        self.setup.record_barriers(&self.device.raw);
        fresh.buffers.iter().for_each(|buffer| self.fill_buffer(buffer));
        for image in &fresh.images {
            let replaced = self.replaced_levels.get(&image.id()).copied().unwrap_or(0);
            for level in (0..image.desc().levels).filter(|level| replaced & (1 << level) == 0) {
                self.clear_level(image, level)?;
            }
            let to_home =
                Barrier { src: scope, dst: Scope::ALL_COMMANDS, old_layout: layout, new_layout: image.0.home };
            self.setup.add_image_barrier(image.raw(), image.desc().format.aspects(), to_home);
        }
        Ok(fresh)
    }

    fn fill_buffer(&mut self, buffer: &Buffer) {
        let (device, commands) = (&self.device.raw, self.setup.raw);
        let (dst_offset, size) = (buffer.raw_offset(0), buffer.size() as u64);
        match buffer.first_contents().lock().clone() {
            Some(FirstContents::CopyOf(staged)) => {
                let region = vk::BufferCopy { src_offset: staged.raw_offset(0), dst_offset, size };
                // SAFETY: both buffers have this size, and the batch holds them.
                unsafe { device.cmd_copy_buffer(commands, staged.raw(), buffer.raw(), &[region]) };
                self.held.staging.push(staged);
            }
            // SAFETY: a slot's offset and capacity are multiples of 4.
            _ => unsafe { device.cmd_fill_buffer(commands, buffer.raw(), dst_offset, size.next_multiple_of(4), 0) },
        }
    }

    fn clear_level(&mut self, image: &Image, level: u32) -> Result<()> {
        let (device, commands, layout) = (&self.device.raw, self.setup.raw, Usage::COPY_DESTINATION.layout);
        let format = image.desc().format;
        let ranges = [whole_range(format.aspects()).base_mip_level(level).level_count(1)];
        if format.block_size() > 1 {
            // Compressed images cannot be cleared.
            let region = image.region(level);
            let zeros = Buffer::zeroed(&self.device, region.packed_size(format), Memory::Upload)?;
            let copy = super::images::buffer_image_copy(&zeros, Default::default(), image, &region);
            // SAFETY: the buffer has the level's size, and the image is in this layout.
            unsafe { device.cmd_copy_buffer_to_image(commands, zeros.raw(), image.raw(), layout, &[copy]) };
            self.held.staging.push(zeros);
        } else if format.aspects() == Aspects::COLOR {
            // SAFETY: the image is in this layout.
            unsafe { device.cmd_clear_color_image(commands, image.raw(), layout, &Default::default(), &ranges) };
        } else {
            // SAFETY: the image is in this layout.
            unsafe {
                device.cmd_clear_depth_stencil_image(commands, image.raw(), layout, &Default::default(), &ranges)
            };
        }
        Ok(())
    }
}
