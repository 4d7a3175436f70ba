//! A geometry shader's layouts, and the length that they give its input arrays.

use super::Checker;
use super::qualifiers::{Kinds, Qualifiers};
use crate::glsl::ast::Name;
use crate::glsl::log::{Position, Result, bail, ensure};
use crate::glsl::types::Type;
use crate::glsl::unit::Storage;

impl Checker<'_, '_> {
    /// The length of an input array that was declared with `declared`.
    pub(super) fn input_array_length(&mut self, name: Name, declared: Option<u32>) -> Result<Option<u32>> {
        let Some(length) = declared else { return Ok(self.unit.geometry.input.map(|primitive| primitive.vertices())) };
        let vertices = *self.input_vertices.get_or_insert(length);
        ensure!(
            length == vertices,
            name.at,
            "`{}` has {length} elements, but the input has {vertices} vertices",
            name.text
        );
        Ok(declared)
    }

    pub(super) fn geometry_input_layout(&mut self, qualifiers: &Qualifiers, at: Position) -> Result<()> {
        qualifiers.allow(Kinds::STORAGE | Kinds::PRIMITIVE, "a geometry shader's input")?;
        let Some(primitive) = qualifiers.input_primitive else { bail!(at, "a strip is not an input primitive") };
        if let Some(earlier) = self.unit.geometry.input.replace(primitive) {
            ensure!(earlier == primitive, at, "the input primitive is already declared otherwise");
            return Ok(());
        }
        let vertices = primitive.vertices();
        let declared = *self.input_vertices.get_or_insert(vertices);
        ensure!(declared == vertices, at, "the primitive has {vertices} vertices, but input arrays have {declared}");

        let mut needed = 0;
        for variable in self.unit.variables.iter_mut().filter(|variable| variable.storage == Storage::Input) {
            if let (Type::Array(_, length), None) = (&mut variable.ty, variable.block) {
                *length = Some(vertices);
                needed = needed.max(variable.needed_length);
            }
        }
        for block in self.unit.blocks.iter_mut().filter(|block| block.storage == Storage::Input) {
            block.array = Some(Some(vertices));
            needed = needed.max(block.needed_length);
        }
        ensure!(needed <= vertices, at, "the primitive has {vertices} vertices, but earlier indices need {needed}");
        Ok(())
    }

    pub(super) fn geometry_output_layout(&mut self, qualifiers: &Qualifiers, at: Position) -> Result<()> {
        qualifiers.allow(Kinds::STORAGE | Kinds::PRIMITIVE | Kinds::MAX_VERTICES, "a geometry shader's output")?;
        let geometry = &mut self.unit.geometry;
        if let Some(word) = qualifiers.word(Kinds::PRIMITIVE) {
            let Some(primitive) = qualifiers.output_primitive else {
                bail!(at, "`{}` is not an output primitive", word.text)
            };
            ensure!(
                *geometry.output.get_or_insert(primitive) == primitive,
                at,
                "the output primitive is already declared otherwise"
            );
        }
        if let Some(count) = qualifiers.max_vertices {
            let limit = self.unit.limits.geometry_output_vertices;
            ensure!(count <= limit, at, "`max_vertices` is at most {limit}");
            ensure!(
                *geometry.max_vertices.get_or_insert(count) == count,
                at,
                "`max_vertices` is already declared otherwise"
            );
        }
        Ok(())
    }
}
