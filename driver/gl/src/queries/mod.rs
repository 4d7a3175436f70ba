//! Queries, sync objects, conditional rendering and transform feedback.
use crate::prelude::*;

#[derive(Default)]
pub struct QueryState;
#[derive(Default)]
pub struct Syncs;

/// Whether the draw should happen.
pub fn before_draw(gl: &mut Context, _mode: GLenum) -> Result<bool> {
    condition_passes(gl)
}
pub fn condition_passes(_gl: &mut Context) -> Result<bool> {
    Ok(true)
}
pub fn is_capturing(_gl: &Context) -> bool {
    false
}
pub fn is_feedback_active(_gl: &Context) -> bool {
    false
}
