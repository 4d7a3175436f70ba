//! Which words are keywords, type names or reserved in a dialect.

use crate::glsl::Extensions;
use crate::glsl::language::{Feature, Language};
use crate::glsl::types::Type;
use crate::ir::{Scalar, Shape};
use crate::{Class, Dimension, SamplerType};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Identifier,
    Keyword,
    Type,
    Reserved,
}

pub fn classify(word: &str, language: &Language) -> Word {
    if let Some((_, feature)) = built_in_type(word)
        && language.has(feature)
    {
        Word::Type
    } else if is_keyword(word, language) {
        Word::Keyword
    } else if is_reserved(word, language) {
        Word::Reserved
    } else {
        Word::Identifier
    }
}

fn is_keyword(word: &str, language: &Language) -> bool {
    match word {
        "attribute" | "const" | "uniform" | "varying" | "in" | "out" | "inout" | "struct" | "true" | "false" => true,
        "break" | "continue" | "do" | "for" | "while" | "if" | "else" | "discard" | "return" => true,
        "centroid" => language.version >= 120,
        "invariant" => language.has(Feature::INVARIANCE),
        "lowp" | "mediump" | "highp" | "precision" => language.has(Feature::PRECISION),
        "flat" | "smooth" | "noperspective" | "switch" | "case" | "default" => language.version >= 130,
        "layout" => language.has(Feature::LAYOUT),
        _ => false,
    }
}

fn is_reserved(word: &str, language: &Language) -> bool {
    let version = language.version;
    match word {
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "goto" | "switch" | "default" => true,
        "inline" | "noinline" | "volatile" | "public" | "static" | "extern" | "external" | "interface" => true,
        "long" | "short" | "double" | "half" | "fixed" | "unsigned" | "input" | "output" | "sizeof" | "cast" => true,
        "hvec2" | "hvec3" | "hvec4" | "dvec2" | "dvec3" | "dvec4" | "fvec2" | "fvec3" | "fvec4" => true,
        "sampler1D" | "sampler3D" | "sampler1DShadow" | "sampler2DShadow" | "namespace" | "using" => true,
        "sampler2DRect" | "sampler3DRect" | "sampler2DRectShadow" => true,
        // Once there are uniform blocks, these two are names of layouts.
        "packed" => !language.has(Feature::UNIFORM_BLOCKS),
        "row_major" => version >= 130 && !language.has(Feature::UNIFORM_BLOCKS),
        "lowp" | "mediump" | "highp" | "precision" => version >= 120,
        "flat" | "superp" => version >= 130 || language.is_es(),
        "common" | "partition" | "active" | "filter" | "samplerBuffer" => version >= 130,
        _ => version >= 130 && is_image_type(word),
    }
}

fn is_image_type(word: &str) -> bool {
    match ["image", "iimage", "uimage"].into_iter().find_map(|prefix| word.strip_prefix(prefix)) {
        Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer") => true,
        Some("1DShadow" | "2DShadow" | "1DArrayShadow" | "2DArrayShadow") => word.starts_with("image"),
        _ => false,
    }
}

/// The type that `word` names in the dialects that have the feature.
pub fn built_in_type(word: &str) -> Option<(Type, Feature)> {
    const ALWAYS: Feature = Feature::since(100);
    let vector = |scalar, size| {
        (Type::Vector(Shape::new(scalar, size)), if scalar == Scalar::Uint { Feature::UNSIGNED } else { ALWAYS })
    };
    let matrix = |columns: u8, rows: u8| Type::Matrix { columns: columns - b'0', rows: rows - b'0' };
    Some(match *word.as_bytes() {
        [ref prefix @ .., b'v', b'e', b'c', size @ b'2'..=b'4'] => match prefix {
            b"" => vector(Scalar::Float, size - b'0'),
            b"i" => vector(Scalar::Int, size - b'0'),
            b"u" => vector(Scalar::Uint, size - b'0'),
            b"b" => vector(Scalar::Bool, size - b'0'),
            _ => return None,
        },
        [b'm', b'a', b't', size @ b'2'..=b'4'] => (matrix(size, size), ALWAYS),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            (matrix(columns, rows), Feature::since(120))
        }
        _ => match word {
            "void" => (Type::Void, ALWAYS),
            "float" => vector(Scalar::Float, 1),
            "int" => vector(Scalar::Int, 1),
            "uint" => vector(Scalar::Uint, 1),
            "bool" => vector(Scalar::Bool, 1),
            _ => return sampler_type(word).map(|sampler| (Type::Sampler(sampler), sampler_feature(sampler))),
        },
    })
}

fn sampler_type(word: &str) -> Option<SamplerType> {
    let prefixes = [("sampler", Class::Float), ("isampler", Class::Int), ("usampler", Class::Uint)];
    let (rest, class) = prefixes.into_iter().find_map(|(prefix, class)| Some((word.strip_prefix(prefix)?, class)))?;
    let (rest, shadow) = rest.strip_suffix("Shadow").map_or((rest, false), |rest| (rest, true));
    let (rest, array) = rest.strip_suffix("Array").map_or((rest, false), |rest| (rest, true));
    let dimension = match rest {
        "1D" => Dimension::D1,
        "2D" => Dimension::D2,
        "2DMS" if !shadow => Dimension::D2,
        "Cube" if !array => Dimension::Cube,
        "2DRect" if !array => Dimension::Rectangle,
        "3D" if !array && !shadow => Dimension::D3,
        "Buffer" if !array && !shadow => Dimension::Buffer,
        _ => return None,
    };
    (!shadow || class == Class::Float).then_some(SamplerType {
        dimension,
        class,
        array,
        shadow,
        multisample: rest == "2DMS",
    })
}

fn sampler_feature(sampler: SamplerType) -> Feature {
    let is_float = sampler.class == Class::Float;
    match sampler.dimension {
        _ if sampler.multisample => Feature::since(150).or(Extensions::ARB_texture_multisample),
        Dimension::Rectangle if is_float => Feature::since(140).or(Extensions::ARB_texture_rectangle),
        Dimension::Rectangle | Dimension::Buffer => Feature::since(140),
        _ if !is_float => Feature::since(130),
        _ if sampler.array => Feature::since(130).or(Extensions::EXT_texture_array),
        Dimension::Cube if sampler.shadow => Feature::since(130),
        Dimension::D2 | Dimension::Cube if !sampler.shadow => Feature::since(100),
        _ => Feature::since(110),
    }
}
