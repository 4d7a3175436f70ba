//! The fixed-function stages, as shaders.

mod key;

pub use key::*;

use crate::ir::Shader;

pub fn vertex(_key: &VertexKey) -> Shader {
    todo!()
}

pub fn fragment(_key: &FragmentKey) -> Shader {
    todo!()
}

/// The vertex stage of pixel rectangles: it takes clip coordinates and passes all other attributes on.
pub fn pixel_vertex() -> Shader {
    todo!()
}
