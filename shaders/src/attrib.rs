//! The slots of vertex attributes.

/// One of the 32 slots that hold a vertex's attributes, each a 4-vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Attrib(pub u8);

impl Attrib {
    pub const COUNT: usize = 32;

    pub const POSITION: Self = Self(0);
    pub const NORMAL: Self = Self(1);
    pub const COLOR: Self = Self(2);
    pub const SECONDARY_COLOR: Self = Self(3);
    pub const FOG_COORD: Self = Self(4);
    pub const COLOR_INDEX: Self = Self(5);
    pub const EDGE_FLAG: Self = Self(6);
    /// Where a pixel rectangle's corner lies in its source image, in texels.
    pub const PIXEL_TEXEL: Self = Self(7);

    pub const fn tex_coord(unit: usize) -> Self {
        Self(8 + unit as u8)
    }

    /// Generic attribute 0 is the position, so slot 16 stays unused.
    pub const fn generic(index: usize) -> Self {
        if index == 0 { Self::POSITION } else { Self(16 + index as u8) }
    }

    pub const fn slot(self) -> usize {
        self.0 as usize
    }

    /// This attribute's bit in an input mask.
    pub const fn bit(self) -> u32 {
        1 << self.0
    }

    /// The attribute that holds the next column or element of a variable which starts here.
    pub(crate) const fn after(self, count: u32) -> Self {
        if self.0 == 0 { Self::generic(count as usize) } else { Self(self.0 + count as u8) }
    }
}
