//! Gathers a declaration's qualifiers, and checks their order.

use crate::glsl::ast::{self, Expr, ExprKind, Name, QualifierKind, StorageWord};
use crate::glsl::language::{Feature, Language};
use crate::glsl::log::{Position, Result, bail, ensure};
use crate::glsl::unit::{FragCoordLayout, Packing};
use crate::ir::{InputPrimitive, Interpolation, OutputPrimitive, Sampling, Scalar};

bitflags::bitflags! {
    /// Up to `PRECISION`, these are in the order that older versions demand.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Kinds: u32 {
        const INVARIANT = 1 << 0;
        const INTERPOLATION = 1 << 1;
        const CENTROID = 1 << 2;
        const CONST = 1 << 3;
        const STORAGE = 1 << 4;
        const PRECISION = 1 << 5;
        const LOCATION = 1 << 6;
        const INDEX = 1 << 7;
        const BINDING = 1 << 8;
        const PACKING = 1 << 9;
        const MATRIX_ORDER = 1 << 10;
        const FRAG_COORD = 1 << 11;
        const PRIMITIVE = 1 << 12;
        const MAX_VERTICES = 1 << 13;

        const VARYING = Self::INVARIANT.bits() | Self::INTERPOLATION.bits() | Self::CENTROID.bits();
    }
}

#[derive(Default)]
pub struct Qualifiers<'a> {
    words: Vec<(Kinds, Name<'a>)>,
    pub storage: Option<StorageWord>,
    pub interpolation: Interpolation,
    pub location: Option<u32>,
    pub index: Option<u32>,
    pub binding: Option<u32>,
    pub packing: Option<Packing>,
    pub row_major: Option<bool>,
    pub frag_coord: FragCoordLayout,
    /// `points` sets both.
    pub input_primitive: Option<InputPrimitive>,
    pub output_primitive: Option<OutputPrimitive>,
    pub max_vertices: Option<u32>,
}

impl<'a> Qualifiers<'a> {
    pub fn gather(list: &[ast::Qualifier<'a>], language: &Language) -> Result<Self> {
        let mut gathered = Self::default();
        let mut has_layout = false;
        for &ast::Qualifier { ref kind, word } in list {
            let kinds = match kind {
                QualifierKind::Layout(items) => {
                    if has_layout || gathered.has(Kinds::CENTROID | Kinds::CONST | Kinds::STORAGE | Kinds::PRECISION) {
                        language.require(Feature::FREE_QUALIFIER_ORDER, word.at)?;
                    }
                    has_layout = true;
                    items.iter().try_for_each(|(name, value)| gathered.add_layout(*name, value.as_ref(), language))?;
                    continue;
                }
                QualifierKind::Invariant => Kinds::INVARIANT,
                QualifierKind::Interpolation(mode) => {
                    gathered.interpolation.mode = *mode;
                    Kinds::INTERPOLATION
                }
                QualifierKind::Centroid => {
                    gathered.interpolation.sampling = Sampling::Centroid;
                    Kinds::CENTROID
                }
                QualifierKind::Const => Kinds::CONST,
                QualifierKind::Storage(storage) => {
                    gathered.storage = Some(*storage);
                    Kinds::STORAGE
                }
                QualifierKind::Precision => Kinds::PRECISION,
            };
            if let Some(earlier) = gathered.word(kinds) {
                bail!(word.at, "`{}` cannot be used with `{}`", word.text, earlier.text);
            }
            let must_follow = (kinds.bits() + 1)..=Kinds::PRECISION.bits();
            if gathered.words.iter().any(|(earlier, _)| must_follow.contains(&earlier.bits())) {
                language.require(Feature::FREE_QUALIFIER_ORDER, word.at)?;
            }
            gathered.words.push((kinds, word));
        }
        Ok(gathered)
    }

    /// The first qualifier of any of these kinds.
    pub fn word(&self, kinds: Kinds) -> Option<Name<'a>> {
        self.words.iter().find(|(kind, _)| kinds.intersects(*kind)).map(|(_, word)| *word)
    }

    pub fn has(&self, kinds: Kinds) -> bool {
        self.word(kinds).is_some()
    }

