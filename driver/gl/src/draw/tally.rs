//! Counts draws, and finds out why each Vulkan draw could not be part of the one before it.

use std::sync::Arc;

use scoria_profile::record::{Break, Counts};
use scoria_profile::{Activity, News};

use super::setup::{Resource, Setup};
use crate::prelude::*;

/// Debug output hears of a frame with this many changes of state between its Vulkan draws.
const MANY_CHANGES: u64 = 256;

#[derive(Default)]
pub struct Tally {
    /// Whether anyone wants the reasons.
    pub is_on: bool,
    /// Since the profile last took them.
    pub counts: Counts,
    /// In this frame, by [`Break`].
    changes: [u64; Break::ALL.len()],
    /// The frame's last Vulkan draw, and whether it was a direct one.
    last: Option<(Arc<Setup>, bool)>,
}

impl Tally {
    /// Comes before a batch or a direct draw is recorded.
    #[inline]
    pub fn note(&mut self, recorder: &mut gpu::Recorder, setup: &Arc<Setup>, direct: Option<gpu::Subject>) {
        if self.is_on {
            recorder.set_subject(direct.unwrap_or(setup.subject));
            self.count_break(setup, direct.is_some());
        }
    }

    fn count_break(&mut self, setup: &Arc<Setup>, is_direct: bool) {
        let Some((last, was_direct)) = self.last.replace((setup.clone(), is_direct)) else { return };
        let without_change = if is_direct || was_direct { Break::LargeDraw } else { Break::OtherWork };
        let change = if Arc::ptr_eq(&last, setup) { None } else { change(&last, setup) };
        self.counts.breaks[change.unwrap_or(without_change) as usize] += 1;
        if let Some(change) = change {
            self.changes[change as usize] += 1;
            if self.changes.iter().sum::<u64>() == MANY_CHANGES {
                Activity::of_this_thread().tell(News::BREAKS);
            }
        }
    }

    /// An index into [`Break::ALL`].
    pub fn commonest_change(&self) -> usize {
        (0..self.changes.len()).max_by_key(|&index| self.changes[index]).unwrap_or(0)
    }

    pub fn end_frame(&mut self) {
        (self.changes, self.last) = Default::default();
    }
}

/// The weightiest difference.
fn change(old: &Setup, new: &Setup) -> Option<Break> {
    let (before, after) = (&old.state, &new.state);
    let blending = |state: &gpu::DrawState| (state.colors, state.blend_constant, state.logic_op);
    let resource = old.resources.iter().zip(&new.resources).find(|(old, new)| old != new);
    Some(if !old.has_target_of(new) {
        Break::Framebuffer
    } else if old.subject.owner != new.subject.owner {
        Break::Program
    } else if old.primitive != new.primitive {
        Break::Primitive
    } else if !Arc::ptr_eq(&old.program, &new.program) {
        Break::FixedFunction
    } else if let Some((_, resource)) = resource {
        if matches!(resource, Resource::Uniforms(_)) { Break::UniformBuffers } else { Break::Textures }
    } else if blending(before) != blending(after) {
        Break::Blending
    } else if before.depth != after.depth {
        Break::Depth
    } else if before.stencil != after.stencil {
        Break::Stencil
    } else if (before.viewport, before.scissor) != (after.viewport, after.scissor) {
        Break::Viewport
    } else if before != after {
        Break::Rasterization
    } else if !old.matches(new) {
        Break::Scene
    } else {
        return None;
    })
}
