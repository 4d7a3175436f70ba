//! Has a sequence played in a process of its own, says how it failed, and shrinks it.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs, io};

use anyhow::Result;
use scoria_tests::*;
use tempfile::TempDir;

use crate::player::{BATCHING, DIFFERENCE_MARK, STEP_MARK};

const MOST_SHRINKING_RUNS: usize = 300;

pub struct Failure {
    /// The same for two sequences that fail in the same way.
    pub kind: String,
    pub output: String,
    /// The steps after this one have no part in it.
    pub step: usize,
}

pub struct Judge {
    server: Xvfb,
    folder: TempDir,
}

impl Judge {
    pub fn new() -> Result<Self> {
        Ok(Self { server: Xvfb::start()?, folder: tempfile::tempdir()? })
    }

    pub fn run(&self, steps: &[String], is_hostile: bool) -> Result<Option<Failure>> {
        let file = self.folder.path().join("sequence");
        fs::write(&file, steps.join("\n"))?;
        let (mut reader, writer) = io::pipe()?;
        let mut command = Command::new(env::current_exe()?);
        command.arg("--here").arg("--file").arg(file).args(is_hostile.then_some("--hostile"));
        enable_validation(select_scoria(end_with_parent(&mut command)));
        command.env("DISPLAY", self.server.display()).env("XDG_CACHE_HOME", self.folder.path()).env(BATCHING, "1");
        // Lavapipe would spend most of the time optimising shaders that run once.
        command.env("SCORIA_MEMORY_LIMIT", "256").env("GALLIVM_PERF", "nopt");
        let mut child = command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        drop(command);
        let mut output = Vec::new();
        reader.read_to_end(&mut output)?;
        Ok(failure(&String::from_utf8_lossy(&output), child.wait()?))
    }

    /// Drops ever smaller runs of steps, as long as the rest fails in the same way.
    pub fn shrink(&self, steps: &mut Vec<String>, is_hostile: bool, failure: &mut Failure) -> Result<()> {
        let (mut length, mut runs) = (steps.len(), 0);
        while length > 1 {
            length = length.min(steps.len()).div_ceil(2);
            let mut start = 0;
            while start < steps.len() && runs < MOST_SHRINKING_RUNS {
                let fewer = [&steps[..start], &steps[steps.len().min(start + length)..]].concat();
                runs += 1;
                match self.run(&fewer, is_hostile)?.filter(|other| other.kind == failure.kind) {
                    Some(same) => (*steps, *failure) = (fewer, same),
                    None => start += length,
                }
            }
        }
        Ok(())
    }
}

fn failure(output: &str, status: ExitStatus) -> Option<Failure> {
    let (mut step, mut since_step) = (0, Vec::new());
    let mut kind = None;
    for line in output.lines() {
        match line.strip_prefix(STEP_MARK).and_then(|number| number.parse().ok()) {
            Some(_) if kind.is_some() => break,
            Some(number) => (step, since_step) = (number, Vec::new()),
            None => {
                kind = kind.or_else(|| kind_in(line));
                since_step.push(line);
            }
        }
    }
    let kind = kind.or_else(|| match status.signal() {
        Some(libc::SIGALRM) => Some("a step hangs".to_owned()),
        _ => (!status.success()).then(|| format!("the player ended with {status}")),
    })?;
    Some(Failure { kind, output: since_step[..since_step.len().min(6)].join("\n"), step })
}

fn kind_in(line: &str) -> Option<String> {
    if has_validation_error(line) {
        Some(format!("validation error:{}", line.split(['[', ']']).nth(1).unwrap_or_default()))
    } else if let Some(place) = line.strip_prefix("scoria: internal error") {
        Some(format!("panic{}", place.split(": ").next().unwrap_or_default()))
    } else {
        line.starts_with(DIFFERENCE_MARK).then(|| line.to_owned())
    }
}
