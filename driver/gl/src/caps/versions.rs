//! What each OpenGL version needs from the device.

use scoria_gpu::Features;

use super::Ext;

/// Major and minor.
pub type Version = (u8, u8);

/// Extensions that are not advertised, whatever the device.
pub(super) const HELD_BACK: &[Ext] = &[];

pub(super) struct Level {
    pub version: Version,
    pub glsl: u32,
    /// Beyond those of the levels before.
    pub needs: Features,
}

/// The profiles in `icd-json/` say the same in Vulkan's terms.
pub(super) const LEVELS: &[Level] = &[
    Level { version: (2, 1), glsl: 120, needs: Features::CLIP_DISTANCE.union(Features::PRECISE_OCCLUSION) },
    Level { version: (3, 1), glsl: 140, needs: Features::INDEPENDENT_BLEND.union(Features::TRANSFORM_FEEDBACK) },
    Level {
        version: (3, 2),
        glsl: 150,
        needs: Features::GEOMETRY_SHADER.union(Features::DEPTH_CLAMP).union(Features::PROVOKING_LAST),
    },
    Level {
        version: (3, 3),
        glsl: 330,
        needs: Features::DUAL_SOURCE_BLEND.union(Features::TIMESTAMPS).union(Features::VERTEX_DIVISOR),
    },
];

pub(super) fn highest_level(features: Features) -> Option<&'static Level> {
    LEVELS.iter().take_while(|level| features.contains(level.needs)).last()
}
