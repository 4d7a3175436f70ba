//! One frame, and where its time went.

use rustc_hash::FxHashMap;
use scoria_profile::MOST_SAMPLE_INTERVAL;
use scoria_profile::record::{Break, Counts, Lap, ObjectKind};

use crate::causes::Cause;
use crate::totals::Totals;

pub const FRAGMENTS: usize = 7;

/// Timestamps cannot tell what a draw costs from what it draws. In a frame with this many breaks, the device's time is
/// split as if a draw and a vertex were worth so many fragments.
const MANY_BREAKS: u64 = 16;
const DRAW_IN_FRAGMENTS: f64 = 10_000.0;
const VERTEX_IN_FRAGMENTS: f64 = 10.0;
/// But a draw that takes more nanoseconds than this, on a GPU or on a CPU device, has other reasons.
const MOST_DRAW_OVERHEAD: [f64; 2] = [5_000.0, 80_000.0];

#[derive(Default)]
pub struct Frame {
    pub number: u64,
    pub start: u64,
    pub end: u64,
    pub counts: Counts,
    pub memory: u64,
    pub causes: Totals<Cause>,
    /// `None` if the device has not reported.
    pub gpu: Option<GpuFrame>,
    /// The thread that ended it.
    pub thread: u32,
    running: Option<u64>,
    /// For each thread, its time inside GL and how much of that it waited.
    in_gl: FxHashMap<u32, (u64, u64)>,
}

#[derive(Clone, Copy, Default)]
pub struct GpuFrame {
    pub start: u64,
    pub end: u64,
    /// Without the gaps between submissions.
    pub busy: u64,
    pub statistics: Option<[u64; 8]>,
    /// The area of all passes, which stands in for a count of fragments.
    pub pixels: u64,
}

impl Frame {
    pub fn new(number: u64, start: u64) -> Self {
        Self { number, start, end: start, ..Self::default() }
    }

    pub fn duration(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// The duration without waits inside GL.
    pub fn cpu_time(&self) -> u64 {
        self.duration().saturating_sub(self.in_gl.get(&self.thread).map_or(0, |times| times.1))
    }

    pub fn gpu_time(&self) -> Option<u64> {
        self.gpu.map(|gpu| gpu.busy)
    }

    pub fn charge(&mut self, cause: Cause, time: u64, count: u64, amount: u64) {
        self.causes.add(cause, self.number, time, count, amount);
    }

    pub fn note_time_in_gl(&mut self, thread: u32, time: u64, is_wait: bool) {
        let (all, waited) = self.in_gl.entry(thread).or_default();
        (*all, *waited) = (*all + time, *waited + if is_wait { time } else { 0 });
    }

    pub fn add_lap(&mut self, lap: &Lap) {
        // Only the first frame has several laps.
        self.running = lap.running.filter(|_| self.end == self.start);
        (self.thread, self.end, self.memory) = (lap.thread, lap.end, lap.memory);
        self.counts += &lap.counts;
    }

    /// Charges the time that no span or sample has claimed. A sample may stand for more than a short frame has, and
    /// that `debt` is taken from the next frames.
    pub fn charge_remainder(&mut self, debt: &mut u64) {
        let Some(running) = self.running else { return };
        let idle = self.cpu_time().saturating_sub(running);
        let outside = self.duration().saturating_sub(idle);
        let owed = *debt + self.in_gl.get(&self.thread).map_or(0, |times| times.0);
        *debt = owed.saturating_sub(outside).min(self.duration().max(4 * MOST_SAMPLE_INTERVAL));
        self.charge(Cause::OwnCode, outside.saturating_sub(owed), 0, 0);
        self.charge(Cause::Idle, idle, 0, 0);
    }

    /// Moves what draws cost by their number alone to the reasons for that number.
    pub fn charge_breaks(&mut self, device_is_cpu: bool) {
        let breaks: u64 = self.counts.breaks.iter().sum();
        if breaks < MANY_BREAKS {
            return;
        }
        let changes = Break::ALL.iter().zip(self.counts.breaks).filter(|((reason, ..), _)| reason.is_state_change());
        let for_changes = changes.map(|(_, count)| count).sum::<u64>() as f64 / breaks as f64;

        let is_drawing = |cause: &Cause| matches!(cause, Cause::Gpu(program) if program.kind != ObjectKind::Internal);
        let drawing = || self.causes.iter().filter(|(cause, _)| is_drawing(cause)).map(|(_, total)| total);
        let (time, vertices) =
            drawing().fold((0.0, 0.0), |sums, it| (sums.0 + it.time as f64, sums.1 + it.amount as f64));
        let fragments = self.gpu.map_or(0, |gpu| gpu.statistics.map_or(gpu.pixels, |counts| counts[FRAGMENTS]));
        let draws = breaks as f64 * DRAW_IN_FRAGMENTS;
        let overhead = (draws / (draws + vertices * VERTEX_IN_FRAGMENTS + fragments as f64))
            .min(breaks as f64 * MOST_DRAW_OVERHEAD[usize::from(device_is_cpu)] / time.max(1.0));

        let mut moved = 0;
        for (cause, total) in self.causes.iter_mut().filter(|(cause, _)| is_drawing(cause) || **cause == Cause::Draws) {
            let part = if *cause == Cause::Draws { total.time } else { (total.time as f64 * overhead) as u64 };
            (total.time, moved) = (total.time.saturating_sub(part), moved + part);
        }
        let of_changes = (moved as f64 * for_changes) as u64;
        self.charge(Cause::StateChanges, of_changes, 0, 0);
        self.charge(Cause::Draws, moved.saturating_sub(of_changes), 0, 0);
    }
}
