//! Private X servers that cannot outlive the process that started them.

use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;

/// An Xvfb with a TrueColor screen 0 and a PseudoColor screen 1, which renders indirect contexts.
pub struct Xvfb {
    process: Child,
    display: String,
    /// Keeps the thread that started the server alive: the kernel ends the server when that thread ends.
    _parent: mpsc::Sender<()>,
}

impl Xvfb {
    pub fn start() -> io::Result<Self> {
        Self::start_with(&["+iglx", "-screen", "0", "1280x1024x24", "-screen", "1", "640x480x8"])
    }

    /// A server with other screens or options.
    pub fn start_with(options: &[&str]) -> io::Result<Self> {
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"]).args(options);
        command.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        // Debian 12's Xvfb accepts indirect contexts, but draws nothing in them without this.
        command.env("LD_PRELOAD", "libGLX_mesa.so.0");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        end_with_parent(&mut command);

        let (started, spawned) = mpsc::channel();
        let (parent, dropped) = mpsc::channel();
        thread::spawn(move || started.send(command.spawn()).map(|()| dropped.recv()));
        let mut process = spawned.recv().expect("the thread reports").map_err(|error| {
            io::Error::new(error.kind(), format!("cannot start Xvfb (Debian's package is xvfb): {error}"))
        })?;

        let output = process.stdout.take().expect("the output is piped");
        let mut server = Self { process, display: ":".to_owned(), _parent: parent };
        if BufReader::new(output).read_line(&mut server.display)? == 0 {
            return Err(io::Error::other("Xvfb ended without opening a display"));
        }
        Ok(server)
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        self.display.trim_end()
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SIGTERM lets the server remove its socket.
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(self.process.id() as libc::pid_t, libc::SIGTERM) };
        _ = self.process.wait();
    }
}

/// Has the kernel end the command's process when the thread that starts it ends, even by SIGKILL.
pub fn end_with_parent(command: &mut Command) -> &mut Command {
    // SAFETY: prctl is async-signal-safe.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
            Ok(())
        })
    }
}
