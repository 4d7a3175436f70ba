//! Forks and exits of the process that we live in.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::Fence;

static FORKED: AtomicBool = AtomicBool::new(false);
static EXITING: AtomicBool = AtomicBool::new(false);

pub fn watch_for_forks() {
    extern "C" fn note_fork() {
        FORKED.store(true, Ordering::Relaxed);
    }
    // SAFETY: the handler only stores to an atomic, and the library is never unloaded.
    unsafe { libc::pthread_atfork(None, None, Some(note_fork)) };
}

/// A forked child has the driver's memory but not its threads, so it must not call Vulkan, even to free things.
#[inline]
pub fn is_forked() -> bool {
    FORKED.load(Ordering::Relaxed)
}

/// Whether exit handlers are running, and may have torn down parts of the driver.
pub fn is_exiting() -> bool {
    EXITING.load(Ordering::Relaxed)
}

/// `exit` destroys the calling thread's locals before anything else, so this is the last safe moment for a call.
struct ThreadEnd {
    last_work: Cell<Option<Fence>>,
}

thread_local!(static THREAD_END: ThreadEnd = const { ThreadEnd { last_work: Cell::new(None) } });

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        if let Some(fence) = self.last_work.take() {
            wait_at_end(&fence);
        }
        // SAFETY: neither call has a precondition.
        let is_main_thread = unsafe { libc::gettid() == libc::getpid() };
        EXITING.fetch_or(is_main_thread, Ordering::Relaxed);
    }
}

pub fn watch_for_exit() {
    // If it is gone, it has already done its job.
    let _ = THREAD_END.try_with(|_| ());
}

/// Keeps this thread from ending, or from ending the process, before the fence.
///
/// Lavapipe compiles shaders on its queue's thread, and crashes if `exit` destroys LLVM's globals meanwhile.
pub fn outlast(fence: Fence) {
    if THREAD_END.try_with(|thread| thread.last_work.set(Some(fence.clone()))).is_err() {
        wait_at_end(&fence);
    }
}

fn wait_at_end(fence: &Fence) {
    // Nobody is left to hear of a failure.
    let _ = fence.wait(Duration::from_secs(10));
}
