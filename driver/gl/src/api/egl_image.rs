//! `GL_OES_EGL_image`: textures and renderbuffers that take their storage from an `EGLImage`.

use crate::prelude::*;
use crate::textures::{self, SharedImage, Target, gpu_format};

/// `glEGLImageTargetTexture2DOES`
pub fn image_target_texture(gl: &mut Context, target: GLenum, image: GLeglImageOES) -> Result<()> {
    require(target == GL_TEXTURE_2D, invalid_enum("the target is not GL_TEXTURE_2D"))?;
    let (image, texture) = (SharedImage::find(gl, image)?, textures::bound(gl, Target::D2));
    require(texture.lock().immutable_levels.is_none(), invalid_operation("the texture is immutable"))?;
    image.lend_to(gl, &texture)
}

/// `glEGLImageTargetRenderbufferStorageOES`
pub fn image_target_renderbuffer(gl: &mut Context, target: GLenum, image: GLeglImageOES) -> Result<()> {
    require(target == GL_RENDERBUFFER, invalid_enum("the target is not GL_RENDERBUFFER"))?;
    let image = SharedImage::find(gl, image)?;
    let renderbuffer = gl.framebuffers.renderbuffer.as_deref().ok_or(invalid_operation("no renderbuffer is bound"))?;
    let format = image.as_attachment().format;
    let can_be_drawn = format.internal.is_renderable()
        && gl.device.format_features(gpu_format(format.storage)).contains(gpu::FormatFeatures::RENDER);
    require(can_be_drawn, invalid_operation("the image's format cannot be drawn to"))?;
    renderbuffer.borrow(gl, image);
    Ok(())
}
