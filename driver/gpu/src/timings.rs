//! Timestamps on their way from the device to the profile.
//!
//! They wait in mapped buffers, so any thread can collect any context's, even as the process exits.
//!
//! Lavapipe shades one submission's vertices while it fills the pixels of the last, unless that ends with a copy of
//! query results. So there the copy is postponed: a later submission makes it, when it no longer has to wait.

use std::collections::VecDeque;

use parking_lot::Mutex;
use scoria_profile::record::{Mark, Submission};
use scoria_profile::{LOCK_PATIENCE, now, session};

use crate::recorder::{Budget, QueryResults};
use crate::{Device, Features};

/// The two clocks drift apart, and a device's period is rounded.
const CALIBRATED_EVERY: u64 = 250_000_000;

/// A submission that has been timed.
pub struct Timed {
    /// Its own, and then that of the submission that copies its results.
    pub serial: u64,
    pub lap: u64,
    pub context: u32,
    /// The CPU's time just before it was submitted.
    pub submitted: u64,
    /// Each with the number of its timestamp. Those without one come first, and stand at the submission's start.
    pub marks: Vec<(Option<usize>, Mark)>,
    pub timestamps: QueryResults,
    pub statistics: Option<QueryResults>,
}

impl Timed {
    pub fn results(&self) -> impl Iterator<Item = &QueryResults> {
        std::iter::once(&self.timestamps).chain(&self.statistics)
    }
}

#[derive(Default)]
pub struct Timings {
    pub budget: Budget,
    /// Oldest first.
    postponed: Mutex<VecDeque<Timed>>,
    waiting: Mutex<Waiting>,
}

#[derive(Default)]
struct Waiting {
    /// By serial.
    submissions: VecDeque<Timed>,
    /// Equal moments: the device's ticks, and the CPU's nanoseconds.
    anchor: Option<(u64, u64)>,
    calibrated_at: u64,
    /// When the last submission ended.
    busy_until: u64,
}

#[derive(Clone, Copy)]
struct Clock {
    bits: u32,
    nanoseconds_per_tick: f64,
}

impl Clock {
    /// The counter may have wrapped in between.
    fn nanoseconds_between(self, from: u64, to: u64) -> i64 {
        let unused = u64::BITS - self.bits;
        let ticks = (to.wrapping_sub(from) << unused) as i64 >> unused;
        (ticks as f64 * self.nanoseconds_per_tick) as i64
    }

    /// The CPU's time of the first of a submission's timestamps. The work lies within `bounds`, which corrects a
    /// calibration, or takes the place of one.
    fn place(self, anchor: Option<(u64, u64)>, [first, last]: [u64; 2], [earliest, latest]: [u64; 2]) -> u64 {
        let told = anchor.map_or(0, |(ticks, time)| time.saturating_add_signed(self.nanoseconds_between(ticks, first)));
        told.min(latest.saturating_add_signed(-self.nanoseconds_between(first, last))).max(earliest)
    }
}

impl Device {
    pub(crate) fn await_timings(&self, timed: Timed) {
        let mut waiting = self.timings.waiting.lock();
        if self.has(Features::HOST_TIMESTAMPS) && timed.submitted > waiting.calibrated_at + CALIBRATED_EVERY {
            let before = now();
            if let Ok(ticks) = self.ticks() {
                // Not the middle of the call: the thread may have lost its processor, and an early anchor is corrected.
                (waiting.anchor, waiting.calibrated_at) = (Some((ticks, before)), before);
            }
        }
        waiting.insert(timed);
    }

    pub(crate) fn postpone_timings(&self, timed: Timed) {
        self.timings.postponed.lock().push_back(timed);
    }

    /// For a submission that will copy their results. Unless it `may_wait`, it gets only those that have completed.
    pub(crate) fn take_postponed_timings(&self, may_wait: bool) -> Vec<Timed> {
        let mut postponed = self.timings.postponed.lock();
        std::iter::from_fn(|| postponed.pop_front_if(|timed| may_wait || self.has_completed(timed.serial))).collect()
    }

