//! Seeded random sequences of GL calls. `docs/bad-input.md` says what they check.

mod arguments;
mod commands;
mod grammar;
mod hostile;
mod judge;
mod player;
mod scene;
mod script;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use crate::judge::Judge;

/// Plays random sequences of GL calls on Scoria under the validation layer, and prints those that fail.
#[derive(Parser)]
struct Options {
    /// The first seed
    #[arg(default_value_t = 0)]
    first: u64,
    /// How many seeds
    #[arg(default_value_t = hostile::SEEDS_FOR_ALL as u64)]
    count: u64,
    /// Call every command with extreme arguments, and do not compare results
    #[arg(long)]
    hostile: bool,
    /// Play this sequence in place of generated ones
    #[arg(long)]
    file: Option<PathBuf>,
    /// Print the sequences and play none
    #[arg(long)]
    print: bool,
    /// Print only the step at which a sequence fails
    #[arg(long)]
    no_shrink: bool,
    /// Play the file in this process, on the driver that the environment selects: for a debugger
    #[arg(long, requires = "file")]
    here: bool,
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let generate = if options.hostile { hostile::generate } else { scene::generate };
    let sequences: Box<dyn Iterator<Item = (String, Vec<String>)>> = match &options.file {
        Some(file) => {
            let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
            Box::new([(file.display().to_string(), script::steps(&text))].into_iter())
        }
        None => Box::new(
            (options.first..).take(options.count as usize).map(|seed| (format!("seed {seed}"), generate(seed))),
        ),
    };
    if options.print {
        sequences.for_each(|(name, steps)| println!("# {name}\n{}", steps.join("\n")));
    } else if options.here {
        sequences.into_iter().try_for_each(|(_, steps)| player::play(&steps, !options.hostile))?;
    } else if count_failures(sequences, &options)? > 0 {
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}

/// What it prints of a failure can be played with `--file`.
fn count_failures(sequences: impl Iterator<Item = (String, Vec<String>)>, options: &Options) -> Result<usize> {
    let (judge, mut played, mut failed) = (Judge::new()?, 0, 0);
    for (name, mut steps) in sequences {
        played += 1;
        let Some(mut failure) = judge.run(&steps, options.hostile)? else { continue };
        failed += 1;
        println!("# {name}: {}", failure.kind);
        steps.truncate(failure.step + 1);
        if options.no_shrink {
            steps.drain(..failure.step.min(steps.len()));
        } else {
            judge.shrink(&mut steps, options.hostile, &mut failure)?;
        }
        failure.output.lines().for_each(|line| println!("#   {line}"));
        println!("{}\n", steps.join("\n"));
    }
    println!("# {failed} of {played} sequences failed");
    Ok(failed)
}
