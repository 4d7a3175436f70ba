//! How often each display list is called, and for how long.

use rustc_hash::FxHashMap;
use scoria_profile::record::{ListUse, Object, ObjectKind, Record};
use scoria_profile::{Session, now};

use crate::prelude::*;

/// So many calls are timed after each handing in. Of the rest, one in a stride is, and stands for the others.
const FEW_CALLS: u32 = 32;
const STRIDE: u32 = 128;

/// Counts are handed in at a flush, once in so many nanoseconds. Those of few lists are at the end of each frame too.
const INTERVAL: u64 = 50_000_000;
const FEW_LISTS: usize = 32;

#[derive(Default)]
pub struct Uses {
    /// The calls and the time of each name.
    by_name: FxHashMap<GLuint, (u64, u64)>,
    /// How many calls have been timed, and how many pass before the next one is.
    timed: u32,
    to_skip: u32,
    handed_in: u64,
    random: fastrand::Rng,
}

/// `run` replays the list.
#[inline]
pub fn call_list(gl: &mut Context, name: GLuint, run: impl FnOnce(&mut Context)) {
    if gl.profile.is_on() {
        let uses = &mut gl.profile.lists;
        uses.by_name.entry(name).or_default().0 += 1;
        let Some(left) = uses.to_skip.checked_sub(1) else { return time_call(gl, name, run) };
        uses.to_skip = left;
    }
    run(gl);
}

#[cold]
fn time_call(gl: &mut Context, name: GLuint, run: impl FnOnce(&mut Context)) {
    let uses = &mut gl.profile.lists;
    uses.timed = uses.timed.saturating_add(1);
    let weight = if uses.timed <= FEW_CALLS { 1 } else { STRIDE };
    // Exponential gaps give each call the same chance, wherever it stands in its frame.
    let mut gap = || (-(1.0 - uses.random.f32()).ln() * STRIDE as f32) as u32;
    uses.to_skip = if uses.timed < FEW_CALLS { 0 } else { gap() };
    // Compiles and waits have spans of their own.
    let clock = |gl: &Context| now() - gl.profile.activity.timed();
    let start = clock(gl);
    run(gl);
    let duration = clock(gl).saturating_sub(start);
    gl.profile.lists.by_name.entry(name).or_default().1 += duration * u64::from(weight);
}

pub fn flushed(gl: &mut Context, session: &Session) {
    if !gl.profile.lists.by_name.is_empty() && now() > gl.profile.lists.handed_in + INTERVAL {
        hand_in(gl, session);
    }
}

pub fn frame_ended(gl: &mut Context, session: &Session) {
    if gl.profile.lists.by_name.len() <= FEW_LISTS {
        hand_in(gl, session);
    }
}

pub fn hand_in(gl: &mut Context, session: &Session) {
    let list = super::object(gl, ObjectKind::List, 0);
    let uses = &mut gl.profile.lists;
    if !uses.by_name.is_empty() {
        (uses.timed, uses.to_skip, uses.handed_in) = (0, 0, now());
        let entries = uses.by_name.drain();
        let entries = entries.map(|(name, (calls, time))| ListUse { list: Object { name, ..list }, calls, time });
        session.write(&Record::Lists(entries.collect()));
    }
}
