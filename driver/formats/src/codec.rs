//! How the components of a pixel are stored in bytes. Client formats and storage formats share this description.

use half::f16;

use crate::small_float;

/// The greatest 24-bit depth value.
pub(crate) const DEPTH_24: u32 = 0xFF_FFFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Component {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
}

impl Component {
    /// The RGBA channel that is written to this component.
    pub fn channel(self) -> usize {
        self as usize % 4
    }

    /// Whether reading this component sets an RGBA channel.
    pub fn feeds(self, channel: usize) -> bool {
        self as usize == channel || (self == Self::Luminance && channel < 3)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F16,
    F32,
}

impl Scalar {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
        }
    }

    /// The least and greatest integer. For floats, those of normalised values.
    pub fn range(self) -> (i64, i64) {
        let bits = self.bytes() * 8;
        match self {
            Self::U8 | Self::U16 | Self::U32 => (0, (1 << bits) - 1),
            Self::I8 | Self::I16 | Self::I32 => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            Self::F16 | Self::F32 => (-1, 1),
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32)
    }

    /// The stored number. An `f64` holds every scalar exactly.
    #[inline]
    pub fn load(self, bytes: &[u8]) -> f64 {
        let word = load_word(&bytes[..self.bytes()]);
        match self {
            Self::U8 | Self::U16 | Self::U32 => word.into(),
            Self::I8 => (word as i8).into(),
            Self::I16 => (word as i16).into(),
            Self::I32 => (word as i32).into(),
            Self::F16 => f16::from_bits(word as u16).to_f64(),
            Self::F32 => f32::from_bits(word).into(),
        }
    }

    /// Stores a number. Integer types keep the low bits of its whole part.
    #[inline]
    pub fn store(self, value: f64, bytes: &mut [u8]) {
        let word = match self {
            Self::F16 => f16::from_f64(value).to_bits().into(),
            Self::F32 => (value as f32).to_bits(),
            _ => value as i64 as u32,
        };
        store_word(word, &mut bytes[..self.bytes()]);
    }

    #[inline]
    pub fn load_normalized(self, bytes: &[u8]) -> f64 {
        let value = self.load(bytes);
        if self.is_float() { value } else { (value / self.range().1 as f64).max(-1.0) }
    }

    #[inline]
    pub fn store_normalized(self, value: f64, bytes: &mut [u8]) {
        let (least, greatest) = self.range();
        let value = match least {
            _ if self.is_float() => value,
            0 => to_unorm(value, greatest as u32).into(),
            _ => (value.clamp(-1.0, 1.0) * greatest as f64).round(),
        };
        self.store(value, bytes);
    }
}

/// NaN becomes 0.
#[inline]
pub(crate) fn to_unorm(value: f64, greatest: u32) -> u32 {
    (value.clamp(0.0, 1.0) * f64::from(greatest) + 0.5) as u32
}

