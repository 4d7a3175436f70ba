//! What a test may pass where C takes a pointer: a reference to a value, array, slice or `Vec`, a `c"string"`,
//! a raw pointer, [`NULL`] or a buffer [`Offset`].

use std::ffi::{CStr, CString, c_char, c_void};

use x11_dl::xlib::XVisualInfo;

/// An argument for C's `const C *`.
pub trait Reads<C> {
    fn address(self) -> *const C;
}

/// An argument for C's `C *`.
pub trait Writes<C> {
    fn address(self) -> *mut C;
}

/// A type whose memory is a run of `C`.
pub trait Holds<C> {}

/// An offset into the bound buffer object.
#[derive(Clone, Copy)]
pub struct Offset(pub usize);

pub const NULL: Offset = Offset(0);

macro_rules! holds {
    ($($ty:ty),*) => {$(
        impl Holds<$ty> for $ty {}
        impl Holds<c_void> for $ty {}
    )*};
}
holds!(i8, u8, i16, u16, i32, u32, i64, u64, isize, usize, f32, f64, XVisualInfo);

// Enumerants are unsigned but travel in arrays of `int`, and C's `char` may be signed.
impl Holds<i32> for u32 {}
impl Holds<i8> for u8 {}
impl<C> Holds<*const C> for *const C {}
impl<C> Holds<*mut C> for *mut C {}
impl<C, E: Holds<C>, const N: usize> Holds<C> for [E; N] {}
impl<C, E: Holds<C>> Holds<C> for [E] {}

impl<C, D: Holds<C> + ?Sized> Reads<C> for &D {
    fn address(self) -> *const C {
        std::ptr::from_ref(self).cast()
    }
}

impl<C, D: Holds<C> + ?Sized> Writes<C> for &mut D {
    fn address(self) -> *mut C {
        std::ptr::from_mut(self).cast()
    }
}

macro_rules! slice_pointers {
    ($($c:ty),*) => {$(
        impl<E: Holds<$c>> Reads<$c> for &Vec<E> {
            fn address(self) -> *const $c {
                self.as_ptr().cast()
            }
        }

        impl<E: Holds<$c>> Writes<$c> for &mut Vec<E> {
            fn address(self) -> *mut $c {
                self.as_mut_ptr().cast()
            }
        }
    )*};
}
slice_pointers!(i8, u8, i16, u16, i32, u32, i64, u64, f32, f64, c_void);

impl Holds<i8> for CStr {}
impl Holds<u8> for CStr {}
impl Holds<c_char> for str {}
impl Holds<c_void> for str {}

impl Reads<c_char> for &CString {
    fn address(self) -> *const c_char {
        self.as_ptr()
    }
}

impl<C> Reads<C> for *const C {
    fn address(self) -> *const C {
        self
    }
}

impl<C> Reads<C> for *mut C {
    fn address(self) -> *const C {
        self
    }
}

impl<C> Writes<C> for *mut C {
    fn address(self) -> *mut C {
        self
    }
}

impl<C> Reads<C> for Offset {
    fn address(self) -> *const C {
        std::ptr::without_provenance(self.0)
    }
}

impl<C> Writes<C> for Offset {
    fn address(self) -> *mut C {
        std::ptr::without_provenance_mut(self.0)
    }
}

/// An argument for an `int` that often holds an enumerant, as in `glTexParameteri`.
pub trait IntOrEnum {
    fn to_i32(self) -> i32;
}

impl IntOrEnum for i32 {
    fn to_i32(self) -> i32 {
        self
    }
}

impl IntOrEnum for u32 {
    fn to_i32(self) -> i32 {
        self as i32
    }
}
