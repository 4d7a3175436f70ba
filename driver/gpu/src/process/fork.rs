//! A forked child has its parent's devices, but not the threads that drive them.

use std::ffi::c_void;
use std::ptr;
use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering};

static FORKS: AtomicU32 = AtomicU32::new(0);

/// How many forks lie between the process that first started Vulkan and this one.
#[inline]
pub fn forks() -> u32 {
    FORKS.load(Ordering::Relaxed)
}

pub fn watch_for_forks() {
    extern "C" fn in_child() {
        FORKS.fetch_add(1, Ordering::Relaxed);
        super::exit::forget_other_threads();
    }
    static WATCHING: Once = Once::new();
    // SAFETY: the handler only uses atomics and plain thread-locals, and the library is never unloaded.
    WATCHING.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(in_child)) });
}

/// A child's new threads would take over the descriptors of its parent's. An exit handler of Mesa's joins those, and
/// would wait for ever. So they go to threads that end at once, and that nobody else joins.
pub fn retire_parents_threads() {
    const MORE_THAN_A_DRIVER_HAS: usize = 128;
    extern "C" fn end(nothing: *mut c_void) -> *mut c_void {
        nothing
    }
    for _ in 0..MORE_THAN_A_DRIVER_HAS {
        // SAFETY: the thread touches nothing.
        unsafe { libc::pthread_create(&mut 0, ptr::null(), end, ptr::null_mut()) };
    }
}
