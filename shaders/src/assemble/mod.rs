//! Joins stages into a Vulkan program.

mod program;

pub use program::{Assembled, Binding, Stages};

use crate::Variant;

pub fn assemble(_stages: &Stages, _variant: &Variant) -> Assembled {
    todo!()
}
