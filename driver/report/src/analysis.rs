//! What is known of one process once its frames have passed by, and which of its costs matter most.

use std::cmp::Reverse;

use scoria_profile::record::{CommandName, Counts, Object, ObjectKind, Work};

use crate::causes::Cause;
use crate::frame::{FRAGMENTS, Frame};
use crate::histogram::Histogram;
use crate::plot::Plot;
use crate::spikes::Spikes;
use crate::survey::Survey;
use crate::totals::Totals;

const MOST_COSTS: usize = 5;
/// Of a hundred parts of the run, or of the largest cost if that is less.
const LEAST_PERCENT: u64 = 4;

/// Programs settle their shaders in the first frames. After those, a compile is a stutter, and counts as many times
/// over as it is longer than a usual frame.
const WARM_UP_FRAMES: u64 = 3;
const MOST_STUTTER_WEIGHT: u64 = 20;

/// Every frame must be cleared and copied to the window, so only a part of that time is the program's to save.
const INTERNAL_DISCOUNT: u64 = 4;

pub struct Analysis {
    pub survey: Survey,
    /// The latest time in the log.
    pub end: u64,
    pub first_frame: u64,
    pub peak_memory: u64,

    // Of the steady frames.
    pub frame_times: Histogram,
    pub cpu_times: Histogram,
    pub gpu_times: Histogram,
    /// The duration and the number.
    pub worst: Option<(u64, u64)>,
    pub steady_frames: u64,
    pub steady_time: u64,
    /// Those that the device has reported on, and its time for them.
    pub gpu_frames: u64,
    gpu_time: u64,
    pub counts: Counts,
    pub causes: Totals<Cause>,
    /// The time by which causes are ranked.
    scores: Totals<Cause>,
    pub compilers: Totals<CommandName>,
    pub spikes: Spikes,
    pub plot: Plot,

    // Of all frames.
    pub all_causes: Totals<Cause>,
    pub passes: Totals<(Object, [u32; 2])>,
    pub programs: Totals<Object>,
    /// The amount is the fragments of the frames in which the program drew.
    pub fragments: Totals<Object>,
    pub draw_commands: Totals<(Object, CommandName)>,
    pub lists: Totals<Object>,
    pub lists_on_gpu: Totals<Object>,
    pub groups: Totals<String>,
}

impl Analysis {
    pub fn new(survey: Survey) -> Self {
        Self {
            end: survey.process.start,
            first_frame: 0,
            peak_memory: 0,
            frame_times: Histogram::default(),
            cpu_times: Histogram::default(),
            gpu_times: Histogram::default(),
            worst: None,
            steady_frames: 0,
            steady_time: 0,
            gpu_frames: 0,
            gpu_time: 0,
            counts: Counts::default(),
            causes: Totals::default(),
            scores: Totals::default(),
            compilers: Totals::default(),
            spikes: Spikes::default(),
            plot: Plot::new(survey.frames),
            all_causes: Totals::default(),
            passes: Totals::default(),
            programs: Totals::default(),
            fragments: Totals::default(),
            draw_commands: Totals::default(),
            lists: Totals::default(),
            lists_on_gpu: Totals::default(),
            groups: Totals::default(),
            survey,
        }
    }

    pub fn note_time(&mut self, time: u64) {
        self.end = self.end.max(time);
    }

    pub fn run_time(&self) -> u64 {
        self.end - self.survey.process.start
    }

    pub fn add_pass(&mut self, frame: u64, target: Object, size: [u32; 2], shares: &[(&Work, u64)]) {
        let (time, draws) = shares.iter().fold((0, 0), |sums, (work, time)| (sums.0 + time, sums.1 + work.draws));
        self.passes.add((target, size), frame, time, 1, draws);
        for &(Work { owner, command, draws, vertices }, time) in shares {
            self.programs.add(owner.program, frame, time, *draws, *vertices);
            self.draw_commands.add((owner.program, command.clone()), frame, time, *draws, 0);
            owner.list.inspect(|&list| self.lists_on_gpu.add(list, frame, time, *draws, *vertices));
        }
    }

