//! Object labels.

use crate::debug::MAX_LABEL_LENGTH;
use crate::objects::Label;
use crate::prelude::*;
use crate::{profile, queries};

const NO_OBJECT: GlError = invalid_value("no object of this kind has this name");

fn with_label<R>(gl: &Context, identifier: GLenum, name: GLuint, action: impl FnOnce(&Label) -> R) -> Result<R> {
    let share = &gl.share;
    let result = match identifier {
        GL_BUFFER => share.buffers.lock().get(name).map(|buffer| action(&buffer.label)),
        GL_TEXTURE => share.textures.lock().get(name).map(|texture| action(&texture.label)),
        GL_SAMPLER => crate::api::texture::samplers::find(gl, name).ok().map(|sampler| action(&sampler.label)),
        GL_RENDERBUFFER => share.renderbuffers.lock().get(name).map(|renderbuffer| action(&renderbuffer.label)),
        GL_SHADER | GL_PROGRAM => share.programs.with_label(identifier, name, action),
        GL_DISPLAY_LIST if !gl.caps.is_core() => share.lists.object(name).map(|list| action(&list.label)),
        GL_VERTEX_ARRAY => gl.vertex_arrays.get(name).map(|array| action(&array.label)),
        GL_FRAMEBUFFER => share.framebuffers.lock().get(name).map(|framebuffer| action(&framebuffer.label)),
        GL_QUERY => queries::label(gl, name).map(action),
        _ => return Err(invalid_enum("identifier is not a kind of object")),
    };
    result.ok_or(NO_OBJECT)
}

fn with_sync_label<R>(gl: &Context, sync: In<u8>, action: impl FnOnce(&Label) -> R) -> Result<R> {
    gl.share.syncs.get(sync.address()).map(|sync| action(&sync.label)).ok_or(NO_OBJECT)
}

/// A null label is the empty one, whatever its length.
fn checked_text(text: In<'_, u8>, length: GLsizei) -> Result<&[u8]> {
    let text = text.text(length);
    require(text.len() < MAX_LABEL_LENGTH, invalid_value("the label is not shorter than GL_MAX_LABEL_LENGTH"))?;
    Ok(text)
}

/// Without a place for the text, the length is that of the whole label.
fn write_label(label: &[u8], capacity: GLsizei, length: Out<GLsizei>, text: Out<u8>) -> Result<()> {
    let capacity = count(capacity)?;
    if text.is_null() || capacity == 0 {
        length.set(label.len() as GLsizei);
    } else {
        text.write_text(label, capacity, length);
    }
    Ok(())
}

/// `glObjectLabel`
pub fn object_label(gl: &mut Context, identifier: GLenum, name: GLuint, length: GLsizei, text: In<u8>) -> Result<()> {
    with_label(gl, identifier, name, |label| checked_text(text, length).map(|text| label.set(text)))??;
    profile::labels::changed(gl, identifier, name, text.text(length));
    Ok(())
}

/// `glObjectPtrLabel`
pub fn object_ptr_label(gl: &mut Context, sync: In<u8>, length: GLsizei, text: In<u8>) -> Result<()> {
    with_sync_label(gl, sync, |label| checked_text(text, length).map(|text| label.set(text)))?
}

/// `glGetObjectLabel`
pub fn get_object_label(
    gl: &mut Context,
    identifier: GLenum,
    name: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    text: Out<u8>,
) -> Result<()> {
    write_label(&with_label(gl, identifier, name, Label::get)?, capacity, length, text)
}

/// `glGetObjectPtrLabel`
pub fn get_object_ptr_label(
    gl: &mut Context,
    sync: In<u8>,
    capacity: GLsizei,
    length: Out<GLsizei>,
    text: Out<u8>,
) -> Result<()> {
    write_label(&with_sync_label(gl, sync, Label::get)?, capacity, length, text)
}
