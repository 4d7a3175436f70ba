//! What each texture unit does with its texture. The bindings and the objects are in `textures`.

use scoria_shaders::Dimension;
use scoria_shaders::fixed::{Argument, CombineFunction, Combiner, Source, TEXTURE_UNITS, TexGen};

use super::EnvMode;

/// The most texture units of any device, those that only shaders reach included.
pub const IMAGE_UNITS: usize = 96;

/// `GL_TEXTURE_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texture {
    /// Counted from `GL_TEXTURE0`. It may lie beyond `units`.
    pub active: usize,
    pub units: [TextureUnit; TEXTURE_UNITS],
    pub lod_bias: [f32; IMAGE_UNITS],
}

impl Default for Texture {
    fn default() -> Self {
        Self { active: 0, units: Default::default(), lod_bias: [0.0; IMAGE_UNITS] }
    }
}

/// A unit that fixed function can use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureUnit {
    /// Indexed by `Dimension`.
    pub enabled: [bool; 5],
    pub env: TexEnv,
    /// For s, t, r and q.
    pub generate: [CoordGen; 4],
}

impl TextureUnit {
    /// The enabled targets, from the one that takes precedence.
    pub fn enabled_dimensions(&self) -> impl Iterator<Item = Dimension> + use<> {
        let enabled = self.enabled;
        [Dimension::Cube, Dimension::D3, Dimension::Rectangle, Dimension::D2, Dimension::D1]
            .into_iter()
            .filter(move |&dimension| enabled[dimension as usize])
    }

    pub fn is_enabled(&self) -> bool {
        self.enabled != [false; 5]
    }
}

impl Default for TextureUnit {
    fn default() -> Self {
        let planes = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4], [0.0; 4]];
        let generate = planes.map(|plane| CoordGen {
            enabled: false,
            mode: TexGen::EyeLinear,
            object_plane: plane,
            eye_plane: plane,
        });
        Self { enabled: [false; 5], env: TexEnv::default(), generate }
    }
}

/// How one texture coordinate is generated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CoordGen {
    pub enabled: bool,
    pub mode: TexGen,
    pub object_plane: [f32; 4],
    pub eye_plane: [f32; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexEnv {
    pub mode: EnvMode,
    pub color: [f32; 4],
    pub rgb: Combiner,
    pub alpha: Combiner,
    /// The RGB function is `GL_EXT_texture_env_dot3`'s, which has its own name and ignores the scale.
    pub is_ext_dot: bool,
}

impl Default for TexEnv {
    fn default() -> Self {
        let combiner = |alpha: bool| Combiner {
            function: CombineFunction::Modulate,
            arguments: [
                Argument { source: Source::Texture, alpha, one_minus: false },
                Argument { source: Source::Previous, alpha, one_minus: false },
                Argument { source: Source::Constant, alpha: true, one_minus: false },
                Argument { source: Source::Zero, alpha, one_minus: true },
            ],
            shift: 0,
        };
        Self {
            mode: EnvMode::Modulate,
            color: [0.0; 4],
            rgb: combiner(false),
            alpha: combiner(true),
            is_ext_dot: false,
        }
    }
}
