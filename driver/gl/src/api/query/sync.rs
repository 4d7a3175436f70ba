//! Sync objects.

use std::time::Duration;

use crate::prelude::*;
use crate::profile::{SpanKind, span};

const NOT_A_SYNC: GlError = invalid_value("sync is not a sync object");

/// `glFenceSync`
pub fn fence_sync(gl: &mut Context, condition: GLenum, flags: GLbitfield) -> Result<usize> {
    require(
        condition == GL_SYNC_GPU_COMMANDS_COMPLETE,
        invalid_enum("condition is not GL_SYNC_GPU_COMMANDS_COMPLETE"),
    )?;
    require(flags == 0, invalid_value("flags is not 0"))?;
    let fence = gl.gpu()?.fence()?;
    Ok(gl.share.syncs.add(fence))
}

/// `glIsSync`
pub fn is_sync(gl: &mut Context, sync: usize) -> Result<bool> {
    Ok(gl.share.syncs.get(sync).is_some())
}

/// `glDeleteSync`
pub fn delete_sync(gl: &mut Context, sync: usize) -> Result<()> {
    require(sync == 0 || gl.share.syncs.remove(sync).is_some(), NOT_A_SYNC)
}

/// `glClientWaitSync`
pub fn client_wait_sync(gl: &mut Context, sync: usize, flags: GLbitfield, timeout: GLuint64) -> Result<GLenum> {
    let sync = gl.share.syncs.get(sync).ok_or(NOT_A_SYNC)?;
    require(flags & !GL_SYNC_FLUSH_COMMANDS_BIT == 0, invalid_value("flags has an unknown bit"))?;
    // Making the fence flushed its commands.
    let wait = || -> gpu::Result<GLenum> {
        if sync.fence.wait(Duration::ZERO)? {
            return Ok(GL_ALREADY_SIGNALED);
        }
        let _sync = (timeout > 0).then(|| span(SpanKind::Sync));
        Ok(if sync.fence.wait(Duration::from_nanos(timeout))? { GL_CONDITION_SATISFIED } else { GL_TIMEOUT_EXPIRED })
    };
    match wait() {
        // Nothing more will run, and a program must not wait for ever.
        Err(gpu::Error::DeviceLost) => Ok(GL_ALREADY_SIGNALED),
        status => Ok(status?),
    }
}

/// `glWaitSync`
pub fn wait_sync(gl: &mut Context, sync: usize, flags: GLbitfield, timeout: GLuint64) -> Result<()> {
    gl.share.syncs.get(sync).ok_or(NOT_A_SYNC)?;
    require(flags == 0, invalid_value("flags is not 0"))?;
    require(timeout == u64::MAX, invalid_value("timeout is not GL_TIMEOUT_IGNORED"))?;
    // All contexts share one queue, in which later work comes after the fence. What is left is to see the objects that
    // the other context changed.
    gl.share.changed();
    Ok(())
}

/// `glGetSynciv`
pub fn get_sync(
    gl: &mut Context,
    sync: usize,
    pname: GLenum,
    capacity: GLsizei,
    length: Out<GLsizei>,
    values: Out<GLint>,
) -> Result<()> {
    let sync = gl.share.syncs.get(sync).ok_or(NOT_A_SYNC)?;
    let has_room = count(capacity)? > 0;
    let mut outcome = Ok(true);
    let value = match pname {
        GL_OBJECT_TYPE => GL_SYNC_FENCE,
        GL_SYNC_CONDITION => GL_SYNC_GPU_COMMANDS_COMPLETE,
        GL_SYNC_FLAGS => 0,
        GL_SYNC_STATUS => {
            // After a reset every fence counts as signalled, so that a program does not poll for ever.
            outcome = sync.fence.wait(Duration::ZERO);
            if outcome == Ok(false) { GL_UNSIGNALED } else { GL_SIGNALED }
        }
        _ => return Err(invalid_enum("pname is not a property of a sync object")),
    };
    if has_room {
        values.set(value as GLint);
    }
    length.set(has_room.into());
    Ok(outcome.map(drop)?)
}
