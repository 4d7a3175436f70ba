//! One image of a texture, and where its texels are.

use formats::TexelFormat;

use super::texels::KeptBlocks;
use super::{Sharing, Target};
use crate::prelude::*;

/// What a `glTexImage` call defines: one level of one face.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    /// Without the border. Layers lie along the axis after the target's last.
    pub size: [u32; 3],
    /// A border counts in sizes and offsets, but its texels are not kept.
    pub border: u32,
    pub format: TexelFormat,
    /// 0 unless the target is a multisample one.
    pub samples: u32,
    pub fixed_sample_locations: bool,
    /// `None` for an empty level and for a proxy's.
    pub(super) place: Option<Place>,
}

impl Level {
    pub fn new(size: [u32; 3], format: TexelFormat) -> Self {
        Self { size, border: 0, format, samples: 0, fixed_sample_locations: true, place: None }
    }

    /// It may change with each [`ShareGroup::changed`](crate::ShareGroup::changed).
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    /// The size that the program gave.
    pub fn size_with_border(&self, target: Target) -> [u32; 3] {
        let borders = target.borders(self.border);
        std::array::from_fn(|axis| self.size[axis] + 2 * borders[axis])
    }

    /// Whether this is the level that belongs `steps` below `base` in a mipmap.
    pub(super) fn continues(&self, base: &Self, target: Target, steps: u32) -> bool {
        (self.size, self.format, self.border) == (target.minify(base.size, steps), base.format, base.border)
    }

    /// The level, still without texels, that belongs `steps` below this one.
    pub(super) fn minified(&self, target: Target, steps: u32) -> Self {
        Self { size: target.minify(self.size, steps), place: None, ..*self }
    }

    /// The part of a box that has texels, and that part's offset within the box. The box may reach into the border.
    pub fn interior(&self, offset: [i32; 3], size: [u32; 3]) -> Option<(Area, [u32; 3])> {
        Area::clipped(offset, size, self.size)
    }
}

/// A box of texels, in GL's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

impl Area {
    /// Fails unless the CPU has room to convert its texels, which it does through up to three wide copies.
    pub fn require_room_to_convert(self) -> Result<()> {
        require_room(self.size.iter().map(|&side| side as usize).product::<usize>() * 3 * size_of::<[f32; 4]>())
    }

    pub fn whole(size: [u32; 3]) -> Self {
        Self { offset: [0; 3], size }
    }

    /// The part of a box that lies in an image of size `bounds`, and that part's offset within the box.
    pub fn clipped(offset: [i32; 3], size: [u32; 3], bounds: [u32; 3]) -> Option<(Self, [u32; 3])> {
        let (mut area, mut skipped) = (Self::whole(size), [0; 3]);
        for axis in 0..3 {
            let start = i64::from(offset[axis]).max(0);
            let end = (i64::from(offset[axis]) + i64::from(size[axis])).min(bounds[axis].into());
            area.size[axis] = u32::try_from(end - start).ok().filter(|&length| length > 0)?;
            area.offset[axis] = start as u32;
            skipped[axis] = (start - i64::from(offset[axis])) as u32;
        }
        Some((area, skipped))
    }
}

/// Where a level is in a device image.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub image: gpu::Image,
    pub mip: u32,
    /// The layer at which the level starts: a cube's face.
    pub layer: u32,
    pub(super) blocks: Option<KeptBlocks>,
    pub(super) sharing: Sharing,
}

impl Place {
    /// The place of a level of `format`.
    pub(super) fn new(image: gpu::Image, mip: u32, layer: u32, format: TexelFormat) -> Self {
        let is_decompressed = format.storage.is_compressed() && image.desc().format.block_size() == 1;
        Self { image, mip, layer, blocks: is_decompressed.then(KeptBlocks::default), sharing: Sharing::Private }
    }

    pub fn region(&self, area: Area, aspects: gpu::Aspects) -> gpu::Region {
        let Area { mut offset, mut size } = area;
        if self.image.desc().kind == gpu::ImageKind::D1 {
            // GL's rows are the device's layers.
            offset.swap(1, 2);
            size.swap(1, 2);
        }
        offset[2] += self.layer;
        gpu::Region { level: self.mip, aspects, offset, size }
    }

    /// The region with all the aspects that the image has.
    pub fn full_region(&self, area: Area) -> gpu::Region {
        self.region(area, self.image.desc().format.aspects())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_reports_what_it_skipped() {
        let (area, skipped) = Area::clipped([-1, 2, 0], [6, 9, 1], [4, 4, 1]).unwrap();
        assert_eq!((area, skipped), (Area { offset: [0, 2, 0], size: [4, 2, 1] }, [1, 0, 0]));
        assert_eq!(Area::clipped([i32::MAX, 0, 0], [u32::MAX, 1, 1], [4, 4, 1]), None);
        assert_eq!(Area::clipped([-1, 0, 0], [1, 1, 1], [4, 4, 1]), None);
    }
}
