//! The ends of frames, at which a context hands in its counts.

use scoria_profile::record::{Counts, SWAP_BUFFERS};
use scoria_profile::{Ending, Session};

use super::{counters_log, lists, messages};
use crate::framebuffers::{Side, Surface};
use crate::prelude::*;

#[derive(Default)]
pub struct Progress {
    /// How many frames the context has shown.
    pub shown: u64,
    /// The recorder's totals when the counts were last handed in, at the last swap, and at the last end of a frame.
    handed_in: gpu::Counters,
    at_swap: gpu::Counters,
    at_ending: gpu::Counters,
}

/// After a swap, and the flush that goes with it.
pub fn swapped(gl: &mut Context, surface: &Surface) {
    let totals = gl.recorder.counters();
    counters_log::write_line(std::mem::replace(&mut gl.profile.frames.at_swap, totals), totals);
    messages::send(gl, SWAP_BUFFERS, super::Activity::of_this_thread().take_news());
    flushed(gl, Some(surface));
}

/// After a flush, which may have put a surface on its window.
pub fn flushed(gl: &mut Context, shown: Option<&Surface>) {
    gl.profile.groups.renew_allowance();
    if let Some(session) = gl.profile.session() {
        hand_in_counts(gl, session);
    }
    if let Some(surface) = shown {
        gl.profile.frames.shown += 1;
        end_frame(gl, Ending::Shown(std::ptr::from_ref(surface).addr()));
    }
}

/// The program has asked for what it drew. For one that shows nothing, that is a frame.
pub fn finished(gl: &mut Context) {
    let has_drawn = gl.recorder.counters().passes != gl.profile.frames.at_ending.passes;
    if has_drawn && gl.profile.frames.shown == 0 {
        let can_swap = |surface: &Surface| surface.format().double_buffered && surface.has_window();
        let could_swap = gl.framebuffers.surface(Side::Draw).is_some_and(|surface| can_swap(surface));
        flushed(gl, None);
        end_frame(gl, Ending::Finished { could_swap });
    }
}

fn hand_in_counts(gl: &mut Context, session: &Session) {
    let now = gl.recorder.counters();
    let then = std::mem::replace(&mut gl.profile.frames.handed_in, now);
    session.add_counts(&Counts {
        vulkan_draws: now.draws - then.draws,
        passes: now.passes - then.passes,
        submissions: now.submissions - then.submissions,
        pipelines: now.pipelines - then.pipelines,
        ..std::mem::take(&mut gl.drawing.tally().counts)
    });
    lists::flushed(gl, session);
}

fn end_frame(gl: &mut Context, ending: Ending) {
    gl.profile.frames.at_ending = gl.recorder.counters();
    gl.drawing.tally().end_frame();
    let Some(session) = gl.profile.session() else { return };
    lists::frame_ended(gl, session);
    if session.end_frame(ending, gl.device.memory_in_use()) {
        lists::hand_in(gl, session);
        // For the timestamps of the last frames.
        _ = gl.recorder.finish();
        gl.recorder.deliver_last_timings();
        session.stop_program();
    }
}
