//! What `glTexParameter` and `glSamplerParameter` set. Enumerants are valid ones.

use crate::prelude::*;

/// The parameters that a sampler object overrides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerState {
    pub min_filter: GLenum,
    pub mag_filter: GLenum,
    pub wrap: [GLenum; 3],
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    pub compare_mode: GLenum,
    pub compare_func: gpu::Compare,
    pub srgb_decode: GLenum,
    /// The bits of floats or of integers; the texture's format decides.
    pub border_color: [u32; 4],
}

impl Default for SamplerState {
    fn default() -> Self {
        Self {
            min_filter: GL_NEAREST_MIPMAP_LINEAR,
            mag_filter: GL_LINEAR,
            wrap: [GL_REPEAT; 3],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare_mode: GL_NONE,
            compare_func: gpu::Compare::LessEqual,
            srgb_decode: GL_DECODE_EXT,
            border_color: [0; 4],
        }
    }
}

impl SamplerState {
    pub fn uses_mipmaps(&self) -> bool {
        !matches!(self.min_filter, GL_NEAREST | GL_LINEAR)
    }

    /// Whether a lookup ever mixes texels.
    pub fn interpolates(&self) -> bool {
        self.mag_filter != GL_NEAREST || !matches!(self.min_filter, GL_NEAREST | GL_NEAREST_MIPMAP_NEAREST)
    }
}

/// A texture's parameters, all of which `GL_TEXTURE_BIT` saves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub sampler: SamplerState,
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: [GLenum; 4],
    pub depth_mode: GLenum,
    pub generate_mipmap: bool,
    pub priority: f32,
}

impl Parameters {
    pub(super) fn new(target: super::Target, is_core: bool) -> Self {
        let mut sampler = SamplerState::default();
        if !target.has_mipmaps() {
            let filter = if target.is_multisample() { GL_NEAREST } else { GL_LINEAR };
            (sampler.min_filter, sampler.mag_filter, sampler.wrap) = (filter, filter, [GL_CLAMP_TO_EDGE; 3]);
        }
        Self {
            sampler,
            base_level: 0,
            max_level: 1000,
            swizzle: [GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA],
            depth_mode: if is_core { GL_RED } else { GL_LUMINANCE },
            generate_mipmap: false,
            priority: 1.0,
        }
    }
}
