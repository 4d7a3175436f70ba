//! The formats of vertex arrays.

use bytemuck::pod_read_unaligned;
use half::f16;

use super::vertex::{DEFAULT_VALUE, Value};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Component {
    I8 = GL_BYTE,
    U8 = GL_UNSIGNED_BYTE,
    I16 = GL_SHORT,
    U16 = GL_UNSIGNED_SHORT,
    I32 = GL_INT,
    U32 = GL_UNSIGNED_INT,
    F16 = GL_HALF_FLOAT,
    F32 = GL_FLOAT,
    F64 = GL_DOUBLE,
    Fixed = GL_FIXED,
    /// Three signed components of 10 bits and one of 2.
    PackedSigned = GL_INT_2_10_10_10_REV,
    PackedUnsigned = GL_UNSIGNED_INT_2_10_10_10_REV,
}

/// What becomes of integer components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    Scaled,
    Normalized,
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VertexFormat {
    pub component: Component,
    pub size: u8,
    pub bgra: bool,
    pub conversion: Conversion,
}

impl Conversion {
    pub fn normalized_if(normalized: bool) -> Self {
        if normalized { Self::Normalized } else { Self::Scaled }
    }
}

impl Component {
    pub fn is_packed(self) -> bool {
        matches!(self, Self::PackedSigned | Self::PackedUnsigned)
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::F64 => 8,
            _ => 4,
        }
    }
}

impl VertexFormat {
    pub fn bytes(self) -> usize {
        if self.component.is_packed() { 4 } else { self.component.bytes() * usize::from(self.size) }
    }

    /// Vulkan's form of it, for an input that reads whole values as `wanted`. Vulkan requires the two to agree on
    /// whether they are floats, signed or unsigned.
    pub fn on_device(self, wanted: gpu::Format) -> Option<gpu::Format> {
        use Component::*;
        use Conversion::*;
        use gpu::Format::*;
        let by_size = match (wanted, self.component, self.conversion) {
            (Rgba32Float, U8, Normalized) if self.bgra => [Bgra8Unorm; 4],
            (Rgba32Float, PackedUnsigned, Normalized) if self.bgra => [A2R10G10B10Unorm; 4],
            (Rgba32Float, PackedUnsigned, Normalized) => [A2B10G10R10Unorm; 4],
            (Rgba32Float, PackedSigned, Normalized) if !self.bgra => [A2B10G10R10Snorm; 4],
            (Rgba32Float, F32, _) => [R32Float, Rg32Float, Rgb32Float, Rgba32Float],
            (Rgba32Float, F16, _) => [R16Float, Rg16Float, Rgb16Float, Rgba16Float],
            (Rgba32Float, I8, Normalized) => [R8Snorm, Rg8Snorm, Rgb8Snorm, Rgba8Snorm],
            (Rgba32Float, U8, Normalized) => [R8Unorm, Rg8Unorm, Rgb8Unorm, Rgba8Unorm],
            (Rgba32Float, I16, Normalized) => [R16Snorm, Rg16Snorm, Rgb16Snorm, Rgba16Snorm],
            (Rgba32Float, U16, Normalized) => [R16Unorm, Rg16Unorm, Rgb16Unorm, Rgba16Unorm],
            (Rgba32Float, I8, Scaled) => [R8Sscaled, Rg8Sscaled, Rgb8Sscaled, Rgba8Sscaled],
            (Rgba32Float, U8, Scaled) => [R8Uscaled, Rg8Uscaled, Rgb8Uscaled, Rgba8Uscaled],
            (Rgba32Float, I16, Scaled) => [R16Sscaled, Rg16Sscaled, Rgb16Sscaled, Rgba16Sscaled],
            (Rgba32Float, U16, Scaled) => [R16Uscaled, Rg16Uscaled, Rgb16Uscaled, Rgba16Uscaled],
            (Rgba32Sint, I8, Integer) => [R8Sint, Rg8Sint, Rgb8Sint, Rgba8Sint],
            (Rgba32Uint, U8, Integer) => [R8Uint, Rg8Uint, Rgb8Uint, Rgba8Uint],
            (Rgba32Sint, I16, Integer) => [R16Sint, Rg16Sint, Rgb16Sint, Rgba16Sint],
            (Rgba32Uint, U16, Integer) => [R16Uint, Rg16Uint, Rgb16Uint, Rgba16Uint],
            (Rgba32Sint, I32 | U32, Integer) => [R32Sint, Rg32Sint, Rgb32Sint, Rgba32Sint],
            (Rgba32Uint, I32 | U32, Integer) => [R32Uint, Rg32Uint, Rgb32Uint, Rgba32Uint],
            _ => return None,
        };
        Some(by_size[usize::from(self.size) - 1])
    }

