//! The attribute stacks.

#[derive(Default)]
pub struct AttribStacks {}
