//! The process that we live in: its forks, its exit and its heap.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Device, DeviceKind};

static FORKED: AtomicBool = AtomicBool::new(false);
static EXITING: AtomicBool = AtomicBool::new(false);

pub fn watch_for_forks() {
    extern "C" fn note_fork() {
        FORKED.store(true, Ordering::Relaxed);
    }
    // SAFETY: the handler only stores to an atomic, and the library is never unloaded.
    unsafe { libc::pthread_atfork(None, None, Some(note_fork)) };
}

/// Lavapipe allocates and frees megabytes in each frame. glibc gives them back to the kernel each time, and the page
/// faults take a third of the frame, until it has seen one larger block freed. This block is never touched.
pub fn let_heap_keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

/// A forked child has the driver's memory but not its threads, so it must not call Vulkan, even to free things.
#[inline]
pub fn is_forked() -> bool {
    FORKED.load(Ordering::Relaxed)
}

/// Whether exit handlers are running. They tear down parts of drivers and layers, so Vulkan must not be called.
#[inline]
pub fn is_exiting() -> bool {
    EXITING.load(Ordering::Relaxed)
}

/// `exit` destroys the calling thread's locals before anything else, so this is the last safe moment for a call.
struct ThreadEnd(Cell<Option<Arc<Device>>>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        // SAFETY: neither call has a precondition.
        let is_main_thread = unsafe { libc::gettid() == libc::getpid() };
        EXITING.fetch_or(is_main_thread, Ordering::Relaxed);
        // Lavapipe compiles shaders on its queue's thread, and crashes if LLVM's globals are destroyed meanwhile.
        if let Some(device) = self.0.take().filter(|device| device.info().kind == DeviceKind::Cpu && !is_forked()) {
            device.drain(Duration::from_secs(10));
        }
    }
}

/// Notices when the calling thread ends or calls `exit`.
pub fn watch_for_exit(device: &Arc<Device>) {
    thread_local!(static THREAD_END: ThreadEnd = const { ThreadEnd(Cell::new(None)) });
    // If it is gone, it has done its job.
    let _ = THREAD_END.try_with(|end| end.0.set(Some(device.clone())));
}
