//! The attribute groups.

use scoria_abi::*;

bitflags::bitflags! {
    /// The groups of `glPushAttrib`, with GL's bit values.
    ///
    /// As a dirty mark, `ENABLE` stands for the state that no other group holds; other enables mark their own group.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Group: u32 {
        const CURRENT = GL_CURRENT_BIT;
        const POINT = GL_POINT_BIT;
        const LINE = GL_LINE_BIT;
        const POLYGON = GL_POLYGON_BIT;
        const POLYGON_STIPPLE = GL_POLYGON_STIPPLE_BIT;
        const PIXEL = GL_PIXEL_MODE_BIT;
        const LIGHTING = GL_LIGHTING_BIT;
        const FOG = GL_FOG_BIT;
        const DEPTH = GL_DEPTH_BUFFER_BIT;
        const ACCUM = GL_ACCUM_BUFFER_BIT;
        const STENCIL = GL_STENCIL_BUFFER_BIT;
        const VIEWPORT = GL_VIEWPORT_BIT;
        const TRANSFORM = GL_TRANSFORM_BIT;
        const ENABLE = GL_ENABLE_BIT;
        const COLOR = GL_COLOR_BUFFER_BIT;
        const HINT = GL_HINT_BIT;
        const EVAL = GL_EVAL_BIT;
        const LIST = GL_LIST_BIT;
        const TEXTURE = GL_TEXTURE_BIT;
        const SCISSOR = GL_SCISSOR_BIT;
        const MULTISAMPLE = GL_MULTISAMPLE_BIT;
    }
}
