//! The specification's conversions between the number types that commands take and return.

use scoria_abi::GLenum;

pub trait Param: bytemuck::Pod + Default + PartialOrd + Send + Sync {
    const IS_FLOAT: bool;

    fn to_f64(self) -> f64;

    /// Integers are rounded to the nearest, and saturate.
    fn from_f64(value: f64) -> Self;

    /// An integer's range mapped onto 0 to 1, or -1 to 1, as for colours and normals.
    fn normalized(self) -> f32;

    fn from_normalized(value: f32) -> Self;

    #[inline]
    fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }

    fn to_i32(self) -> i32 {
        i32::from_f64(self.to_f64())
    }

    fn to_enum(self) -> GLenum {
        self.to_f64() as i64 as GLenum
    }

    fn from_f32(value: f32) -> Self {
        Self::from_f64(value.into())
    }

    fn from_i32(value: i32) -> Self {
        Self::from_f64(value.into())
    }
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        impl Param for $ty {
            const IS_FLOAT: bool = false;

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            fn from_f64(value: f64) -> Self {
                value.round() as Self
            }

            /// Signed values follow OpenGL 4.2 and Vulkan, so that a vertex is the same whoever converts it.
            #[inline]
            fn normalized(self) -> f32 {
                (self as f32 / Self::MAX as f32).max(-1.0)
            }

            fn from_normalized(value: f32) -> Self {
                Self::from_f64(f64::from(value.clamp(-1.0, 1.0)) * Self::MAX as f64)
            }
        }
    )*};
}

macro_rules! floats {
    ($($ty:ty),*) => {$(
        impl Param for $ty {
            const IS_FLOAT: bool = true;

            #[inline]
            fn to_f64(self) -> f64 {
                self.into()
            }

            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn normalized(self) -> f32 {
                self as f32
            }

            fn from_normalized(value: f32) -> Self {
                value.into()
            }
        }
    )*};
}

integers!(i8, u8, i16, u16, i32, u32, i64, u64);
floats!(f32, f64);
