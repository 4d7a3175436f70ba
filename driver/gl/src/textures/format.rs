//! Which formats a context accepts, and how its device stores them.

use formats::{Class, ClientFormat, FormatError, InternalFormat, Plane, Storage, TexelFormat};
use gpu::FormatFeatures;

use super::texels::image_storage;
use crate::caps::{Caps, Ext};
use crate::prelude::*;

/// What `GL_COMPRESSED_TEXTURE_FORMATS` lists: the formats that suit any picture.
pub fn general_compressed_formats(caps: &Caps) -> &'static [GLenum] {
    const S3TC: &[GLenum] =
        &[GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT];
    if caps.has(Ext::EXT_texture_compression_s3tc) { S3TC } else { &[] }
}

/// The internal format of that name, if the context has it.
pub fn internal_format(caps: &Caps, name: GLenum) -> Option<&'static InternalFormat> {
    InternalFormat::from_gl(name).filter(|format| {
        let is_legacy = format.base.is_legacy() || name <= 4;
        !(is_legacy && caps.is_core())
    })
}

pub fn client_format(caps: &Caps, format: GLenum, type_: GLenum) -> Result<ClientFormat> {
    let client = ClientFormat::new(format, type_).map_err(|error| match error {
        FormatError::InvalidEnum(cause) => invalid_enum(cause),
        FormatError::InvalidOperation(cause) => invalid_operation(cause),
    })?;
    require(!(client.is_legacy() && caps.is_core()), invalid_enum("the core profile lacks this pixel format"))?;
    Ok(client)
}

/// The best storage that the device has. With `attach` it must be able to draw to it.
pub fn choose_format(device: &gpu::Device, internal: &'static InternalFormat, attach: bool) -> Option<TexelFormat> {
    if attach && internal.is_compressed() {
        return None;
    }
    let needed = if attach { FormatFeatures::RENDER } else { FormatFeatures::SAMPLE };
    let mut wished = needed | FormatFeatures::SAMPLE;
    wished.set(FormatFeatures::RENDER, attach || internal.is_renderable());
    wished.set(FormatFeatures::FILTER, internal.base.is_color() && !internal.is_integer());
    let first_with = |features| {
        internal
            .storage
            .iter()
            .find(|&&storage| device.format_features(gpu_format(image_storage(device, storage))).contains(features))
    };
    first_with(wished).or_else(|| first_with(needed)).map(|&storage| TexelFormat { internal, storage })
}

/// The sample counts above 1 that an attachment of this format can have, one bit for each.
pub fn sample_counts(gl: &Context, format: TexelFormat) -> Result<u32> {
    Ok(gl.device.sample_counts(gpu_format(format.storage))? & !1)
}

/// The name that queries give a kind of number.
pub fn component_type(class: Class) -> GLenum {
    match class {
        Class::Unorm => GL_UNSIGNED_NORMALIZED,
        Class::Snorm => GL_SIGNED_NORMALIZED,
        Class::Float => GL_FLOAT,
        Class::Int => GL_INT,
        Class::Uint => GL_UNSIGNED_INT,
    }
}

pub fn aspect(plane: Plane) -> gpu::Aspects {
    match plane {
        Plane::Color => gpu::Aspects::COLOR,
        Plane::Depth => gpu::Aspects::DEPTH,
        Plane::Stencil => gpu::Aspects::STENCIL,
    }
}

pub fn gpu_format(storage: Storage) -> gpu::Format {
    macro_rules! same_names {
        ($($name:ident)*) => {
            match storage { $(Storage::$name => gpu::Format::$name),* }
        };
    }
    same_names! {
        R8Unorm R8Snorm R8Uint R8Sint Rg8Unorm Rg8Snorm Rg8Uint Rg8Sint Rgba8Unorm Rgba8Srgb Rgba8Snorm
        Rgba8Uint Rgba8Sint Bgra8Unorm Bgra8Srgb R16Unorm R16Snorm R16Uint R16Sint R16Float Rg16Unorm
        Rg16Snorm Rg16Uint Rg16Sint Rg16Float Rgba16Unorm Rgba16Snorm Rgba16Uint Rgba16Sint Rgba16Float
        R32Uint R32Sint R32Float Rg32Uint Rg32Sint Rg32Float Rgba32Uint Rgba32Sint Rgba32Float R5G6B5Unorm
        A2B10G10R10Unorm A2B10G10R10Uint B10G11R11Float E5B9G9R9Float D16Unorm X8D24Unorm D32Float
        D24UnormS8Uint D32FloatS8Uint S8Uint Bc1RgbUnorm Bc1RgbSrgb Bc1RgbaUnorm Bc1RgbaSrgb Bc2Unorm Bc2Srgb
        Bc3Unorm Bc3Srgb Bc4Unorm Bc4Snorm Bc5Unorm Bc5Snorm
    }
}