    /// Refuses every other kind, as having no meaning for `subject`.
    pub fn allow(&self, kinds: Kinds, subject: &str) -> Result<()> {
        match self.word(!kinds) {
            Some(word) => bail!(word.at, "`{}` does not apply to {subject}", word.text),
            None => Ok(()),
        }
    }

    /// A later layout overrides an earlier one, except that primitives must agree.
    fn add_layout(&mut self, name: Name<'a>, value: Option<&Expr>, language: &Language) -> Result<()> {
        let (kinds, feature) = match value {
            Some(value) => self.add_layout_value(name, layout_value(value)?)?,
            None => self.add_layout_flag(name, language)?,
        };
        language.require(feature, name.at)?;
        if !self.has(kinds) {
            self.words.push((kinds, name));
        }
        Ok(())
    }

    fn add_layout_value(&mut self, name: Name, value: u32) -> Result<(Kinds, Feature)> {
        let (field, kinds, feature) = match name.text.to_ascii_lowercase().as_str() {
            "location" => (&mut self.location, Kinds::LOCATION, Feature::LOCATIONS),
            "index" => (&mut self.index, Kinds::INDEX, Feature::LOCATIONS),
            "binding" => (&mut self.binding, Kinds::BINDING, Feature::BINDINGS),
            "max_vertices" => (&mut self.max_vertices, Kinds::MAX_VERTICES, Feature::LAYOUT),
            _ => bail!(name.at, "`{}` is not a layout that takes a value", name.text),
        };
        *field = Some(value);
        Ok((kinds, feature))
    }

    fn add_layout_flag(&mut self, name: Name, language: &Language) -> Result<(Kinds, Feature)> {
        let text = name.text.to_ascii_lowercase();
        let packing = |this: &mut Self, packing| {
            this.packing = Some(packing);
            Ok((Kinds::PACKING, Feature::UNIFORM_BLOCKS))
        };
        match text.as_str() {
            "shared" => packing(self, Packing::Shared),
            "packed" => packing(self, Packing::Packed),
            "std140" => packing(self, Packing::Std140),
            "row_major" | "column_major" => {
                self.row_major = Some(text == "row_major");
                Ok((Kinds::MATRIX_ORDER, Feature::UNIFORM_BLOCKS))
            }
            "origin_upper_left" | "pixel_center_integer" => {
                self.frag_coord.origin_upper_left |= text == "origin_upper_left";
                self.frag_coord.pixel_center_integer |= text == "pixel_center_integer";
                Ok((Kinds::FRAG_COORD, Feature::FRAG_COORD_LAYOUT))
            }
            _ => self.add_primitive(&text, name.at, language).map(|()| (Kinds::PRIMITIVE, Feature::LAYOUT)),
        }
    }

    fn add_primitive(&mut self, text: &str, at: Position, language: &Language) -> Result<()> {
        let primitives = match text {
            "points" => (Some(InputPrimitive::Points), Some(OutputPrimitive::Points)),
            "lines" => (Some(InputPrimitive::Lines), None),
            "lines_adjacency" => (Some(InputPrimitive::LinesAdjacency), None),
            "triangles" => (Some(InputPrimitive::Triangles), None),
            "triangles_adjacency" => (Some(InputPrimitive::TrianglesAdjacency), None),
            "line_strip" => (None, Some(OutputPrimitive::LineStrip)),
            "triangle_strip" => (None, Some(OutputPrimitive::TriangleStrip)),
            _ => bail!(at, "`{text}` is not a layout, or needs a value"),
        };
        let may_repeat =
            language.has(Feature::FREE_QUALIFIER_ORDER) && primitives == (self.input_primitive, self.output_primitive);
        ensure!(may_repeat || !self.has(Kinds::PRIMITIVE), at, "`{text}` is the second primitive of one declaration");
        (self.input_primitive, self.output_primitive) = primitives;
        Ok(())
    }
}

fn layout_value(value: &Expr) -> Result<u32> {
    match value.kind {
        ExprKind::Literal(Scalar::Int | Scalar::Uint, number) if i32::try_from(number).is_ok() => Ok(number),
        _ => bail!(value.at, "a layout's value must be an integer literal, and not negative"),
    }
}
