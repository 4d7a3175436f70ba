//! Copies into textures from framebuffers, drawables and other images.

use formats::{
    Class, ClientFormat, ClientImage, ClientImageMut, Layout, PixelStore, Plane, Readback, Storage, TexelFormat,
    Transfer,
};

use super::transfer::write_plane;
use super::{Area, Level, Place, Target, aspect, gpu_format};
use crate::prelude::*;

impl Level {
    /// Describes a part of an image that belongs to a renderbuffer or a drawable.
    pub fn of_image(place: Place, size: [u32; 2], format: TexelFormat) -> Self {
        let samples = place.image.desc().samples & !1;
        Self { samples, place: Some(place), ..Self::new([size[0], size[1], 1], format) }
    }
}

/// Converts a rectangle of `source`, with the pixel transfer, to `offset` in `level`. What lies outside either is skipped.
pub fn copy_from_framebuffer(
    gl: &mut Context,
    source: &Level,
    corner: [i32; 2],
    size: [u32; 2],
    level: &Level,
    offset: [i32; 3],
) -> Result<()> {
    let Some((read, skipped)) = source.interior([corner[0], corner[1], 0], [size[0], size[1], 1]) else {
        return Ok(());
    };
    let offset = std::array::from_fn(|axis| offset[axis].saturating_add_unsigned(skipped[axis]));
    let Some((written, skipped)) = level.interior(offset, read.size) else { return Ok(()) };
    let read = Area { offset: std::array::from_fn(|axis| read.offset[axis] + skipped[axis]), size: written.size };
    let (Some(from), Some(to)) = (source.place(), level.place()) else { return Ok(()) };

    for &plane in level.format.base().planes() {
        let transfer = crate::pixels::transfer(gl);
        let is_changed = match plane {
            Plane::Color => transfer.changes_colors() && !level.format.internal.is_integer(),
            Plane::Depth => transfer.changes_depths(),
            Plane::Stencil => transfer.changes_stencils(),
        };
        let regions = (from.region(read, aspect(plane)), to.region(written, aspect(plane)));
        // A channel that the source lacks holds anything there, and must become 0 or 1.
        let (available, needed) = (source.format.base().stored(), level.format.base().stored());
        let has_channels = (0..4).all(|channel| available[channel] || !needed[channel]);
        let is_plain = !is_changed && has_channels && to.image.desc().kind != gpu::ImageKind::D1;
        if is_plain && source.format.storage.linear() == level.format.storage.linear() {
            gl.gpu()?.copy_image(&from.image, &regions.0, &to.image, to.mip, regions.1.offset)?;
        } else if is_plain && from.image != to.image && can_blit(gl, source.format, level.format) {
            gl.gpu()?.blit(&from.image, &regions.0, &to.image, &regions.1, [false; 2], gpu::Filter::Nearest)?;
        } else {
            let layout = lossless_layout(source.format, plane, read.size)?;
            let mut bytes = vec![0; layout.extent()];
            gl.gpu()?.read_image(&from.image, &regions.0, |texels| {
                let mut image = ClientImageMut { layout, bytes: &mut bytes };
                formats::download(source.format, plane, texels, &Transfer::NONE, Readback::default(), &mut image);
            })?;
            write_plane(gl, &ClientImage { layout, bytes: &bytes }, level.format, plane, to, written)?;
        }
    }
    Ok(())
}

/// Whether Vulkan's blit converts as GL's copy does, which leaves sRGB values encoded.
fn can_blit(gl: &Context, from: TexelFormat, to: TexelFormat) -> bool {
    let suits = |format: TexelFormat| {
        gl.device.format_features(gpu_format(format.storage)).contains(gpu::FormatFeatures::BLIT)
            && format.base().is_color()
            && !format.internal.is_integer()
            && format.storage.class() == format.class()
    };
    suits(from) && suits(to) && from.storage.is_srgb() == to.storage.is_srgb()
}

