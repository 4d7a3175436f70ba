//! The intermediate representation.

mod interface;
mod types;

pub use interface::*;
pub use types::{Scalar, Shape, Type};

use crate::Sampler;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shader {
    pub stage: Stage,
    pub layout: Layout,
    /// The sampler elements that the code uses.
    pub samplers: Vec<Sampler>,
}

impl Shader {
    /// The mask of the attributes that the code reads.
    pub fn attributes(&self) -> u32 {
        todo!()
    }

    pub fn writes(&self, _io: Io) -> bool {
        todo!()
    }
}
