//! Telling a program that the device was lost.

use crate::context::Mode;
use crate::prelude::*;

/// `glGetGraphicsResetStatus`, `glGetGraphicsResetStatusARB`
pub fn get_graphics_reset_status(gl: &mut Context) -> Result<GLenum> {
    if !gl.options.lose_context_on_reset || !gl.device.is_lost() {
        return Ok(GL_NO_ERROR);
    }
    gl.mode |= Mode::LOST;
    // Vulkan does not say who caused a loss. A return to GL_NO_ERROR means that the reset is over.
    let was_reported = std::mem::replace(&mut gl.queries.has_reported_reset, true);
    Ok(if was_reported { GL_NO_ERROR } else { GL_UNKNOWN_CONTEXT_RESET })
}
