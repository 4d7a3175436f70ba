//! Variables and their parts.

use super::{Lowered, Lowering};
use crate::glsl::link::Address;
use crate::glsl::unit::{ExprId, ExprKind, Lanes, Origin, Storage, VariableId};
use crate::ir::{Place, Scalar, Shape, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VariableKey {
    /// With the index of its unit.
    Local(usize, VariableId),
    /// With the instance, for an array of uniform blocks.
    Global(usize, u32),
    /// A constant array, by the address of its words.
    Table(*const u32),
}

/// What an expression gives before it is read: part of a variable, or else a value.
pub enum Operand {
    Place(Place),
    Swizzled(Place, Lanes),
    Value(Value),
}

impl Lowering<'_> {
    fn variable(&mut self, id: VariableId, instance: u32) -> Place {
        let global = self.executable.global_index(self.unit_index, id);
        let key = global.map_or(VariableKey::Local(self.unit_index, id), |index| VariableKey::Global(index, instance));
        if let Some(place) = self.places.get(&key) {
            return place.clone();
        }
        let place = match global {
            Some(index) => self.declare_global(index, instance),
            None => self.builder.local(self.unit[id].sized_type().lower()),
        };
        self.places.insert(key, place.clone());
        place
    }

    fn declare_global(&mut self, index: usize, instance: u32) -> Place {
        let global = &self.executable.globals[index];
        let (variable, ty) = (&global.variable, self.executable.whole_type(global).lower());
        match (global.address, &variable.origin) {
            (Address::Io(io), _) if variable.storage == Storage::Input => {
                self.builder.input(io, ty, variable.interpolation)
            }
            (Address::Io(io), _) => self.builder.output(io, ty),
            (Address::Slot(slot), _) => self.builder.uniform(slot, ty),
            (Address::InBlock { block, offset }, _) => {
                self.builder.block_member(block + instance, offset, variable.is_row_major, variable.ty.lower())
            }
            (Address::None, Origin::State(leaves)) => self.builder.state(leaves.clone(), ty),
            (Address::None, _) => self.builder.local(ty),
        }
    }

    /// Evaluates the indices in an expression, but reads no variable that it only selects from.
    pub(super) fn operand(&mut self, id: ExprId) -> Lowered<Operand> {
        let unit = self.unit;
        Ok(match unit[id].kind {
            _ if unit[id].value.is_some() => Operand::Value(self.value(id)?),
            ExprKind::Variable(variable) => Operand::Place(self.variable(variable, 0)),
            ExprKind::InstanceMember(variable, index) => match (unit[variable].storage, unit[index].value.as_deref()) {
                (Storage::Uniform, Some(&[instance])) => Operand::Place(self.variable(variable, instance)),
                _ => {
                    let (instances, index) = (self.variable(variable, 0), self.value(index)?);
                    Operand::Place(self.builder.index(&instances, index))
                }
            },
            ExprKind::Index(base, index) => {
                let table = if unit[index].value.is_none() { self.table(base) } else { None };
                let base = match table {
                    Some(table) => Operand::Place(table),
                    None => self.operand(base)?,
                };
                let index = self.value(index)?;
                self.element(base, index)
            }
            ExprKind::Field(base, index) => match self.operand(base)? {
                Operand::Place(place) => Operand::Place(self.builder.member(&place, index)),
                other => {
                    let value = self.read(&other);
                    Operand::Value(self.builder.extract(value, index))
                }
            },
            ExprKind::Swizzle(base, ref lanes) => match self.operand(base)? {
                Operand::Place(place) => Operand::Swizzled(place, lanes.clone()),
                Operand::Swizzled(place, inner) => {
                    Operand::Swizzled(place, lanes.iter().map(|&lane| inner[usize::from(lane)]).collect())
                }
                Operand::Value(value) => Operand::Value(self.builder.swizzle(value, lanes)),
            },
            _ => Operand::Value(self.value(id)?),
        })
    }

    fn element(&mut self, base: Operand, index: Value) -> Operand {
        match base {
            Operand::Place(place) => Operand::Place(self.builder.index(&place, index)),
            Operand::Swizzled(place, lanes) => {
                let words: Vec<u32> = lanes.iter().map(|&lane| lane.into()).collect();
                let lanes = self.builder.constant(Shape::new(Scalar::Int, lanes.len() as u8), &words);
                let lane = self.builder.extract_dynamic(lanes, index);
                Operand::Place(self.builder.index(&place, lane))
            }
            Operand::Value(value) => Operand::Value(self.builder.extract_dynamic(value, index)),
        }
    }

    pub(super) fn read(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Place(place) => self.builder.load(place),
            Operand::Swizzled(place, lanes) => {
                let whole = self.builder.load(place);
                self.builder.swizzle(whole, lanes)
            }
            Operand::Value(value) => *value,
        }
    }

    pub(super) fn write(&mut self, operand: &Operand, value: Value) {
        match operand {
            Operand::Place(place) => self.builder.store(place, value),
            Operand::Swizzled(place, lanes) => self.builder.store_swizzled(place, lanes, value),
            Operand::Value(_) => unreachable!("the checker lets only variables be written"),
        }
    }
}
