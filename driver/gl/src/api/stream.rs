//! Commands about the stream of commands itself.

use crate::prelude::*;
use crate::profile;

/// `glGetError`
pub fn get_error(gl: &mut Context) -> Result<GLenum> {
    let error = gl.error.take().unwrap_or(GL_NO_ERROR);
    // Commands are checked in a no-error context too, but it only ever reports a lack of memory.
    Ok(if gl.options.no_error && error != GL_OUT_OF_MEMORY { GL_NO_ERROR } else { error })
}

/// `glFlush`
pub fn flush(gl: &mut Context) -> Result<()> {
    gl.flush().map(|()| profile::finished(gl))
}

/// `glFinish`
pub fn finish(gl: &mut Context) -> Result<()> {
    gl.finish()
}
