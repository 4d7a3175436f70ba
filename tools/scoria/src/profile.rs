//! `scoria profile`: runs a program with `SCORIA_PROFILE` set, sees it end, and reports.

mod descendants;
mod signals;

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, ExitCode, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use scoria_profile::{DRAWS_SETTING, FOLDER_SETTING, FRAMES_SETTING, Finisher, Folder};

use crate::launcher::{Launcher, report_failed_start};

const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// Once a process has drawn its frames, the program's others get this long to end, and as long again after SIGTERM.
const GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Options {
    /// The folder for trace.json and report.html; a profile that is there is replaced
    #[arg(short, long, value_name = "DIR", required_unless_present = "finish")]
    output: Option<PathBuf>,
    /// Stops the program after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Times each draw on the GPU, which keeps draws from being merged
    #[arg(long)]
    draws: bool,
    /// Runs nothing, and writes the trace and the report from what has been recorded in this folder
    #[arg(long, value_name = "DIR", exclusive = true)]
    finish: Option<PathBuf>,
    /// The program and its arguments
    #[arg(required_unless_present = "finish", trailing_var_arg = true, value_name = "PROGRAM")]
    #[arg(value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

pub fn profile(options: &Options) -> Result<ExitCode> {
    let path = options.finish.as_ref().or(options.output.as_ref()).context("there is no folder")?;
    let folder = Folder::new(path).with_context(|| format!("cannot use the folder {path:?}"))?;
    let Some((program, arguments)) = options.command.split_first() else {
        folder.logs().with_context(|| format!("{} holds no profile", path.display()))?;
        return report(&folder).map(|()| ExitCode::SUCCESS);
    };
    let mut command = Launcher::checked()?.command(program);
    command.args(arguments).env(FOLDER_SETTING, folder.path());
    command.envs(options.frames.map(|frames| (FRAMES_SETTING, frames.to_string())));
    command.envs(options.draws.then_some((DRAWS_SETTING, "1")));

    let _presence = folder.launch().with_context(|| format!("cannot profile into {}", path.display()))?;
    // In case this command is killed outright.
    let finisher = Finisher::start(&folder, None, scoria_report::finish_and_print);
    signals::catch();
    descendants::adopt();
    let outcome = command.spawn().map(|child| supervise(child, &folder));
    finisher.dismiss();
    let status = match outcome {
        Ok(status) => status.context("cannot wait for the program")?,
        Err(error) => return Ok(report_failed_start(program, &error)),
    };
    let signal = status.and_then(|status| status.signal());
    signal.inspect(|&signal| eprintln!("scoria: the program was ended by {}", signals::name(signal)));
    report(&folder)?;
    Ok(ExitCode::from(status.and_then(|status| status.code()).or(signal.map(|signal| 128 + signal)).unwrap_or(0) as u8))
}

fn report(folder: &Folder) -> Result<()> {
    let profile = scoria_report::finish(folder);
    let profile = profile.with_context(|| format!("cannot finish the profile in {}", folder.path().display()))?;
    // The terminal may be gone, and the files are what counts.
    _ = io::stdout().write_all(profile.summary().as_bytes());
    Ok(())
}

/// Waits for the program, and for what it left drawing. Returns its status, unless it was stopped as asked.
fn supervise(mut child: Child, folder: &Folder) -> io::Result<Option<ExitStatus>> {
    let (mut stopped_at, mut is_interrupted, mut signals_to_send) = (None, false, vec![libc::SIGKILL, libc::SIGTERM]);
    loop {
        let status = child.try_wait()?;
        descendants::reap(child.id());
        if let Some(signal) = signals::take() {
            is_interrupted = true;
            if !signal.is_from_terminal {
                descendants::signal(signal.number);
            }
        }
        stopped_at = stopped_at.or_else(|| folder.has_stopped().then(Instant::now));
        if stopped_at.is_some_and(|time| time.elapsed() > GRACE) {
            stopped_at = Some(Instant::now());
            signals_to_send.pop().into_iter().for_each(descendants::signal);
        }
        let has_given_up = is_interrupted || signals_to_send.is_empty();
        if status.is_some() && (has_given_up || !folder.is_being_written() && !descendants::are_starting()) {
            return Ok(status.filter(|_| stopped_at.is_none()));
        }
        thread::sleep(POLL_INTERVAL);
    }
}
