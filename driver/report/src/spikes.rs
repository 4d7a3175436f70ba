//! Frames that took much longer than those before them, and what had grown in each.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::causes::Cause;
use crate::frame::Frame;

const MOST_SPIKES: usize = 8;
/// What is usual is the median of this many frames.
const REMEMBERED: usize = 9;
/// A spike takes twice the usual time, and this many nanoseconds more.
const LEAST_EXCESS: u64 = 1_000_000;

/// A cause, with the frame and the time by which it went beyond its usual.
pub type Excess = (Cause, u64, u64);

pub struct Spike {
    pub frame: u64,
    pub duration: u64,
    pub usual: u64,
    /// The largest first.
    pub causes: Vec<Excess>,
}

struct Past {
    duration: u64,
    /// The largest few.
    causes: Vec<(Cause, u64)>,
    /// What grew most on the device.
    on_device: Option<Excess>,
}

#[derive(Default)]
pub struct Spikes {
    /// Oldest first.
    past: VecDeque<Past>,
    /// The greatest excess first.
    pub worst: Vec<Spike>,
    pub count: u64,
}

impl Spikes {
    fn median(&self, value: impl Fn(&Past) -> u64) -> Option<u64> {
        let mut values: Vec<u64> = self.past.iter().map(value).collect();
        values.sort_unstable();
        values.get(values.len().saturating_sub(1) / 2).copied()
    }

    pub fn usual_duration(&self) -> Option<u64> {
        self.median(|past| past.duration)
    }

    pub fn add(&mut self, frame: &Frame) {
        let largest = frame.causes.costliest_first().into_iter().take(2 * MOST_SPIKES);
        let most = |cause: &Cause| if cause.may_be_sampled() { frame.cpu_time() } else { u64::MAX };
        let causes: Vec<(Cause, u64)> =
            largest.map(|(cause, total)| (cause.clone(), total.time.min(most(cause)))).collect();
        let excess = |(cause, time): &(Cause, u64)| {
            let earlier = |past: &Past| past.causes.iter().find(|it| it.0 == *cause).map_or(0, |it| it.1);
            (cause.clone(), frame.number, time.saturating_sub(self.median(earlier).unwrap_or(0)))
        };
        let mut grown: Vec<Excess> = causes.iter().filter(|it| it.1 >= LEAST_EXCESS / 4).map(excess).collect();
        grown.sort_by_key(|excess| Reverse(excess.2));
        let on_device = grown.iter().find(|it| matches!(it.0, Cause::Gpu(_) | Cause::Compile)).cloned();

        let (duration, usual) = (frame.duration(), self.usual_duration());
        if self.past.len() == REMEMBERED {
            self.past.pop_front();
        }
        self.past.push_back(Past { duration, causes, on_device });
        if let Some(usual) = usual.filter(|&usual| duration >= usual + usual.max(LEAST_EXCESS)) {
            let causes = self.explain(grown, duration - usual);
            self.count += 1;
            self.worst.push(Spike { frame: frame.number, duration, usual, causes });
            self.worst.sort_by_key(|spike| Reverse(spike.duration - spike.usual));
            self.worst.truncate(MOST_SPIKES);
        }
    }

    /// A longer wait is put down to the device's work in this frame or the two before, if that grew as much.
    fn explain(&self, mut grown: Vec<Excess>, excess: u64) -> Vec<Excess> {
        if let Some(wait) = grown.iter().position(|it| it.0.is_wait()) {
            let suspects = self.past.iter().rev().take(3).filter_map(|past| past.on_device.clone());
            if let Some(culprit) = suspects.max_by_key(|it| it.2).filter(|it| it.2 >= grown[wait].2 / 2) {
                grown.remove(wait);
                grown.retain(|other| *other != culprit);
                grown.push(culprit);
                grown.sort_by_key(|excess| Reverse(excess.2));
            }
        }
        let is_notable = |&(place, (_, _, time)): &(usize, Excess)| place == 0 || time >= excess / 5;
        let notable = grown.into_iter().enumerate().filter(is_notable).take(2);
        // The device's work may run on into later frames.
        notable.map(|(_, (cause, frame, time))| (cause, frame, time.min(excess))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(number: u64, milliseconds: u64, causes: &[(Cause, u64)]) -> Frame {
        let mut frame = Frame::new(number, 0);
        frame.end = milliseconds * 1_000_000;
        causes.iter().for_each(|(cause, time)| frame.charge(cause.clone(), time * 1_000_000, 0, 0));
        frame
    }

    #[test]
    fn a_spike_is_put_down_to_what_grew_and_a_wait_to_the_work_behind_it() {
        let mut spikes = Spikes::default();
        let steady = [(Cause::OwnCode, 9), (Cause::Present, 1)];
        (2..20).for_each(|number| spikes.add(&frame(number, 10, &steady)));
        spikes.add(&frame(20, 10, &[(Cause::OwnCode, 9), (Cause::Compile, 50)]));
        spikes.add(&frame(21, 55, &[(Cause::OwnCode, 9), (Cause::Present, 46)]));
        spikes.add(&frame(22, 21, &[(Cause::OwnCode, 13), (Cause::Draws, 8)]));
        let found: Vec<_> = spikes.worst.iter().map(|spike| (spike.frame, spike.causes[0].clone())).collect();
        assert_eq!(found, [(21, (Cause::Compile, 20, 45_000_000)), (22, (Cause::Draws, 22, 8_000_000))]);
    }

    #[test]
    fn a_sample_explains_no_more_than_the_frame_had_time_for() {
        let mut spikes = Spikes::default();
        (2..20).for_each(|number| spikes.add(&frame(number, 1, &[(Cause::OwnCode, 1)])));
        let stall = Cause::Stall("glReadPixels".into());
        let mut spike = frame(20, 6, &[(Cause::Command("glCallList".into()), 9), (stall.clone(), 5)]);
        spike.note_time_in_gl(spike.thread, 5_000_000, true);
        spikes.add(&spike);
        assert_eq!(spikes.worst[0].causes[0], (stall, 20, 5_000_000));
    }
}
