//! Variables of every kind, and loading and storing their parts.
//!
//! A variable is a table with the address of each leaf. A place is a position in that table, plus the indices that are
//! only known at run time; the distance between two elements' addresses gives each such index its stride.

use smallvec::SmallVec;

use super::{Builder, Leaves};
use crate::ir::code::{Cell, Op, Uniform, Variable};
use crate::ir::{Interpolation, Io, Math, Scalar, Shape, Stage, Type, Value};
use crate::{Attrib, Sampler, SamplerSource, StateVar};

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Place {
    ty: Type,
    root: usize,
    /// The first leaf, with every run-time index at 0.
    leaf: u32,
    steps: SmallVec<[Step; 1]>,
    /// Picks one component of the leaf.
    component: Option<Value>,
}

impl Place {
    pub fn ty(&self) -> &Type {
        &self.ty
    }
}

/// A clamped run-time index among `count` elements of `stride` leaves.
#[derive(Clone, Copy, Debug)]
struct Step {
    index: Value,
    stride: u32,
    count: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Leaf {
    shape: Shape,
    address: Address,
}

#[derive(Clone, Copy)]
enum Address {
    Cell(Cell),
    Input {
        io: Io,
        vertex: u8,
        interpolation: Interpolation,
    },
    Uniform(u32),
    Sampler(u32),
    State {
        var: StateVar,
        component: u8,
    },
    /// Components follow each other, or in a row-major matrix lie one slot apart.
    Block {
        block: u32,
        word: u32,
        row_major: bool,
    },
}

impl Address {
    /// The number that grows evenly along an array.
    fn position(self) -> u32 {
        match self {
            Self::Cell(Cell { element: position, .. }) | Self::Uniform(position) | Self::Sampler(position) => position,
            Self::Block { word, .. } => word / 4,
            Self::Input { .. } | Self::State { .. } => 0,
        }
    }
}

impl Builder {
    /// A local or global variable.
    pub fn local(&mut self, ty: impl Into<Type>) -> Place {
        let first = self.code.variables.len();
        // The leaves of each shape form one array.
        self.declare(ty.into(), |b, _, shape, _| {
            let variables = &mut b.code.variables;
            let variable = (first..variables.len()).find(|&i| variables[i].shape == shape).unwrap_or_else(|| {
                variables.push(Variable { shape, length: 0 });
                variables.len() - 1
            });
            variables[variable].length += 1;
            Address::Cell(Cell { variable: variable as u32, element: variables[variable].length - 1 })
        })
    }

    /// In the geometry stage, an input other than the primitive's id is an array by vertex.
    pub fn input(&mut self, io: Io, ty: impl Into<Type>, interpolation: Interpolation) -> Place {
        let ty = ty.into();
        let by_vertex = self.stage == Stage::Geometry && io != Io::PrimitiveId;
        let leaves = if by_vertex { ty.part(0).0.leaf_count() } else { ty.leaf_count() };
        self.declare(ty, |_, leaf, _, _| Address::Input {
            io: io.after(leaf % leaves),
            vertex: (leaf / leaves) as u8,
            interpolation,
        })
    }

    /// An output, which may be read back. One that the code never stores to does not count as written.
    pub fn output(&mut self, io: Io, ty: impl Into<Type>) -> Place {
        let place = self.local(ty);
        for (leaf, index) in self.roots[place.root].iter().zip(0..) {
            if let Address::Cell(cell) = leaf.address {
                self.outputs.push((io.after(index), cell));
            }
        }
        place
    }

    /// One of the program's own uniforms, which takes a slot for each leaf. A boolean is true unless its bits are 0.
    pub fn uniform(&mut self, slot: u32, ty: impl Into<Type>) -> Place {
        self.declare(ty.into(), |b, leaf, _, sampler| match sampler {
            Some(ty) => {
                b.samplers.push(Sampler { source: SamplerSource::Uniform(slot + leaf), ty });
                Address::Sampler(b.samplers.len() as u32 - 1)
            }
            None => Address::Uniform(slot + leaf),
        })
    }

    /// A uniform made of GL state: for each leaf, its vector and the component where it starts.
    pub fn state(&mut self, leaves: Vec<(StateVar, u8)>, ty: impl Into<Type>) -> Place {
        self.declare(ty.into(), |_, leaf, _, _| {
            let (var, component) = leaves[leaf as usize];
            Address::State { var, component }
        })
    }

