//! Names for the GL state that shaders read, one 4-vector each.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Matrix {
    ModelView,
    Projection,
    ModelViewProjection,
    Texture(u8),
    /// `GL_MATRIXi_ARB`.
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MatrixForm {
    Plain,
    Inverse,
    Transpose,
    InverseTranspose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    Front,
    Back,
}

/// The colours that lights and materials both have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Term {
    Ambient,
    Diffuse,
    Specular,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MaterialProperty {
    Color(Term),
    Emission,
    /// (shininess, 0, 0, 1)
    Shininess,
    /// (ambient, diffuse and specular index, 0)
    ColorIndexes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LightProperty {
    Color(Term),
    /// In eye space, as stored.
    Position,
    /// (normalised xyz of the position, 0)
    Direction,
    /// (normalise(direction + (0, 0, 1)), 1)
    HalfVector,
    /// (spot direction as stored, cosine of the cutoff)
    SpotDirection,
    /// (normalised spot direction, cosine of the cutoff)
    UnitSpotDirection,
    /// (cutoff in degrees, 0, 0, 0)
    SpotCutoff,
    /// (constant, linear, quadratic, spot exponent)
    Attenuation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ProgramTarget {
    Vertex,
    Fragment,
}

/// An enable that a general fixed-function shader reads at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Switch {
    Lighting,
    Light(u8),
    /// Unit 0 has an enabled, complete texture.
    FirstTexture,
    Fog,
    AlphaTest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum StateVar {
    /// One column of a matrix.
    Matrix(Matrix, MatrixForm, u8),
    /// One column of the upper 3x3 of the inverse transpose of the modelview.
    NormalMatrix(u8),
    /// (`GL_RESCALE_NORMAL`'s factor, 0, 0, 0)
    NormalScale,
    Material(Side, MaterialProperty),
    Light(u8, LightProperty),
    /// Light times material; alpha is the material's.
    LightProduct(u8, Side, Term),
    LightModelAmbient,
    /// Emission + ambient * the light model's ambient; alpha is the diffuse alpha.
    SceneColor(Side),
    /// A unit, and a coordinate from 0 (s) to 3 (q).
    EyePlane(u8, u8),
    ObjectPlane(u8, u8),
    TexEnvColor(u8),
    /// In eye space.
    ClipPlane(u8),
    FogColor,
    /// (density, start, end, 1 / (end - start) kept finite)
    FogParameters,
    /// (fog index, 0, 0, 0)
    FogIndex,
    /// (size, minimum, maximum, fade threshold), as set
    PointSize,
    /// (constant, linear, quadratic, 1)
    PointAttenuation,
    /// (near, far, far - near, 1)
    DepthRange,
    /// (alpha test reference, 0, 0, 0)
    AlphaReference,
    /// (width, height, samples, 0) of the draw framebuffer
    Framebuffer,
    /// Rows 4n to 4n + 3 of the polygon stipple, as bits (`f32::from_bits`). The top bit is the leftmost pixel.
    PolygonStipple(u8),
    /// (1 if it is on or else 0, 0, 0, 0)
    Switch(Switch),
    ProgramEnv(ProgramTarget, u16),
    ProgramLocal(ProgramTarget, u16),
    /// These bits (`f32::from_bits`): a literal in an ARB parameter array that is indexed at run time.
    Literal([u32; 4]),
    /// (width, stipple pattern, 0, 0)
    Line,
    BlendColor,
}

impl StateVar {
    /// Whether programs change this between small draws, which puts it in the draw block and not the scene block.
    pub fn is_per_draw(self) -> bool {
        matches!(
            self,
            Self::Matrix(Matrix::ModelView | Matrix::ModelViewProjection, ..)
                | Self::NormalMatrix(_)
                | Self::NormalScale
                | Self::Material(..)
                | Self::LightProduct(..)
                | Self::SceneColor(_)
                | Self::ProgramEnv(..)
                | Self::ProgramLocal(..)
        )
    }
}
