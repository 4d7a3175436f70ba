//! The rows for the state that only the compatibility profile has.

use scoria_shaders::Attrib;

use super::{Value, table};
use crate::api::state::coordinate_unit;
use crate::api::state::matrix::current_stack;
use crate::prelude::*;
use crate::shading::fragment_color;
use crate::state::{MatrixStack, Stack};

pub fn get(gl: &Context, pname: GLenum) -> Result<Option<Value>> {
    Ok(match current(gl, pname)? {
        None => matrices(gl, pname)?.or_else(|| blocks(gl, pname)),
        found => found,
    })
}

fn current(gl: &Context, pname: GLenum) -> Result<Option<Value>> {
    let (current, raster) = (|attrib: Attrib| gl.current[attrib.slot()], &gl.state.raster);
    let [x, y, z, _] = current(Attrib::NORMAL);
    Ok(table! { pname;
        if (true) {
            GL_CURRENT_COLOR => Value::normalized(current(Attrib::COLOR)),
            GL_CURRENT_SECONDARY_COLOR => Value::normalized(current(Attrib::SECONDARY_COLOR)),
            GL_CURRENT_INDEX => current(Attrib::COLOR_INDEX)[0],
            GL_CURRENT_NORMAL => Value::normalized([x, y, z]),
            GL_CURRENT_FOG_COORD => current(Attrib::FOG_COORD)[0],
            GL_CURRENT_TEXTURE_COORDS => current(Attrib::tex_coord(coordinate_unit(gl)?)),
            GL_EDGE_FLAG => current(Attrib::EDGE_FLAG)[0] != 0.0,
            GL_CURRENT_RASTER_POSITION => raster.window,
            GL_CURRENT_RASTER_POSITION_VALID => raster.valid,
            GL_CURRENT_RASTER_DISTANCE => raster.distance,
            GL_CURRENT_RASTER_COLOR => Value::normalized(raster.color),
            GL_CURRENT_RASTER_SECONDARY_COLOR => Value::normalized(raster.secondary_color),
            GL_CURRENT_RASTER_INDEX => raster.index,
            GL_CURRENT_RASTER_TEXTURE_COORDS => raster.tex_coords[coordinate_unit(gl)?],
        }
    })
}

fn matrices(gl: &Context, pname: GLenum) -> Result<Option<Value>> {
    let (modelview, projection) = (gl.matrices.modelview(), gl.matrices.stack(Stack::Projection));
    let texture = || coordinate_unit(gl).map(|unit| gl.matrices.stack(Stack::Texture(unit as u8)));
    let selected = || current_stack(gl).map(|stack| gl.matrices.stack(stack));
    let columns = |stack: &MatrixStack| stack.top().to_cols_array();
    let rows = |stack: &MatrixStack| stack.top().transpose().to_cols_array();
    Ok(table! { pname;
        if (true) {
            GL_MATRIX_MODE => gl.state.transform.matrix_mode,
            GL_MODELVIEW_MATRIX => columns(modelview),
            GL_PROJECTION_MATRIX => columns(projection),
            GL_TEXTURE_MATRIX => columns(texture()?),
            GL_CURRENT_MATRIX_ARB => columns(selected()?),
            GL_TRANSPOSE_MODELVIEW_MATRIX => rows(modelview),
            GL_TRANSPOSE_PROJECTION_MATRIX => rows(projection),
            GL_TRANSPOSE_TEXTURE_MATRIX => rows(texture()?),
            GL_TRANSPOSE_CURRENT_MATRIX_ARB => rows(selected()?),
            GL_MODELVIEW_STACK_DEPTH => modelview.depth(),
            GL_PROJECTION_STACK_DEPTH => projection.depth(),
            GL_TEXTURE_STACK_DEPTH => texture()?.depth(),
            GL_CURRENT_MATRIX_STACK_DEPTH_ARB => selected()?.depth(),
        }
    })
}

