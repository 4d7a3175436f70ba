//! Texels to and from the program's memory or a pixel buffer.

use std::borrow::Cow;

use formats::{Class, ClientImage, ClientImageMut, Layout, Plane, Readback, Transfer};

use super::{Area, Level, Target, gpu_format};
use crate::objects::{pack_bytes, pixel_range, unpack_bytes};
use crate::pixels::require_aligned;
use crate::prelude::*;

/// The pixels that a command was given, checked and ready, so that it fails before it changes a texture.
pub struct Upload<'a> {
    layout: Layout,
    source: Source<'a>,
}

enum Source<'a> {
    Nothing,
    Bytes(Cow<'a, [u8]>),
    /// A pixel buffer whose contents need no conversion.
    Buffer(gpu::Buffer, gpu::BufferLayout),
}

impl<'a> Upload<'a> {
    pub fn new(gl: &mut Context, layout: Layout, pixels: In<'a, u8>, level: &Level) -> Result<Self> {
        let Some(buffer) = gl.buffers.pixel_unpack.clone() else {
            let source = unpack_bytes(gl, pixels, layout.extent())?.map_or(Source::Nothing, Source::Bytes);
            return Ok(Self { layout, source });
        };
        let offset = pixels.address();
        require_aligned(Some(&buffer), offset, layout.format)?;
        let is_readable = !pixel_range(&buffer, offset, layout.extent())?.is_empty();
        let is_unchanged =
            level.border == 0 && layout.size()[2] <= level.size[2] && !crate::pixels::transfer(gl).changes_colors();
        let direct = layout.as_texels(level.format).filter(|_| is_readable && is_unchanged).and_then(
            |(start, [row_length, image_height])| {
                let offset = offset + start;
                offset.is_multiple_of(layout.format.pixel_bytes().max(4)).then_some(gpu::BufferLayout {
                    offset,
                    row_length,
                    image_height,
                })
            },
        );
        let source = match direct {
            Some(texels) => Source::Buffer(buffer.for_gpu_read(gl)?, texels),
            None => unpack_bytes(gl, pixels, layout.extent())?.map_or(Source::Nothing, Source::Bytes),
        };
        Ok(Self { layout, source })
    }

    /// Stores the pixels at `offset`, dropping those that fall in the border.
    pub fn write(&self, gl: &mut Context, level: &Level, offset: [i32; 3]) -> Result<()> {
        let (Some(place), Some((area, skipped))) = (level.place(), level.interior(offset, self.layout.size())) else {
            return Ok(());
        };
        match &self.source {
            Source::Nothing => Ok(()),
            Source::Bytes(bytes) => {
                let image = ClientImage { layout: self.layout.crop(skipped, area.size), bytes };
                let given = self.layout.format.kind.planes();
                let mut planes = level.format.base().planes().iter().filter(|plane| given.contains(plane));
                planes.try_for_each(|&plane| write_plane(gl, &image, level, plane, area))
            }
            Source::Buffer(buffer, texels) => {
                let image_height = if place.image.desc().kind == gpu::ImageKind::D1 { 1 } else { texels.image_height };
                let texels = gpu::BufferLayout { image_height, ..*texels };
                Ok(gl.gpu()?.copy_buffer_to_image(buffer, texels, &place.image, &place.full_region(area))?)
            }
        }
    }
}

/// Converts `image` with the pixel transfer.
pub(super) fn write_plane(
    gl: &mut Context,
    image: &ClientImage,
    level: &Level,
    plane: Plane,
    area: Area,
) -> Result<()> {
    crate::pixels::with_transfer(gl, |gl, transfer| {
        level.write_texels(gl, plane, area, |texels| formats::upload(image, transfer, level.format, plane, texels))
    })
}

/// Packs a level as `layout`; several faces become its layers. It includes the border, whose pixels stay as they are.
pub fn read_faces(gl: &mut Context, target: Target, faces: &[Level], layout: Layout, pixels: Out<u8>) -> Result<()> {
    require_aligned(gl.buffers.pixel_pack.as_deref(), pixels.address(), layout.format)?;
    let mut parts = Vec::new();
    for (layer, level) in (0..).zip(faces).filter(|(_, level)| !level.is_empty()) {
        let [x, y, z] = target.borders(level.border);
        for &plane in layout.format.kind.planes() {
            let texels = level.read_texels(gl, plane, Area::whole(level.size))?;
            parts.push((level.format, plane, texels, layout.crop([x, y, z + layer], level.size)));
        }
    }
    pack_bytes(gl, pixels, layout.extent(), |bytes| {
        for (format, plane, texels, layout) in parts {
            let mut image = ClientImageMut { layout, bytes };
            formats::download(format, plane, &texels, &Transfer::NONE, Readback::default(), &mut image);
        }
    })
}

/// Fills an area of an uncompressed level with one pixel, or with zeros.
pub fn clear(gl: &mut Context, level: &Level, area: Area, pixel: Option<&ClientImage>) -> Result<()> {
    let Some(place) = level.place() else { return Ok(()) };
    let storage = level.format.storage;
    let is_renderable = place.image.is_drawable(place.mip);
    let mut values = gpu::Clear::default();
    for &plane in level.format.base().planes() {
        let mut texel = vec![0; storage.texel_bytes(plane)];
        if let Some(pixel) = pixel {
            formats::upload(pixel, &Transfer::NONE, level.format, plane, &mut texel);
        }
        if is_renderable {
            set_clear_value(&mut values, storage, plane, &texel);
        } else {
            let fill =
                |texels: &mut [u8]| texels.chunks_exact_mut(texel.len()).for_each(|each| each.copy_from_slice(&texel));
            level.write_texels(gl, plane, area, fill)?;
        }
    }
    if is_renderable {
        let gpu::Region { offset: [x, y, layer], size: [width, height, layers], .. } = place.full_region(area);
        let view = place.image.attachment(gpu_format(storage.linear()), place.mip, layer..layer + layers)?;
        let rect = gpu::Rect { x: x as i32, y: y as i32, width, height };
        gl.gpu()?.clear(&gpu::RenderTarget::of(&view), Some(rect), &values)?;
    }
    Ok(())
}

fn set_clear_value(values: &mut gpu::Clear, storage: formats::Storage, plane: Plane, texel: &[u8]) {
    match plane {
        Plane::Stencil => values.stencil = Some(texel[0]),
        Plane::Depth => {
            let mut depth = [0.0];
            storage.decode_depths(texel, &mut depth);
            values.depth = Some(depth[0] as f32);
        }
        Plane::Color if storage.class().is_integer() => {
            let mut pixel = [[0; 4]];
            storage.decode_integers(texel, &mut pixel);
            values.colors[0] = Some(match storage.class() {
                Class::Int => gpu::ClearColor::Int(pixel[0].map(|value| value as i32)),
                _ => gpu::ClearColor::Uint(pixel[0].map(|value| value as u32)),
            });
        }
        Plane::Color => {
            let mut color = [[0.0; 4]];
            storage.decode_colors(texel, &mut color);
            values.colors[0] = Some(gpu::ClearColor::Float(color[0]));
        }
    }
}
