//! Performance messages for debug contexts.

use rustc_hash::FxHashMap;
use scoria_profile::record::{Break, Phase};
use scoria_profile::{News, advice};

use crate::debug::{Message, id_of};
use crate::prelude::*;

/// A cause that recurs in each draw must not drown the program's own output.
const MOST_REPEATS: u32 = 32;

/// How often each message has been sent, by its id.
#[derive(Default)]
pub struct Sent(FxHashMap<GLuint, u32>);

pub fn send(gl: &mut Context, command: &'static str, news: News) {
    if !(gl.options.debug && gl.debug.output) {
        return;
    }
    let tell = |gl: &mut Context, deed: &str, remedy: &str| {
        let text = format!("{command} {deed}; {remedy}");
        let (source, kind, id) = (GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_PERFORMANCE, id_of(&text));
        let message = Message::new(source, kind, id, GL_DEBUG_SEVERITY_MEDIUM, text.as_bytes());
        let repeats = gl.profile.messages.0.entry(id).or_default();
        if *repeats < MOST_REPEATS && gl.debug.is_wanted(&message) {
            *repeats += 1;
            gl.debug.send(message);
        }
    };
    if news.has(News::STALL) {
        tell(gl, "stalled, waiting for the GPU", advice::for_stall(command));
    }
    if news.has(News::COMPILE) && gl.profile.frames.shown > 0 {
        tell(gl, "compiled a shader after the first frame", advice::COMPILE);
    }
    if news.has(News::BREAKS) {
        let (_, state, commands) = Break::ALL[gl.drawing.tally().commonest_change()];
        let deed = format!("broke one of many batches in this frame, mostly for a change of {state} ({commands})");
        tell(gl, &deed, advice::STATE_CHANGES);
    }
    for (deed, remedy) in
        Phase::ALL.into_iter().filter(|&phase| news.has(News::of(phase))).filter_map(advice::slow_path)
    {
        tell(gl, deed, remedy);
    }
}
