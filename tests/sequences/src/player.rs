//! Plays a sequence on Scoria, in a process that the judge has started for it.

use std::env;

use anyhow::{Result, bail};
use scoria_tests::*;

use crate::arguments::Memory;
use crate::commands::Scalar;
use crate::script::{self, Call};

/// Starts the line that announces each step, so that the judge can tell which one failed.
pub const STEP_MARK: &str = "step ";
pub const DIFFERENCE_MARK: &str = "differs ";
pub const BATCHING: &str = "SCORIA_BATCHING";

const SECONDS_FOR_A_STEP: u32 = 120;
const OWN_LIST: GLuint = 1000;

/// Commands that a list does not take, and whose place among those that it does take matters. Client state and vertex
/// buffers are not among them, because a list has to copy what it needs of those.
const UNLISTED: &str = "glGet glIs glGen glDelete glCreate glCheck glRead glFlush glFinish glNewList glRenderMode \
    glFramebuffer glBindFramebuffer glBlit glRenderbuffer glNamed glBindBufferBase glBindBufferRange glLink \
    glPrimitiveRestartIndex glDrawArraysInstanced glDrawElementsInstanced glFence glUniformBlock";

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Immediately,
    FromLists,
    Unbatched,
}

/// What a call returned or wrote.
struct Observation {
    step: usize,
    command: &'static str,
    scalar: Scalar,
    values: Vec<f64>,
}

struct Player {
    memory: Memory,
    observations: Option<Vec<Observation>>,
}

/// Plays `steps` once or, if `compares`, in each way. A difference is printed, and is no error of this function's.
pub fn play(steps: &[String], compares: bool) -> Result<()> {
    let first = Canvas::with(&[(GLX_ACCUM_RED_SIZE, 16)], &[]);
    let mut player = Player { memory: Memory::new(), observations: compares.then(Vec::new) };
    player.play(steps, Way::Immediately)?;
    let Some(expected) = player.observations.take() else { return Ok(()) };
    for (way, name) in [(Way::FromLists, "from lists"), (Way::Unbatched, "with batching off")] {
        // SAFETY: the judge has set the variable, so this swaps one pointer, and the C library frees neither string.
        unsafe { env::set_var(BATCHING, if way == Way::Unbatched { "0" } else { "1" }) };
        // Sharing spares compiling each pipeline again.
        let _canvas = first.shared();
        player.observations = Some(Vec::new());
        player.play(steps, way)?;
        for (expected, found) in expected.iter().zip(player.observations.iter().flatten()) {
            if let Some(difference) = expected.difference(found) {
                eprintln!("{STEP_MARK}{}\n{DIFFERENCE_MARK}{name}\n{}: {difference}", found.step, found.command);
                return Ok(());
            }
        }
    }
    Ok(())
}

impl Player {
    fn play(&mut self, steps: &[String], way: Way) -> Result<()> {
        for step in script::steps(include_str!("../data/start.calls")) {
            self.perform(0, &script::calls(&step)?)?;
        }
        assert_no_error();
        let (end, mut is_compiling) = (script::steps(include_str!("../data/end.calls")), false);
        for (number, step) in steps.iter().chain(&end).enumerate() {
            eprintln!("{STEP_MARK}{number}");
            // SAFETY: alarm has no preconditions.
            unsafe { libc::alarm(SECONDS_FOR_A_STEP) };
            let calls = script::calls(step)?;
            let is_unlisted = |call: &Call| UNLISTED.split(' ').any(|start| call.command.name.starts_with(start));
            let is_listed = way == Way::FromLists && !calls.iter().any(is_unlisted);
            match (std::mem::replace(&mut is_compiling, is_listed), is_listed) {
                (false, true) => glNewList(OWN_LIST, GL_COMPILE),
                (true, false) => {
                    glEndList();
                    glCallList(OWN_LIST);
                }
                _ => {}
            }
            self.perform(number, &calls)?;
        }
        Ok(())
    }

    fn perform(&mut self, step: usize, calls: &[Call]) -> Result<()> {
        for Call { result, command, arguments } in calls {
            let numbers = self.memory.arguments(arguments, command.params)?;
            // SAFETY: the generators keep each command within its memory, and a slip harms only this process.
            let returned = unsafe { command.call(&numbers) };
            if let Some(name) = arguments.iter().find_map(|word| word.strip_prefix('&')) {
                self.memory.variables.insert(name.to_owned(), self.memory.answer(Scalar::U32)[0] as i64);
            }
            if let Some(name) = result {
                self.memory.variables.insert((*name).to_owned(), returned);
            }
            let Some(observations) = &mut self.observations else { continue };
            if command.name == "glGetError" && returned == GL_OUT_OF_MEMORY.into() {
                bail!("a scene ran out of memory");
            }
            let mut observe =
                |scalar, values| observations.push(Observation { step, command: command.name, scalar, values });
            if result.is_none() {
                observe(Scalar::I64, vec![returned as f64]);
            }
            if let Some(at) = arguments.iter().position(|&word| word == "out") {
                observe(command.params[at].scalar, self.memory.answer(command.params[at].scalar));
            }
        }
        Ok(())
    }
}

impl Observation {
    /// The CPU and the device may round differently when they convert a vertex, so pixels need only be close.
    fn difference(&self, other: &Self) -> Option<String> {
        let tolerance = match self.scalar {
            Scalar::U8 => 2.0,
            Scalar::F32 | Scalar::F64 => 1e-4,
            _ => 0.0,
        };
        let differs = |&at: &usize| (self.values[at] - other.values[at]).abs() > tolerance;
        let places: Vec<usize> = (0..self.values.len()).filter(differs).collect();
        let (count, &first) = (places.len(), places.first()?);
        Some(format!("{count} values differ; number {first} is {}, not {}", other.values[first], self.values[first]))
    }
}
