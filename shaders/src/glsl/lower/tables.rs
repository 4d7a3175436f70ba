//! Arrays that never change, and that take a run-time index.
//!
//! As a variable, such a table is filled by every invocation and is slow to compile. So all but small ones go in
//! unnamed slots after the program's own uniforms, while those last.

use std::sync::Arc;

use super::Lowering;
use super::places::VariableKey;
use crate::glsl::unit::{Constant, ExprId, ExprKind, Storage};
use crate::ir::Place;

/// Up to here, a table is cheaper as a variable than as part of every upload of the uniforms.
const MOST_LEAVES_IN_VARIABLE: u64 = 16;

/// One that is a variable, to be filled on entry.
pub struct Table(Place, Constant);

impl<'e> Lowering<'e> {
    /// The value of a constant expression, or of a variable that nothing writes after its constant initializer.
    fn fixed_value(&self, id: ExprId) -> Option<&'e Constant> {
        let (unit, executable) = (self.unit, self.executable);
        let ExprKind::Variable(variable) = unit[id].kind else { return unit[id].value.as_ref() };
        let variable = match executable.global_index(self.unit_index, variable) {
            Some(index) => &executable.globals[index].variable,
            None => &unit[variable],
        };
        variable.value.as_ref().filter(|_| variable.storage != Storage::Uniform && !variable.is_written)
    }

    pub(super) fn table(&mut self, array: ExprId) -> Option<Place> {
        let ty = &self.unit[array].ty;
        let words = self.fixed_value(array).filter(|_| ty.is_array() && !ty.is_unsized())?;
        let place = self.places.entry(VariableKey::Table(Arc::as_ptr(words).cast())).or_insert_with(|| {
            let first = self.slots.len() as u32;
            let room = self.unit.limits.uniform_slots.saturating_sub(first);
            if (MOST_LEAVES_IN_VARIABLE + 1..=room.into()).contains(&ty.leaves()) {
                ty.fill_slots(&mut words.iter().copied(), self.slots);
                return self.builder.uniform(first, ty.lower());
            }
            let place = self.builder.local(ty.lower());
            self.tables.push(Table(place.clone(), words.clone()));
            place
        });
        Some(place.clone())
    }

    pub(super) fn fill_tables(&mut self) {
        for Table(place, words) in &self.tables {
            let value = self.builder.constant(place.ty().clone(), words);
            self.builder.store(place, value);
        }
    }
}
