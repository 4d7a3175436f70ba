//! The `scoria` command.

mod check;
mod launcher;
mod library;
mod run;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// As for `env` and `timeout`, statuses from 125 up are the launcher's own.
const CANNOT_USE_SCORIA: u8 = 125;

/// Runs programs on Scoria: OpenGL and GLX over Vulkan.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Starts a program, and every program that it starts, on Scoria
    ///
    /// The exit status is the program's own, or 125 if Scoria cannot be used, 126 if the program cannot be started
    /// and 127 if it is not found.
    Run(run::Options),
    /// Fails if a program with this environment would not get Scoria. `run` starts it first.
    #[command(hide = true)]
    CheckEnvironment,
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().action {
        Action::Run(options) => run::run(&options),
        Action::CheckEnvironment => Ok(check::report()),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("scoria: {error:#}");
        ExitCode::from(CANNOT_USE_SCORIA)
    })
}
