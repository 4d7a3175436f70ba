//! Folds a list's `glBegin`/`glEnd` runs into meshes.
//!
//! A primitive folds when all its vertices bring the same attributes. One whose first vertices rely on a current value
//! that later ones set, or that holds other commands such as `glMaterial`, stays a sequence of steps.

use std::mem;

use super::{Op, Step};
use crate::draw::{MeshBuilder, Primitive, Slots, Vertex, slot};
use crate::heap;
use crate::prelude::*;

#[derive(Default)]
pub struct Compiler {
    ops: Vec<Op>,
    /// The mesh that follows `ops`, which the next primitive may still join.
    mesh: Option<MeshBuilder>,
    /// The steps that follow `mesh`.
    steps: Vec<Step>,
    /// The attributes that `mesh` and those just before it set, and their last values.
    known: Slots,
    values: Vertex,
    /// The list has a `glBegin` with no `glEnd` yet.
    pub is_in_primitive: bool,
    /// Memory ran out. What came before has been let go, and the list will not be defined.
    has_failed: bool,
}

fn is_vertex(step: &Step) -> bool {
    matches!(step, Step::Attrib(0, _))
}

impl Compiler {
    pub fn push(&mut self, op: Op) -> Result<()> {
        require(!self.has_failed && heap::has_reserve(), heap::FULL)
            .and_then(|()| self.try_push(op))
            .inspect_err(|_| *self = Self { has_failed: true, ..Self::default() })
    }

    fn try_push(&mut self, op: Op) -> Result<()> {
        let Op::Step(step) = op else {
            self.settle()?;
            self.ops.push(op);
            return Ok(());
        };
        match step {
            // Vertices so far are for the caller's primitive, and must not keep this one from folding.
            Step::Begin(_) if !mem::replace(&mut self.is_in_primitive, true) && self.steps.iter().any(is_vertex) => {
                self.settle()?
            }
            Step::End => self.is_in_primitive = false,
            _ => {}
        }
        self.steps.try_reserve(1)?;
        self.steps.push(step);
        if matches!(step, Step::End) {
            match self.foldable() {
                Some((primitive, slots)) => self.fold(primitive, slots)?,
                None => self.settle()?,
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Box<[Op]>> {
        require(!self.has_failed, heap::FULL)?;
        self.settle()?;
        Ok(self.ops.into())
    }

    /// If the steps are one well-formed primitive: which, and the attributes that its vertices bring.
    fn foldable(&self) -> Option<(Primitive, Slots)> {
        let (mut primitive, mut set, mut brought) = (None, self.known, None);
        for step in &self.steps {
            match *step {
                Step::Begin(mode) if primitive.is_none() => primitive = Some(Primitive::without_adjacency(mode)?),
                Step::Attrib(0, _) if primitive.is_some() && *brought.get_or_insert(set) == set => {}
                Step::Attrib(slot @ 1.., _) => set = set.with(slot.into()),
                Step::End => {}
                _ => return None,
            }
        }
        Some((primitive?, brought?.with(slot::POSITION)))
    }

    fn fold(&mut self, primitive: Primitive, slots: Slots) -> Result<()> {
        if self.mesh.as_ref().is_some_and(|mesh| !mesh.accepts(primitive, slots)) {
            self.close_mesh()?;
        }
        let mesh = self.mesh.get_or_insert_with(|| MeshBuilder::new(primitive, slots));
        mesh.reserve(self.steps.iter().filter(|step| is_vertex(step)).count(), 1)?;
        for step in self.steps.drain(..) {
            if let Step::Attrib(slot, value) = step {
                self.values[usize::from(slot)] = value;
                match slot {
                    0 => mesh.vertex(&self.values),
                    _ => self.known = self.known.with(slot.into()),
                }
            }
        }
        mesh.end_primitive(primitive);
        Ok(())
    }

    fn close_mesh(&mut self) -> Result<()> {
        if let Some(mesh) = self.mesh.take() {
            let leaves = self.known.iter().map(|slot| (slot, self.values[slot])).collect();
            self.ops.try_reserve(1)?;
            self.ops.push(Op::Mesh(Box::new(mesh.finish(leaves)?)));
        }
        Ok(())
    }

    /// Makes all so far final, ahead of something that may change the current values.
    fn settle(&mut self) -> Result<()> {
        self.ops.try_reserve(self.steps.len() + 2)?;
        self.close_mesh()?;
        self.ops.extend(self.steps.drain(..).map(Op::Step));
        self.known = Slots::default();
        Ok(())
    }
}
