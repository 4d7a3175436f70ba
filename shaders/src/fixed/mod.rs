//! The fixed-function stages, as shaders.

mod fog;
mod fragment;
mod key;
mod lighting;
mod vertex;

pub(crate) use fog::apply_fog;
pub use fragment::fragment;
pub use key::*;
pub(crate) use lighting::power;
pub use vertex::{pixel_vertex, vertex};
