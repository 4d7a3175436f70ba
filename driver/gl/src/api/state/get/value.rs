//! The answer to a query, and its conversion to the type that the program asked for.

use smallvec::SmallVec;

use crate::prelude::*;
use crate::state::{GlEnum, Rect};

type Numbers<T> = SmallVec<[T; 4]>;

pub enum Value {
    Integers(Numbers<i64>),
    /// Names, enumerants and masks: a `GLint` gets the same bits.
    Words(Numbers<u32>),
    Floats(Numbers<f64>),
    /// Colours, normals and depths: an integer type's whole range stands for -1 to 1.
    Normalized(Numbers<f64>),
}

impl Value {
    pub fn normalized<const N: usize>(values: [impl Into<f64>; N]) -> Self {
        Self::Normalized(values.into_iter().map(Into::into).collect())
    }

    /// One of two enumerants.
    pub fn either(condition: bool, if_true: GLenum, if_false: GLenum) -> Self {
        Self::from(if condition { if_true } else { if_false })
    }

    pub fn write<T: Param>(&self, out: Out<T>) {
        let is_int = !T::IS_FLOAT && size_of::<T>() == size_of::<GLint>();
        // Only a cast keeps all the bits of a large 64-bit value.
        let exact = |value: i64| bytemuck::try_cast(value).ok().filter(|_| !T::IS_FLOAT);
        let normalized = |value: f64| if T::IS_FLOAT { T::from_f64(value) } else { T::from_normalized(value as f32) };
        let converted: Numbers<T> = match self {
            Self::Integers(values) => values.iter().map(|&it| exact(it).unwrap_or(T::from_f64(it as f64))).collect(),
            Self::Words(values) if is_int => values.iter().map(|&word| T::from_i32(word as i32)).collect(),
            Self::Words(values) => values.iter().map(|&word| T::from_f64(word.into())).collect(),
            Self::Floats(values) => values.iter().copied().map(T::from_f64).collect(),
            Self::Normalized(values) => values.iter().copied().map(normalized).collect(),
        };
        out.write(&converted);
    }

    pub fn write_booleans(&self, out: Out<GLboolean>) {
        let converted: Numbers<GLboolean> = match self {
            Self::Integers(values) => values.iter().map(|&value| (value != 0).into()).collect(),
            Self::Words(values) => values.iter().map(|&value| (value != 0).into()).collect(),
            Self::Floats(values) | Self::Normalized(values) => values.iter().map(|&it| (it != 0.0).into()).collect(),
        };
        out.write(&converted);
    }
}

macro_rules! conversions {
    ($($variant:ident: $($ty:ty),*;)*) => {$($(
        impl From<$ty> for Value {
            fn from(value: $ty) -> Self {
                [value].into()
            }
        }

        impl<const N: usize> From<[$ty; N]> for Value {
            fn from(values: [$ty; N]) -> Self {
                Self::$variant(values.into_iter().map(Into::into).collect())
            }
        }
    )*)*};
}

conversions! {
    Integers: bool, u8, u16, i32, i64;
    Words: u32;
    Floats: f32, f64;
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        (value as i64).into()
    }
}

impl From<Rect> for Value {
    fn from(rect: Rect) -> Self {
        [rect.x, rect.y, rect.width, rect.height].into()
    }
}

impl<E: GlEnum> From<E> for Value {
    fn from(value: E) -> Self {
        value.to_gl().into()
    }
}
