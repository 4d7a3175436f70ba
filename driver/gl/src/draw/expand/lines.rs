//! The quadrilateral whose fragments are those that OpenGL gives a line.

use glam::DVec2;

use super::corners::{Corner, within_view};
use crate::draw::setup::Setup;
use crate::draw::{fixed_state, variant};
use crate::prelude::*;
use crate::state::State;

pub struct Pen {
    width: f64,
    is_smooth: bool,
    /// Lines are rectangles, as they are when smooth or multisampled.
    is_rectangular: bool,
    /// In fragments.
    stipple_counter: f64,
}

impl Pen {
    pub fn new(gl: &Context, setup: &Setup) -> Self {
        let ([thinnest, widest], target) = (gl.caps.limits.line_width, &setup.target);
        let is_smooth = fixed_state::has_smooth_lines(gl, target);
        Self {
            width: fixed_state::line_width(gl, target).max(thinnest).min(widest).into(),
            is_smooth,
            is_rectangular: is_smooth || variant::is_multisampled(gl, target),
            stipple_counter: 0.0,
        }
    }

    pub fn restart_stipple(&mut self) {
        self.stipple_counter = 0.0;
    }

    /// `None` for a line without fragments.
    pub fn draw(&mut self, state: &State, [from, to]: [Corner; 2]) -> Option<[Corner; 4]> {
        let Stroke { span, length, side } = self.stroke(from.window, to.window)?;
        let (factor, counter) = (f64::from(state.line.stipple_factor), self.stipple_counter);
        let fringe = if self.is_smooth { 0.5 } else { 0.0 };
        let corner = |(end, sign): (usize, f64)| {
            let along = [-fringe, length + fringe][end];
            let on_axis = between(state, &from, &to, span[0] + (span[1] - span[0]) * along / length);
            let across = sign * (self.width / 2.0 + fringe);
            let place = [(counter + along) / factor, along, length - along, across].map(|value| value as f32);
            Corner { window: on_axis.window + side * across, place, ..on_axis }
        };
        let corners = [(0, -1.0), (1, -1.0), (1, 1.0), (0, 1.0)].map(corner);
        self.stipple_counter = (counter + length) % (16.0 * factor);
        Some(corners)
    }

    fn stroke(&self, from: DVec2, to: DVec2) -> Option<Stroke> {
        let direction = to - from;
        if self.is_rectangular {
            let side = direction.try_normalize()?.perp();
            return Some(Stroke { span: [0.0, 1.0], length: direction.length(), side });
        }
        // An aliased line has a column of fragments for each step along its major axis, so its ends are sheared.
        let major = usize::from(direction.y.abs() > direction.x.abs());
        let forward = DVec2::AXES[major] * direction[major].signum();
        let side = DVec2::AXES[1 - major];
        // A wide line follows the thin one along its lower or left side.
        let shift = (self.width - 1.0) / 2.0;
        let [first, last] = [from, to].map(|end| first_step(end.dot(forward), end.dot(side) - shift));
        let span = [first, last].map(|step| (step - from.dot(forward)) / direction.dot(forward));
        (last > first).then_some(Stroke { span, length: last - first, side })
    }
}

/// How a line's polygon lies along it.
struct Stroke {
    /// Where it starts and ends, from 0 at the line's start to 1 at its end.
    span: [f64; 2],
    /// In the units that the stipple counts.
    length: f64,
    /// The direction in which it has its width.
    side: DVec2,
}

/// The diamond rule: the first pixel along the major axis whose diamond a line from here leaves.
fn first_step(major: f64, minor: f64) -> f64 {
    // The precision of a device, so that rounding in the transform does not move an end off a pixel's centre.
    let [major, minor] = [major, minor].map(|coordinate| (coordinate * 256.0).round() / 256.0);
    let [past_center, off_center] = [major, minor].map(|coordinate| coordinate - coordinate.floor() - 0.5);
    let has_left = past_center > 0.0 && past_center + off_center.abs() >= 0.5;
    major.floor() + f64::from(u8::from(has_left))
}

/// The corner that lies `fraction` of the way from one to the other in the window, or a little beyond them.
fn between(state: &State, from: &Corner, to: &Corner, fraction: f64) -> Corner {
    let [from_w, to_w] = [from, to].map(|end| f64::from(end.depth[1]));
    let divisor = to_w + (from_w - to_w) * fraction;
    // Beyond its ends, a line may pass its vanishing point.
    let in_clip_space = if divisor > 0.5 * from_w.min(to_w) { fraction * from_w / divisor } else { fraction.round() };
    let mix = |from: f32, to: f32| from + (to - from) * in_clip_space as f32;
    Corner {
        window: from.window.lerp(to.window, fraction),
        depth: within_view(state, [0, 1].map(|at| mix(from.depth[at], to.depth[at]))),
        weights: from.weights.lerp(to.weights, in_clip_space as f32),
        place: [0.0; 4],
    }
}
