//! The lists that are running, and the limits on how they call each other.
//!
//! The nesting limit ends a list that calls itself once, but one that does so twice would make 2^64 calls. So a list
//! below which the limit has been met calls no running list again.

use arrayvec::ArrayVec;

use crate::prelude::*;

/// `GL_MAX_LIST_NESTING`
pub const MAX_NESTING: u32 = 64;

/// Many lists that all call each other still have too many paths. After this many calls have been refused, the
/// outermost call descends no more.
const MOST_REFUSALS: u32 = 1 << 16;

#[derive(Default)]
pub struct CallStack {
    running: ArrayVec<GLuint, { MAX_NESTING as usize }>,
    /// How many of those, from the outermost, have met the limit.
    have_met_limit: usize,
    refusals: u32,
}

impl CallStack {
    /// Whether the call goes ahead, and so needs a [`CallStack::leave`].
    #[inline]
    pub fn enter(&mut self, name: GLuint) -> bool {
        let depth = self.running.len();
        if depth == 0 {
            self.refusals = 0;
        }
        let runs_away = self.have_met_limit == depth && self.running.contains(&name);
        if runs_away || self.running.is_full() || self.refusals == MOST_REFUSALS {
            (self.have_met_limit, self.refusals) = (depth, MOST_REFUSALS.min(self.refusals + 1));
            return false;
        }
        self.running.push(name);
        true
    }

    pub fn innermost(&self) -> Option<GLuint> {
        self.running.last().copied()
    }

    #[inline]
    pub fn leave(&mut self) {
        self.running.pop();
        self.have_met_limit = self.have_met_limit.min(self.running.len());
    }
}
