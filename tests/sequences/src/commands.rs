//! Every command and enumerant of the registry, by name.

use std::ffi::CString;

pub use tables::{COMMANDS, ENUMS};

#[allow(unused_variables, unsafe_op_in_unsafe_fn, clippy::all)]
mod tables {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}

pub struct Command {
    pub name: &'static str,
    pub is_alias: bool,
    /// It belongs to a version, or to an ARB or KHR extension.
    pub is_standard: bool,
    pub params: &'static [Param],
    caller: unsafe fn(usize, &[Number]) -> i64,
}

pub struct Param {
    pub name: &'static str,
    /// As C has it, without pointers: `GLsizei`.
    pub ty: &'static str,
    /// The value or, for a pointer, what it points to.
    pub scalar: Scalar,
    pub pointers: u8,
    pub is_const: bool,
}

/// An argument, of which a parameter takes the form that suits it.
#[derive(Clone, Copy)]
pub struct Number {
    pub integer: i64,
    pub float: f64,
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self { integer, float: integer as f64 }
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Self {
        Self { integer: float as i64, float }
    }
}

macro_rules! scalars {
    ($($name:ident: $ty:ty = $form:ident),*) => {
        #[allow(clippy::upper_case_acronyms)]
        #[derive(Clone, Copy, PartialEq)]
        pub enum Scalar { $($name),* }

        impl Scalar {
            pub fn encode(self, number: Number) -> Vec<u8> {
                match self { $(Self::$name => (number.$form as $ty).to_ne_bytes().into()),* }
            }

            pub fn decode(self, bytes: &[u8]) -> Vec<f64> {
                match self {
                    $(Self::$name => bytes.as_chunks().0.iter().map(|&each| <$ty>::from_ne_bytes(each) as f64).collect()),*
                }
            }
        }
    };
}

scalars!(
    I8: i8 = integer, U8: u8 = integer, I16: i16 = integer, U16: u16 = integer, I32: i32 = integer, U32: u32 = integer,
    I64: i64 = integer, ISIZE: isize = integer, F32: f32 = float, F64: f64 = float
);

impl Command {
    pub fn named(name: &str) -> Option<&'static Self> {
        COMMANDS.binary_search_by_key(&name, |command| command.name).ok().map(|at| &COMMANDS[at])
    }

    /// # Safety
    /// There is an argument for each parameter, and each pointer leads to all that the command uses.
    pub unsafe fn call(&self, arguments: &[Number]) -> i64 {
        let address = scoria_tests::glXGetProcAddressARB(CString::new(self.name).expect("a name").as_c_str());
        assert_ne!(address, 0, "libGL has no {}", self.name);
        // SAFETY: the caller was written for this command's signature.
        unsafe { (self.caller)(address, arguments) }
    }
}

pub fn enumerant(name: &str) -> Option<i64> {
    ENUMS.binary_search_by_key(&name, |&(name, _)| name).ok().map(|at| ENUMS[at].1 as i64)
}
