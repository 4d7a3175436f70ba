//! Buffer textures.

use std::sync::Arc;

use formats::{BaseFormat, Channel, Class, InternalFormat, Plane, Storage, TexelFormat};

use super::Level;
use crate::caps::Caps;
use crate::objects::Buffer;
use crate::prelude::*;

/// How a buffer's bytes make texels. Components follow each other, so alpha is not in its usual place.
#[derive(Clone, Copy)]
pub struct BufferFormat {
    pub internal: &'static InternalFormat,
    storage: Storage,
}

impl BufferFormat {
    /// `None` for a format that buffer textures cannot have.
    pub fn new(internal: &'static InternalFormat) -> Option<Self> {
        let components = internal.base.stored().into_iter().filter(|&stored| stored).count();
        let width = internal.storage[0].color_bits()[0];
        let bits: [u8; 4] = std::array::from_fn(|channel| if channel < components { width } else { 0 });
        let is_allowed = usize::from(width) * components == internal.bits.into()
            && internal.is_sized()
            && !internal.is_srgb()
            && internal.class() != Class::Snorm;
        let storage =
            Storage::ALL.iter().find(|storage| storage.class() == internal.class() && storage.color_bits() == bits);
        storage.filter(|_| is_allowed).map(|&storage| Self { internal, storage })
    }

    pub(super) fn sampled(self) -> [Channel; 4] {
        let alpha = match self.internal.base {
            BaseFormat::Alpha => Channel::Red,
            BaseFormat::LuminanceAlpha => Channel::Green,
            _ => Channel::Alpha,
        };
        self.internal.base.sampled().map(|channel| if channel == Channel::Alpha { alpha } else { channel })
    }
}

/// What `glTexBuffer` gave a texture.
#[derive(Clone)]
pub struct BufferSource {
    pub buffer: Option<Arc<Buffer>>,
    pub format: BufferFormat,
    /// The last view, with the device buffer and the number of bytes that it shows.
    view: Option<(gpu::Buffer, usize, gpu::TexelView)>,
}

impl BufferSource {
    pub fn new(buffer: Option<Arc<Buffer>>, format: BufferFormat) -> Self {
        Self { buffer, format, view: None }
    }

    pub fn buffer_name(&self) -> GLuint {
        self.buffer.as_ref().map_or(0, |buffer| buffer.name)
    }

    /// The internal format of a buffer texture, which has one before it has a source.
    pub fn format_name(source: Option<&Self>, caps: &Caps) -> GLenum {
        source.map_or(if caps.is_core() { GL_R8 } else { GL_LUMINANCE8 }, |source| source.format.internal.name)
    }

    /// What queries about the texture's level see.
    pub fn level(&self, gl: &Context) -> Option<Level> {
        let format = TexelFormat { internal: self.format.internal, storage: self.format.internal.storage[0] };
        self.buffer.as_ref().map(|_| Level::new([self.texel_count(gl), 1, 1], format))
    }

    fn texel_count(&self, gl: &Context) -> u32 {
        let count = self.buffer.as_ref().map_or(0, |buffer| buffer.size() / self.texel_bytes());
        count.min(gl.caps.limits.texture_buffer_size as usize) as u32
    }

    /// `None` if there are no texels.
    pub(super) fn view(&mut self, gl: &mut Context) -> Result<Option<gpu::TexelView>> {
        let bytes = self.texel_count(gl) as usize * self.texel_bytes();
        let Some(buffer) = self.buffer.as_ref().filter(|_| bytes > 0) else { return Ok(None) };
        let storage = buffer.for_gpu_read(gl)?;
        if !self.view.as_ref().is_some_and(|(viewed, size, _)| (viewed, *size) == (&storage, bytes)) {
            let view = storage.texel_view(super::gpu_format(self.format.storage), 0..bytes)?;
            self.view = Some((storage, bytes, view));
        }
        Ok(self.view.as_ref().map(|(.., view)| view.clone()))
    }

    fn texel_bytes(&self) -> usize {
        self.format.storage.texel_bytes(Plane::Color)
    }
}
