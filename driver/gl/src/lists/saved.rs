//! Copies of what a listed command's pointers refer to.
//!
//! A size that cannot be worked out saves nothing: the command is wrong, and raises its error when the list runs.

use std::borrow::Cow;
use std::mem;

use bytemuck::Pod;

use crate::objects::unpack_bytes;
use crate::prelude::*;
use crate::transform::evaluator::COMPONENTS;

const NO_MEMORY: GlError = out_of_memory("there is no memory for the list's copy of the image");

/// An array of parameters.
pub struct Values<T>(Option<Vec<T>>);

impl<T: Pod> Values<T> {
    pub fn new(count: usize, values: In<T>) -> Result<Self> {
        Ok(Self(if values.is_null() { None } else { Some(try_copy(values.slice(count))?) }))
    }

    pub fn as_input(&self) -> In<'_, T> {
        self.0.as_deref().map_or(In::NULL, In::of)
    }
}

/// An image, with the unpack state under which it was given.
pub struct Unpacked<T> {
    data: Values<T>,
    store: formats::PixelStore,
}

impl<T: Pod> Unpacked<T> {
    pub fn new(gl: &mut Context, len: usize, data: In<T>) -> Result<Self> {
        let copy = |bytes: Cow<[u8]>| {
            let mut values = bytemuck::try_zeroed_vec::<T>(bytes.len() / size_of::<T>()).map_err(|()| NO_MEMORY)?;
            bytemuck::cast_slice_mut(&mut values).copy_from_slice(&bytes);
            Ok::<_, GlError>(values)
        };
        let data = Values(unpack_bytes(gl, data.cast(), len)?.map(copy).transpose()?);
        Ok(Self { data, store: gl.pixel_store.unpack })
    }

    pub fn replay(&self, gl: &mut Context, command: impl FnOnce(&mut Context, In<T>) -> Result<()>) -> Result<()> {
        let store = mem::replace(&mut gl.pixel_store.unpack, self.store);
        let buffer = gl.buffers.pixel_unpack.take();
        let result = command(gl, self.data.as_input());
        (gl.pixel_store.unpack, gl.buffers.pixel_unpack) = (store, buffer);
        result
    }
}

pub fn elements(count: impl TryInto<usize>, each: usize) -> usize {
    count.try_into().map_or(0, |count| count.saturating_mul(each))
}

pub fn image_size(gl: &Context, format: GLenum, ty: GLenum, size: &[GLsizei]) -> usize {
    let extent = std::array::from_fn(|axis| size.get(axis).copied().unwrap_or(1));
    // A single texel, which has no dimensions, is not subject to the unpack state.
    let store = if size.is_empty() { formats::PixelStore::default() } else { gl.pixel_store.unpack };
    formats::byte_extent(&store, size.len() as u32, format, ty, extent).unwrap_or(0)
}

/// A size that no texture can have gives an error before any pixel is read.
pub fn texture_image_size(gl: &Context, format: GLenum, ty: GLenum, size: &[GLsizei]) -> usize {
    let widest_with_border = gl.caps.limits.texture_size as GLsizei + 2;
    if size.iter().any(|&side| side > widest_with_border) { 0 } else { image_size(gl, format, ty, size) }
}

/// The numbers that an evaluator map spans, given its stride and order along each axis.
pub fn map_points(target: GLenum, axes: &[(GLint, GLint)]) -> usize {
    /// Above any order that `glMap` accepts.
    const TOO_HIGH: GLint = 256;
    let first_target = if axes.len() == 1 { GL_MAP1_COLOR_4 } else { GL_MAP2_COLOR_4 };
    let Some(components) = COMPONENTS.get(target.wrapping_sub(first_target) as usize) else { return 0 };
    if axes.iter().any(|&(stride, order)| stride < 1 || !(1..TOO_HIGH).contains(&order)) {
        return 0;
    }
    components + axes.iter().map(|&(stride, order)| stride as usize * (order as usize - 1)).sum::<usize>()
}

/// How many values the vector form of a setter reads for `pname`.
pub fn parameter_count(pname: GLenum) -> usize {
    match pname {
        GL_AMBIENT | GL_DIFFUSE | GL_SPECULAR | GL_EMISSION | GL_AMBIENT_AND_DIFFUSE | GL_POSITION => 4,
        GL_LIGHT_MODEL_AMBIENT | GL_FOG_COLOR | GL_OBJECT_PLANE | GL_EYE_PLANE => 4,
        GL_TEXTURE_ENV_COLOR | GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA => 4,
        GL_SPOT_DIRECTION | GL_COLOR_INDEXES | GL_POINT_DISTANCE_ATTENUATION => 3,
        _ => 1,
    }
}

pub fn is_proxy(target: GLenum) -> bool {
    matches!(
        target,
        GL_PROXY_TEXTURE_1D
            | GL_PROXY_TEXTURE_2D
            | GL_PROXY_TEXTURE_3D
            | GL_PROXY_TEXTURE_CUBE_MAP
            | GL_PROXY_TEXTURE_RECTANGLE
            | GL_PROXY_TEXTURE_1D_ARRAY
            | GL_PROXY_TEXTURE_2D_ARRAY
    )
}
