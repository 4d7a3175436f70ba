//! The formats in which a device holds texels. Each has the memory layout of the Vulkan format of the same name.

use crate::codec::{Codec, Component, DEPTH_24, Element, Scalar, load_word, store_word, to_unorm};
use crate::compressed::Block;

/// The kind of number in a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Unorm,
    Snorm,
    Float,
    Int,
    Uint,
}

impl Class {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }
}

/// A part of an image that is copied on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    Color,
    Depth,
    Stencil,
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Pixels(Codec),
    Blocks(Block),
    /// The bits of depth and of stencil. 24-bit depth fills the low bits of a 32-bit word.
    DepthStencil(u8, u8),
}

const R: &[Component] = &[Component::Red];
const RG: &[Component] = &[Component::Red, Component::Green];
const RGB: &[Component] = &[Component::Red, Component::Green, Component::Blue];
const RGBA: &[Component] = &[Component::Red, Component::Green, Component::Blue, Component::Alpha];
const BGRA: &[Component] = &[Component::Blue, Component::Green, Component::Red, Component::Alpha];

const fn pixels(components: &'static [Component], element: Element) -> Encoding {
    Encoding::Pixels(Codec { element, components })
}

const fn array(components: &'static [Component], scalar: Scalar) -> Encoding {
    pixels(components, Element::Array(scalar))
}

