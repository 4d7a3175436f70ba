//! Reading and writing a level's texels on the CPU.
//!
//! A device without block compression gets decompressed images. The blocks stay here, so that they read back unchanged.

use std::ops::Range;
use std::sync::Arc;

use formats::{Plane, Storage};
use parking_lot::Mutex;

use super::{Area, Level, aspect};
use crate::prelude::*;

/// The blocks of a level whose image is decompressed. Empty until the first use.
#[derive(Clone, Debug, Default)]
pub(super) struct KeptBlocks(Arc<Mutex<Vec<u8>>>);

impl PartialEq for KeptBlocks {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl KeptBlocks {
    /// Visits each row of blocks in an area, with its range in a tightly packed copy of that area.
    fn for_rows(&self, level: &Level, area: Area, mut visit: impl FnMut(&mut [u8], Range<usize>)) {
        let bytes = |size| level.format.storage.image_bytes(Plane::Color, size);
        let (Area { offset: [x, y, z], size: [width, height, depth] }, [full_width, full_height, _]) =
            (area, level.size);
        let mut blocks = self.0.lock();
        blocks.resize(bytes(level.size), 0);
        let length = bytes([width, 1, 1]);
        let rows = (z..z + depth).flat_map(|z| (y..y + height).step_by(4).map(move |y| (y, z)));
        for (index, (y, z)) in rows.enumerate() {
            let start = bytes([full_width, full_height, z]) + bytes([full_width, y, 1]) + bytes([x, 1, 1]);
            visit(&mut blocks[start..start + length], index * length..(index + 1) * length);
        }
    }
}

/// The format of the device image that holds `storage`.
pub(super) fn image_storage(device: &gpu::Device, storage: Storage) -> Storage {
    if device.has(gpu::Features::BLOCK_COMPRESSION) { storage } else { storage.decompressed() }
}

impl Level {
    /// For the kept blocks, and a growing copy of them.
    fn require_room_for_blocks(&self) -> Result<()> {
        require_room(3 * self.format.storage.image_bytes(Plane::Color, self.size))
    }

    /// Lets `fill` write an area's tightly packed texels, straight into staging memory where that is possible.
    pub fn write_texels(&self, gl: &mut Context, plane: Plane, area: Area, fill: impl FnOnce(&mut [u8])) -> Result<()> {
        let Some(place) = self.place().filter(|_| !area.size.contains(&0)) else { return Ok(()) };
        let region = place.region(area, aspect(plane));
        let Some(kept) = &place.blocks else { return Ok(gl.gpu()?.write_image_with(&place.image, &region, fill)?) };
        self.require_room_for_blocks()?;
        let mut blocks = vec![0; self.format.storage.image_bytes(plane, area.size)];
        fill(&mut blocks);
        kept.for_rows(self, area, |row, range| row.copy_from_slice(&blocks[range]));
        let decompress = |texels: &mut [u8]| formats::decompress(self.format, area.size, &blocks, texels);
        Ok(gl.gpu()?.write_image_with(&place.image, &region, decompress)?)
    }

    /// An area's tightly packed texels. It waits for the device.
    pub fn read_texels(&self, gl: &mut Context, plane: Plane, area: Area) -> Result<Vec<u8>> {
        let Some(place) = self.place() else { return Ok(Vec::new()) };
        let Some(kept) = &place.blocks else {
            return gl.gpu()?.read_image(&place.image, &place.region(area, aspect(plane)), try_copy)?;
        };
        self.require_room_for_blocks()?;
        let mut blocks = Vec::new();
        kept.for_rows(self, area, |row, _| blocks.extend_from_slice(row));
        Ok(blocks)
    }
}