    /// `felt` is the longest of this frame and those that its work may hold up.
    pub fn add_frame(&mut self, frame: &Frame, felt: u64) {
        let (number, duration) = (frame.number, frame.duration());
        self.first_frame = if number == 1 { duration } else { self.first_frame };
        self.peak_memory = self.peak_memory.max(frame.memory);
        let fragments = frame.gpu.and_then(|gpu| gpu.statistics).map_or(0, |counts| counts[FRAGMENTS]);
        for (cause, total) in frame.causes.iter().filter(|_| number <= self.survey.frames.max(1)) {
            self.all_causes.add(cause.clone(), number, total.time, total.count, total.amount);
            if let &Cause::Gpu(program) = cause {
                self.fragments.add(program, number, total.time, 0, fragments);
            }
        }
        if !self.survey.is_steady(number) {
            return;
        }
        self.counts += &frame.counts;
        let usual = self.spikes.usual_duration().unwrap_or(duration);
        for (cause, total) in frame.causes.iter().filter(|(_, total)| total.time > 0) {
            self.causes.add(cause.clone(), number, total.time, total.count, total.amount);
            self.scores.add(cause.clone(), number, score(frame, cause, total.time, felt, usual), 0, 0);
        }
        if number <= self.survey.frames {
            (self.steady_frames, self.steady_time) = (self.steady_frames + 1, self.steady_time + duration);
            self.gpu_frames += u64::from(frame.gpu.is_some());
            self.gpu_time += frame.gpu_time().unwrap_or(0);
            self.frame_times.add(duration);
            self.cpu_times.add(frame.cpu_time());
            frame.gpu_time().inspect(|&time| self.gpu_times.add(time));
            self.worst = self.worst.max(Some((duration, number)));
            self.spikes.add(frame);
            self.plot.add(frame);
        }
    }

    /// The few that are worth a user's attention, largest first.
    pub fn largest_costs(&self) -> Vec<&Cause> {
        let in_all_frames =
            |time: u64| (time as f64 * self.steady_frames.max(1) as f64 / self.gpu_frames.max(1) as f64) as u64;
        let whole_score =
            |cause: &Cause, time: u64| if matches!(cause, Cause::Gpu(_)) { in_all_frames(time) } else { time };
        let mut ranked: Vec<_> =
            self.scores.iter().map(|(cause, score)| (cause, whole_score(cause, score.time))).collect();
        ranked.sort_by_key(|&(cause, score)| (cause.is_slack(), Reverse(score), cause));
        let whole = if self.steady_frames == 0 { self.run_time() } else { self.steady_time };
        let largest = ranked.first().map_or(0, |&(_, score)| score);
        let least = |cause: &Cause| if cause.is_slack() { whole / 4 } else { whole.min(largest) * LEAST_PERCENT / 100 };
        // A program that keeps the device busy has no time to spare, however long it waits.
        let has_slack = in_all_frames(self.gpu_time) < whole / 2;
        let worthy =
            ranked.into_iter().filter(|&(cause, score)| score > least(cause) && (has_slack || !cause.is_slack()));
        worthy.map(|(cause, _)| cause).take(MOST_COSTS).collect()
    }
}

fn score(frame: &Frame, cause: &Cause, time: u64, felt: u64, usual: u64) -> u64 {
    match cause {
        Cause::Compile if frame.number > WARM_UP_FRAMES => {
            time.saturating_mul((time.min(felt) / usual.max(1)).clamp(1, MOST_STUTTER_WEIGHT))
        }
        // Not waiting would gain only the time in which the device had nothing to do.
        Cause::Sync(_) if frame.duration() > 0 => {
            time.min(frame.duration().saturating_sub(frame.gpu_time().unwrap_or(0)))
        }
        Cause::Gpu(Object { kind: ObjectKind::Internal, .. }) => time / INTERNAL_DISCOUNT,
        _ => time,
    }
}
