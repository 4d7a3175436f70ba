//! Records one context's work in order, and submits it in batches.

mod batch;
mod buffers;
mod commands;
mod descriptors;
mod draw;
mod dynamic_state;
mod feedback;
mod images;
mod pass;
mod present;
mod queries;
mod resolve;
mod setup;
mod snapshots;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use batch::Batch;
pub(crate) use batch::PresentSemaphores;
pub use feedback::Feedback;
pub(crate) use present::Destination;
pub use queries::{Query, QueryKind, Statistic};

use crate::{Counters, Device, Fence, Result, process};

/// A batch is submitted after this many operations, or once this many bytes of resources were made while it was open.
/// With the limit on batches in flight, that bounds the memory of a program that never flushes.
const MOST_OPERATIONS: u32 = 4096;
const MOST_TURNOVER: u64 = 32 << 20;
/// Or after streaming this much, so that the device starts on a large frame while the rest is still being recorded.
const MOST_STREAMED: usize = 4 << 20;
const MOST_IN_FLIGHT: usize = 8;

pub struct Recorder {
    device: Arc<Device>,
    batch: Batch,
    operations: u32,
    streamed: usize,
    turnover_at_start: u64,
    /// Oldest first.
    in_flight: VecDeque<Batch>,
    spare: Vec<Batch>,
    last_serial: u64,
    ring: buffers::Ring,
    pass: Option<pass::Pass>,
    bound: draw::Bound,
    queries: queries::Queries,
    feedback: feedback::Capture,
    counters: Counters,
}

impl Recorder {
    pub fn new(device: &Arc<Device>) -> Result<Recorder> {
        device.ensure_usable()?;
        Ok(Recorder {
            device: device.clone(),
            batch: Batch::new(device)?,
            operations: 0,
            streamed: 0,
            turnover_at_start: device.heap.turnover.load(Ordering::Relaxed),
            in_flight: VecDeque::new(),
            spare: Vec::new(),
            last_serial: 0,
            ring: buffers::Ring::new(device)?,
            pass: None,
            bound: Default::default(),
            queries: Default::default(),
            feedback: Default::default(),
            counters: Counters::default(),
        })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    pub fn counters(&self) -> Counters {
        Counters { allocations: self.device.heap.allocations.load(Ordering::Relaxed), ..self.counters }
    }

    /// Sends all work so far to the device.
    pub fn flush(&mut self) -> Result<()> {
        self.submit(None)
    }

    /// Waits until all work so far has completed.
    pub fn finish(&mut self) -> Result<()> {
        self.flush()?;
        self.wait(self.last_serial)
    }

    /// Flushes, and returns a fence for all work so far.
    pub fn fence(&mut self) -> Result<Fence> {
        self.flush()?;
        Ok(Fence { device: self.device.clone(), serial: self.last_serial })
    }

    /// Every operation starts here, before it relies on the current batch.
    #[inline]
    fn begin_operation(&mut self) -> Result<()> {
        self.device.ensure_usable()?;
        self.operations += 1;
        let turnover = self.device.heap.turnover.load(Ordering::Relaxed) - self.turnover_at_start;
        if self.operations > MOST_OPERATIONS || turnover > MOST_TURNOVER || self.streamed > MOST_STREAMED {
            self.flush()?;
        }
        Ok(())
    }

    /// Prepares the main command buffer for a command outside a render pass.
    fn begin_transfer(&mut self) -> Result<()> {
        self.begin_operation()?;
        self.leave_pass();
        self.batch.main.open(&self.device.raw)
    }

    fn submit(&mut self, present: Option<PresentSemaphores>) -> Result<()> {
        self.device.ensure_usable()?;
        self.leave_pass();
        (self.operations, self.streamed) = (0, 0);
        self.turnover_at_start = self.device.heap.turnover.load(Ordering::Relaxed);
        if self.batch.is_empty() {
            return Ok(());
        }
        if self.in_flight.len() >= MOST_IN_FLIGHT {
            self.device.wait(self.in_flight[0].serial, Duration::MAX)?;
        }
        let next = self.spare.pop().map_or_else(|| Batch::new(&self.device), Ok)?;
        let mut batch = std::mem::replace(&mut self.batch, next);
        self.bound = Default::default();
        let result = batch.submit(present);
        self.last_serial = self.last_serial.max(batch.serial);
        process::watch_for_exit(&self.device);
        self.counters.submissions += 1;
        self.counters.barriers += std::mem::take(&mut batch.main.barriers_recorded);
        self.in_flight.push_back(batch);
        self.device.save_pipelines(false);
        self.device.buffer_pool.trim_now_and_then();
        result.and(self.retire())
    }

    /// Recycles the batches that have completed.
    fn retire(&mut self) -> Result<()> {
        self.device.ensure_usable()?;
        while let Some(mut batch) = self.in_flight.pop_front_if(|batch| self.device.has_completed(batch.serial)) {
            batch.recycle()?;
            self.spare.push(batch);
        }
        Ok(())
    }

    /// Blocks for a result.
    fn wait(&mut self, serial: u64) -> Result<()> {
        if !self.device.has_completed(serial) {
            self.counters.waits += 1;
            self.device.wait(serial, Duration::MAX)?;
        }
        self.retire()
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if process::is_forked() || process::is_exiting() {
            return;
        }
        if self.finish().is_err() {
            self.batch.main.mark_submitted(0);
            self.batch.uploads.mark_submitted(0);
            // If even this fails the device is lost, and runs nothing.
            let _ = self.device.wait(self.last_serial, Duration::MAX);
        }
        self.device.save_pipelines(true);
    }
}
