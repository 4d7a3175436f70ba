//! The passes that make code longer, each within a limit.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Renaming;
use crate::Sampler;
use crate::ir::code::{Cell, Code, Instruction, Op};
use crate::ir::{Io, Math, Shape, Stage, TooLarge};

fn check(size: usize, limit: usize) -> Result<(), TooLarge> {
    if size <= limit { Ok(()) } else { Err(TooLarge) }
}

/// Replaces each call with the routine's code.
pub fn inline(old: &Code, routines: &[Range<usize>], limit: usize) -> Result<Code, TooLarge> {
    let (mut new, mut renaming) = (old.successor(), Renaming::new(old));
    let (mut running, mut callers) = (0..old.instructions.len(), Vec::new());
    let mut depth = 0;
    for steps in 0.. {
        check(steps, limit)?;
        check(depth, TooLarge::NESTING)?;
        let Some(index) = running.next() else {
            let Some(caller) = callers.pop() else { break };
            running = caller;
            continue;
        };
        match old.instructions[index].op {
            Op::Constant(_) => {}
            Op::Define(routine) => running.start = routines[routine as usize].end,
            Op::Call(routine) => callers.push(std::mem::replace(&mut running, routines[routine as usize].clone())),
            ref op => {
                depth += usize::from(matches!(op, Op::If | Op::Loop));
                depth -= usize::from(matches!(op, Op::EndIf | Op::EndLoop));
                renaming.copy(index, &mut new);
            }
        }
    }
    Ok(new)
}

/// Writes the outputs that the code stores to: before each emitted vertex, or at the end.
pub fn copy_out(old: &Code, stage: Stage, outputs: &[(Io, Cell)], limit: usize) -> Result<Code, TooLarge> {
    let (mut cells, mut arrays) = (FxHashSet::default(), FxHashSet::default());
    for instruction in &old.instructions {
        if let Op::Store(cell) = instruction.op {
            _ = if instruction.args.len() == 1 { cells.insert(cell) } else { arrays.insert(cell.variable) };
        }
    }
    let write = |new: &mut Code| {
        for &(io, cell) in outputs.iter().filter(|(_, cell)| cells.contains(cell) || arrays.contains(&cell.variable)) {
            let shape = old.variables[cell.variable as usize].shape;
            let value = new.push(Instruction::new(Op::Load(cell), shape, &[]));
            new.push(Instruction::new(Op::Output(io), shape, &[value]));
        }
        check(new.instructions.len(), limit)
    };
    let (mut new, mut renaming) = (old.successor(), Renaming::new(old));
    for (index, instruction) in renaming.instructions() {
        if instruction.op == Op::EmitVertex {
            write(&mut new)?;
        }
        renaming.copy(index, &mut new);
    }
    if stage != Stage::Geometry {
        write(&mut new)?;
    }
    Ok(new)
}

/// Gives every texture instruction a constant sampler, and returns the samplers that are used.
///
/// Not every device can index samplers, so a lookup whose sampler is only known at run time tries each loaded one of
/// that type.
pub fn resolve_samplers(
    code: &mut Code,
    declared: &[Sampler],
    loaded: &BTreeSet<u32>,
    limit: usize,
) -> Result<Vec<Sampler>, TooLarge> {
    let mut used: Vec<Sampler> = Vec::new();
    if !code.ops().any(|op| matches!(op, Op::Texture(_))) {
        return Ok(used);
    }
    let mut look_up = |new: &mut Code, mut instruction: Instruction, sampler: Sampler| {
        let position = used.iter().position(|&known| known == sampler).unwrap_or_else(|| {
            used.push(sampler);
            used.len() - 1
        });
        instruction.args[0] = new.constant(Shape::INT, [position as u32; 4]);
        new.push(instruction)
    };
    let (mut new, mut renaming) = (code.successor(), Renaming::new(code));
    for (index, instruction) in renaming.instructions() {
        let Op::Texture(texture) = instruction.op else {
            renaming.copy(index, &mut new);
            continue;
        };
        let instruction = renaming.translate(instruction, &mut new);
        let (chosen, shape) = (instruction.args[0], instruction.shape);
        let known = new.words(chosen).and_then(|[position, ..]| declared.get(position as usize));
        // Lowering may have given the lookup the texture's own signedness.
        let suits = |sampler: &&Sampler| crate::SamplerType { class: texture.ty.class, ..sampler.ty } == texture.ty;
        if let Some(&sampler) = known.filter(suits) {
            renaming.name(index, look_up(&mut new, instruction, sampler));
            continue;
        }
        let result = new.variable(shape);
        let candidates = loaded.iter().map(|&position| (declared[position as usize], position));
        for (sampler, position) in candidates.filter(|(sampler, _)| sampler.ty == texture.ty) {
            let position = new.constant(Shape::INT, [position; 4]);
            let matches = new.push(Instruction::new(Op::Math(Math::Equal), Shape::BOOL, &[chosen, position]));
            new.mark(Op::If, &[matches]);
            let value = look_up(&mut new, instruction.clone(), sampler);
            new.push(Instruction::new(Op::Store(result), shape, &[value]));
            new.mark(Op::Else, &[]);
            new.mark(Op::EndIf, &[]);
        }
        renaming.name(index, new.push(Instruction::new(Op::Load(result), shape, &[])));
        check(new.instructions.len(), limit)?;
    }
    *code = new;
    Ok(used)
}
