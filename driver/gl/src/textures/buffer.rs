//! Buffer textures.

use std::sync::Arc;

use formats::{
    BaseFormat, Channel, Class, ClientImage, InternalFormat, Layout, PixelKind, PixelStore, Plane, Storage,
    TexelFormat, Transfer,
};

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
    pub fn from_gl(caps: &Caps, name: GLenum) -> Result<Self> {
        super::internal_format(caps, name)
            .and_then(Self::new)
            .ok_or(invalid_enum("a buffer cannot hold texels of this format"))
    }

    fn new(internal: &'static InternalFormat) -> Option<Self> {
        let components = internal.base.stored().into_iter().filter(|&stored| stored).count();
        let width = internal.storage[0].color_bits()[0];
        let bits: [u8; 4] = std::array::from_fn(|channel| if channel < components { width } else { 0 });
        let is_allowed = usize::from(width) * components == usize::from(internal.bits)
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

/// One pixel as a texel of a buffer texture, for `glClearBufferData`. A null pointer gives zeros.
pub fn buffer_texel(gl: &Context, internal: GLenum, format: GLenum, type_: GLenum, data: In<u8>) -> Result<Vec<u8>> {
    const NOT_COLOR: GlError = invalid_value("format and type do not describe a colour");
    let BufferFormat { internal, storage } = BufferFormat::from_gl(&gl.caps, internal)?;
    let client = super::client_format(&gl.caps, format, type_).map_err(|_| NOT_COLOR)?;
    require(matches!(client.kind, PixelKind::Color | PixelKind::Integer), NOT_COLOR)?;
    let is_alike = (client.kind == PixelKind::Integer) == internal.is_integer();
    require(is_alike, invalid_operation("only one of format and internalformat holds integers"))?;
    let Some(layout) = Layout::new(&PixelStore::TIGHT, 1, client, [1; 3]).filter(|_| !data.is_null()) else {
        return Ok(vec![0; storage.texel_bytes(Plane::Color)]);
    };
    let format = TexelFormat { internal, storage: internal.storage[0] };
    let mut texel = vec![0; format.storage.texel_bytes(Plane::Color)];
    let pixel = ClientImage { layout, bytes: data.slice(layout.extent()) };
    formats::upload(&pixel, &Transfer::NONE, format, Plane::Color, &mut texel);
    let channels = texel.chunks(usize::from(storage.color_bits()[0] / 8)).zip(internal.base.stored());
    Ok(channels.filter(|&(_, is_stored)| is_stored).flat_map(|(bytes, _)| bytes).copied().collect())
}
