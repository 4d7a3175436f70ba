//! `ARB_direct_state_access`: the commands that name their texture, on the bodies of those that use a binding.

pub mod images;
pub mod objects;
