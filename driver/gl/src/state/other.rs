//! The small blocks, and the state that `glPushAttrib` does not save.

use super::Hint;

/// `GL_HINT_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hints {
    pub perspective_correction: Hint,
    pub point_smooth: Hint,
    pub line_smooth: Hint,
    pub polygon_smooth: Hint,
    pub fog: Hint,
    pub generate_mipmap: Hint,
    pub texture_compression: Hint,
    pub fragment_derivative: Hint,
}

/// `GL_LIST_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct List {
    pub base: u32,
}

/// The enables that belong to `GL_ENABLE_BIT` alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ProgramEnables {
    /// `GL_VERTEX_PROGRAM_ARB`
    pub vertex: bool,
    /// `GL_FRAGMENT_PROGRAM_ARB`
    pub fragment: bool,
    pub point_size: bool,
    pub two_side: bool,
}

/// State of no attribute group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ungrouped {
    pub sample_mask: bool,
    pub sample_mask_value: u32,
    pub rasterizer_discard: bool,
    pub seamless_cube_map: bool,
}

impl Default for Ungrouped {
    fn default() -> Self {
        Self { sample_mask: false, sample_mask_value: u32::MAX, rasterizer_discard: false, seamless_cube_map: false }
    }
}

/// Part of `GL_CLIENT_VERTEX_ARRAY_BIT`. `GL_NV_primitive_restart` uses the same state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PrimitiveRestart {
    pub enabled: bool,
    pub index: u32,
}
