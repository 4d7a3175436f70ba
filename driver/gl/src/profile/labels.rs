//! Object labels, for the profile and for Vulkan's tools.
//!
//! A label outlasts the Vulkan objects behind a GL one, so those that come later take it when they are made.

use scoria_profile::record::{ObjectKind, Record};

use crate::prelude::*;

/// Whether a tool is known to look at Vulkan's objects, or the program is being debugged.
pub fn is_inspected(gl: &Context) -> bool {
    gl.options.debug || gl.device.has_tool()
}

/// After `glObjectLabel`.
pub fn changed(gl: &mut Context, identifier: GLenum, name: GLuint, text: &[u8]) {
    let (share, text) = (gl.share.clone(), String::from_utf8_lossy(text));
    let kind = match identifier {
        GL_PROGRAM => Some(ObjectKind::Program),
        GL_FRAMEBUFFER => Some(ObjectKind::Framebuffer),
        GL_DISPLAY_LIST => Some(ObjectKind::List),
        _ => None,
    };
    if let (Some(kind), Some(session)) = (kind, gl.profile.session()) {
        session.write(&Record::Label { object: super::object(gl, kind, name), text: text.to_string() });
    }
    match identifier {
        GL_PROGRAM => gl.touch(Dirty::PROGRAM),
        GL_TEXTURE => {
            let texture = share.textures.lock().get(name).cloned();
            texture.inspect(|texture| texture.lock().name_images(&text));
        }
        GL_RENDERBUFFER => {
            let image = share.renderbuffers.lock().get(name).and_then(|renderbuffer| renderbuffer.image());
            image.inspect(|image| image.image.set_name(&text));
        }
        GL_BUFFER => {
            let buffer = share.buffers.lock().get(name).cloned();
            buffer.inspect(|buffer| buffer.name_on_device(gl, &text));
        }
        _ => {}
    }
}

/// The label of the current GLSL program.
pub fn of_program(gl: &Context) -> Option<String> {
    gl.share.programs.with_label(GL_PROGRAM, gl.programs.current.as_ref()?.name, |label| label.text())?
}
