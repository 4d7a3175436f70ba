//! The `format` and `type` arguments that describe pixels in a program's memory.

use scoria_abi::*;

use crate::Plane;
use crate::codec::{Codec, Component, Element, Scalar};

/// Why a format and type describe no pixels. The variant names the GL error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatError {
    InvalidEnum(&'static str),
    InvalidOperation(&'static str),
}

/// What a client pixel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelKind {
    Color,
    Integer,
    Index,
    Depth,
    Stencil,
    DepthStencil,
}

impl PixelKind {
    /// The planes of an image that such pixels go to or come from.
    pub const fn planes(self) -> &'static [Plane] {
        match self {
            Self::Color | Self::Integer | Self::Index => &[Plane::Color],
            Self::Depth => &[Plane::Depth],
            Self::Stencil => &[Plane::Stencil],
            Self::DepthStencil => &[Plane::Depth, Plane::Stencil],
        }
    }
}

/// A valid pair of format and type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientFormat {
    pub format: GLenum,
    pub type_: GLenum,
    pub kind: PixelKind,
    pub(crate) codec: Codec,
}

impl ClientFormat {
    pub fn new(format: GLenum, type_: GLenum) -> Result<Self, FormatError> {
        use FormatError::{InvalidEnum, InvalidOperation};
        use PixelKind::*;

        let element = element(type_).ok_or(InvalidEnum("type is not a pixel type"))?;
        let (kind, components) = components(format).ok_or(InvalidEnum("format is not a pixel format"))?;
        let is_rgb = matches!(format, GL_RGB | GL_RGB_INTEGER);
        match element {
            Element::Bit if matches!(kind, Index | Stencil) => Ok(()),
            Element::Bit => Err(InvalidEnum("GL_BITMAP needs an index format")),
            Element::Depth24Stencil8 | Element::Depth32Stencil8 if kind == DepthStencil => Ok(()),
            Element::Array(_) if kind == DepthStencil => Err(InvalidEnum("GL_DEPTH_STENCIL needs a packed type")),
            Element::Array(Scalar::F16 | Scalar::F32) if kind == Integer => {
                Err(InvalidEnum("an integer format cannot have a floating-point type"))
            }
            Element::Array(_) => Ok(()),
            Element::Packed { widths: [.., 0], .. } if is_rgb => Ok(()),
            Element::Packed { widths: [.., 1..=8], .. } if components.len() == 4 => Ok(()),
            Element::R11G11B10 | Element::Rgb9E5 if format == GL_RGB => Ok(()),
            _ => Err(InvalidOperation("the packed type does not fit the format")),
        }?;
        Ok(Self { format, type_, kind, codec: Codec { element, components } })
    }

    /// Whether pixels are single bits.
    pub fn is_bitmap(&self) -> bool {
        self.codec.element == Element::Bit
    }

    /// The size of a pixel; 0 for a bitmap.
    pub fn pixel_bytes(&self) -> usize {
        self.codec.pixel_bytes()
    }

    /// The size of one value of the type: the unit of byte swapping and of buffer offsets.
    pub fn element_bytes(&self) -> usize {
        self.codec.element.word_bytes()
    }

    /// Whether only the compatibility profile has this format and type.
    pub fn is_legacy(&self) -> bool {
        self.is_bitmap()
            || self.kind == PixelKind::Index
            || self.codec.components.contains(&Component::Luminance)
            || matches!(self.format, GL_ALPHA | GL_ALPHA_INTEGER)
    }
}

