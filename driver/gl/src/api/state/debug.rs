//! Debug output: `GL_KHR_debug` and `GL_ARB_debug_output`.

use crate::debug::{Callback, MAX_MESSAGE_LENGTH, Message, Rule};
use crate::prelude::*;
use crate::profile::groups;

const SOURCES: [GLenum; 6] = [
    GL_DEBUG_SOURCE_API,
    GL_DEBUG_SOURCE_WINDOW_SYSTEM,
    GL_DEBUG_SOURCE_SHADER_COMPILER,
    GL_DEBUG_SOURCE_THIRD_PARTY,
    GL_DEBUG_SOURCE_APPLICATION,
    GL_DEBUG_SOURCE_OTHER,
];
const TYPES: [GLenum; 9] = [
    GL_DEBUG_TYPE_ERROR,
    GL_DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    GL_DEBUG_TYPE_PORTABILITY,
    GL_DEBUG_TYPE_PERFORMANCE,
    GL_DEBUG_TYPE_OTHER,
    GL_DEBUG_TYPE_MARKER,
    GL_DEBUG_TYPE_PUSH_GROUP,
    GL_DEBUG_TYPE_POP_GROUP,
];
const SEVERITIES: [GLenum; 4] =
    [GL_DEBUG_SEVERITY_HIGH, GL_DEBUG_SEVERITY_MEDIUM, GL_DEBUG_SEVERITY_LOW, GL_DEBUG_SEVERITY_NOTIFICATION];

const UNKNOWN_TYPE: GlError = invalid_enum("type is not a type of message");
const UNKNOWN_SEVERITY: GlError = invalid_enum("severity is not a severity");

/// A message that the program wrote.
fn message(source: GLenum, kind: GLenum, id: GLuint, severity: GLenum, text: &[u8]) -> Result<Message> {
    let is_external = matches!(source, GL_DEBUG_SOURCE_APPLICATION | GL_DEBUG_SOURCE_THIRD_PARTY);
    require(is_external, invalid_enum("source is not the application or a third party"))?;
    require(TYPES.contains(&kind), UNKNOWN_TYPE)?;
    require(SEVERITIES.contains(&severity), UNKNOWN_SEVERITY)?;
    require(
        text.len() < MAX_MESSAGE_LENGTH,
        invalid_value("the message is not shorter than GL_MAX_DEBUG_MESSAGE_LENGTH"),
    )?;
    Ok(Message::new(source, kind, id, severity, text))
}

/// `glDebugMessageInsert`
pub fn debug_message_insert(
    gl: &mut Context,
    source: GLenum,
    kind: GLenum,
    id: GLuint,
    severity: GLenum,
    length: GLsizei,
    text: In<u8>,
) -> Result<()> {
    gl.debug.send(message(source, kind, id, severity, text.text(length))?);
    Ok(())
}

/// `glDebugMessageControl`
pub fn debug_message_control(
    gl: &mut Context,
    source: GLenum,
    kind: GLenum,
    severity: GLenum,
    id_count: GLsizei,
    ids: In<GLuint>,
    enabled: bool,
) -> Result<()> {
    let choice = |value: GLenum, known: &[GLenum], error: GlError| match value {
        GL_DONT_CARE => Ok(None),
        _ => require(known.contains(&value), error).map(|()| Some(value)),
    };
    let rule = Rule {
        source: choice(source, &SOURCES, invalid_enum("source is not a source of messages"))?,
        kind: choice(kind, &TYPES, UNKNOWN_TYPE)?,
        severity: choice(severity, &SEVERITIES, UNKNOWN_SEVERITY)?,
        id: None,
        enabled,
    };
    let id_count = count(id_count)?;
    if id_count == 0 {
        gl.debug.add_rule(rule);
        return Ok(());
    }
    let is_exact = rule.source.is_some() && rule.kind.is_some() && rule.severity.is_none();
    require(is_exact, invalid_operation("ids need one source, one type and GL_DONT_CARE as the severity"))?;
    for &id in ids.slice(id_count) {
        gl.debug.add_rule(Rule { id: Some(id), ..rule });
    }
    Ok(())
}

/// `glDebugMessageCallback`
pub fn debug_message_callback(gl: &mut Context, function: GLDEBUGPROC, user: In<u8>) -> Result<()> {
    gl.debug.callback = Callback { function, user: user.address() };
    Ok(())
}

/// `glGetDebugMessageLog`
pub fn get_debug_message_log(
    gl: &mut Context,
    most: GLuint,
    capacity: GLsizei,
    sources: Out<GLenum>,
    kinds: Out<GLenum>,
    ids: Out<GLuint>,
    severities: Out<GLenum>,
    lengths: Out<GLsizei>,
    log: Out<u8>,
) -> Result<GLuint> {
    let mut room = if log.is_null() { usize::MAX } else { count(capacity)? };
    let fits = |message: &&Message| room.checked_sub(message.terminated().len()).map(|left| room = left).is_some();
    let fetched = gl.debug.log.iter().take(most as usize).take_while(fits).count();
    let messages: Vec<Message> = gl.debug.log.drain(..fetched).collect();
    let column = |field: fn(&Message) -> u32| messages.iter().map(field).collect::<Vec<_>>();
    sources.write(&column(|message| message.source));
    kinds.write(&column(|message| message.kind));
    ids.write(&column(|message| message.id));
    severities.write(&column(|message| message.severity));
    lengths.cast().write(&column(|message| message.terminated().len() as u32));
    log.write(&messages.iter().map(Message::terminated).collect::<Vec<_>>().concat());
    Ok(fetched as GLuint)
}

/// `glPushDebugGroup`
pub fn push_debug_group(gl: &mut Context, source: GLenum, id: GLuint, length: GLsizei, text: In<u8>) -> Result<()> {
    let severity = GL_DEBUG_SEVERITY_NOTIFICATION;
    gl.debug.push_group(message(source, GL_DEBUG_TYPE_PUSH_GROUP, id, severity, text.text(length))?)?;
    groups::push(gl, text.text(length));
    Ok(())
}

/// `glPopDebugGroup`
pub fn pop_debug_group(gl: &mut Context) -> Result<()> {
    gl.debug.pop_group().map(|()| groups::pop(gl))
}