/// A client layout that holds a plane of `format` exactly.
fn lossless_layout(format: TexelFormat, plane: Plane, size: [u32; 3]) -> Result<Layout> {
    let (format, type_) = match (plane, format.storage.class()) {
        (Plane::Stencil, _) => (GL_STENCIL_INDEX, GL_UNSIGNED_BYTE),
        (Plane::Depth, Class::Float) => (GL_DEPTH_COMPONENT, GL_FLOAT),
        (Plane::Depth, _) => (GL_DEPTH_COMPONENT, GL_UNSIGNED_INT),
        (_, Class::Int) => (GL_RGBA_INTEGER, GL_INT),
        (_, Class::Uint) => (GL_RGBA_INTEGER, GL_UNSIGNED_INT),
        (_, Class::Unorm) if format.storage.color_bits()[0] == 8 => (GL_RGBA, GL_UNSIGNED_BYTE),
        _ => (GL_RGBA, GL_FLOAT),
    };
    let layout =
        ClientFormat::new(format, type_).ok().and_then(|client| Layout::new(&PixelStore::TIGHT, 3, client, size));
    layout.ok_or(out_of_memory("the image is too large"))
}

/// Makes level 0 of the bound texture a copy of a drawable's image, or with `None` removes it.
pub fn bind_drawable_image(gl: &mut Context, target: Target, source: Option<&Level>) -> Result<()> {
    let texture = super::bound(gl, target);
    require(texture.lock().immutable_levels.is_none(), invalid_operation("the texture is immutable"))?;
    let Some((source, from)) = source.and_then(|source| Some((source, source.place()?))) else {
        texture.edit(gl, |_, data| data.set_level(0, 0, None));
        return Ok(());
    };
    let level = super::define_level(gl, &texture, 0, 0, Level::new(source.size, source.format))?;
    if let Some(to) = level.place() {
        gl.gpu()?.copy_image(&from.image, &from.full_region(Area::whole(source.size)), &to.image, to.mip, [0; 3])?;
    }
    super::level_written(gl, &texture, 0, 0)
}

/// Copies bits between compatible formats. `read` is in the source's texels and `written` in the destination's.
pub fn copy_texels(gl: &mut Context, source: &Level, read: Area, level: &Level, written: Area) -> Result<()> {
    let (Some(from), Some(to)) = (source.place(), level.place()) else { return Ok(()) };
    let regions = (from.full_region(read), to.full_region(written));
    let native = |format: TexelFormat| format.internal.storage[0];
    let is_native = [source.format, level.format].iter().all(|&format| format.storage == native(format));
    if is_native || source.format.storage.linear() == level.format.storage.linear() {
        return Ok(gl.gpu()?.copy_image(&from.image, &regions.0, &to.image, to.mip, regions.1.offset)?);
    }
    require(source.samples == 0, invalid_operation("the device stores these multisample formats differently"))?;
    let texels = gl.gpu()?.read_image(&from.image, &regions.0, <[u8]>::to_vec)?;
    let bits = recode(texels, source.format.storage, native(source.format));
    Ok(gl.gpu()?.write_image(&to.image, &regions.1, &recode(bits, native(level.format), level.format.storage))?)
}

/// Converts colours between a format and a wider one that stands in for it.
fn recode(texels: Vec<u8>, from: Storage, to: Storage) -> Vec<u8> {
    if from == to {
        return texels;
    }
    let count = texels.len() / from.texel_bytes(Plane::Color);
    let mut recoded = vec![0; count * to.texel_bytes(Plane::Color)];
    if from.class().is_integer() {
        let mut pixels = vec![[0; 4]; count];
        from.decode_integers(&texels, &mut pixels);
        to.encode_integers(&pixels, &mut recoded);
    } else {
        let mut colors = vec![[0.0; 4]; count];
        from.decode_colors(&texels, &mut colors);
        to.encode_colors(&colors, &mut recoded);
    }
    recoded
}
