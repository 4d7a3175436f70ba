//! Copies into textures from framebuffers, drawables and other images.

use formats::{
    Class, ClientFormat, ClientImage, ClientImageMut, InternalFormat, Layout, PixelStore, Plane, Readback, Storage,
    TexelFormat, Transfer,
};
use gpu::Rect;

use super::transfer::write_plane;
use super::{Area, Level, Place, Target};
use crate::framebuffers::{AttachedImage, Stretch, blit};
use crate::prelude::*;

impl Level {
    /// A renderbuffer's image, for the commands that treat it as a texture's.
    pub fn of_renderbuffer(
        AttachedImage { image, mip, layer, size: [width, height], format, .. }: AttachedImage,
    ) -> Self {
        let samples = image.desc().samples & !1;
        Self { samples, place: Some(Place::new(image, mip, layer, format)), ..Self::new([width, height, 1], format) }
    }
}

/// Converts a rectangle of `source`, with the pixel transfer, to `offset` in `level`. It skips what lies outside either.
pub fn copy_from_framebuffer(
    gl: &mut Context,
    source: &AttachedImage,
    rect: Rect,
    level: &Level,
    offset: [i32; 3],
) -> Result<()> {
    let bounds = [source.size[0], source.size[1], 1];
    let Some((read, skipped)) = Area::clipped([rect.x, rect.y, 0], [rect.width, rect.height, 1], bounds) else {
        return Ok(());
    };
    let offset = std::array::from_fn(|axis| offset[axis].saturating_add_unsigned(skipped[axis]));
    let (Some(place), Some((written, skipped))) = (level.place(), level.interior(offset, read.size)) else {
        return Ok(());
    };
    let [x, y] = [0, 1].map(|axis| (read.offset[axis] + skipped[axis]) as i32);
    let rect = Rect { x, y, width: written.size[0], height: written.size[1] };
    if place.image.is_drawable(place.mip) && device_can_convert(gl, source.format, level.format) {
        return copy_on_device(gl, source, rect, level.format, place, written);
    }
    for &plane in level.format.base().planes() {
        let layout = lossless_layout(source.format, plane, written.size)?;
        require_room(layout.extent())?;
        let mut bytes = vec![0; layout.extent()];
        gl.gpu()?.read_image(&source.image, &source.region(&[plane], rect), |texels| {
            let mut image = ClientImageMut { layout, bytes: &mut bytes };
            formats::download(source.format, plane, texels, &Transfer::NONE, Readback::default(), &mut image);
        })?;
        write_plane(gl, &ClientImage { layout, bytes: &bytes }, level, plane, written)?;
    }
    Ok(())
}

fn device_can_convert(gl: &Context, from: TexelFormat, to: TexelFormat) -> bool {
    let transfer = crate::pixels::transfer(gl);
    let suits = |plane: &Plane| match plane {
        Plane::Color if to.internal.is_integer() => from.class() == to.class() && from.bits().red <= to.bits().red,
        Plane::Color => !transfer.changes_colors() && to.storage.class() == to.class(),
        Plane::Depth => !transfer.changes_depths(),
        Plane::Stencil => !transfer.changes_stencils() && from.storage == to.storage,
    };
    to.base().planes().iter().all(suits)
}

fn copy_on_device(
    gl: &mut Context,
    source: &AttachedImage,
    rect: Rect,
    format: TexelFormat,
    place: &Place,
    area: Area,
) -> Result<()> {
    // A 1D array takes each row in a layer of its own.
    let gpu::Region { offset: [x, y, first_layer], size: [_, height, layers], .. } = place.full_region(area);
    let [image_width, image_height, _] = place.image.desc().level_size(place.mip);
    for row in 0..layers {
        let (image, size) = (place.image.clone(), [image_width, image_height]);
        let destination = AttachedImage { image, mip: place.mip, layer: first_layer + row, layers: 1, size, format };
        let shift = Stretch::zoomed(Rect { y: rect.y + row as i32, height, ..rect }, [x.into(), y.into()], [1.0; 2]);
        blit::stretch(
            gl,
            source,
            &destination,
            format.base().planes(),
            shift,
            Rect::covering(size),
            Default::default(),
        )?;
    }
    Ok(())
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

/// Makes level 0 of the bound texture a copy of a drawable's colour buffer.
pub fn bind_drawable_image(gl: &mut Context, target: GLenum, source: &AttachedImage, with_alpha: bool) -> Result<()> {
    let target = Target::from_gl(target).filter(|target| matches!(target, Target::D1 | Target::D2 | Target::Rectangle));
    let texture = super::bound(gl, target.ok_or(invalid_enum("a drawable cannot be bound to this target"))?);
    require(texture.lock().immutable_levels.is_none(), invalid_operation("the texture is immutable"))?;
    let internal = InternalFormat::from_gl(if with_alpha { GL_RGBA } else { GL_RGB });
    let format = internal.and_then(|internal| super::choose_format(&gl.device, internal, true));
    let format = format.ok_or(invalid_operation("the device cannot store the drawable's format"))?;
    let [width, height] = [source.size[0], if texture.target == Target::D1 { 1 } else { source.size[1] }];
    super::define_level(gl, &texture, 0, 0, Level::new([width, height, 1], format), |gl, level| {
        let Some(place) = level.place() else { return Ok(()) };
        copy_on_device(gl, source, Rect::covering([width, height]), format, place, Area::whole(level.size))
    })?;
    super::level_written(gl, &texture, 0, 0)
}

/// Copies bits between compatible formats. `read` is in the source's texels and `written` in the destination's.
pub fn copy_texels(gl: &mut Context, source: &Level, read: Area, level: &Level, written: Area) -> Result<()> {
    let (Some(from), Some(to)) = (source.place(), level.place()) else { return Ok(()) };
    let native = |format: TexelFormat| format.internal.storage[0];
    let is_native = [source.format, level.format].iter().all(|&format| format.storage == native(format));
    let is_alike = is_native || source.format.storage.linear() == level.format.storage.linear();
    if is_alike && from.blocks.is_none() && to.blocks.is_none() {
        let offset = to.full_region(written).offset;
        return Ok(gl.gpu()?.copy_image(&from.image, &from.full_region(read), &to.image, to.mip, offset)?);
    }
    require(source.samples == 0, invalid_operation("the device stores these multisample formats differently"))?;
    read.require_room_to_convert()?;
    let bits = recode(source.read_texels(gl, Plane::Color, read)?, source.format.storage, native(source.format));
    let texels = recode(bits, native(level.format), level.format.storage);
    level.write_texels(gl, Plane::Color, written, |staged| staged.copy_from_slice(&texels))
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
