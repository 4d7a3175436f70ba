//! Runs that take turns. All but one are stopped with all their threads, so each has the machine to itself, and a
//! change in the machine's speed meets them alike.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

/// For a run's own process. It returns when the next turn begins.
pub fn wait_for_turn() {
    // SAFETY: the call has no preconditions.
    unsafe { libc::raise(libc::SIGSTOP) };
}

/// What each side's command prints, for each of its runs. A side that fails has only its first error.
pub fn run_in_turn<Side>(sides: &[Side], runs: u32, start: impl Fn(&Side) -> Result<Run>) -> Vec<Result<Vec<String>>> {
    let mut outputs: Vec<Vec<Result<String>>> = sides.iter().map(|_| Vec::new()).collect();
    let mut order: Vec<usize> = (0..sides.len()).collect();
    for _ in 0..runs {
        let started: Vec<Result<Run>> = order.iter().map(|&side| start(&sides[side])).collect();
        while started.iter().flatten().filter(|run| run.take_turn()).count() > 0 {}
        for (&side, run) in order.iter().zip(started) {
            outputs[side].push(run.and_then(Run::output));
        }
        // In case it matters who goes first.
        order.reverse();
    }
    outputs.into_iter().map(Result::from_iter).collect()
}

/// A process that is waiting for its turn, or has ended.
pub struct Run {
    child: Child,
    scratch: TempDir,
}

impl Run {
    /// Returns when the process first waits. `scratch` lasts as long as it does.
    pub fn start(command: &mut Command, scratch: TempDir) -> Result<Self> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(scratch.path().join(name)));
        // SAFETY: prctl is async-signal-safe. No milder signal ends a stopped process.
        unsafe { command.pre_exec(|| Ok(_ = libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL))) };
        let child = command.stdout(stdout?).stderr(stderr?).spawn();
        let run = Self { child: child.with_context(|| format!("{:?}", command.get_program()))?, scratch };
        run.wait();
        Ok(run)
    }

    /// Returns whether the process wants another turn.
    fn take_turn(&self) -> bool {
        // SAFETY: only `output` reaps the child, so the number is still its own.
        unsafe { libc::kill(self.child.id() as libc::pid_t, libc::SIGCONT) };
        self.wait()
    }

    fn wait(&self) -> bool {
        let events = libc::WSTOPPED | libc::WEXITED | libc::WNOWAIT;
        // SAFETY: zeros are a valid `siginfo_t`, which is ours to write.
        unsafe {
            let mut event: libc::siginfo_t = std::mem::zeroed();
            libc::waitid(libc::P_PID, self.child.id(), &mut event, events) == 0 && event.si_code == libc::CLD_STOPPED
        }
    }

    /// Lets the process run to its end, and gives what it printed.
    pub fn output(mut self) -> Result<String> {
        while self.take_turn() {}
        let status = self.child.wait()?;
        let read = |name: &str| {
            fs::read(self.scratch.path().join(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        };
        ensure!(status.success(), "{status}\n{}", read("stderr")?);
        Ok(read("stdout")?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_alternate_and_one_may_fail() {
        let log = tempfile::NamedTempFile::new().unwrap();
        let script = "for turn in 1 2; do kill -STOP $$; printf $0 >>$1; done; printf $0; test $0 != c";
        let start = |side: &&str| {
            Run::start(Command::new("sh").args(["-c", script, side]).arg(log.path()), tempfile::tempdir()?)
        };
        let outputs: Vec<_> = run_in_turn(&["a", "b", "c"], 2, start).into_iter().map(Result::ok).collect();
        assert_eq!(outputs, [Some(vec!["a".to_owned(); 2]), Some(vec!["b".to_owned(); 2]), None]);
        assert_eq!(fs::read_to_string(log.path()).unwrap(), "abcabccbacba");
    }
}
