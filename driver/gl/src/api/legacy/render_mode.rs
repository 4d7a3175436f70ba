//! Selection and feedback.

use crate::prelude::*;
use crate::shading;
use crate::state::GlEnum;
use crate::transform::{Feedback, FeedbackLayout, MAX_NAME_DEPTH, RenderMode, ResultBuffer, Selection};

/// `glRenderMode`
pub fn render_mode(gl: &mut Context, mode: GLenum) -> Result<GLint> {
    let (mode, legacy) = (RenderMode::from_gl(mode).ok_or(invalid_enum("mode is not a render mode"))?, &mut gl.legacy);
    let has_buffer = match mode {
        RenderMode::Render => true,
        RenderMode::Select => legacy.selection.buffer.is_given(),
        RenderMode::Feedback => legacy.feedback.buffer.is_given(),
    };
    require(has_buffer, invalid_operation("no buffer has been given for this mode"))?;
    let results = match std::mem::replace(&mut legacy.render_mode, mode) {
        RenderMode::Render => Some(0),
        RenderMode::Select => legacy.selection.finish(),
        RenderMode::Feedback => legacy.feedback.finish(),
    };
    gl.touch(Dirty::PROGRAM);
    Ok(results.map_or(-1, |results| results as GLint))
}

/// `glSelectBuffer`
pub fn select_buffer(gl: &mut Context, size: GLsizei, buffer: Out<GLuint>) -> Result<()> {
    let buffer = ResultBuffer::new(buffer, size)?;
    require(gl.legacy.render_mode != RenderMode::Select, invalid_operation("selection is under way"))?;
    gl.legacy.selection.buffer = buffer;
    Ok(())
}

/// The name stack's commands do nothing in other modes.
fn while_selecting(gl: &mut Context, command: impl FnOnce(&mut Selection) -> Result<()>) -> Result<()> {
    if gl.legacy.render_mode == RenderMode::Select { command(&mut gl.legacy.selection) } else { Ok(()) }
}

/// `glInitNames`
pub fn init_names(gl: &mut Context) -> Result<()> {
    while_selecting(gl, |selection| {
        selection.change_names().clear();
        Ok(())
    })
}

/// `glPushName`
pub fn push_name(gl: &mut Context, name: GLuint) -> Result<()> {
    while_selecting(gl, |selection| {
        require(selection.depth() < MAX_NAME_DEPTH, stack_overflow("the name stack is full"))?;
        selection.change_names().push(name);
        Ok(())
    })
}

/// `glPopName`
pub fn pop_name(gl: &mut Context) -> Result<()> {
    while_selecting(gl, |selection| {
        require(selection.depth() > 0, stack_underflow("the name stack is empty"))?;
        selection.change_names().pop();
        Ok(())
    })
}

/// `glLoadName`
pub fn load_name(gl: &mut Context, name: GLuint) -> Result<()> {
    while_selecting(gl, |selection| {
        let top = selection.depth().checked_sub(1).ok_or(invalid_operation("the name stack is empty"))?;
        selection.change_names()[top] = name;
        Ok(())
    })
}

/// `glFeedbackBuffer`
pub fn feedback_buffer(gl: &mut Context, size: GLsizei, layout: GLenum, buffer: Out<f32>) -> Result<()> {
    require(gl.legacy.render_mode != RenderMode::Feedback, invalid_operation("feedback is under way"))?;
    let buffer = ResultBuffer::new(buffer, size)?;
    let layout = FeedbackLayout::from_gl(layout).ok_or(invalid_enum("type is not a feedback type"))?;
    gl.legacy.feedback = Feedback { buffer, layout, is_color_index: shading::is_color_index(gl) };
    Ok(())
}

/// `glPassThrough`
pub fn pass_through(gl: &mut Context, token: f32) -> Result<()> {
    if gl.legacy.render_mode == RenderMode::Feedback {
        gl.legacy.feedback.pass_through(token);
    }
    Ok(())
}