/// Reads 1, 2 or 4 bytes in the machine's order.
#[inline]
pub(crate) fn load_word(bytes: &[u8]) -> u32 {
    match *bytes {
        [a] => a.into(),
        [a, b] => u16::from_ne_bytes([a, b]).into(),
        [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
        _ => unreachable!("a word has 1, 2 or 4 bytes"),
    }
}

#[inline]
pub(crate) fn store_word(word: u32, bytes: &mut [u8]) {
    match bytes.len() {
        1 => bytes[0] = word as u8,
        2 => bytes.copy_from_slice(&(word as u16).to_ne_bytes()),
        _ => bytes.copy_from_slice(&word.to_ne_bytes()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Bit,
    /// One scalar for each component.
    Array(Scalar),
    /// Bit fields of one word, in the order of the components.
    Packed {
        widths: [u8; 4],
        low_first: bool,
    },
    R11G11B10,
    Rgb9E5,
    Depth24Stencil8,
    Depth32Stencil8,
}

impl Element {
    pub fn word_bytes(self) -> usize {
        match self {
            Self::Bit => 1,
            Self::Array(scalar) => scalar.bytes(),
            Self::Packed { widths, .. } => usize::from(widths.iter().sum::<u8>() / 8),
            Self::R11G11B10 | Self::Rgb9E5 | Self::Depth24Stencil8 | Self::Depth32Stencil8 => 4,
        }
    }
}

/// The shift and mask of each field of a packed word.
fn fields(widths: [u8; 4], low_first: bool) -> [(u32, u32); 4] {
    let total: u8 = widths.iter().sum();
    let mut used = 0;
    widths.map(|width| {
        let shift = if low_first { used } else { total - used - width };
        used += width;
        (shift.into(), (1 << width) - 1)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Codec {
    pub element: Element,
    pub components: &'static [Component],
}

impl Codec {
    pub fn pixel_bytes(self) -> usize {
        match self.element {
            Element::Bit => 0,
            Element::Array(scalar) => scalar.bytes() * self.components.len(),
            Element::Depth32Stencil8 => 8,
            word => word.word_bytes(),
        }
    }

    /// Reads each pixel's components with `read`, and puts them in their RGBA places.
    #[inline]
    fn decode<T: Copy + From<u8>>(self, bytes: &[u8], pixels: &mut [[T; 4]], read: impl Fn(&[u8], usize) -> T) {
        for (pixel, bytes) in pixels.iter_mut().zip(bytes.chunks_exact(self.pixel_bytes())) {
            *pixel = [0, 0, 0, 1].map(T::from);
            for (index, &component) in self.components.iter().enumerate() {
                let value = read(bytes, index);
                match component {
                    Component::Luminance => pixel[..3].fill(value),
                    _ => pixel[component.channel()] = value,
                }
            }
        }
    }

    #[inline]
    fn encode_scalars<T: Copy>(self, pixels: &[[T; 4]], bytes: &mut [u8], write: impl Fn(T, &mut [u8])) {
        let size = self.element.word_bytes();
        for (pixel, bytes) in pixels.iter().zip(bytes.chunks_exact_mut(self.pixel_bytes())) {
            for (index, component) in self.components.iter().enumerate() {
                write(pixel[component.channel()], &mut bytes[index * size..]);
            }
        }
    }

    #[inline]
    fn encode_words<T: Copy>(self, pixels: &[[T; 4]], bytes: &mut [u8], word: impl Fn([T; 4]) -> u32) {
        for (&pixel, bytes) in pixels.iter().zip(bytes.chunks_exact_mut(self.pixel_bytes())) {
            store_word(word(pixel), bytes);
        }
    }

    /// `field` turns a value into the contents of a field with the given mask.
    #[inline]
    fn pack<T: Copy>(self, pixel: [T; 4], fields: [(u32, u32); 4], field: impl Fn(T, u32) -> u32) -> u32 {
        let components = self.components.iter().zip(fields);
        components.fold(0, |word, (component, (shift, mask))| word | field(pixel[component.channel()], mask) << shift)
    }

    pub fn decode_colors(self, bytes: &[u8], colors: &mut [[f32; 4]]) {
        match self.element {
            Element::Array(Scalar::U8) => self.decode(bytes, colors, |bytes, index| f32::from(bytes[index]) / 255.0),
            Element::Array(scalar) => self
                .decode(bytes, colors, |bytes, index| scalar.load_normalized(&bytes[index * scalar.bytes()..]) as f32),
            Element::Packed { widths, low_first } => {
                let fields = fields(widths, low_first);
                self.decode(bytes, colors, |bytes, index| {
                    let (shift, mask) = fields[index];
                    (load_word(bytes) >> shift & mask) as f32 / mask as f32
                });
            }
            Element::R11G11B10 => {
                self.decode(bytes, colors, |bytes, index| small_float::unpack_r11g11b10(load_word(bytes), index))
            }
            Element::Rgb9E5 => {
                self.decode(bytes, colors, |bytes, index| small_float::unpack_rgb9e5(load_word(bytes), index))
            }
            _ => unreachable!("not a colour format"),
        }
    }

    pub fn encode_colors(self, colors: &[[f32; 4]], bytes: &mut [u8]) {
        match self.element {
            Element::Array(Scalar::U8) => {
                self.encode_scalars(colors, bytes, |value, bytes| bytes[0] = to_unorm(value.into(), 255) as u8)
            }
            Element::Array(scalar) => {
                self.encode_scalars(colors, bytes, |value, bytes| scalar.store_normalized(value.into(), bytes))
            }
            Element::Packed { widths, low_first } => {
                let fields = fields(widths, low_first);
                self.encode_words(colors, bytes, |color| {
                    self.pack(color, fields, |value, mask| to_unorm(value.into(), mask))
                });
            }
            Element::R11G11B10 => self.encode_words(colors, bytes, small_float::pack_r11g11b10),
            Element::Rgb9E5 => self.encode_words(colors, bytes, small_float::pack_rgb9e5),
            _ => unreachable!("not a colour format"),
        }
    }

    pub fn decode_integers(self, bytes: &[u8], pixels: &mut [[i64; 4]]) {
        match self.element {
            Element::Array(scalar) => {
                self.decode(bytes, pixels, |bytes, index| scalar.load(&bytes[index * scalar.bytes()..]) as i64)
            }
            Element::Packed { widths, low_first } => {
                let fields = fields(widths, low_first);
                self.decode(bytes, pixels, |bytes, index| {
                    (load_word(bytes) >> fields[index].0 & fields[index].1).into()
                });
            }
            _ => unreachable!("not an integer format"),
        }
    }

    /// Values saturate at the limits of the type.
    pub fn encode_integers(self, pixels: &[[i64; 4]], bytes: &mut [u8]) {
        match self.element {
            Element::Array(scalar) => {
                let (least, greatest) = scalar.range();
                self.encode_scalars(pixels, bytes, |value, bytes| {
                    scalar.store(value.clamp(least, greatest) as f64, bytes)
                });
            }
            Element::Packed { widths, low_first } => {
                let fields = fields(widths, low_first);
                self.encode_words(pixels, bytes, |pixel| {
                    self.pack(pixel, fields, |value, mask| value.clamp(0, mask.into()) as u32)
                });
            }
            _ => unreachable!("not an integer format"),
        }
    }
}
