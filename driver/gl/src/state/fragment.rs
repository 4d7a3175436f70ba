//! The blocks that govern fragments on their way to the framebuffer.

use scoria_gpu::{BlendFactor, BlendOp, Compare, LogicOp, StencilOp};
use scoria_shaders::fixed::{FogMode, FogSource};

use super::ColorClamp;

pub const DRAW_BUFFERS: usize = 8;

/// `GL_COLOR_BUFFER_BIT`, but for the draw buffers, which each framebuffer holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    pub alpha_test: bool,
    pub alpha_func: scoria_shaders::Compare,
    /// Unclamped, like every colour here: clamping depends on the framebuffer at the time of use.
    pub alpha_reference: f32,
    pub blend: [Blend; DRAW_BUFFERS],
    pub blend_color: [f32; 4],
    pub dither: bool,
    pub index_logic_op: bool,
    pub color_logic_op: bool,
    pub logic_op: LogicOp,
    pub masks: [[bool; 4]; DRAW_BUFFERS],
    pub index_mask: u32,
    /// `glClearColorIiEXT` and its twin store integers here as bits.
    pub clear: [f32; 4],
    pub clear_index: f32,
    pub clamp_fragment: ColorClamp,
    pub clamp_read: ColorClamp,
    pub srgb: bool,
}

impl Default for Color {
    fn default() -> Self {
        Self {
            alpha_test: false,
            alpha_func: scoria_shaders::Compare::Always,
            alpha_reference: 0.0,
            blend: [Blend::default(); DRAW_BUFFERS],
            blend_color: [0.0; 4],
            dither: true,
            index_logic_op: false,
            color_logic_op: false,
            logic_op: LogicOp::Copy,
            masks: [[true; 4]; DRAW_BUFFERS],
            index_mask: u32::MAX,
            clear: [0.0; 4],
            clear_index: 0.0,
            clamp_fragment: ColorClamp::FixedOnly,
            clamp_read: ColorClamp::FixedOnly,
            srgb: false,
        }
    }
}

/// Blending for one draw buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Blend {
    pub enabled: bool,
    pub rgb: BlendEquation,
    pub alpha: BlendEquation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlendEquation {
    pub source: BlendFactor,
    pub destination: BlendFactor,
    pub op: BlendOp,
}

impl Default for BlendEquation {
    fn default() -> Self {
        Self { source: BlendFactor::One, destination: BlendFactor::Zero, op: BlendOp::Add }
    }
}

/// `GL_DEPTH_BUFFER_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Depth {
    pub test: bool,
    pub func: Compare,
    pub write: bool,
    pub clear: f64,
}

impl Default for Depth {
    fn default() -> Self {
        Self { test: false, func: Compare::Less, write: true, clear: 1.0 }
    }
}

/// `GL_STENCIL_BUFFER_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stencil {
    pub test: bool,
    /// Indexed by the constants below.
    pub faces: [StencilFace; 3],
    pub two_side: bool,
    /// `glActiveStencilFaceEXT` chose the back.
    pub back_is_active: bool,
    pub clear: i32,
}

impl Stencil {
    pub const FRONT: usize = 0;
    pub const BACK: usize = 1;
    /// `GL_EXT_stencil_two_side` has a back face apart from OpenGL 2.0's.
    pub const TWO_SIDE_BACK: usize = 2;

    pub fn front(&self) -> &StencilFace {
        &self.faces[Self::FRONT]
    }

    /// The state in force for back faces.
    pub fn back(&self) -> &StencilFace {
        &self.faces[if self.two_side { Self::TWO_SIDE_BACK } else { Self::BACK }]
    }

    /// The face that OpenGL 1.0's queries see.
    pub fn active(&self) -> &StencilFace {
        &self.faces[if self.back_is_active { Self::TWO_SIDE_BACK } else { Self::FRONT }]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StencilFace {
    pub func: Compare,
    /// As given; clamp it to the stencil buffer's range at the time of use.
    pub reference: i32,
    pub value_mask: u32,
    pub write_mask: u32,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

impl Default for StencilFace {
    fn default() -> Self {
        let keep = StencilOp::Keep;
        Self {
            func: Compare::Always,
            reference: 0,
            value_mask: u32::MAX,
            write_mask: u32::MAX,
            fail: keep,
            depth_fail: keep,
            pass: keep,
        }
    }
}

/// A rectangle in window coordinates. Its size is never negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

/// `GL_SCISSOR_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scissor {
    pub test: bool,
    pub rect: Rect,
    /// See `Viewport::is_sized`.
    pub(super) is_sized: bool,
}

/// `GL_MULTISAMPLE_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multisample {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    pub coverage: bool,
    pub coverage_value: f32,
    pub coverage_invert: bool,
}

impl Default for Multisample {
    fn default() -> Self {
        Self {
            enabled: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            coverage: false,
            coverage_value: 1.0,
            coverage_invert: false,
        }
    }
}

/// `GL_FOG_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    pub enabled: bool,
    pub mode: FogMode,
    pub color: [f32; 4],
    pub index: f32,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    /// `GL_FOG_COORD_SRC` is `GL_FOG_COORD`.
    pub from_coordinate: bool,
    /// `GL_FOG_DISTANCE_MODE_NV`; never `Coordinate`.
    pub distance: FogSource,
    pub color_sum: bool,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: FogMode::Exp,
            color: [0.0; 4],
            index: 0.0,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            from_coordinate: false,
            distance: FogSource::EyePlaneAbsolute,
            color_sum: false,
        }
    }
}

/// `GL_ACCUM_BUFFER_BIT`
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accum {
    pub clear: [f32; 4],
}

/// `GL_PIXEL_MODE_BIT`, but for the read buffer, which each framebuffer holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel {
    pub transfer: scoria_formats::PixelTransfer,
    pub zoom: [f32; 2],
}

impl Default for Pixel {
    fn default() -> Self {
        Self { transfer: Default::default(), zoom: [1.0; 2] }
    }
}
