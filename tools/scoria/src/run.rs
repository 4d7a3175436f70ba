//! `scoria run`: becomes the program, on Scoria.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::ExitCode;

use anyhow::Result;

use crate::launcher::{Launcher, report_failed_start};

#[derive(clap::Args)]
pub struct Options {
    /// Draws the frame rate, CPU and GPU frame times and draw counts over the window
    #[arg(long)]
    hud: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    #[arg(value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

/// Returns only if the program does not start: it replaces this process, and so has its signals and exit status.
pub fn run(options: &Options) -> Result<ExitCode> {
    let (program, arguments) = (&options.command[0], &options.command[1..]);
    let mut command = Launcher::checked()?.command(program);
    if options.hud {
        command.env("SCORIA_HUD", "1");
    }
    Ok(report_failed_start(program, &command.args(arguments).exec()))
}
