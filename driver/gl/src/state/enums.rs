//! Typed values of state, and their GL names.

use scoria_abi::*;
use scoria_gpu::{BlendFactor, BlendOp, LogicOp, StencilOp};
use scoria_shaders::arb::PROGRAM_MATRICES;
use scoria_shaders::fixed::{ColorMaterial, CombineFunction, FogMode, FogSource, Source, TEXTURE_UNITS, TexGen};
use scoria_shaders::state::Side;

/// A type whose values GL names by enumerants.
pub trait GlEnum: Sized {
    fn from_gl(value: GLenum) -> Option<Self>;
    fn to_gl(self) -> GLenum;
}

/// Implements [`GlEnum`]. A variant left out has no GL name, and reads as `GL_NONE`.
macro_rules! gl_names {
    ($ty:ty { $($variant:ident = $value:ident $(| $alias:ident)?),* $(,)? }) => {
        impl $crate::state::GlEnum for $ty {
            #[inline]
            fn from_gl(value: GLenum) -> Option<Self> {
                match value {
                    $($value $(| $alias)? => Some(Self::$variant),)*
                    _ => None,
                }
            }

            fn to_gl(self) -> GLenum {
                $(if matches!(self, Self::$variant) {
                    return $value;
                })*
                GL_NONE
            }
        }
    };
}

/// Defines an enum with its GL names. The first variant is the default.
macro_rules! gl_enum {
    ($(#[$doc:meta])* $name:ident { $first:ident = $first_value:ident, $($variant:ident = $value:ident),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $name {
            #[default]
            $first,
            $($variant),*
        }
        $crate::state::gl_names!($name { $first = $first_value, $($variant = $value),* });
    };
}
pub(crate) use {gl_enum, gl_names};

gl_enum!(Face { Back = GL_BACK, Front = GL_FRONT, FrontAndBack = GL_FRONT_AND_BACK });
gl_enum!(PolygonMode { Fill = GL_FILL, Line = GL_LINE, Point = GL_POINT });
gl_enum!(Hint { DontCare = GL_DONT_CARE, Fastest = GL_FASTEST, Nicest = GL_NICEST });
gl_enum!(ColorClamp { FixedOnly = GL_FIXED_ONLY, On = GL_TRUE, Off = GL_FALSE });
gl_enum!(EnvMode {
    Modulate = GL_MODULATE,
    Replace = GL_REPLACE,
    Decal = GL_DECAL,
    Blend = GL_BLEND,
    Add = GL_ADD,
    Combine = GL_COMBINE,
    Combine4 = GL_COMBINE4_NV,
});

impl Face {
    #[inline]
    pub fn includes(self, side: Side) -> bool {
        !matches!((self, side), (Self::Front, Side::Back) | (Self::Back, Side::Front))
    }

    pub fn sides(self) -> impl Iterator<Item = Side> {
        [Side::Front, Side::Back].into_iter().filter(move |&side| self.includes(side))
    }
}

impl ColorClamp {
    /// Whether colours are clamped, given whether all the colour buffers concerned are fixed-point.
    pub fn applies(self, is_fixed_point: bool) -> bool {
        self == Self::On || self == Self::FixedOnly && is_fixed_point
    }
}

gl_names!(scoria_gpu::Compare {
    Never = GL_NEVER,
    Less = GL_LESS,
    Equal = GL_EQUAL,
    LessEqual = GL_LEQUAL,
    Greater = GL_GREATER,
    NotEqual = GL_NOTEQUAL,
    GreaterEqual = GL_GEQUAL,
    Always = GL_ALWAYS,
});

gl_names!(scoria_shaders::Compare {
    Never = GL_NEVER,
    Less = GL_LESS,
    Equal = GL_EQUAL,
    LessOrEqual = GL_LEQUAL,
    Greater = GL_GREATER,
    NotEqual = GL_NOTEQUAL,
    GreaterOrEqual = GL_GEQUAL,
    Always = GL_ALWAYS,
});

gl_names!(BlendFactor {
    Zero = GL_ZERO,
    One = GL_ONE,
    SrcColor = GL_SRC_COLOR,
    OneMinusSrcColor = GL_ONE_MINUS_SRC_COLOR,
    DstColor = GL_DST_COLOR,
    OneMinusDstColor = GL_ONE_MINUS_DST_COLOR,
    SrcAlpha = GL_SRC_ALPHA,
    OneMinusSrcAlpha = GL_ONE_MINUS_SRC_ALPHA,
    DstAlpha = GL_DST_ALPHA,
    OneMinusDstAlpha = GL_ONE_MINUS_DST_ALPHA,
    ConstantColor = GL_CONSTANT_COLOR,
    OneMinusConstantColor = GL_ONE_MINUS_CONSTANT_COLOR,
    ConstantAlpha = GL_CONSTANT_ALPHA,
    OneMinusConstantAlpha = GL_ONE_MINUS_CONSTANT_ALPHA,
    SrcAlphaSaturate = GL_SRC_ALPHA_SATURATE,
    Src1Color = GL_SRC1_COLOR,
    OneMinusSrc1Color = GL_ONE_MINUS_SRC1_COLOR,
    Src1Alpha = GL_SRC1_ALPHA,
    OneMinusSrc1Alpha = GL_ONE_MINUS_SRC1_ALPHA,
});

