//! Texel and vertex formats.

use ash::vk;

bitflags::bitflags! {
    /// The parts of an image that an operation touches.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Aspects: u8 {
        const COLOR = 1;
        const DEPTH = 2;
        const STENCIL = 4;
    }

    /// What a device can do with a format.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct FormatFeatures: u8 {
        const SAMPLE = 1;
        const FILTER = 2;
        const RENDER = 4;
        const BLEND = 8;
        /// As both source and destination.
        const BLIT = 16;
        const VERTEX = 32;
        const TEXEL_BUFFER = 64;
    }
}

impl Aspects {
    pub(crate) fn raw(self) -> vk::ImageAspectFlags {
        vk::ImageAspectFlags::from_raw(self.bits().into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Float,
    Uint,
    Sint,
    Block,
    Depth,
    Stencil,
    DepthStencil,
}

macro_rules! formats {
    ($($name:ident = $raw:ident, $bytes:literal, $class:ident;)*) => {
        /// Names such as `Rgba8` list channels in memory order. Names that give each channel its own width, such as
        /// `R5G6B5`, are packed words and start at the highest bits.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Format { $($name),* }

        impl Format {
            pub const ALL: &[Format] = &[$(Format::$name),*];
        }

        const TABLE: &[(vk::Format, u8, Class)] = &[$((vk::Format::$raw, $bytes, Class::$class)),*];
    };
}

formats! {
    R8Unorm = R8_UNORM, 1, Float;
    R8Snorm = R8_SNORM, 1, Float;
    R8Uscaled = R8_USCALED, 1, Float;
    R8Sscaled = R8_SSCALED, 1, Float;
    R8Uint = R8_UINT, 1, Uint;
    R8Sint = R8_SINT, 1, Sint;
    Rg8Unorm = R8G8_UNORM, 2, Float;
    Rg8Snorm = R8G8_SNORM, 2, Float;
    Rg8Uscaled = R8G8_USCALED, 2, Float;
    Rg8Sscaled = R8G8_SSCALED, 2, Float;
    Rg8Uint = R8G8_UINT, 2, Uint;
    Rg8Sint = R8G8_SINT, 2, Sint;
    Rgb8Unorm = R8G8B8_UNORM, 3, Float;
    Rgb8Snorm = R8G8B8_SNORM, 3, Float;
    Rgb8Uscaled = R8G8B8_USCALED, 3, Float;
    Rgb8Sscaled = R8G8B8_SSCALED, 3, Float;
    Rgb8Uint = R8G8B8_UINT, 3, Uint;
    Rgb8Sint = R8G8B8_SINT, 3, Sint;
    Rgba8Unorm = R8G8B8A8_UNORM, 4, Float;
    Rgba8Snorm = R8G8B8A8_SNORM, 4, Float;
    Rgba8Uscaled = R8G8B8A8_USCALED, 4, Float;
    Rgba8Sscaled = R8G8B8A8_SSCALED, 4, Float;
    Rgba8Uint = R8G8B8A8_UINT, 4, Uint;
    Rgba8Sint = R8G8B8A8_SINT, 4, Sint;
    R16Unorm = R16_UNORM, 2, Float;
    R16Snorm = R16_SNORM, 2, Float;
    R16Uscaled = R16_USCALED, 2, Float;
    R16Sscaled = R16_SSCALED, 2, Float;
    R16Uint = R16_UINT, 2, Uint;
    R16Sint = R16_SINT, 2, Sint;
    R16Float = R16_SFLOAT, 2, Float;
    Rg16Unorm = R16G16_UNORM, 4, Float;
    Rg16Snorm = R16G16_SNORM, 4, Float;
    Rg16Uscaled = R16G16_USCALED, 4, Float;
    Rg16Sscaled = R16G16_SSCALED, 4, Float;
    Rg16Uint = R16G16_UINT, 4, Uint;
    Rg16Sint = R16G16_SINT, 4, Sint;
    Rg16Float = R16G16_SFLOAT, 4, Float;
    Rgb16Unorm = R16G16B16_UNORM, 6, Float;
    Rgb16Snorm = R16G16B16_SNORM, 6, Float;
    Rgb16Uscaled = R16G16B16_USCALED, 6, Float;
    Rgb16Sscaled = R16G16B16_SSCALED, 6, Float;
    Rgb16Uint = R16G16B16_UINT, 6, Uint;
    Rgb16Sint = R16G16B16_SINT, 6, Sint;
    Rgb16Float = R16G16B16_SFLOAT, 6, Float;
    Rgba16Unorm = R16G16B16A16_UNORM, 8, Float;
    Rgba16Snorm = R16G16B16A16_SNORM, 8, Float;
    Rgba16Uscaled = R16G16B16A16_USCALED, 8, Float;
    Rgba16Sscaled = R16G16B16A16_SSCALED, 8, Float;
    Rgba16Uint = R16G16B16A16_UINT, 8, Uint;
    Rgba16Sint = R16G16B16A16_SINT, 8, Sint;
    Rgba16Float = R16G16B16A16_SFLOAT, 8, Float;
    R32Uint = R32_UINT, 4, Uint;
    R32Sint = R32_SINT, 4, Sint;
    R32Float = R32_SFLOAT, 4, Float;
    Rg32Uint = R32G32_UINT, 8, Uint;
    Rg32Sint = R32G32_SINT, 8, Sint;
    Rg32Float = R32G32_SFLOAT, 8, Float;
    Rgb32Uint = R32G32B32_UINT, 12, Uint;
    Rgb32Sint = R32G32B32_SINT, 12, Sint;
    Rgb32Float = R32G32B32_SFLOAT, 12, Float;
    Rgba32Uint = R32G32B32A32_UINT, 16, Uint;
    Rgba32Sint = R32G32B32A32_SINT, 16, Sint;
    Rgba32Float = R32G32B32A32_SFLOAT, 16, Float;
    R8Srgb = R8_SRGB, 1, Float;
    Rg8Srgb = R8G8_SRGB, 2, Float;
    Rgba8Srgb = R8G8B8A8_SRGB, 4, Float;
    Bgra8Unorm = B8G8R8A8_UNORM, 4, Float;
    Bgra8Srgb = B8G8R8A8_SRGB, 4, Float;
    R5G6B5Unorm = R5G6B5_UNORM_PACK16, 2, Float;
    B5G6R5Unorm = B5G6R5_UNORM_PACK16, 2, Float;
    R4G4B4A4Unorm = R4G4B4A4_UNORM_PACK16, 2, Float;
    B4G4R4A4Unorm = B4G4R4A4_UNORM_PACK16, 2, Float;
    R5G5B5A1Unorm = R5G5B5A1_UNORM_PACK16, 2, Float;
    A1R5G5B5Unorm = A1R5G5B5_UNORM_PACK16, 2, Float;
    A2B10G10R10Unorm = A2B10G10R10_UNORM_PACK32, 4, Float;
    A2B10G10R10Snorm = A2B10G10R10_SNORM_PACK32, 4, Float;
    A2B10G10R10Uscaled = A2B10G10R10_USCALED_PACK32, 4, Float;
    A2B10G10R10Sscaled = A2B10G10R10_SSCALED_PACK32, 4, Float;
    A2B10G10R10Uint = A2B10G10R10_UINT_PACK32, 4, Uint;
    A2B10G10R10Sint = A2B10G10R10_SINT_PACK32, 4, Sint;
    A2R10G10B10Unorm = A2R10G10B10_UNORM_PACK32, 4, Float;
    A2R10G10B10Snorm = A2R10G10B10_SNORM_PACK32, 4, Float;
    A2R10G10B10Uscaled = A2R10G10B10_USCALED_PACK32, 4, Float;
    A2R10G10B10Sscaled = A2R10G10B10_SSCALED_PACK32, 4, Float;
    A2R10G10B10Uint = A2R10G10B10_UINT_PACK32, 4, Uint;
    A2R10G10B10Sint = A2R10G10B10_SINT_PACK32, 4, Sint;
    B10G11R11Float = B10G11R11_UFLOAT_PACK32, 4, Float;
    E5B9G9R9Float = E5B9G9R9_UFLOAT_PACK32, 4, Float;
    D16Unorm = D16_UNORM, 2, Depth;
    X8D24Unorm = X8_D24_UNORM_PACK32, 4, Depth;
    D32Float = D32_SFLOAT, 4, Depth;
    S8Uint = S8_UINT, 1, Stencil;
    D24UnormS8Uint = D24_UNORM_S8_UINT, 4, DepthStencil;
    D32FloatS8Uint = D32_SFLOAT_S8_UINT, 4, DepthStencil;
    Bc1RgbUnorm = BC1_RGB_UNORM_BLOCK, 8, Block;
    Bc1RgbSrgb = BC1_RGB_SRGB_BLOCK, 8, Block;
    Bc1RgbaUnorm = BC1_RGBA_UNORM_BLOCK, 8, Block;
    Bc1RgbaSrgb = BC1_RGBA_SRGB_BLOCK, 8, Block;
    Bc2Unorm = BC2_UNORM_BLOCK, 16, Block;
    Bc2Srgb = BC2_SRGB_BLOCK, 16, Block;
    Bc3Unorm = BC3_UNORM_BLOCK, 16, Block;
    Bc3Srgb = BC3_SRGB_BLOCK, 16, Block;
    Bc4Unorm = BC4_UNORM_BLOCK, 8, Block;
    Bc4Snorm = BC4_SNORM_BLOCK, 8, Block;
    Bc5Unorm = BC5_UNORM_BLOCK, 16, Block;
    Bc5Snorm = BC5_SNORM_BLOCK, 16, Block;
}

const LINEAR_AND_SRGB: [(Format, Format); 8] = [
    (Format::R8Unorm, Format::R8Srgb),
    (Format::Rg8Unorm, Format::Rg8Srgb),
    (Format::Rgba8Unorm, Format::Rgba8Srgb),
    (Format::Bgra8Unorm, Format::Bgra8Srgb),
    (Format::Bc1RgbUnorm, Format::Bc1RgbSrgb),
    (Format::Bc1RgbaUnorm, Format::Bc1RgbaSrgb),
    (Format::Bc2Unorm, Format::Bc2Srgb),
    (Format::Bc3Unorm, Format::Bc3Srgb),
];

impl Format {
    pub(crate) fn raw(self) -> vk::Format {
        TABLE[self as usize].0
    }

    fn class(self) -> Class {
        TABLE[self as usize].2
    }

    /// Bytes in a texel, or in a compressed block. For depth with stencil, those of the depth aspect.
    pub fn bytes(self) -> usize {
        TABLE[self as usize].1.into()
    }

    /// Bytes that a texel or block of one aspect takes in a buffer. 24-bit depth is the low bits of a `u32`.
    pub fn aspect_bytes(self, aspect: Aspects) -> usize {
        if aspect == Aspects::STENCIL { 1 } else { self.bytes() }
    }

    /// The width and height of a block: 4 when compressed, otherwise 1.
    pub fn block_size(self) -> u32 {
        if self.class() == Class::Block { 4 } else { 1 }
    }

    pub fn aspects(self) -> Aspects {
        match self.class() {
            Class::Depth => Aspects::DEPTH,
            Class::Stencil => Aspects::STENCIL,
            Class::DepthStencil => Aspects::DEPTH | Aspects::STENCIL,
            _ => Aspects::COLOR,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self.class(), Class::Uint | Class::Sint)
    }

    /// Whether it serves only for vertices, and a device need not have it.
    pub(crate) fn is_optional_for_vertices(self) -> bool {
        matches!(self.bytes(), 3 | 6) || format!("{self:?}").ends_with("scaled")
    }

    /// The format with the same bits and no sRGB encoding.
    pub fn linear(self) -> Format {
        LINEAR_AND_SRGB.iter().find(|pair| pair.1 == self).map_or(self, |pair| pair.0)
    }

    /// The format with the same bits and sRGB encoding, or `self` if there is none.
    pub fn srgb(self) -> Format {
        LINEAR_AND_SRGB.iter().find(|pair| pair.0 == self).map_or(self, |pair| pair.1)
    }
}