fn blocks(gl: &Context, pname: GLenum) -> Option<Value> {
    let (state, legacy) = (&gl.state, &gl.legacy);
    let (color, lighting, fog, transfer) = (&state.color, &state.lighting, &state.fog, &state.pixel.transfer);
    let (grid, [grid_u, grid_v]) = (&state.eval.grid1, &state.eval.grid2);
    table! { pname;
        if (true) {
            GL_SHADE_MODEL => Value::either(lighting.flat_shade, GL_FLAT, GL_SMOOTH),
            GL_CLAMP_VERTEX_COLOR => lighting.clamp_vertex,
            GL_COLOR_MATERIAL_FACE => lighting.color_material_face,
            GL_COLOR_MATERIAL_PARAMETER => lighting.color_material_mode,
            GL_LIGHT_MODEL_AMBIENT => Value::normalized(lighting.model_ambient),
            GL_LIGHT_MODEL_LOCAL_VIEWER => lighting.local_viewer,
            GL_LIGHT_MODEL_TWO_SIDE => lighting.two_sided,
            GL_LIGHT_MODEL_COLOR_CONTROL =>
                Value::either(lighting.separate_specular, GL_SEPARATE_SPECULAR_COLOR, GL_SINGLE_COLOR),

            GL_FOG_MODE => fog.mode,
            GL_FOG_COLOR => Value::normalized(fragment_color(gl, fog.color)),
            GL_FOG_INDEX => fog.index,
            GL_FOG_DENSITY => fog.density,
            GL_FOG_START => fog.start,
            GL_FOG_END => fog.end,
            GL_FOG_COORD_SRC => Value::either(fog.from_coordinate, GL_FOG_COORD, GL_FRAGMENT_DEPTH),
            GL_FOG_DISTANCE_MODE_NV => fog.distance,

            GL_POINT_SIZE_MIN => state.point.min_size,
            GL_POINT_SIZE_MAX => state.point.max_size,
            GL_POINT_DISTANCE_ATTENUATION => state.point.attenuation,
            GL_LINE_STIPPLE_PATTERN => state.line.stipple_pattern,
            GL_LINE_STIPPLE_REPEAT => state.line.stipple_factor,
            GL_PRIMITIVE_RESTART_INDEX_NV => state.restart.index,

            GL_ALPHA_TEST_FUNC => color.alpha_func,
            GL_ALPHA_TEST_REF => Value::normalized(fragment_color(gl, [color.alpha_reference])),
            GL_CLAMP_FRAGMENT_COLOR => color.clamp_fragment,
            GL_INDEX_WRITEMASK => color.index_mask,
            GL_INDEX_CLEAR_VALUE => color.clear_index,
            GL_ACCUM_CLEAR_VALUE => Value::normalized(state.accum.clear),
            GL_ACTIVE_STENCIL_FACE_EXT => Value::either(state.stencil.back_is_active, GL_BACK, GL_FRONT),

            GL_MAP_COLOR => transfer.map_color,
            GL_MAP_STENCIL => transfer.map_stencil,
            GL_INDEX_SHIFT => transfer.index_shift,
            GL_INDEX_OFFSET => transfer.index_offset,
            GL_RED_SCALE => transfer.scale[0],
            GL_GREEN_SCALE => transfer.scale[1],
            GL_BLUE_SCALE => transfer.scale[2],
            GL_ALPHA_SCALE => transfer.scale[3],
            GL_DEPTH_SCALE => transfer.depth_scale,
            GL_RED_BIAS => transfer.bias[0],
            GL_GREEN_BIAS => transfer.bias[1],
            GL_BLUE_BIAS => transfer.bias[2],
            GL_ALPHA_BIAS => transfer.bias[3],
            GL_DEPTH_BIAS => transfer.depth_bias,
            GL_ZOOM_X => state.pixel.zoom[0],
            GL_ZOOM_Y => state.pixel.zoom[1],

            GL_MAP1_GRID_DOMAIN => [grid.start, grid.end],
            GL_MAP1_GRID_SEGMENTS => grid.segments,
            GL_MAP2_GRID_DOMAIN => [grid_u.start, grid_u.end, grid_v.start, grid_v.end],
            GL_MAP2_GRID_SEGMENTS => [grid_u.segments, grid_v.segments],

            GL_LIST_BASE => state.list.base,
            GL_ATTRIB_STACK_DEPTH => gl.stacks.depth(),
            GL_CLIENT_ATTRIB_STACK_DEPTH => gl.stacks.client_depth(),
            GL_RENDER_MODE => legacy.render_mode,
            GL_NAME_STACK_DEPTH => legacy.selection.depth(),
            GL_SELECTION_BUFFER_SIZE => legacy.selection.buffer.capacity(),
            GL_FEEDBACK_BUFFER_SIZE => legacy.feedback.buffer.capacity(),
            GL_FEEDBACK_BUFFER_TYPE => legacy.feedback.layout,
        }
    }
}