gl_names!(BlendOp {
    Add = GL_FUNC_ADD,
    Subtract = GL_FUNC_SUBTRACT,
    ReverseSubtract = GL_FUNC_REVERSE_SUBTRACT,
    Min = GL_MIN,
    Max = GL_MAX,
});

gl_names!(StencilOp {
    Keep = GL_KEEP,
    Zero = GL_ZERO,
    Replace = GL_REPLACE,
    IncrementClamp = GL_INCR,
    DecrementClamp = GL_DECR,
    Invert = GL_INVERT,
    IncrementWrap = GL_INCR_WRAP,
    DecrementWrap = GL_DECR_WRAP,
});

gl_names!(LogicOp {
    Clear = GL_CLEAR,
    And = GL_AND,
    AndReverse = GL_AND_REVERSE,
    Copy = GL_COPY,
    AndInverted = GL_AND_INVERTED,
    NoOp = GL_NOOP,
    Xor = GL_XOR,
    Or = GL_OR,
    Nor = GL_NOR,
    Equivalent = GL_EQUIV,
    Invert = GL_INVERT,
    OrReverse = GL_OR_REVERSE,
    CopyInverted = GL_COPY_INVERTED,
    OrInverted = GL_OR_INVERTED,
    Nand = GL_NAND,
    Set = GL_SET,
});

gl_names!(FogMode { Linear = GL_LINEAR, Exp = GL_EXP, Exp2 = GL_EXP2 });
gl_names!(FogSource { EyePlaneAbsolute = GL_EYE_PLANE_ABSOLUTE_NV, EyePlane = GL_EYE_PLANE, EyeRadial = GL_EYE_RADIAL_NV });

gl_names!(ColorMaterial {
    Emission = GL_EMISSION,
    Ambient = GL_AMBIENT,
    Diffuse = GL_DIFFUSE,
    Specular = GL_SPECULAR,
    AmbientAndDiffuse = GL_AMBIENT_AND_DIFFUSE,
});

gl_names!(CombineFunction {
    Replace = GL_REPLACE,
    Modulate = GL_MODULATE,
    Add = GL_ADD,
    AddSigned = GL_ADD_SIGNED,
    Interpolate = GL_INTERPOLATE,
    Subtract = GL_SUBTRACT,
    Dot3Rgb = GL_DOT3_RGB | GL_DOT3_RGB_EXT,
    Dot3Rgba = GL_DOT3_RGBA | GL_DOT3_RGBA_EXT,
    ModulateAdd = GL_MODULATE_ADD_ATI,
    ModulateSignedAdd = GL_MODULATE_SIGNED_ADD_ATI,
    ModulateSubtract = GL_MODULATE_SUBTRACT_ATI,
});

gl_names!(TexGen {
    ObjectLinear = GL_OBJECT_LINEAR,
    EyeLinear = GL_EYE_LINEAR,
    SphereMap = GL_SPHERE_MAP,
    ReflectionMap = GL_REFLECTION_MAP,
    NormalMap = GL_NORMAL_MAP,
});

/// The position of `value` among the `count` enumerants that start at `first`, such as `GL_LIGHT0`.
#[inline]
pub fn enum_index(value: GLenum, first: GLenum, count: usize) -> Option<usize> {
    Some(value.wrapping_sub(first) as usize).filter(|&index| index < count)
}

impl GlEnum for Source {
    fn from_gl(value: GLenum) -> Option<Self> {
        Some(match value {
            GL_PREVIOUS => Self::Previous,
            GL_TEXTURE => Self::Texture,
            GL_CONSTANT => Self::Constant,
            GL_PRIMARY_COLOR => Self::Primary,
            GL_ZERO => Self::Zero,
            GL_ONE => Self::One,
            _ => Self::Unit(enum_index(value, GL_TEXTURE0, TEXTURE_UNITS)? as u8),
        })
    }

    fn to_gl(self) -> GLenum {
        match self {
            Self::Previous => GL_PREVIOUS,
            Self::Texture => GL_TEXTURE,
            Self::Constant => GL_CONSTANT,
            Self::Primary => GL_PRIMARY_COLOR,
            Self::Zero => GL_ZERO,
            Self::One => GL_ONE,
            Self::Unit(unit) => GL_TEXTURE0 + GLenum::from(unit),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MatrixMode {
    #[default]
    ModelView,
    Projection,
    /// That of whichever unit is active.
    Texture,
    Program(u8),
}

impl GlEnum for MatrixMode {
    #[inline]
    fn from_gl(value: GLenum) -> Option<Self> {
        Some(match value {
            GL_MODELVIEW => Self::ModelView,
            GL_PROJECTION => Self::Projection,
            GL_TEXTURE => Self::Texture,
            _ => Self::Program(enum_index(value, GL_MATRIX0_ARB, PROGRAM_MATRICES)? as u8),
        })
    }

    fn to_gl(self) -> GLenum {
        match self {
            Self::ModelView => GL_MODELVIEW,
            Self::Projection => GL_PROJECTION,
            Self::Texture => GL_TEXTURE,
            Self::Program(index) => GL_MATRIX0_ARB + GLenum::from(index),
        }
    }
}
