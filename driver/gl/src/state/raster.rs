//! The blocks that govern how primitives become fragments.

use scoria_shaders::fixed::TEXTURE_UNITS;
use scoria_shaders::state::Side;

use super::{Face, PolygonMode, Rect};

/// `GL_POINT_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub size: f32,
    pub smooth: bool,
    pub min_size: f32,
    pub max_size: f32,
    pub fade_threshold: f32,
    pub attenuation: [f32; 3],
    pub sprite: bool,
    /// A bit for each texture unit.
    pub coord_replace: u8,
    pub origin_lower_left: bool,
}

impl Default for Point {
    fn default() -> Self {
        Self {
            size: 1.0,
            smooth: false,
            min_size: 0.0,
            max_size: 1.0,
            fade_threshold: 1.0,
            attenuation: [1.0, 0.0, 0.0],
            sprite: false,
            coord_replace: 0,
            origin_lower_left: false,
        }
    }
}

/// `GL_LINE_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub width: f32,
    pub smooth: bool,
    pub stipple: bool,
    pub stipple_pattern: u16,
    /// From 1 to 256.
    pub stipple_factor: u16,
}

impl Default for Line {
    fn default() -> Self {
        Self { width: 1.0, smooth: false, stipple: false, stipple_pattern: u16::MAX, stipple_factor: 1 }
    }
}

/// `GL_POLYGON_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Polygon {
    pub cull: bool,
    pub cull_face: Face,
    /// `GL_FRONT_FACE` is `GL_CW`.
    pub front_is_clockwise: bool,
    /// Front, then back.
    pub modes: [PolygonMode; 2],
    pub smooth: bool,
    pub stipple: bool,
    pub offset_point: bool,
    pub offset_line: bool,
    pub offset_fill: bool,
    pub offset_factor: f32,
    pub offset_units: f32,
}

impl Polygon {
    pub fn culls(&self, side: Side) -> bool {
        self.cull && self.cull_face.includes(side)
    }

    /// Whether both faces show, in different modes.
    #[inline]
    pub fn has_two_modes(&self) -> bool {
        self.modes[0] != self.modes[1] && !self.cull
    }

    pub fn is_offset(&self, mode: PolygonMode) -> bool {
        match mode {
            PolygonMode::Point => self.offset_point,
            PolygonMode::Line => self.offset_line,
            PolygonMode::Fill => self.offset_fill,
        }
    }
}

/// `GL_POLYGON_STIPPLE_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolygonStipple {
    /// From the bottom up. The top bit is the leftmost pixel.
    pub rows: [u32; 32],
}

impl Default for PolygonStipple {
    fn default() -> Self {
        Self { rows: [u32::MAX; 32] }
    }
}

/// `GL_VIEWPORT_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub rect: Rect,
    pub near: f64,
    pub far: f64,
    /// The first drawable has given the rectangle its size. The mark travels with the block, so that a viewport
    /// copied into a context outlasts that context's first drawable.
    pub(super) is_sized: bool,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { rect: Rect::default(), near: 0.0, far: 1.0, is_sized: false }
    }
}

/// The part of `GL_CURRENT_BIT` that is not a vertex attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RasterPosition {
    pub valid: bool,
    /// Window x, y and z, and clip w.
    pub window: [f32; 4],
    /// The fog coordinate.
    pub distance: f32,
    pub color: [f32; 4],
    pub secondary_color: [f32; 4],
    pub index: f32,
    pub tex_coords: [[f32; 4]; TEXTURE_UNITS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        let origin = [0.0, 0.0, 0.0, 1.0];
        Self {
            valid: true,
            window: origin,
            distance: 0.0,
            color: [1.0; 4],
            secondary_color: origin,
            index: 1.0,
            tex_coords: [origin; TEXTURE_UNITS],
        }
    }
}