macro_rules! storage_formats {
    ($($name:ident: $class:ident, $encoding:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Storage { $($name),* }

        impl Storage {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// For depth and stencil together, the class of depth.
            pub const fn class(self) -> Class {
                match self { $(Self::$name => Class::$class),* }
            }

            pub(crate) const fn encoding(self) -> Encoding {
                use {Encoding::*, Scalar::*};
                match self { $(Self::$name => $encoding),* }
            }
        }
    };
}

storage_formats! {
    R8Unorm: Unorm, array(R, U8);
    R8Snorm: Snorm, array(R, I8);
    R8Uint: Uint, array(R, U8);
    R8Sint: Int, array(R, I8);
    Rg8Unorm: Unorm, array(RG, U8);
    Rg8Snorm: Snorm, array(RG, I8);
    Rg8Uint: Uint, array(RG, U8);
    Rg8Sint: Int, array(RG, I8);
    Rgba8Unorm: Unorm, array(RGBA, U8);
    Rgba8Srgb: Unorm, array(RGBA, U8);
    Rgba8Snorm: Snorm, array(RGBA, I8);
    Rgba8Uint: Uint, array(RGBA, U8);
    Rgba8Sint: Int, array(RGBA, I8);
    Bgra8Unorm: Unorm, array(BGRA, U8);
    Bgra8Srgb: Unorm, array(BGRA, U8);
    R16Unorm: Unorm, array(R, U16);
    R16Snorm: Snorm, array(R, I16);
    R16Uint: Uint, array(R, U16);
    R16Sint: Int, array(R, I16);
    R16Float: Float, array(R, F16);
    Rg16Unorm: Unorm, array(RG, U16);
    Rg16Snorm: Snorm, array(RG, I16);
    Rg16Uint: Uint, array(RG, U16);
    Rg16Sint: Int, array(RG, I16);
    Rg16Float: Float, array(RG, F16);
    Rgba16Unorm: Unorm, array(RGBA, U16);
    Rgba16Snorm: Snorm, array(RGBA, I16);
    Rgba16Uint: Uint, array(RGBA, U16);
    Rgba16Sint: Int, array(RGBA, I16);
    Rgba16Float: Float, array(RGBA, F16);
    R32Uint: Uint, array(R, U32);
    R32Sint: Int, array(R, I32);
    R32Float: Float, array(R, F32);
    Rg32Uint: Uint, array(RG, U32);
    Rg32Sint: Int, array(RG, I32);
    Rg32Float: Float, array(RG, F32);
    Rgba32Uint: Uint, array(RGBA, U32);
    Rgba32Sint: Int, array(RGBA, I32);
    Rgba32Float: Float, array(RGBA, F32);
    R5G6B5Unorm: Unorm, pixels(RGB, Element::Packed { widths: [5, 6, 5, 0], low_first: false });
    A2B10G10R10Unorm: Unorm, pixels(RGBA, Element::Packed { widths: [10, 10, 10, 2], low_first: true });
    A2B10G10R10Uint: Uint, pixels(RGBA, Element::Packed { widths: [10, 10, 10, 2], low_first: true });
    B10G11R11Float: Float, pixels(RGB, Element::R11G11B10);
    E5B9G9R9Float: Float, pixels(RGB, Element::Rgb9E5);
    D16Unorm: Unorm, DepthStencil(16, 0);
    X8D24Unorm: Unorm, DepthStencil(24, 0);
    D32Float: Float, DepthStencil(32, 0);
    D24UnormS8Uint: Unorm, DepthStencil(24, 8);
    D32FloatS8Uint: Float, DepthStencil(32, 8);
    S8Uint: Uint, DepthStencil(0, 8);
    Bc1RgbUnorm: Unorm, Blocks(Block::Dxt1);
    Bc1RgbSrgb: Unorm, Blocks(Block::Dxt1);
    Bc1RgbaUnorm: Unorm, Blocks(Block::Dxt1);
    Bc1RgbaSrgb: Unorm, Blocks(Block::Dxt1);
    Bc2Unorm: Unorm, Blocks(Block::Dxt3);
    Bc2Srgb: Unorm, Blocks(Block::Dxt3);
    Bc3Unorm: Unorm, Blocks(Block::Dxt5);
    Bc3Srgb: Unorm, Blocks(Block::Dxt5);
    Bc4Unorm: Unorm, Blocks(Block::Rgtc { channels: 1, signed: false });
    Bc4Snorm: Snorm, Blocks(Block::Rgtc { channels: 1, signed: true });
    Bc5Unorm: Unorm, Blocks(Block::Rgtc { channels: 2, signed: false });
    Bc5Snorm: Snorm, Blocks(Block::Rgtc { channels: 2, signed: true });
}

impl Storage {
    /// The format that shows the same texels without decoding sRGB.
    pub const fn linear(self) -> Self {
        match self {
            Self::Rgba8Srgb => Self::Rgba8Unorm,
            Self::Bgra8Srgb => Self::Bgra8Unorm,
            Self::Bc1RgbSrgb => Self::Bc1RgbUnorm,
            Self::Bc1RgbaSrgb => Self::Bc1RgbaUnorm,
            Self::Bc2Srgb => Self::Bc2Unorm,
            Self::Bc3Srgb => Self::Bc3Unorm,
            other => other,
        }
    }

    /// The format that stands in for this one on a device without block compression.
    pub fn decompressed(self) -> Self {
        match self.encoding() {
            Encoding::Blocks(Block::Rgtc { channels: 1, .. }) => Self::R16Float,
            Encoding::Blocks(Block::Rgtc { .. }) => Self::Rg16Float,
            Encoding::Blocks(_) if self.is_srgb() => Self::Rgba8Srgb,
            Encoding::Blocks(_) => Self::Rgba8Unorm,
            _ => self,
        }
    }

    pub fn is_srgb(self) -> bool {
        self.linear() != self
    }

    /// Whether texels are stored in blocks of four by four.
    pub const fn is_compressed(self) -> bool {
        matches!(self.encoding(), Encoding::Blocks(_))
    }

    pub const fn planes(self) -> &'static [Plane] {
        match self.encoding() {
            Encoding::DepthStencil(_, 0) => &[Plane::Depth],
            Encoding::DepthStencil(0, _) => &[Plane::Stencil],
            Encoding::DepthStencil(..) => &[Plane::Depth, Plane::Stencil],
            _ => &[Plane::Color],
        }
    }

    /// The size of a texel, or of a block, in one plane.
    pub fn texel_bytes(self, plane: Plane) -> usize {
        match self.encoding() {
            Encoding::Pixels(codec) => codec.pixel_bytes(),
            Encoding::Blocks(block) => block.bytes(),
            Encoding::DepthStencil(..) if plane == Plane::Stencil => 1,
            Encoding::DepthStencil(16, _) => 2,
            Encoding::DepthStencil(..) => 4,
        }
    }

    /// The size of one plane of a tightly packed image. It saturates.
    pub fn image_bytes(self, plane: Plane, [width, height, depth]: [u32; 3]) -> usize {
        let side = if self.is_compressed() { 4 } else { 1 };
        let counts = [width.div_ceil(side), height.div_ceil(side), depth];
        counts.into_iter().fold(self.texel_bytes(plane), |bytes, count| bytes.saturating_mul(count as usize))
    }

    /// The precision of red, green, blue and alpha.
    pub fn color_bits(self) -> [u8; 4] {
        match self.encoding() {
            Encoding::Pixels(Codec { element: Element::Packed { widths, .. }, .. }) => widths,
            Encoding::Pixels(Codec { element: Element::R11G11B10, .. }) => [11, 11, 10, 0],
            Encoding::Pixels(Codec { element: Element::Rgb9E5, .. }) => [9, 9, 9, 0],
            Encoding::Pixels(Codec { element, components }) => {
                std::array::from_fn(
                    |channel| if channel < components.len() { 8 * element.word_bytes() as u8 } else { 0 },
                )
            }
            Encoding::Blocks(block) => block.bits(),
            Encoding::DepthStencil(..) => [0; 4],
        }
    }

    pub const fn depth_bits(self) -> u8 {
        if let Encoding::DepthStencil(depth, _) = self.encoding() { depth } else { 0 }
    }

    pub const fn stencil_bits(self) -> u8 {
        if let Encoding::DepthStencil(_, stencil) = self.encoding() { stencil } else { 0 }
    }

    /// Reads uncompressed colour texels as they are stored: sRGB is not decoded.
    pub fn decode_colors(self, texels: &[u8], colors: &mut [[f32; 4]]) {
        self.codec().decode_colors(texels, colors);
    }

    pub fn encode_colors(self, colors: &[[f32; 4]], texels: &mut [u8]) {
        self.codec().encode_colors(colors, texels);
    }

    pub fn decode_integers(self, texels: &[u8], pixels: &mut [[i64; 4]]) {
        self.codec().decode_integers(texels, pixels);
    }

    pub fn encode_integers(self, pixels: &[[i64; 4]], texels: &mut [u8]) {
        self.codec().encode_integers(pixels, texels);
    }

    /// Reads texels of the depth plane.
    pub fn decode_depths(self, texels: &[u8], depths: &mut [f64]) {
        for (depth, bytes) in depths.iter_mut().zip(texels.chunks_exact(self.texel_bytes(Plane::Depth))) {
            *depth = match self.depth_bits() {
                16 => Scalar::U16.load_normalized(bytes),
                24 => f64::from(load_word(bytes) & DEPTH_24) / f64::from(DEPTH_24),
                _ => Scalar::F32.load(bytes),
            };
        }
    }

    /// Writes texels of the depth plane, clamped to 0..1.
    pub fn encode_depths(self, depths: &[f64], texels: &mut [u8]) {
        for (&depth, bytes) in depths.iter().zip(texels.chunks_exact_mut(self.texel_bytes(Plane::Depth))) {
            match self.depth_bits() {
                16 => Scalar::U16.store_normalized(depth, bytes),
                24 => store_word(to_unorm(depth, DEPTH_24), bytes),
                _ => Scalar::F32.store(if depth > 0.0 { depth.min(1.0) } else { 0.0 }, bytes),
            }
        }
    }

    pub(crate) fn codec(self) -> Codec {
        match self.encoding() {
            Encoding::Pixels(codec) => codec,
            _ => unreachable!("{self:?} has no uncompressed colour"),
        }
    }
}
