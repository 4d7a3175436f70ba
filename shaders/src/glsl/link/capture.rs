//! The varyings that transform feedback records.

use super::executable::{Address, Executable};
use super::flatten::{Part, flatten};
use crate::glsl::language::stage_name;
use crate::glsl::log::{Result, bail, ensure};
use crate::glsl::unit::{Block, Storage};
use crate::glsl::{Limits, LinkOptions, Variable};
use crate::ir::{Captured, Feedback, Io};

pub fn assign(stage: &mut Executable, options: &LinkOptions, limits: &Limits) -> Result<Vec<Variable>> {
    let (limit, buffers) = match options.capture_separately {
        true => (limits.feedback_separate_components, limits.feedback_separate_attribs as usize),
        false => (limits.feedback_interleaved_components, 1),
    };
    let mut feedback = Feedback::default();
    let mut variables = Vec::new();
    for (index, name) in options.captured.iter().enumerate() {
        let Some((variable, first)) = find_output(stage, name)? else {
            bail!(
                None,
                "transform feedback names `{name}`, which is not an output of the {} stage",
                stage_name(stage.stage)
            )
        };
        let buffer = if options.capture_separately { index } else { 0 };
        ensure!(buffer < buffers.min(feedback.strides.len()), None, "transform feedback has only {buffers} buffers");
        let components = variable.ty.components() / variable.ty.slots();
        for io in (0..variable.elements() * variable.ty.slots()).map(|leaf| first.after(leaf)) {
            ensure!(
                feedback.outputs.iter().all(|earlier| earlier.io != io),
                None,
                "transform feedback names `{name}` twice"
            );
            let stride = &mut feedback.strides[buffer];
            feedback.outputs.push(Captured {
                io,
                components: components as u8,
                buffer: buffer as u32,
                offset: *stride,
            });
            *stride += 4 * components;
            ensure!(
                *stride <= 4 * limit,
                None,
                "`{name}` takes a transform feedback buffer past its {limit} components"
            );
        }
        variables.push(variable);
    }
    stage.layout.feedback = feedback;
    Ok(variables)
}

/// A basic value, an array of those, or one element of such an array; and where it starts.
fn find_output(stage: &Executable, name: &str) -> Result<Option<(Variable, Io)>> {
    let element = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let element = element.and_then(|(array, index)| Some((array, index.parse::<u32>().ok()?)));
    for global in stage.globals.iter().filter(|global| global.variable.storage == Storage::Output) {
        let Address::Io(start) = global.address else { continue };
        let ty = &global.variable.ty;
        let spellings = match stage.block_of(global).and_then(|block| Some((block, Block::instances(block)?))) {
            Some((block, count)) => {
                (0..count).map(|index| format!("{}[{index}].{}", block.name, global.variable.name)).collect()
            }
            None => vec![global.name.clone()],
        };
        for (spelling, instance) in spellings.iter().zip(0..).filter(|(spelling, _)| name.starts_with(*spelling)) {
            for Part { variable, leaf, .. } in flatten(spelling, ty, false)? {
                let first = start.after(instance * ty.leaves() as u32 + leaf);
                if variable.name == name {
                    return Ok(Some((variable, first)));
                }
                if let (Some((array, index)), Some(length)) = (element, variable.array_length)
                    && array == variable.name
                    && index < length
                {
                    let first = first.after(index * variable.ty.slots());
                    return Ok(Some((Variable { name: name.into(), array_length: None, ..variable }, first)));
                }
            }
        }
    }
    Ok(None)
}
