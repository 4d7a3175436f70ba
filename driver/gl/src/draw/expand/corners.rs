//! The triangles that an expanded draw makes, and the varyings at their corners.

use glam::{DVec2, Vec3, Vec4};
use shaders::ir::{InterpolationMode, Io};
use shaders::{Relay, Relayed};

use super::shade::{Expander, POSITION, Shaded};
use crate::draw::vertex::{Packed, Slots, Value};
use crate::prelude::*;
use crate::state::State;

/// The primitive that a corner's varyings come from.
#[derive(Clone, Copy, Default)]
pub struct Source {
    /// A point or line repeats its last.
    pub vertices: [usize; 3],
    pub provoking: usize,
    pub id: u32,
    pub faces_front: bool,
}

#[derive(Clone, Copy)]
pub struct Corner {
    pub window: DVec2,
    /// Clip z, as Vulkan has it, and w.
    pub depth: [f32; 2],
    /// Of the source's vertices, in clip space.
    pub weights: Vec3,
    /// As [`shaders::Expansion`] describes it.
    pub place: Value,
}

/// What has passed clipping must not be lost to the device's.
pub fn within_view(state: &State, [z, w]: [f32; 2]) -> [f32; 2] {
    [if state.transform.depth_clamp { z } else { z.min(w).max(0.0) }, w]
}

/// The last shape's triangles stay apart until they are accepted, so that the others can be drawn before them.
pub struct Triangles<'a> {
    expander: &'a Expander,
    shaded: &'a Shaded,
    target_size: DVec2,
    flat_colors: bool,
    clamps_colors: bool,
    /// Packed for the relay.
    values: Vec<Value>,
    indices: Vec<u32>,
    /// The lengths of `values` and `indices` before the last shape.
    accepted: (usize, usize),
    /// The least and the greatest window coordinates of the last shape.
    bounds: Option<[DVec2; 2]>,
}

impl<'a> Triangles<'a> {
    pub fn new(gl: &Context, expander: &'a Expander, shaded: &'a Shaded, target_size: [u32; 2]) -> Self {
        Self {
            expander,
            shaded,
            target_size: target_size.map(f64::from).into(),
            flat_colors: gl.state.lighting.flat_shade,
            clamps_colors: !crate::shading::is_color_index(gl) && crate::shading::clamps_vertex_colors(gl),
            values: Vec::new(),
            indices: Vec::new(),
            accepted: (0, 0),
            bounds: None,
        }
    }

    fn vertex_size(&self) -> usize {
        Relay::attribute_count(self.expander.components.len())
    }

    /// Adds a convex polygon, wound so that the device finds it facing as its source does.
    pub fn add(&mut self, source: &Source, corners: &[Corner]) {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let area: f64 = edges.map(|(from, to)| from.window.perp_dot(to.window)).sum();
        if !area.is_finite() {
            return;
        }
        let first = (self.values.len() / self.vertex_size()) as u32;
        for next in first + 2..first + corners.len() as u32 {
            let keeps_winding = (area > 0.0) == source.faces_front;
            self.indices.extend(if keeps_winding { [first, next - 1, next] } else { [first, next, next - 1] });
        }
        corners.iter().for_each(|corner| self.push(source, corner));
    }

    fn push(&mut self, source: &Source, corner: &Corner) {
        let [least, greatest] = self.bounds.unwrap_or([corner.window; 2]);
        self.bounds = Some([least.min(corner.window), greatest.max(corner.window)]);

        let [z, w] = corner.depth;
        let clip = ((corner.window * 2.0 / self.target_size - 1.0) * f64::from(w)).as_vec2();
        self.values.extend([[clip.x, clip.y, z, w], corner.place]);
        for components in self.expander.components.chunks(4) {
            let value = |lane: usize| components.get(lane).map_or(0.0, |it| self.interpolate(source, corner, it));
            self.values.push(std::array::from_fn(value));
        }
    }

    fn interpolate(&self, source: &Source, corner: &Corner, &(at, component): &(usize, Relayed)) -> f32 {
        let Relayed { io, lane, mode } = component;
        let is_color = matches!(io, Io::Color | Io::SecondaryColor | Io::BackColor | Io::BackSecondaryColor);
        let value = |vertex: usize| {
            let value = self.shaded.outputs(vertex)[at][usize::from(lane)];
            if is_color && self.clamps_colors { value.clamp(0.0, 1.0) } else { value }
        };
        let weights = match mode {
            _ if io == Io::PrimitiveId && self.expander.stages.geometry.is_none() => return f32::from_bits(source.id),
            InterpolationMode::Flat => return value(source.provoking),
            InterpolationMode::Unqualified if is_color && self.flat_colors => return value(source.provoking),
            InterpolationMode::NoPerspective => {
                let w = source.vertices.map(|vertex| Vec4::from(self.shaded.outputs(vertex)[POSITION]).w);
                corner.weights * Vec3::from(w) / corner.depth[1]
            }
            _ => corner.weights,
        };
        // In this form, a value that all the vertices share comes out exactly.
        let [first, second, third] = source.vertices.map(value);
        first + (second - first) * weights.y + (third - first) * weights.z
    }

    pub fn take_bounds(&mut self) -> Option<[DVec2; 2]> {
        self.bounds.take()
    }

    pub fn accept(&mut self) {
        self.accepted = (self.values.len(), self.indices.len());
    }

    pub fn accepted_vertices(&self) -> usize {
        self.accepted.0 / self.vertex_size()
    }

    pub fn drain_accepted(&mut self, draw: impl FnOnce(Packed, &[u32]) -> Result<()>) -> Result<()> {
        let (vertices, slots) = (self.accepted_vertices() as u32, Slots(u32::MAX >> (32 - self.vertex_size())));
        let (values, indices) = std::mem::take(&mut self.accepted);
        if indices > 0 {
            draw(Packed { slots, values: &self.values[..values] }, &self.indices[..indices])?;
        }
        self.values.drain(..values);
        self.indices.drain(..indices);
        self.indices.iter_mut().for_each(|index| *index -= vertices);
        Ok(())
    }
}
