//! Conditional rendering. The CPU decides, so one rule covers draws, clears, blits and pixel rectangles.

use crate::prelude::*;
use crate::queries::Condition;

/// `glBeginConditionalRender`
pub fn begin_conditional_render(gl: &mut Context, name: GLuint, mode: GLenum) -> Result<()> {
    require(gl.queries.condition.is_none(), invalid_operation("conditional rendering is already active"))?;
    let query = gl.queries.objects.get(name).ok_or(invalid_value("id is not a query"))?;
    let waits = match mode {
        GL_QUERY_WAIT | GL_QUERY_BY_REGION_WAIT => true,
        GL_QUERY_NO_WAIT | GL_QUERY_BY_REGION_NO_WAIT => false,
        _ => return Err(invalid_enum("mode is not a way to wait for a query")),
    };
    require(query.target.is_occlusion(), invalid_operation("the query is not an occlusion query"))?;
    require(!gl.queries.is_active(name), invalid_operation("the query is active"))?;

    let measurement = query.measurement.clone();
    let samples = if waits { Some(measurement.wait(gl)?) } else { measurement.value.result() };
    gl.queries.condition = Some(Condition { query: name, passes: samples != Some(0) });
    gl.touch(Dirty::QUERIES);
    Ok(())
}

/// `glEndConditionalRender`
pub fn end_conditional_render(gl: &mut Context) -> Result<()> {
    gl.queries.condition.take().ok_or(invalid_operation("conditional rendering is not active"))?;
    gl.touch(Dirty::QUERIES);
    Ok(())
}