    /// A member of a std140 uniform block, `offset` bytes from its start.
    pub fn block_member(&mut self, block: u32, offset: u32, row_major: bool, ty: impl Into<Type>) -> Place {
        let (ty, mut offsets) = (ty.into(), Vec::new());
        std140_leaves(&ty, offset, row_major, &mut offsets);
        self.declare(ty, |_, leaf, _, _| {
            let (offset, row_major) = offsets[leaf as usize];
            Address::Block { block, word: offset / 4, row_major }
        })
    }

    fn declare(
        &mut self,
        ty: Type,
        mut address: impl FnMut(&mut Self, u32, Shape, Option<crate::SamplerType>) -> Address,
    ) -> Place {
        let mut leaves = Vec::new();
        ty.for_each_leaf(&mut |shape, sampler| {
            leaves.push(Leaf { shape, address: address(self, leaves.len() as u32, shape, sampler) });
        });
        self.roots.push(leaves);
        Place { ty, root: self.roots.len() - 1, leaf: 0, steps: SmallVec::new(), component: None }
    }

    /// A member, or a component, column or element by a constant index.
    pub fn member(&mut self, place: &Place, index: u32) -> Place {
        let index = index.min(place.ty.part_count() - 1);
        let (ty, before) = place.ty.part(index);
        let component = matches!(place.ty, Type::Vector(_)).then(|| self.int(index as i32));
        Place { ty, leaf: place.leaf + before, component: place.component.or(component), ..place.clone() }
    }

    /// A component, column or element. The index is clamped.
    pub fn index(&mut self, place: &Place, index: Value) -> Place {
        let count = place.ty.part_count();
        let index = self.clamp_index(index, count);
        if let Some([index, ..]) = self.code.words(index) {
            return self.member(place, index);
        }
        let mut part = self.member(place, 0);
        match place.ty {
            Type::Vector(_) => part.component = Some(index),
            _ => part.steps.push(Step { index, stride: part.ty.leaf_count(), count }),
        }
        part
    }

    pub fn load(&mut self, place: &Place) -> Value {
        let leaves = place.leaf..place.leaf + place.ty.leaf_count();
        let leaves: Leaves = leaves.map(|leaf| self.load_leaf(place.root, leaf, &place.steps)).collect();
        match place.component {
            Some(component) => self.extract_dynamic(leaves[0], component),
            None => self.join(place.ty.clone(), leaves),
        }
    }

    pub fn store(&mut self, place: &Place, mut value: Value) {
        if let Some(component) = place.component {
            let old = self.load_leaf(place.root, place.leaf, &place.steps);
            value = if let Some([lane, ..]) = self.code.words(component) {
                self.insert(old, &[lane as u8], value)
            } else {
                let lanes = self.code.constant(self.shape(old).with_scalar(Scalar::Int), [0, 1, 2, 3]);
                let chosen = self.math(Math::Equal, &[lanes, component]);
                self.select(chosen, value, old)
            };
        }
        for (value, leaf) in self.leaves(value).into_iter().zip(place.leaf..) {
            let Leaf { shape, address: Address::Cell(cell) } = self.roots[place.root][leaf as usize] else {
                unreachable!("only locals and outputs are stored to");
            };
            debug_assert_eq!(shape, self.shape(value));
            let (offset, _) = self.offset(place.root, leaf, &place.steps);
            self.emit(Op::Store(cell), shape, &[value, offset]);
        }
    }

    /// Stores to the named components of a vector.
    pub fn store_swizzled(&mut self, place: &Place, lanes: &[u8], value: Value) {
        let old = self.load(place);
        let new = self.insert(old, lanes, value);
        self.store(place, new);
    }

    /// Reads a scalar or vector input that has no qualifiers.
    pub fn read(&mut self, io: Io, shape: Shape) -> Value {
        self.read_input(io, 0, Interpolation::default(), shape)
    }

    /// Writes a scalar or vector output, outside any `if` or loop.
    pub fn write(&mut self, io: Io, value: Value) {
        self.emit(Op::Output(io), self.shape(value), &[value]);
    }

    /// Reads a floating-point attribute.
    pub fn attribute(&mut self, attrib: Attrib) -> Value {
        self.read(Io::Attribute(attrib), Shape::VEC4)
    }

    pub fn state_value(&mut self, var: StateVar) -> Value {
        self.emit(Op::Uniform(Uniform::State(var)), Shape::VEC4, &[])
    }

    /// Reads the start of one slot of the program's own uniforms.
    pub fn uniform_value(&mut self, slot: u32, shape: Shape) -> Value {
        let place = self.uniform(slot, shape);
        self.load(&place)
    }

    pub(crate) fn read_input(&mut self, io: Io, vertex: u8, interpolation: Interpolation, shape: Shape) -> Value {
        let whole = if matches!(io, Io::Attribute(_)) { shape.with_size(4) } else { shape };
        let value = self.emit(Op::Input { io, vertex, interpolation }, whole, &[]);
        self.truncate(value, shape.size)
    }

