//! The state that decides the code of the fixed-function stages.

use crate::Dimension;

pub const LIGHTS: usize = 8;
pub const TEXTURE_UNITS: usize = 8;

/// Outputs that the next stage does not read cost nothing, so a key need not know about that stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexKey {
    pub lighting: Option<Lighting>,
    /// The context draws colour indices, which travel in the colour's red.
    pub color_index: bool,
    pub normals: NormalScaling,
    pub tex_coords: [TexCoordKey; TEXTURE_UNITS],
    pub fog_source: FogSource,
    /// Point size depends on the distance from the eye.
    pub point_attenuation: bool,
    /// Attenuated points below the threshold fade instead of shrinking, as multisampled ones do.
    pub point_fade: bool,
    /// Lighting and each light apply only while their `Switch` is on.
    pub general: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lighting {
    pub lights: [Option<Light>; LIGHTS],
    pub two_sided: bool,
    pub local_viewer: bool,
    pub separate_specular: bool,
    /// Front, then back.
    pub color_material: [ColorMaterial; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Light {
    /// The position's w is not 0.
    pub positional: bool,
    /// The cutoff is not 180.
    pub spot: bool,
    /// The attenuation is not (1, 0, 0).
    pub attenuated: bool,
}

/// The material colours that follow the vertex's colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ColorMaterial {
    #[default]
    None,
    Emission,
    Ambient,
    Diffuse,
    Specular,
    AmbientAndDiffuse,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum NormalScaling {
    #[default]
    None,
    Rescale,
    Normalize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TexCoordKey {
    /// For s, t, r and q.
    pub generate: [Option<TexGen>; 4],
    /// The texture matrix is not the identity.
    pub matrix: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TexGen {
    ObjectLinear,
    EyeLinear,
    SphereMap,
    ReflectionMap,
    NormalMap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FogSource {
    #[default]
    EyePlaneAbsolute,
    EyePlane,
    EyeRadial,
    Coordinate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    /// The units with an enabled, complete texture.
    pub units: [Option<TextureUnit>; TEXTURE_UNITS],
    /// Add the secondary colour.
    pub color_sum: bool,
    pub fog: Option<FogMode>,
    pub color_index: bool,
    /// Fragment colour clamping is off, so the steps do not clamp either.
    pub unclamped: bool,
    /// Unit 0 and fog apply only while their `Switch` is on.
    pub general: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogMode {
    Linear,
    Exp,
    Exp2,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextureUnit {
    pub dimension: Dimension,
    pub shadow: bool,
    /// For a depth texture, its depth texture mode.
    pub format: BaseFormat,
    pub env: TexEnv,
}

/// Which channels a texture has. Its image view already spreads them over RGBA. Red and RG count as `Rgb`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Rgb,
    #[default]
    Rgba,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TexEnv {
    Replace,
    #[default]
    Modulate,
    Decal,
    Blend,
    Add,
    Combine {
        rgb: Combiner,
        alpha: Combiner,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub function: CombineFunction,
    /// Leave those that the function does not read at their default, so that equal code has equal keys.
    pub arguments: [Argument; 4],
    /// The result is scaled by 2 to this power.
    pub shift: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum CombineFunction {
    #[default]
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3Rgb,
    Dot3Rgba,
    /// `GL_ATI_texture_env_combine3`.
    ModulateAdd,
    ModulateSignedAdd,
    ModulateSubtract,
    /// `GL_ADD` and `GL_ADD_SIGNED` under `GL_COMBINE4_NV`.
    AddProducts,
    AddProductsSigned,
}

impl CombineFunction {
    pub const fn argument_count(self) -> usize {
        match self {
            Self::Replace => 1,
            Self::Modulate | Self::Add | Self::AddSigned | Self::Subtract | Self::Dot3Rgb | Self::Dot3Rgba => 2,
            Self::Interpolate | Self::ModulateAdd | Self::ModulateSignedAdd | Self::ModulateSubtract => 3,
            Self::AddProducts | Self::AddProductsSigned => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Argument {
    pub source: Source,
    /// Take the source's alpha. An alpha combiner always does.
    pub alpha: bool,
    pub one_minus: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Source {
    #[default]
    Previous,
    Texture,
    /// Another unit's texture.
    Unit(u8),
    Constant,
    Primary,
    Zero,
    One,
}
