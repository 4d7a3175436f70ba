//! The blocks that govern how vertices are made and transformed.

use super::MatrixMode;

pub const CLIP_PLANES: usize = 8;
/// Colour, index, normal, four of texture coordinates and two of vertices, in the order of their enums.
pub const MAP_TARGETS: usize = 9;

/// `GL_TRANSFORM_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform {
    pub matrix_mode: MatrixMode,
    pub normalize: bool,
    pub rescale_normal: bool,
    /// In eye space.
    pub clip_planes: [[f32; 4]; CLIP_PLANES],
    pub clip_enabled: [bool; CLIP_PLANES],
    pub depth_clamp: bool,
    pub upper_left_origin: bool,
    pub depth_zero_to_one: bool,
}

impl Transform {
    /// A bit for each enabled clip plane or distance.
    pub fn clip_mask(&self) -> u8 {
        self.clip_enabled.iter().rev().fold(0, |mask, &enabled| mask << 1 | enabled as u8)
    }
}

/// `GL_EVAL_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Eval {
    pub map1: [bool; MAP_TARGETS],
    pub map2: [bool; MAP_TARGETS],
    pub auto_normal: bool,
    pub grid1: Grid,
    /// For u, then v.
    pub grid2: [Grid; 2],
}

/// An interval in equal steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub segments: i32,
    pub start: f32,
    pub end: f32,
}

impl Grid {
    /// The last point is exactly the end, so that neighbouring patches meet.
    pub fn at(&self, step: i32) -> f32 {
        if step == self.segments {
            return self.end;
        }
        self.start + step as f32 * ((self.end - self.start) / self.segments as f32)
    }
}

impl Default for Grid {
    fn default() -> Self {
        Self { segments: 1, start: 0.0, end: 1.0 }
    }
}
