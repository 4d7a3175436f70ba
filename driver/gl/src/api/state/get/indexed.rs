//! The rows for state that an index selects.

use super::{Value, arrays, blocks, objects};
use crate::api::state::blend::draw_buffer_index;
use crate::objects::IndexedBinding;
use crate::prelude::*;

const OUT_OF_RANGE: GlError = invalid_value("index is beyond the last of this state");

pub fn get(gl: &Context, target: GLenum, index: GLuint) -> Result<Value> {
    let color = &gl.state.color;
    let binding = |bindings: &[IndexedBinding]| bindings.get(index as usize).cloned().ok_or(OUT_OF_RANGE);
    let (uniform, feedback) = (|| binding(&gl.buffers.uniform), || binding(&gl.buffers.feedback));
    Ok(match target {
        GL_BLEND => color.blend[draw_buffer_index(gl, index)?].enabled.into(),
        GL_COLOR_WRITEMASK => color.masks[draw_buffer_index(gl, index)?].into(),
        GL_SAMPLE_MASK_VALUE if index > 0 => return Err(OUT_OF_RANGE),
        GL_SAMPLE_MASK_VALUE => gl.state.ungrouped.sample_mask_value.into(),
        GL_UNIFORM_BUFFER_BINDING => objects::name(&uniform()?.buffer).into(),
        GL_UNIFORM_BUFFER_START => uniform()?.offset.into(),
        GL_UNIFORM_BUFFER_SIZE => uniform()?.size.unwrap_or(0).into(),
        GL_TRANSFORM_FEEDBACK_BUFFER_BINDING => objects::name(&feedback()?.buffer).into(),
        GL_TRANSFORM_FEEDBACK_BUFFER_START => feedback()?.offset.into(),
        GL_TRANSFORM_FEEDBACK_BUFFER_SIZE => feedback()?.size.unwrap_or(0).into(),
        GL_VERTEX_BINDING_BUFFER | GL_VERTEX_BINDING_OFFSET | GL_VERTEX_BINDING_STRIDE | GL_VERTEX_BINDING_DIVISOR => {
            arrays::binding(gl, target, index).ok_or(OUT_OF_RANGE)?
        }
        _ => {
            let blend = |buffer: usize| blocks::blend(&color.blend[buffer], target);
            let value =
                blend(draw_buffer_index(gl, index).unwrap_or(0)).ok_or(invalid_enum("target is not indexed state"))?;
            draw_buffer_index(gl, index).map(|_| value)?
        }
    })
}