    /// Reads one element from exactly [`VertexFormat::bytes`] bytes.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Value {
        let mut value = match (self.component, self.size) {
            (Component::F32, 2) => floats::<2>(bytes),
            (Component::F32, 3) => floats::<3>(bytes),
            (Component::F32, 4) => floats::<4>(bytes),
            _ => self.decode_other(bytes),
        };
        if self.bgra {
            value.swap(0, 2);
        }
        value
    }

    fn decode_other(self, bytes: &[u8]) -> Value {
        match self.component {
            Component::I8 => self.integers::<i8>(bytes),
            Component::U8 => self.integers::<u8>(bytes),
            Component::I16 => self.integers::<i16>(bytes),
            Component::U16 => self.integers::<u16>(bytes),
            Component::I32 => self.integers::<i32>(bytes),
            Component::U32 => self.integers::<u32>(bytes),
            Component::F16 => components(bytes, DEFAULT_VALUE, f16::to_f32),
            Component::F32 => components(bytes, DEFAULT_VALUE, f32::to_f32),
            Component::F64 => components(bytes, DEFAULT_VALUE, f64::to_f32),
            Component::Fixed => components(bytes, DEFAULT_VALUE, |fixed: i32| fixed as f32 / 65536.0),
            Component::PackedSigned | Component::PackedUnsigned => self.unpack(pod_read_unaligned(bytes)),
        }
    }

    fn integers<T: Param>(self, bytes: &[u8]) -> Value {
        match self.conversion {
            Conversion::Scaled => components(bytes, DEFAULT_VALUE, T::to_f32),
            Conversion::Normalized => components(bytes, DEFAULT_VALUE, T::normalized),
            Conversion::Integer => components(bytes, DEFAULT_INTEGERS, integer_bits::<T>),
        }
    }

    fn unpack(self, word: u32) -> Value {
        let mut value = DEFAULT_VALUE;
        let fields = [(0, 10), (10, 10), (20, 10), (30, 2)];
        for (out, (shift, bits)) in value.iter_mut().zip(fields).take(self.size.into()) {
            let at_top = word << (32 - shift - bits);
            let (number, max) = if self.component == Component::PackedSigned {
                ((at_top.cast_signed() >> (32 - bits)) as f32, (1 << (bits - 1)) - 1)
            } else {
                ((at_top >> (32 - bits)) as f32, (1 << bits) - 1)
            };
            *out = if self.conversion == Conversion::Normalized { (number / max as f32).max(-1.0) } else { number };
        }
        value
    }
}

pub const DEFAULT_INTEGERS: Value = [0.0, 0.0, 0.0, f32::from_bits(1)];

/// An integer widened to 32 bits, as a [`Value`] keeps it.
pub fn integer_bits<T: Param>(integer: T) -> f32 {
    f32::from_bits(integer.to_enum())
}

#[inline]
fn floats<const N: usize>(bytes: &[u8]) -> Value {
    let mut value = DEFAULT_VALUE;
    value[..N].copy_from_slice(&pod_read_unaligned::<[f32; N]>(bytes));
    value
}

#[inline]
fn components<T: bytemuck::Pod>(bytes: &[u8], mut value: Value, convert: impl Fn(T) -> f32) -> Value {
    for (out, component) in value.iter_mut().zip(bytes.chunks_exact(size_of::<T>())) {
        *out = convert(pod_read_unaligned(component));
    }
    value
}