fn components(format: GLenum) -> Option<(PixelKind, &'static [Component])> {
    use Component::*;
    use PixelKind::*;
    Some(match format {
        GL_COLOR_INDEX => (Index, &[Red]),
        GL_STENCIL_INDEX => (Stencil, &[Red]),
        GL_DEPTH_COMPONENT => (Depth, &[Red]),
        GL_DEPTH_STENCIL => (DepthStencil, &[Red]),
        GL_RED => (Color, &[Red]),
        GL_GREEN => (Color, &[Green]),
        GL_BLUE => (Color, &[Blue]),
        GL_ALPHA => (Color, &[Alpha]),
        GL_RG => (Color, &[Red, Green]),
        GL_RGB => (Color, &[Red, Green, Blue]),
        GL_BGR => (Color, &[Blue, Green, Red]),
        GL_RGBA => (Color, &[Red, Green, Blue, Alpha]),
        GL_BGRA => (Color, &[Blue, Green, Red, Alpha]),
        GL_ABGR_EXT => (Color, &[Alpha, Blue, Green, Red]),
        GL_LUMINANCE => (Color, &[Luminance]),
        GL_LUMINANCE_ALPHA => (Color, &[Luminance, Alpha]),
        GL_RED_INTEGER => (Integer, &[Red]),
        GL_GREEN_INTEGER => (Integer, &[Green]),
        GL_BLUE_INTEGER => (Integer, &[Blue]),
        GL_ALPHA_INTEGER => (Integer, &[Alpha]),
        GL_RG_INTEGER => (Integer, &[Red, Green]),
        GL_RGB_INTEGER => (Integer, &[Red, Green, Blue]),
        GL_BGR_INTEGER => (Integer, &[Blue, Green, Red]),
        GL_RGBA_INTEGER => (Integer, &[Red, Green, Blue, Alpha]),
        GL_BGRA_INTEGER => (Integer, &[Blue, Green, Red, Alpha]),
        GL_LUMINANCE_INTEGER_EXT => (Integer, &[Luminance]),
        GL_LUMINANCE_ALPHA_INTEGER_EXT => (Integer, &[Luminance, Alpha]),
        _ => return None,
    })
}

fn element(type_: GLenum) -> Option<Element> {
    let high_first = |widths| Element::Packed { widths, low_first: false };
    let low_first = |widths| Element::Packed { widths, low_first: true };
    Some(match type_ {
        GL_BITMAP => Element::Bit,
        GL_UNSIGNED_BYTE => Element::Array(Scalar::U8),
        GL_BYTE => Element::Array(Scalar::I8),
        GL_UNSIGNED_SHORT => Element::Array(Scalar::U16),
        GL_SHORT => Element::Array(Scalar::I16),
        GL_UNSIGNED_INT => Element::Array(Scalar::U32),
        GL_INT => Element::Array(Scalar::I32),
        GL_HALF_FLOAT => Element::Array(Scalar::F16),
        GL_FLOAT => Element::Array(Scalar::F32),
        GL_UNSIGNED_BYTE_3_3_2 => high_first([3, 3, 2, 0]),
        GL_UNSIGNED_BYTE_2_3_3_REV => low_first([3, 3, 2, 0]),
        GL_UNSIGNED_SHORT_5_6_5 => high_first([5, 6, 5, 0]),
        GL_UNSIGNED_SHORT_5_6_5_REV => low_first([5, 6, 5, 0]),
        GL_UNSIGNED_SHORT_4_4_4_4 => high_first([4; 4]),
        GL_UNSIGNED_SHORT_4_4_4_4_REV => low_first([4; 4]),
        GL_UNSIGNED_SHORT_5_5_5_1 => high_first([5, 5, 5, 1]),
        GL_UNSIGNED_SHORT_1_5_5_5_REV => low_first([5, 5, 5, 1]),
        GL_UNSIGNED_INT_8_8_8_8 => high_first([8; 4]),
        GL_UNSIGNED_INT_8_8_8_8_REV => low_first([8; 4]),
        GL_UNSIGNED_INT_10_10_10_2 => high_first([10, 10, 10, 2]),
        GL_UNSIGNED_INT_2_10_10_10_REV => low_first([10, 10, 10, 2]),
        GL_UNSIGNED_INT_10F_11F_11F_REV => Element::R11G11B10,
        GL_UNSIGNED_INT_5_9_9_9_REV => Element::Rgb9E5,
        GL_UNSIGNED_INT_24_8 => Element::Depth24Stencil8,
        GL_FLOAT_32_UNSIGNED_INT_24_8_REV => Element::Depth32Stencil8,
        _ => return None,
    })
}
