//! Buffer objects.
#![allow(unused)]

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Label;
use crate::prelude::*;

pub struct Buffer {
    pub name: GLuint,
    pub label: Label,
}

impl Buffer {
    pub fn size(&self) -> usize { todo!() }
    pub fn is_mapped(&self) -> bool { todo!() }
    pub fn read<R>(&self, gl: &mut Context, range: Range<usize>, read: impl FnOnce(&[u8]) -> R) -> Result<R> { todo!() }
    pub fn write<R>(&self, gl: &mut Context, range: Range<usize>, write: impl FnOnce(&mut [u8]) -> R) -> Result<R> { todo!() }
    pub fn for_gpu_read(&self, gl: &mut Context) -> Result<gpu::Buffer> { todo!() }
    pub fn for_gpu_write(&self, gl: &mut Context) -> Result<gpu::Buffer> { todo!() }
}

/// A range of a buffer at an indexed binding point.
#[derive(Clone, Default)]
pub struct IndexedBinding {
    pub buffer: Option<Arc<Buffer>>,
    pub offset: usize,
    /// `None` after `glBindBufferBase`: the whole buffer, whatever its size becomes.
    pub size: Option<usize>,
}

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

/// The `len` bytes at `data`, in the program's memory or the pixel unpack buffer; `None` for a null pointer.
pub fn unpack_bytes<'a>(gl: &mut Context, data: In<'a, u8>, len: usize) -> Result<Option<Cow<'a, [u8]>>> { todo!() }

/// Lets `write` fill the `len` bytes at `out`, in the program's memory or the pixel pack buffer.
pub fn pack_bytes(gl: &mut Context, out: Out<u8>, len: usize, write: impl FnOnce(&mut [u8])) -> Result<()> { todo!() }
