//! The process that we live in: its forks, its exit and its heap.
//!
//! Exit handlers tear down parts of drivers and layers, in no fixed order with the program's own. So Vulkan is called
//! only during a [`Visit`], and the first handler to run is ours, which waits until the visits have ended.

use std::cell::Cell;
use std::ffi::c_void;
use std::io::Write;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Once, OnceLock, Weak};
use std::time::{Duration, Instant};
use std::{ptr, thread};

use parking_lot::Mutex;

use crate::Device;

/// How long an exit waits for other threads to leave Vulkan, and then for the device.
const PATIENCE: Duration = Duration::from_secs(10);

/// Other threads are held up this long when the exit begins. It is usually over by then, so they never see a failure.
/// If not, a handler may be waiting for them.
const PAUSE: Duration = Duration::from_millis(500);

static FORKS: AtomicU32 = AtomicU32::new(0);
/// The number of threads on a visit, and the bit [`EXITING`].
static VISITORS: AtomicU32 = AtomicU32::new(0);
const EXITING: u32 = 1 << 31;
static EXIT_BEGAN: OnceLock<Instant> = OnceLock::new();
static DEVICES: Mutex<Vec<Weak<Device>>> = Mutex::new(Vec::new());

thread_local! {
    static THREAD: ThreadState =
        const { ThreadState { visits: Cell::new(0), is_late: Cell::new(false), runs_exit: Cell::new(false) } };
}

struct ThreadState {
    /// Visits nest.
    visits: Cell<u32>,
    /// The outermost one began after the exit did.
    is_late: Cell<bool>,
    runs_exit: Cell<bool>,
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
    #[cold]
    fn arrive_late(&self) {
        self.is_late.set(true);
        if !self.runs_exit.get() {
            VISITORS.fetch_sub(1, Ordering::AcqRel);
            thread::sleep(PAUSE.saturating_sub(EXIT_BEGAN.wait().elapsed()));
            VISITORS.fetch_add(1, Ordering::AcqRel);
        }
    }

    fn is_visiting(&self) -> bool {
        self.visits.get() > 0
    }
}

#[inline]
pub fn is_exiting() -> bool {
    VISITORS.load(Ordering::Relaxed) >= EXITING
}

/// How many forks lie between the first process and this one. A child has its parent's devices but not their threads.
#[inline]
pub fn forks() -> u32 {
    FORKS.load(Ordering::Relaxed)
}

pub fn watch_for_forks() {
    extern "C" fn in_child() {
        FORKS.fetch_add(1, Ordering::Relaxed);
        let visitors = u32::from(THREAD.with(ThreadState::is_visiting));
        VISITORS.store(VISITORS.load(Ordering::Relaxed) & EXITING | visitors, Ordering::Relaxed);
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
    if EXIT_BEGAN.set(Instant::now()).is_err() {
        return;
    }
    // An `exit` in a signal handler may have interrupted this thread's own visit, which others may be waiting for.
    let was_visiting = THREAD.with(|thread| {
        thread.runs_exit.set(true);
        thread.is_late.set(true);
        thread.is_visiting()
    });
    VISITORS.fetch_or(EXITING, Ordering::AcqRel);
    let deadline = Instant::now() + if was_visiting { PAUSE } else { PATIENCE };
    while VISITORS.load(Ordering::Acquire) > EXITING + u32::from(was_visiting) && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(1));
    }
    // Lavapipe compiles shaders on its queue's thread, and crashes if LLVM's globals are destroyed meanwhile.
    let devices = DEVICES.try_lock().map(|devices| devices.clone()).unwrap_or_default();
    devices.iter().filter_map(Weak::upgrade).filter(|device| !device.is_inherited()).for_each(|device| {
        device.drain(PATIENCE);
        device.deliver_timings(device.last_completed());
    });
}

/// Lavapipe allocates and frees megabytes in each frame. glibc gives them back to the kernel each time, and the page
/// faults take a third of the frame, until it has seen one larger block freed. This block is never touched.
pub fn let_heap_keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

/// One line on standard error, for a cause that the program cannot learn otherwise.
pub fn say(message: impl std::fmt::Display) {
    // The stream may be closed, and `eprintln!` would panic.
    _ = std::io::stderr().write_all(format!("scoria: {message}\n").as_bytes());
}
