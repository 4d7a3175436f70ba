//! Keeps only what the wanted outputs, discards and emitted vertices depend on.

use rustc_hash::FxHashMap;

use super::{Renaming, Structure};
use crate::ir::Io;
use crate::ir::code::{Code, Op};

pub fn remove_dead_code(old: &Code, wanted: impl Fn(Io) -> bool) -> Code {
    let Structure { partner, parent } = Structure::of(old);
    // For each variable, the stores not yet known to be live, by element. A run-time element is `None`.
    let mut stores = vec![FxHashMap::<Option<u32>, Vec<usize>>::default(); old.variables.len()];
    let mut jumps = FxHashMap::<usize, Vec<usize>>::default();
    let mut pending = Vec::new();
    for (index, instruction) in old.instructions.iter().enumerate() {
        match instruction.op {
            Op::Store(cell) => {
                let element = (instruction.args.len() == 1).then_some(cell.element);
                stores[cell.variable as usize].entry(element).or_default().push(index);
            }
            Op::Break | Op::Continue => jumps.entry(partner[index]).or_default().push(index),
            Op::Output(io) if wanted(io) => pending.push(index),
            Op::Discard | Op::EmitVertex | Op::EndPrimitive => pending.push(index),
            _ => {}
        }
    }

    let mut live = vec![false; old.instructions.len()];
    while let Some(index) = pending.pop() {
        let instruction = &old.instructions[index];
        if matches!(instruction.op, Op::Constant(_)) || std::mem::replace(&mut live[index], true) {
            continue;
        }
        pending.extend(instruction.args.iter().map(|arg| arg.index()).chain(parent[index]));
        match instruction.op {
            Op::If | Op::Else => pending.push(partner[index]),
            Op::Loop => pending.extend(jumps.remove(&index).into_iter().flatten().chain([partner[index]])),
            Op::Load(cell) if instruction.args.is_empty() => {
                let stores = &mut stores[cell.variable as usize];
                pending
                    .extend([Some(cell.element), None].iter().filter_map(|element| stores.remove(element)).flatten());
            }
            Op::Load(cell) => {
                pending.extend(std::mem::take(&mut stores[cell.variable as usize]).into_values().flatten())
            }
            _ => {}
        }
    }

    let (mut new, mut renaming) = (old.successor(), Renaming::new(old));
    for index in (0..live.len()).filter(|&index| live[index]) {
        renaming.copy(index, &mut new);
    }
    new
}
