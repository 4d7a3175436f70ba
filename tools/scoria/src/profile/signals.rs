//! The signals that ask a command to end. They are for the program; this command stays, to write the report.

use std::ffi::{CStr, c_int, c_void};
use std::sync::atomic::{AtomicI32, Ordering};

/// The latest signal's number, negated if the terminal sent it.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

pub struct Signal {
    pub number: c_int,
    /// The program has had it too.
    pub is_from_terminal: bool,
}

/// A signal that is being ignored, as under `nohup`, stays so for the program.
pub fn catch() {
    extern "C" fn note(number: c_int, info: &libc::siginfo_t, _: *mut c_void) {
        CAUGHT.store(if info.si_code == libc::SI_KERNEL { -number } else { number }, Ordering::Relaxed);
    }
    for number in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
        // SAFETY: the handler only stores to an atomic, and zeros are a valid action.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(number, std::ptr::null(), &mut action);
            if action.sa_sigaction != libc::SIG_IGN {
                (action.sa_sigaction, action.sa_flags) =
                    (note as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART);
                libc::sigaction(number, &action, std::ptr::null_mut());
            }
        }
    }
}

pub fn take() -> Option<Signal> {
    let caught = CAUGHT.swap(0, Ordering::Relaxed);
    (caught != 0).then(|| Signal { number: caught.abs(), is_from_terminal: caught < 0 })
}

pub fn name(number: c_int) -> String {
    // SAFETY: the text ends in NUL, and no other thread asks for one.
    format!("signal {number} ({})", unsafe { CStr::from_ptr(libc::strsignal(number)) }.to_string_lossy())
}
