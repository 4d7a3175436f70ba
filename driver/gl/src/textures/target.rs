//! The kinds of texture, and the geometry of each.

use shaders::{Dimension, SamplerType};

use crate::caps::{Caps, Ext};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
    D1Array,
    D2Array,
    Buffer,
    D2Multisample,
    D2MultisampleArray,
}

/// For each target: its name, its proxy's, and that of its binding.
const NAMES: [[GLenum; 3]; Target::ALL.len()] = [
    [GL_TEXTURE_1D, GL_PROXY_TEXTURE_1D, GL_TEXTURE_BINDING_1D],
    [GL_TEXTURE_2D, GL_PROXY_TEXTURE_2D, GL_TEXTURE_BINDING_2D],
    [GL_TEXTURE_3D, GL_PROXY_TEXTURE_3D, GL_TEXTURE_BINDING_3D],
    [GL_TEXTURE_CUBE_MAP, GL_PROXY_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP],
    [GL_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE],
    [GL_TEXTURE_1D_ARRAY, GL_PROXY_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY],
    [GL_TEXTURE_2D_ARRAY, GL_PROXY_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY],
    [GL_TEXTURE_BUFFER, GL_NONE, GL_TEXTURE_BINDING_BUFFER],
    [GL_TEXTURE_2D_MULTISAMPLE, GL_PROXY_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE],
    [GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY],
];

impl Target {
    pub const ALL: [Self; 10] = [
        Self::D1,
        Self::D2,
        Self::D3,
        Self::Cube,
        Self::Rectangle,
        Self::D1Array,
        Self::D2Array,
        Self::Buffer,
        Self::D2Multisample,
        Self::D2MultisampleArray,
    ];

    #[inline]
    fn named(column: usize, name: GLenum) -> Option<Self> {
        NAMES.iter().position(|names| names[column] == name && name != GL_NONE).map(|row| Self::ALL[row])
    }

    /// From the name that `glBindTexture` takes.
    #[inline]
    pub fn from_gl(name: GLenum) -> Option<Self> {
        Self::named(0, name)
    }

    pub fn from_proxy_gl(name: GLenum) -> Option<Self> {
        Self::named(1, name)
    }

    pub fn from_binding_gl(name: GLenum) -> Option<Self> {
        Self::named(2, name)
    }

    /// The target and the face, from a name that means one image for each level.
    pub fn from_image_gl(name: GLenum) -> Option<(Self, u32)> {
        match name {
            GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                Some((Self::Cube, name - GL_TEXTURE_CUBE_MAP_POSITIVE_X))
            }
            GL_TEXTURE_CUBE_MAP => None,
            _ => Some((Self::from_gl(name)?, 0)),
        }
    }

    #[inline]
    pub fn of_sampler(ty: &SamplerType) -> Self {
        match (ty.dimension, ty.array, ty.multisample) {
            (Dimension::D1, false, _) => Self::D1,
            (Dimension::D1, true, _) => Self::D1Array,
            (Dimension::D2, false, false) => Self::D2,
            (Dimension::D2, true, false) => Self::D2Array,
            (Dimension::D2, false, true) => Self::D2Multisample,
            (Dimension::D2, true, true) => Self::D2MultisampleArray,
            (Dimension::D3, ..) => Self::D3,
            (Dimension::Cube, ..) => Self::Cube,
            (Dimension::Rectangle, ..) => Self::Rectangle,
            (Dimension::Buffer, ..) => Self::Buffer,
        }
    }

    pub fn to_gl(self) -> GLenum {
        NAMES[self as usize][0]
    }

    #[inline]
    pub fn is_supported(self, caps: &Caps) -> bool {
        match self {
            Self::D1Array | Self::D2Array => caps.has(Ext::EXT_texture_array),
            Self::Buffer => caps.has(Ext::ARB_texture_buffer_object),
            Self::D2Multisample | Self::D2MultisampleArray => caps.has(Ext::ARB_texture_multisample),
            _ => true,
        }
    }

    pub fn is_array(self) -> bool {
        matches!(self, Self::D1Array | Self::D2Array | Self::D2MultisampleArray)
    }

    pub fn is_multisample(self) -> bool {
        matches!(self, Self::D2Multisample | Self::D2MultisampleArray)
    }

    pub fn has_mipmaps(self) -> bool {
        !self.is_multisample() && !matches!(self, Self::Rectangle | Self::Buffer)
    }

    pub fn faces(self) -> u32 {
        if self == Self::Cube { 6 } else { 1 }
    }

    /// The number of axes that have texels, borders and wrap modes. Layers lie along the next.
    pub fn axes(self) -> usize {
        match self {
            Self::D1 | Self::D1Array | Self::Buffer => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }

    /// The number of sizes that its commands take.
    pub fn dimensions(self) -> u32 {
        self.axes() as u32 + u32::from(self.is_array())
    }

    /// The largest size of level 0, without a border.
    pub fn max_size(self, caps: &Caps) -> [u32; 3] {
        let side = match self {
            Self::D3 => caps.limits.texture_size_3d,
            Self::Cube => caps.limits.cube_map_size,
            _ => caps.limits.texture_size,
        };
        let layers = if self.is_array() { caps.limits.array_layers } else { 1 };
        std::array::from_fn(|axis| match axis.cmp(&self.axes()) {
            std::cmp::Ordering::Less => side,
            std::cmp::Ordering::Equal => layers,
            std::cmp::Ordering::Greater => 1,
        })
    }

    pub fn max_levels(self, caps: &Caps) -> u32 {
        self.chain_length(self.max_size(caps))
    }

    /// The number of levels from one of `size` down to a single texel.
    pub fn chain_length(self, size: [u32; 3]) -> u32 {
        let longest = size[..self.axes()].iter().fold(1, |longest, &side| side.max(longest));
        if self.has_mipmaps() { longest.ilog2() + 1 } else { 1 }
    }

    /// The size that lies `steps` levels below `size`.
    pub fn minify(self, size: [u32; 3], steps: u32) -> [u32; 3] {
        std::array::from_fn(|axis| if axis < self.axes() { size[axis].unbounded_shr(steps).max(1) } else { size[axis] })
    }

    /// The width of a border along each axis.
    pub fn borders(self, border: u32) -> [u32; 3] {
        std::array::from_fn(|axis| if axis < self.axes() { border } else { 0 })
    }

    /// The size of a device image whose first level holds a level of `size`, with all its faces.
    pub(super) fn image_size(self, [width, height, depth]: [u32; 3]) -> [u32; 3] {
        if self == Self::D1Array { [width, 1, height] } else { [width, height, depth * self.faces()] }
    }

    pub(super) fn image_kind(self) -> gpu::ImageKind {
        match self {
            Self::D1 | Self::D1Array => gpu::ImageKind::D1,
            Self::D3 => gpu::ImageKind::D3,
            Self::Cube => gpu::ImageKind::Cube,
            _ => gpu::ImageKind::D2,
        }
    }

    pub(super) fn view_kind(self) -> gpu::ViewKind {
        match self {
            Self::D1 => gpu::ViewKind::D1,
            Self::D1Array => gpu::ViewKind::D1Array,
            Self::D2Array | Self::D2MultisampleArray => gpu::ViewKind::D2Array,
            Self::D3 => gpu::ViewKind::D3,
            Self::Cube => gpu::ViewKind::Cube,
            _ => gpu::ViewKind::D2,
        }
    }
}
