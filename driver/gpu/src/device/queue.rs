//! The one queue, and the timeline that says how far it has come.
//!
//! Each submission has a serial number, and signals the timeline with it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ash::vk;
use parking_lot::Mutex;

use crate::{Device, Result};

pub struct Queue {
    pub raw: vk::Queue,
    pub last_serial: u64,
}

pub struct Timeline {
    pub queue: Mutex<Queue>,
    pub semaphore: vk::Semaphore,
    /// A serial known to have completed. The semaphore may be further on.
    completed: AtomicU64,
}

impl Timeline {
    pub fn new(device: &ash::Device, family: u32) -> Result<Self> {
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the device was made with one queue of this family, and with timeline semaphores.
        let (raw, semaphore) = unsafe { (device.get_device_queue(family, 0), device.create_semaphore(&info, None)?) };
        Ok(Timeline { queue: Mutex::new(Queue { raw, last_serial: 0 }), semaphore, completed: AtomicU64::new(0) })
    }
}

impl Device {
    /// On a device that is lost or left behind by a fork, nothing is running any more.
    pub(crate) fn has_completed(&self, serial: u64) -> bool {
        if serial <= self.timeline.completed.load(Ordering::Acquire) || self.ensure_usable().is_err() {
            return true;
        }
        // SAFETY: the semaphore lives as long as the device.
        let reached = self.watch(unsafe { self.raw.get_semaphore_counter_value(self.timeline.semaphore) });
        let Ok(reached) = reached else { return self.is_lost() };
        self.timeline.completed.fetch_max(reached, Ordering::AcqRel);
        serial <= reached
    }

    /// Whether the submission completed in time.
    pub(crate) fn wait(&self, serial: u64, timeout: Duration) -> Result<bool> {
        self.ensure_usable()?;
        self.wait_regardless(serial, timeout)
    }

    /// Waits for all that has been submitted, even as the process exits. Nobody is left to hear of a failure.
    pub(crate) fn drain(&self, timeout: Duration) {
        // An `exit` in a signal handler may have interrupted the lock's holder.
        let last_serial = self.timeline.queue.try_lock_for(timeout / 10).map(|queue| queue.last_serial);
        let _ = self.wait_regardless(last_serial.unwrap_or(0), timeout);
    }

    fn wait_regardless(&self, serial: u64, timeout: Duration) -> Result<bool> {
        if serial <= self.timeline.completed.load(Ordering::Acquire) {
            return Ok(true);
        }
        let (semaphores, values) = ([self.timeline.semaphore], [serial]);
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        // SAFETY: the semaphore lives as long as the device.
        match unsafe { self.raw.wait_semaphores(&info, timeout.as_nanos().try_into().unwrap_or(u64::MAX)) } {
            Err(vk::Result::TIMEOUT) => Ok(false),
            result => {
                self.watch(result)?;
                self.timeline.completed.fetch_max(serial, Ordering::AcqRel);
                Ok(true)
            }
        }
    }
}

/// A point in the queue, which any thread can wait for.
#[derive(Clone)]
pub struct Fence {
    pub(crate) device: Arc<Device>,
    pub(crate) serial: u64,
}

impl Fence {
    /// Whether the work finished in time.
    pub fn wait(&self, timeout: Duration) -> Result<bool> {
        self.device.wait(self.serial, timeout)
    }
}
