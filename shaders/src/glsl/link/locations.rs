//! The locations of vertex attributes and fragment outputs.

use std::cmp::Reverse;

use super::executable::{Address, Executable, Global};
use super::flatten::flatten;
use crate::Attrib;
use crate::glsl::log::{Result, bail, ensure};
use crate::glsl::unit::Storage;
use crate::glsl::{Attribute, FragmentOutput, Limits, LinkOptions, Variable};
use crate::ir::Io;

/// Which of up to 64 locations are taken.
struct Locations {
    taken: u64,
    count: u32,
    kind: &'static str,
}

impl Locations {
    fn mask(&self, first: u32, global: &Global) -> Option<u64> {
        let length = global.variable.ty.leaves();
        (u64::from(first) + length <= self.count.into()).then(|| (u64::MAX >> (64 - length)) << first)
    }

    /// Says whether they were free.
    fn take(&mut self, first: u32, global: &Global) -> Result<bool> {
        let Some(mask) = self.mask(first, global) else {
            bail!(None, "`{}` does not fit at location {first} of the {} {}", global.name, self.count, self.kind)
        };
        let was_free = self.taken & mask == 0;
        self.taken |= mask;
        Ok(was_free)
    }

    fn take_any(&mut self, global: &Global) -> Result<u32> {
        let is_free = |&first: &u32| self.mask(first, global).is_some_and(|mask| self.taken & mask == 0);
        let Some(first) = (0..self.count).find(is_free) else {
            bail!(None, "`{}` does not fit among the {} {}", global.name, self.count, self.kind)
        };
        self.take(first, global).map(|_| first)
    }
}

fn describe(global: &Global) -> Result<Variable> {
    Ok(flatten(&global.name, &global.variable.ty, false)?.remove(0).variable)
}

/// An array may be bound by its own name or by that of its first element.
fn is_named(global: &Global, name: &str) -> bool {
    name == global.name || (global.variable.ty.is_array() && name.strip_suffix("[0]") == Some(&global.name))
}

/// Requested locations go first. Then the largest, so that small ones leave no gap too narrow.
fn in_order_of_placing<T>(requests: &mut [(&mut Global, Option<T>)]) {
    requests.sort_by_key(|(global, request)| (request.is_none(), Reverse(global.variable.ty.leaves())));
}

pub fn assign_attributes(stage: &mut Executable, options: &LinkOptions, limits: &Limits) -> Result<Vec<Attribute>> {
    let mut locations = Locations { taken: 0, count: limits.vertex_attribs, kind: "vertex attributes" };
    let (mut attributes, mut requests) = (Vec::new(), Vec::new());
    for global in
        stage.globals.iter_mut().filter(|global| global.variable.storage == Storage::Input && global.is_active)
    {
        if global.is_declared(Storage::Input) {
            let bound =
                options.attributes.iter().rfind(|(name, _)| is_named(global, name)).map(|(_, location)| *location);
            let request = global.variable.location.or(bound);
            requests.push((global, request));
        } else {
            // Generic attribute 0 is gl_Vertex.
            locations.taken |= u64::from(global.address == Address::Io(Io::Attribute(Attrib::POSITION)));
            attributes.push(Attribute { variable: describe(global)?, location: None });
        }
    }
    in_order_of_placing(&mut requests);
    for (global, request) in requests {
        let location = match request {
            // Attributes may share a location.
            Some(location) => locations.take(location, global).map(|_| location)?,
            None => locations.take_any(global)?,
        };
        global.address = Address::Io(Io::Attribute(Attrib::generic(location as usize)));
        attributes.push(Attribute { variable: describe(global)?, location: Some(location) });
    }
    Ok(attributes)
}

pub fn assign_outputs(stage: &mut Executable, options: &LinkOptions, limits: &Limits) -> Result<Vec<FragmentOutput>> {
    let mut by_index = [
        Locations { taken: 0, count: limits.draw_buffers, kind: "draw buffers" },
        Locations { taken: 0, count: limits.dual_source_draw_buffers, kind: "dual-source draw buffers" },
    ];
    let (mut outputs, mut requests) = (Vec::new(), Vec::new());
    for global in stage.globals.iter_mut().filter(|global| global.is_declared(Storage::Output) && global.is_active) {
        let declared = global.variable.location.map(|location| (location, global.variable.index.unwrap_or(0)));
        let bound = options.outputs.iter().rfind(|binding| is_named(global, &binding.name));
        requests.push((global, declared.or(bound.map(|binding| (binding.location, binding.index.min(1))))));
    }
    in_order_of_placing(&mut requests);
    for (global, request) in requests {
        let (location, index) = match request {
            Some((location, index)) => {
                let was_free = by_index[index as usize].take(location, global)?;
                ensure!(was_free, None, "fragment output `{}` overlaps another at location {location}", global.name);
                (location, index)
            }
            None => (by_index[0].take_any(global)?, 0),
        };
        global.address = Address::Io(if index == 0 { Io::FragData(location) } else { Io::SecondFragData });
        outputs.push(FragmentOutput { variable: describe(global)?, location, index });
    }
    Ok(outputs)
}
