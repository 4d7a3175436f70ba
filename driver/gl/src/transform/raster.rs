//! The raster position.

use glam::Vec4;
use scoria_shaders::Attrib;

use super::RenderMode;
use super::stages::{COLOR, FOG_COORD, SECONDARY_COLOR, TEX_COORDS, shade_raster_vertex, vertex_color};
use crate::prelude::*;
use crate::state::RasterPosition;
use crate::{programs, shading};

/// Takes a point in object coordinates through the vertex stage, with the current attributes.
pub fn set_raster_position(gl: &mut Context, object: [f32; 4]) -> Result<()> {
    let active = programs::active(gl)?;
    let mut vertex = gl.current;
    vertex[Attrib::POSITION.slot()] = object;
    let raster = shade_raster_vertex(gl, &active, &vertex, |gl, point, outputs| {
        if point.outside(&gl.state) != 0 {
            return RasterPosition { valid: false, ..gl.state.raster };
        }
        let eye_distance = || (*gl.matrices.modelview().top() * Vec4::from(object)).truncate().length();
        let is_fog_coordinate = active.vertex.is_some() || gl.state.fog.from_coordinate;
        let mut raster = RasterPosition {
            valid: true,
            window: point.window_position(&gl.state),
            distance: if is_fog_coordinate { outputs[FOG_COORD][0] } else { eye_distance() },
            tex_coords: std::array::from_fn(|unit| outputs[TEX_COORDS + unit]),
            ..gl.state.raster
        };
        set_colors(gl, &mut raster, outputs[COLOR], outputs[SECONDARY_COLOR], outputs[COLOR][0]);
        raster
    })?;
    store(gl, raster);
    Ok(())
}

/// Sets the position in window coordinates, with the current attributes as they are.
pub fn set_window_position(gl: &mut Context, [x, y, z, w]: [f32; 4]) {
    let (viewport, current) = (&gl.state.viewport, |attrib: Attrib| gl.current[attrib.slot()]);
    let depth = viewport.near + (viewport.far - viewport.near) * f64::from(z).clamp(0.0, 1.0);
    let mut raster = RasterPosition {
        valid: true,
        window: [x, y, depth as f32, w],
        distance: if gl.state.fog.from_coordinate { current(Attrib::FOG_COORD)[0] } else { 0.0 },
        tex_coords: std::array::from_fn(|unit| current(Attrib::tex_coord(unit))),
        ..gl.state.raster
    };
    let index = current(Attrib::COLOR_INDEX)[0];
    set_colors(gl, &mut raster, current(Attrib::COLOR), current(Attrib::SECONDARY_COLOR), index);
    store(gl, raster);
}

fn set_colors(gl: &Context, raster: &mut RasterPosition, primary: [f32; 4], secondary: [f32; 4], index: f32) {
    if shading::is_color_index(gl) {
        raster.index = index;
    } else {
        (raster.color, raster.secondary_color) = (vertex_color(gl, primary), vertex_color(gl, secondary));
    }
}

fn store(gl: &mut Context, raster: RasterPosition) {
    if raster.valid && gl.legacy.render_mode == RenderMode::Select {
        gl.legacy.selection.hit(raster.window[2]);
    }
    gl.change(Group::CURRENT).raster = raster;
}
