//! A process that writes the report when this one ends, however it ends.
//!
//! It is a fork, so that it needs no installed command. It waits for its end of a socket to close.

use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::net::UnixStream;
use std::panic::catch_unwind;
use std::ptr;

use crate::{Folder, without_signals};

/// Writes a folder's trace and report, and prints the summary of one process, or else of all.
pub type Finish = fn(&Folder, Option<u32>);

pub struct Finisher {
    /// `None` if there could be no fork. Then only an orderly end is reported.
    socket: Option<UnixStream>,
    folder: Folder,
    process: Option<u32>,
    finish: Finish,
}

impl Finisher {
    pub fn start(folder: &Folder, process: Option<u32>, finish: Finish) -> Self {
        let mut finisher = Self { socket: None, folder: folder.clone(), process, finish };
        finisher.socket = without_signals(|| finisher.fork());
        finisher
    }

    /// Forks twice, so that the program's `wait` never sees a child of ours.
    fn fork(&self) -> Option<UnixStream> {
        let (ours, theirs) = UnixStream::pair().ok()?;
        // SAFETY: the children never return to the caller. They use only files and the allocator, which the C library
        // keeps usable across a fork.
        unsafe {
            match libc::fork() {
                -1 => None,
                0 => match libc::fork() {
                    0 => self.serve(theirs),
                    outcome => libc::_exit((outcome == -1).into()),
                },
                child => {
                    let mut status = 0;
                    libc::waitpid(child, &mut status, 0);
                    (status == 0).then_some(ours)
                }
            }
        }
    }

    fn serve(&self, socket: UnixStream) -> ! {
        // SAFETY: this process owns nothing that uses a descriptor. Its own session spares it the terminal's signals.
        let mut socket = unsafe {
            libc::setsid();
            libc::prctl(libc::PR_SET_NAME, c"scoria-profile".as_ptr());
            libc::dup2(socket.as_raw_fd(), libc::STDIN_FILENO);
            // The program's windows, pipes and locks must go when it does.
            libc::close(libc::STDOUT_FILENO);
            if libc::syscall(libc::SYS_close_range, 3, u32::MAX, 0) != 0 {
                (3..libc::sysconf(libc::_SC_OPEN_MAX) as i32).for_each(|descriptor| _ = libc::close(descriptor));
            }
            UnixStream::from_raw_fd(libc::STDIN_FILENO)
        };
        if !is_told_before_close(&mut socket) {
            self.write_report();
        }
        // SAFETY: the program's exit handlers are not for this process.
        unsafe { libc::_exit(0) }
    }

    fn write_report(&self) {
        _ = catch_unwind(|| (self.finish)(&self.folder, self.process));
    }

    /// Has the report written now, and waits for it.
    pub fn finish(&self) {
        match self.socket.as_ref().filter(|socket| socket.shutdown(Shutdown::Write).is_ok()) {
            Some(mut socket) => _ = is_told_before_close(&mut socket),
            None => self.write_report(),
        }
    }

    /// The caller will write the report itself.
    pub fn dismiss(self) {
        self.socket.inspect(|mut socket| _ = socket.write_all(&[0]));
    }

    /// For a forked child, which must not keep its parent's finisher waiting. Nothing may use or drop `self` afterwards.
    pub(crate) fn abandon(&self) {
        if let Some(socket) = &self.socket {
            // SAFETY: the owner is leaked, so the descriptor is closed only here.
            drop(unsafe { ptr::read(socket) });
        }
    }
}

/// Waits for a byte, or for the other end to close.
fn is_told_before_close(socket: &mut impl Read) -> bool {
    socket.read_exact(&mut [0]).is_ok()
}
