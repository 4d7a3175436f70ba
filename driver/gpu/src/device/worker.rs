//! A thread for calls that would block the program's own.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crossbeam::channel::{self, Receiver, Sender};
use parking_lot::{Condvar, Mutex};

type Job = Box<dyn FnOnce() + Send>;

/// Runs jobs in order. The thread starts with the first.
#[derive(Default)]
pub struct Worker {
    jobs: OnceLock<Option<Sender<Job>>>,
    unfinished: Arc<(Mutex<usize>, Condvar)>,
}

impl Worker {
    /// Runs `job` at once if no thread can be started.
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
        let (sender, result) = channel::bounded(1);
        let unfinished = self.unfinished.clone();
        *unfinished.0.lock() += 1;
        let job: Job = Box::new(move || {
            // The receiver may have lost interest.
            let _ = sender.send(job());
            *unfinished.0.lock() -= 1;
            unfinished.1.notify_all();
        });
        match self.jobs.get_or_init(start) {
            Some(jobs) => jobs.send(job).unwrap_or_else(|unsent| unsent.0()),
            None => job(),
        }
        result
    }

    pub fn wait_until_idle(&self, timeout: Duration) {
        let (count, changed) = &*self.unfinished;
        changed.wait_while_for(&mut count.lock(), |count| *count > 0, timeout);
    }
}

fn start() -> Option<Sender<Job>> {
    let (sender, jobs) = channel::unbounded::<Job>();
    let serve = move || {
        // SAFETY: the set is filled before it is used. The program's signal handlers belong on its own threads.
        unsafe {
            let mut all = std::mem::zeroed();
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, std::ptr::null_mut());
        }
        jobs.into_iter().for_each(|job| job());
    };
    std::thread::Builder::new().name("scoria-worker".into()).spawn(serve).ok().map(|_| sender)
}
