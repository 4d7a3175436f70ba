//! Keeping out of Vulkan while the process exits.
//!
//! Exit handlers tear down parts of drivers and layers, in no fixed order with the program's own. So Vulkan is called
//! only during a [`Visit`], and the first handler to run is ours, which waits until the visits have ended.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};
use std::{fs, thread};

use parking_lot::Mutex;

use crate::Device;

/// How long an exit waits for other threads to leave Vulkan, and then for the device.
const PATIENCE: Duration = Duration::from_secs(10);

/// An exit that has slept for this long is taken to be waiting for another thread.
const STALL: Duration = Duration::from_millis(200);
const POLL: Duration = Duration::from_millis(2);

/// The number of threads on a visit, and the bit [`EXITING`].
static VISITORS: AtomicU32 = AtomicU32::new(0);
const EXITING: u32 = 1 << 31;
/// The ID of the thread that runs the exit handlers, once ours is done.
static EXITING_THREAD: AtomicI32 = AtomicI32::new(0);
static DEVICES: Mutex<Vec<Weak<Device>>> = Mutex::new(Vec::new());

thread_local! {
    static THREAD: ThreadState =
        const { ThreadState { visits: Cell::new(0), is_late: Cell::new(false) } };
}

struct ThreadState {
    /// Visits nest.
    visits: Cell<u32>,
    /// The outermost one began after the exit did.
    is_late: Cell<bool>,
}

/// A thread's stay in Vulkan.
#[must_use]
pub struct Visit {
    /// The process is exiting.
    pub is_late: bool,
    _stays_on_its_thread: PhantomData<*const ()>,
}

impl Visit {
    #[inline]
    pub fn begin() -> Self {
        THREAD.with(|thread| {
            if thread.visits.replace(thread.visits.get() + 1) == 0 && VISITORS.fetch_add(1, Ordering::AcqRel) >= EXITING
            {
                thread.arrive_late();
            }
            Visit { is_late: thread.is_late.get(), _stays_on_its_thread: PhantomData }
        })
    }
}

impl Drop for Visit {
    #[inline]
    fn drop(&mut self) {
        if THREAD.with(|thread| thread.visits.replace(thread.visits.get() - 1)) == 1 {
            VISITORS.fetch_sub(1, Ordering::AcqRel);
        }
    }
}

impl ThreadState {
    /// The process usually ends during the pause, so that its other threads never see a failure.
    #[cold]
    fn arrive_late(&self) {
        if !self.is_late.replace(true) {
            VISITORS.fetch_sub(1, Ordering::AcqRel);
            pause_until_exit_stalls();
            VISITORS.fetch_add(1, Ordering::AcqRel);
        }
    }

    fn is_visiting(&self) -> bool {
        self.visits.get() > 0
    }
}

fn pause_until_exit_stalls() {
    let (start, mut last_seen_busy) = (Instant::now(), Instant::now());
    while last_seen_busy.elapsed() < STALL && start.elapsed() < PATIENCE {
        thread::sleep(POLL);
        let exiting_thread = EXITING_THREAD.load(Ordering::Relaxed);
        if exiting_thread == 0 || !is_asleep(exiting_thread) {
            last_seen_busy = Instant::now();
        }
    }
}

fn is_asleep(thread: i32) -> bool {
    let status = fs::read(format!("/proc/self/task/{thread}/stat")).unwrap_or_default();
    // The state follows the name, which is in parentheses.
    status.rsplit(|&byte| byte == b')').next().is_none_or(|rest| !rest.starts_with(b" R") && !rest.starts_with(b" D"))
}

#[inline]
pub fn is_exiting() -> bool {
    VISITORS.load(Ordering::Relaxed) >= EXITING
}

/// For a forked child, which has just the calling thread.
pub fn forget_other_threads() {
    let visitors = u32::from(THREAD.with(ThreadState::is_visiting));
    VISITORS.store(VISITORS.load(Ordering::Relaxed) & EXITING | visitors, Ordering::Relaxed);
}

/// Has the exit wait for the device.
pub fn enroll(device: &Arc<Device>) {
    let mut devices = DEVICES.lock();
    devices.retain(|known| known.strong_count() > 0);
    devices.push(Arc::downgrade(device));
    precede_exit_handlers();
}

/// Handlers run latest first, and drivers add theirs as they go. This puts ours ahead of all so far.
pub fn precede_exit_handlers() {
    if !is_exiting() {
        // SAFETY: the library is never unloaded.
        unsafe { libc::atexit(begin_exit) };
    }
}

/// `exit` destroys the calling thread's locals before it runs any handler, so this thread's exit is seen in time.
pub fn watch_for_exit() {
    struct ThreadEnd;
    impl Drop for ThreadEnd {
        fn drop(&mut self) {
            precede_exit_handlers();
        }
    }
    thread_local!(static THREAD_END: ThreadEnd = const { ThreadEnd });
    // If it is gone, it has done its job.
    _ = THREAD_END.try_with(|_| ());
}

extern "C" fn begin_exit() {
    if VISITORS.fetch_or(EXITING, Ordering::AcqRel) >= EXITING {
        return;
    }
    // An `exit` in a signal handler may have interrupted this thread's own visit, which others may be waiting for.
    let was_visiting = THREAD.with(|thread| {
        thread.is_late.set(true);
        thread.is_visiting()
    });
    let deadline = Instant::now() + if was_visiting { STALL } else { PATIENCE };
    while VISITORS.load(Ordering::Acquire) > EXITING + u32::from(was_visiting) && Instant::now() < deadline {
        thread::sleep(POLL);
    }
    // Lavapipe compiles shaders on its queue's thread, and crashes if LLVM's globals are destroyed meanwhile.
    let devices = DEVICES.try_lock().map(|devices| devices.clone()).unwrap_or_default();
    for device in devices.iter().filter_map(Weak::upgrade).filter(|device| !device.is_inherited()) {
        let is_idle = device.drain(PATIENCE);
        device.deliver_last_timings(is_idle && !device.is_lost());
    }
    // SAFETY: gettid has no preconditions.
    EXITING_THREAD.store(unsafe { libc::gettid() }, Ordering::Relaxed);
}
