//! How often each display list is called, and for how long.

use rustc_hash::FxHashMap;
use scoria_profile::record::{ListUse, Object, ObjectKind, Record};
use scoria_profile::{Session, now};

use crate::prelude::*;

/// So many calls are timed after each handing in. Of the rest, one in so many is, and stands for the others.
const FEW_CALLS: u32 = 64;

/// More lists than this are handed in only once in this many nanoseconds.
const FEW_LISTS: usize = 32;
const INTERVAL: u64 = 50_000_000;

#[derive(Default)]
pub struct Uses {
    /// The innermost list.
    pub running: Option<Object>,
    /// The calls and the time of each name.
    by_name: FxHashMap<GLuint, (u64, u64)>,
    calls: u32,
    handed_in: u64,
    random: fastrand::Rng,
}

/// `run` replays the list.
#[inline]
pub fn call_list(gl: &mut Context, name: GLuint, run: impl FnOnce(&mut Context)) {
    if gl.profile.is_on() { count_call(gl, name, run) } else { run(gl) }
}

fn count_call(gl: &mut Context, name: GLuint, run: impl FnOnce(&mut Context)) {
    // Compiles and waits have spans of their own.
    let clock = |gl: &Context| now() - gl.profile.activity.timed();
    let list = super::object(gl, ObjectKind::List, name);
    let uses = &mut gl.profile.lists;
    let outer = uses.running.replace(list);
    uses.calls = uses.calls.saturating_add(1);
    let weight = if uses.calls <= FEW_CALLS { 1 } else { FEW_CALLS * u32::from(uses.random.u32(..FEW_CALLS) == 0) };
    let start = (weight > 0).then(|| clock(gl));
    run(gl);
    let duration = start.map_or(0, |start| clock(gl).saturating_sub(start));
    let (calls, time) = gl.profile.lists.by_name.entry(name).or_default();
    (*calls, *time) = (*calls + 1, *time + duration * u64::from(weight));
    gl.profile.lists.running = outer;
}

pub fn hand_in(gl: &mut Context, session: &Session, is_last: bool) {
    let list = super::object(gl, ObjectKind::List, 0);
    let uses = &mut gl.profile.lists;
    let is_due = || is_last || uses.by_name.len() <= FEW_LISTS || now() > uses.handed_in + INTERVAL;
    if !uses.by_name.is_empty() && is_due() {
        (uses.calls, uses.handed_in) = (0, now());
        let entries = uses.by_name.drain();
        let entries = entries.map(|(name, (calls, time))| ListUse { list: Object { name, ..list }, calls, time });
        session.write(&Record::Lists(entries.collect()));
    }
}