    /// How far the run-time indices move a leaf's position, and the most that they can.
    fn offset(&mut self, root: usize, leaf: u32, steps: &[Step]) -> (Value, u32) {
        let (mut offset, mut reach) = (self.int(0), 0);
        for step in steps {
            let [first, second] = [leaf, leaf + step.stride].map(|i| self.roots[root][i as usize].address.position());
            let stride = self.int((second - first) as i32);
            offset = self.mul_add(step.index, stride, offset);
            reach += (second - first) * (step.count - 1);
        }
        (offset, reach)
    }

    fn load_leaf(&mut self, root: usize, leaf: u32, steps: &[Step]) -> Value {
        let Leaf { shape, address } = self.roots[root][leaf as usize];
        // Inputs, and the columns of a row-major matrix, have no addresses to compute with.
        if let [outer @ .., last] = steps
            && self.roots[root][(leaf + last.stride) as usize].address.position() == address.position()
            && !matches!(address, Address::State { .. })
        {
            return self.choose(last.index, last.count, &mut |b, i| b.load_leaf(root, leaf + i * last.stride, outer));
        }
        let (offset, reach) = self.offset(root, leaf, steps);
        let slot_shape = Shape::new(if shape.scalar == Scalar::Bool { Scalar::Uint } else { shape.scalar }, 4);
        let (slot, component) = match address {
            Address::Cell(cell) => return self.emit(Op::Load(cell), shape, &[offset]),
            Address::Input { io, vertex, interpolation } => return self.read_input(io, vertex, interpolation, shape),
            Address::Sampler(first) => {
                self.loaded_samplers.extend(first..=first + reach);
                let first = self.int(first as i32);
                return self.add(first, offset);
            }
            Address::Uniform(slot) => {
                (self.emit(Op::Uniform(Uniform::Own { slot, last: slot + reach }), slot_shape, &[offset]), 0)
            }
            Address::State { var, component } if steps.is_empty() => (self.state_value(var), component),
            Address::State { component, .. } => (self.load_state_array(root, leaf, steps), component),
            Address::Block { block, word, row_major } => {
                let mut read = |slot: u32| {
                    let slot = self.emit(
                        Op::Uniform(Uniform::Block { block, slot, last: slot + reach }),
                        slot_shape,
                        &[offset],
                    );
                    (slot, (word % 4) as u8)
                };
                if row_major {
                    let components: SmallVec<[_; 4]> =
                        (0..shape.size.into()).map(|row: u32| read(word / 4 + row)).collect();
                    return self.gather(&components);
                }
                read(word / 4)
            }
        };
        let value = self.swizzle(slot, &[0, 1, 2, 3][component.into()..][..shape.size.into()]);
        self.convert(value, shape.scalar)
    }

    /// Only the vectors that the indices can reach get slots.
    fn load_state_array(&mut self, root: usize, leaf: u32, steps: &[Step]) -> Value {
        let (mut leaves, mut index) = (vec![leaf], self.int(0));
        for step in steps {
            leaves = leaves.iter().flat_map(|&first| (0..step.count).map(move |i| first + i * step.stride)).collect();
            let count = self.int(step.count as i32);
            index = self.mul_add(index, count, step.index);
        }
        let var = |leaf: u32| match self.roots[root][leaf as usize].address {
            Address::State { var, .. } => Some(var),
            _ => None,
        };
        let vars = leaves.into_iter().filter_map(var).collect();
        self.emit(Op::Uniform(Uniform::StateArray(vars)), Shape::VEC4, &[index])
    }
}

/// Lists each leaf's byte offset, and whether it is a column of a row-major matrix.
fn std140_leaves(ty: &Type, mut offset: u32, row_major: bool, leaves: &mut Vec<(u32, bool)>) {
    match ty {
        Type::Vector(_) | Type::Sampler(_) => leaves.push((offset, false)),
        Type::Matrix { columns, .. } => {
            let stride = if row_major { 4 } else { 16 };
            leaves.extend((0..u32::from(*columns)).map(|column| (offset + column * stride, row_major)));
        }
        Type::Array(element, length) => {
            let stride = element.std140_size(row_major).next_multiple_of(16);
            (0..*length).for_each(|index| std140_leaves(element, offset + index * stride, row_major, leaves));
        }
        Type::Struct(members) => {
            for member in members.iter() {
                offset = offset.next_multiple_of(member.std140_alignment());
                std140_leaves(member, offset, row_major, leaves);
                offset += member.std140_size(row_major);
            }
        }
    }
}