    /// Passes on all that has completed, for when no later submission may come.
    pub(crate) fn deliver_last_timings(&self, may_call_vulkan: bool) {
        let postponed = self.timings.postponed.try_lock_for(LOCK_PATIENCE).map(|mut all| std::mem::take(&mut *all));
        if let Some(postponed) = postponed.filter(|postponed| may_call_vulkan && !postponed.is_empty())
            && let Some(_queue) = self.timeline.queue.try_lock_for(LOCK_PATIENCE)
            && self.drain(LOCK_PATIENCE)
            && let Some(mut waiting) = self.timings.waiting.try_lock_for(LOCK_PATIENCE)
        {
            // SAFETY: they were postponed, and the queue is locked and idle.
            let is_fetched = |timed: &Timed| timed.results().all(|results| unsafe { results.fetch() }.is_ok());
            postponed.into_iter().filter(is_fetched).for_each(|timed| waiting.insert(timed));
        }
        self.deliver_timings(if self.is_lost() { u64::MAX } else { self.last_completed() });
    }

    /// Passes on the submissions up to this serial, which have completed.
    pub(crate) fn deliver_timings(&self, completed: u64) {
        let Some(session) = session() else { return };
        let Some(mut waiting) = self.timings.waiting.try_lock_for(LOCK_PATIENCE) else { return };
        let clock = Clock {
            bits: self.info().limits.timestamp_bits,
            nanoseconds_per_tick: self.internals.nanoseconds_per_tick,
        };
        while let Some(timed) = waiting.submissions.pop_front_if(|timed| timed.serial <= completed) {
            if let Some(submission) = waiting.resolve(clock, timed).filter(|_| !self.is_lost()) {
                session.add_submission(submission);
            }
        }
    }
}

impl Waiting {
    fn insert(&mut self, timed: Timed) {
        let place = self.submissions.partition_point(|earlier| earlier.serial <= timed.serial);
        self.submissions.insert(place, timed);
    }

    fn resolve(&mut self, clock: Clock, timed: Timed) -> Option<Submission> {
        let Timed { lap, context, submitted, marks, timestamps, statistics, .. } = timed;
        // SAFETY: the copy has completed, and the batch is not used again until its timings are delivered.
        let (ticks, statistics) = unsafe {
            let ticks: Vec<u64> = timestamps.values().map(|values| values[0]).collect();
            let add = |sum: [u64; 8], values: [u64; 8]| std::array::from_fn(|at| sum[at].wrapping_add(values[at]));
            (ticks, statistics.map(|results| results.values().fold([0; 8], add)))
        };
        let mut stamped = marks.iter().filter_map(|(stamp, _)| stamp.map(|stamp| ticks[stamp]));
        let first = stamped.next()?;
        let earliest = submitted.max(self.busy_until);
        let start = clock.place(self.anchor, [first, stamped.next_back().unwrap_or(first)], [earliest, now()]);
        self.anchor = Some((first, start));

        let mut time = earliest;
        let place = |(stamp, mark): (Option<usize>, Mark)| {
            let since_start = stamp.map(|stamp| clock.nanoseconds_between(first, ticks[stamp]));
            time = time.max(since_start.map_or(0, |since| start.saturating_add_signed(since)));
            (time, mark)
        };
        let marks = marks.into_iter().map(place).collect();
        self.busy_until = time;
        Some(Submission { lap, context, marks, statistics })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NARROW: Clock = Clock { bits: 36, nanoseconds_per_tick: 80.0 };

    #[test]
    fn a_narrow_counter_may_wrap_either_way() {
        let before_wrap = (1 << 36) - 3;
        assert_eq!(NARROW.nanoseconds_between(before_wrap, 2), 400);
        assert_eq!(NARROW.nanoseconds_between(2, before_wrap), -400);
        assert_eq!(Clock { bits: 64, nanoseconds_per_tick: 1.0 }.nanoseconds_between(u64::MAX, 6), 7);
    }

    #[test]
    fn work_lies_between_its_submission_and_its_report() {
        let place = |anchor| NARROW.place(anchor, [100, 110], [50_000, 60_000]);
        assert_eq!(place(Some((0, 45_000))), 53_000);
        assert_eq!(place(Some((0, 0))), 50_000);
        assert_eq!(place(Some((0, 90_000))), 59_200);
        assert_eq!(place(None), 50_000);
    }
}
