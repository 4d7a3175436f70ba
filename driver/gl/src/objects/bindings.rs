//! A context's buffer binding points, and pixel transfers through them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Buffer;
use crate::caps::Caps;
use crate::prelude::*;

/// A range of a buffer at an indexed binding point.
#[derive(Clone, Default)]
pub struct IndexedBinding {
    pub buffer: Option<Arc<Buffer>>,
    pub offset: usize,
    /// `None` after `glBindBufferBase`: the whole buffer, whatever its size becomes.
    pub size: Option<usize>,
}

impl IndexedBinding {
    /// The part of the range that lies in a buffer of this size.
    pub fn range_in(&self, size: usize) -> Range<usize> {
        self.offset.min(size)..self.size.map_or(size, |bound| (self.offset + bound).min(size))
    }
}

/// The element array buffer belongs to the vertex array object instead.
#[derive(Default)]
pub struct BufferBindings {
    pub array: Option<Arc<Buffer>>,
    pub copy_read: Option<Arc<Buffer>>,
    pub copy_write: Option<Arc<Buffer>>,
    pub pixel_pack: Option<Arc<Buffer>>,
    pub pixel_unpack: Option<Arc<Buffer>>,
    pub texture: Option<Arc<Buffer>>,
    pub uniform_target: Option<Arc<Buffer>>,
    pub feedback_target: Option<Arc<Buffer>>,
    pub uniform: Vec<IndexedBinding>,
    pub feedback: Vec<IndexedBinding>,
}

impl BufferBindings {
    pub fn new(caps: &Caps) -> Self {
        let unbound = |count: u32| vec![IndexedBinding::default(); count as usize];
        let (uniform, feedback) =
            (unbound(caps.glsl.limits.uniform_buffer_bindings), unbound(caps.glsl.limits.feedback_separate_attribs));
        Self { uniform, feedback, ..Self::default() }
    }

    pub fn points(&mut self) -> impl Iterator<Item = &mut Option<Arc<Buffer>>> {
        let Self {
            array,
            copy_read,
            copy_write,
            pixel_pack,
            pixel_unpack,
            texture,
            uniform_target,
            feedback_target,
            uniform,
            feedback,
        } = self;
        let indexed = uniform.iter_mut().chain(feedback).map(|binding| &mut binding.buffer);
        [array, copy_read, copy_write, pixel_pack, pixel_unpack, texture, uniform_target, feedback_target]
            .into_iter()
            .chain(indexed)
    }
}

/// The buffer of that name, which binding creates. Name 0 is none.
pub fn buffer_to_bind(gl: &Context, name: GLuint) -> Result<Option<Arc<Buffer>>> {
    if name == 0 {
        return Ok(None);
    }
    let mut buffers = gl.share.buffers.lock();
    Ok(Some(buffers.get_or_create(name, !gl.caps.is_core(), || Arc::new(Buffer::new(name)))?.clone()))
}

/// Where an image of `len` bytes at `offset` lies in a pixel buffer.
pub fn pixel_range(buffer: &Buffer, offset: usize, len: usize) -> Result<Range<usize>> {
    require(!buffer.is_mapped(), invalid_operation("the pixel buffer is mapped"))?;
    let end = offset.checked_add(len).filter(|&end| end <= buffer.size());
    if len == 0 { Ok(0..0) } else { Ok(offset..end.ok_or(invalid_operation("the image ends past the pixel buffer"))?) }
}

/// The `len` bytes at `data`, in the program's memory or the pixel unpack buffer; `None` for a null pointer.
pub fn unpack_bytes<'a>(gl: &mut Context, data: In<'a, u8>, len: usize) -> Result<Option<Cow<'a, [u8]>>> {
    match gl.buffers.pixel_unpack.clone() {
        Some(buffer) => Ok(Some(buffer.read(gl, pixel_range(&buffer, data.address(), len)?, try_copy)??.into())),
        // A list keeps no image that was given wrongly.
        None => Ok(Some(data.slice(len)).filter(|bytes| !data.is_null() && bytes.len() == len).map(Cow::Borrowed)),
    }
}

/// Lets `write` fill the `len` bytes at `out`, in the program's memory or the pixel pack buffer.
pub fn pack_bytes(gl: &mut Context, out: Out<u8>, len: usize, write: impl FnOnce(&mut [u8])) -> Result<()> {
    if let Some(buffer) = gl.buffers.pixel_pack.clone() {
        return buffer.write(gl, pixel_range(&buffer, out.address(), len)?, write);
    }
    if !out.is_null() {
        write(out.slice(len));
    }
    Ok(())
}
