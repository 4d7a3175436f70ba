//! Takes primitives through flat shading, clipping, culling and the polygon mode to selection or feedback.

use glam::Vec4Swizzles;
use scoria_shaders::state::Side;

use super::assembly::Element;
use super::clip::{ClipVertex, Planes, clip_line, clip_triangle};
use super::{LegacyState, RenderMode, WindowVertex};
use crate::prelude::*;
use crate::state::{PolygonMode, State};

pub struct Router<'a> {
    pub state: &'a State,
    pub legacy: &'a mut LegacyState,
    /// Back faces take the back colour.
    pub two_sided: bool,
    /// No line has come out since the stipple was last restarted.
    pub restarts_stipple: bool,
}

impl Router<'_> {
    pub fn route(&mut self, element: &Element, vertices: &[ClipVertex]) {
        let state = self.state;
        let corner = |at: usize| {
            let vertex = vertices[element.corners[at]];
            ClipVertex {
                colors: if state.lighting.flat_shade { vertices[element.provoking].colors } else { vertex.colors },
                is_boundary: vertex.is_boundary && element.outline[at],
                ..vertex
            }
        };
        self.restarts_stipple |= element.is_first;
        match element.corners.len() {
            1 if corner(0).outside(state) == 0 => self.emit(GL_POINT_TOKEN, [&corner(0)], Side::Front),
            2 => clip_line([0, 1].map(corner), state).iter().for_each(|ends| self.line(ends.each_ref(), Side::Front)),
            3 => clip_triangle([0, 1, 2].map(corner), state, Planes::All)
                .iter()
                .for_each(|polygon| self.polygon(polygon)),
            _ => {}
        }
    }

    fn polygon(&mut self, corners: &[ClipVertex]) {
        let polygon = &self.state.polygon;
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let projected = |vertex: &ClipVertex| vertex.position.xy().as_dvec2() / f64::from(vertex.position.w);
        let area: f64 = edges.clone().map(|(from, to)| projected(from).perp_dot(projected(to))).sum();
        let facing = if (area > 0.0) != polygon.front_is_clockwise { Side::Front } else { Side::Back };
        if polygon.culls(facing) {
            return;
        }
        let side = if self.two_sided { facing } else { Side::Front };
        let boundary = edges.filter(|(from, _)| from.is_boundary);
        match polygon.modes[facing as usize] {
            PolygonMode::Point => boundary.for_each(|(from, _)| self.emit(GL_POINT_TOKEN, [from], side)),
            PolygonMode::Line => boundary.for_each(|(from, to)| self.line([from, to], side)),
            // Programs that read feedback expect triangles, which is what other drivers give them.
            PolygonMode::Fill => {
                for pair in corners[1..].windows(2) {
                    self.emit(GL_POLYGON_TOKEN, [&corners[0], &pair[0], &pair[1]], side);
                }
            }
        }
    }

    fn line(&mut self, ends: [&ClipVertex; 2], side: Side) {
        let token = if std::mem::take(&mut self.restarts_stipple) { GL_LINE_RESET_TOKEN } else { GL_LINE_TOKEN };
        self.emit(token, ends, side);
    }

    fn emit<const N: usize>(&mut self, token: GLenum, vertices: [&ClipVertex; N], side: Side) {
        let vertices = vertices.map(|vertex| WindowVertex {
            position: vertex.window_position(self.state),
            color: vertex.colors[side as usize].into(),
            tex_coord: vertex.tex_coord.into(),
        });
        match self.legacy.render_mode {
            RenderMode::Select => vertices.iter().for_each(|vertex| self.legacy.selection.hit(vertex.position[2])),
            _ => self.legacy.feedback.record(token, &vertices),
        }
    }
}
