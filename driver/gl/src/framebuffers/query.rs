//! Answers about the bound framebuffers.

use formats::{BaseFormat, Bits, Class, Plane, Storage, TexelFormat};

use super::points::{self, Point, Side};
use super::{AttachedImage, draw_buffers, extent, read_buffer, scratch};
use crate::prelude::*;

/// What `GL_ACCUM_RED_BITS` and its kin promise. The images hold floating-point numbers.
const ACCUMULATION_BITS: i32 = 16;

fn drawn_formats(gl: &Context) -> impl Iterator<Item = TexelFormat> {
    points::drawn_points(gl).into_iter().filter_map(|(_, point)| Some(points::info(gl, Side::Draw, point)?.format))
}

/// The format that describes the colour buffers: that of the first one drawn to, or else of the first there is.
fn color_format(gl: &Context) -> Option<TexelFormat> {
    let colors = Point::ALL.into_iter().filter(|point| point.plane() == Plane::Color);
    drawn_formats(gl).chain(colors.filter_map(|point| Some(points::info(gl, Side::Draw, point)?.format))).next()
}

/// Whether `GL_FIXED_ONLY` clamps: no colour buffer that is drawn to holds floating-point numbers.
pub fn is_fixed_point(gl: &Context) -> bool {
    gl.framebuffers.bound(Side::Draw) == 0 || drawn_formats(gl).all(|format| format.class() != Class::Float)
}

fn bits_at(gl: &Context, point: Point) -> Bits {
    points::info(gl, Side::Draw, point).map_or(Bits::default(), |info| info.format.bits())
}

pub fn stencil_bits(gl: &Context) -> u8 {
    bits_at(gl, Point::Stencil).stencil
}

/// The size of the draw framebuffer, and its samples: 1 without multisampling.
pub fn draw_size(gl: &Context) -> ([u32; 2], u32) {
    extent(gl, Side::Draw).map_or(([0; 2], 1), |extent| (extent.size, extent.samples.max(1)))
}

/// The value of a `glGet` name that depends on the bound framebuffers, or `None` for any other name.
pub fn get(gl: &Context, pname: GLenum) -> Option<i32> {
    let framebuffers = &gl.framebuffers;
    let is_indexed = points::is_indexed(gl, Side::Draw);
    let color = || color_format(gl).filter(|_| !is_indexed).map_or(Bits::default(), TexelFormat::bits);
    let with_gray = |channel: u8| i32::from(channel | color().luminance | color().intensity);
    let samples = || extent(gl, Side::Draw).map_or(0, |extent| extent.samples as i32);
    let any_drawn = |test: fn(Class) -> bool| drawn_formats(gl).any(|format| test(format.class())).into();
    Some(match pname {
        GL_RED_BITS => with_gray(color().red),
        GL_GREEN_BITS => with_gray(color().green),
        GL_BLUE_BITS => with_gray(color().blue),
        GL_ALPHA_BITS => (color().alpha | color().intensity).into(),
        GL_INDEX_BITS => 8 * i32::from(is_indexed),
        GL_DEPTH_BITS => bits_at(gl, Point::Depth).depth.into(),
        GL_STENCIL_BITS => stencil_bits(gl).into(),
        GL_ACCUM_RED_BITS..=GL_ACCUM_ALPHA_BITS => ACCUMULATION_BITS * i32::from(points::has_accumulation(gl)),
        GL_SAMPLES => samples(),
        GL_SAMPLE_BUFFERS => samples().min(1),
        GL_DOUBLEBUFFER => {
            (framebuffers.bound(Side::Draw) == 0 && points::info(gl, Side::Draw, Point::BACK).is_some()).into()
        }
        GL_STEREO | GL_AUX_BUFFERS => 0,
        GL_RGBA_MODE => (!is_indexed).into(),
        GL_INDEX_MODE => is_indexed.into(),
        GL_RGBA_FLOAT_MODE_ARB => any_drawn(|class| class == Class::Float),
        GL_RGBA_INTEGER_MODE_EXT => any_drawn(Class::is_integer),
        GL_FRAMEBUFFER_SRGB_CAPABLE_EXT => color_format(gl).is_some_and(|format| format.storage.is_srgb()).into(),
        GL_DRAW_FRAMEBUFFER_BINDING => framebuffers.bound(Side::Draw) as i32,
        GL_READ_FRAMEBUFFER_BINDING => framebuffers.bound(Side::Read) as i32,
        GL_RENDERBUFFER_BINDING => framebuffers.renderbuffer.as_ref().map_or(0, |bound| bound.name as i32),
        GL_DRAW_BUFFER => draw_buffers(gl)[0] as i32,
        GL_DRAW_BUFFER0..=GL_DRAW_BUFFER15 if pname - GL_DRAW_BUFFER0 < gl.caps.limits.draw_buffers => {
            draw_buffers(gl)[(pname - GL_DRAW_BUFFER0) as usize] as i32
        }
        GL_READ_BUFFER => read_buffer(gl) as i32,
        GL_IMPLEMENTATION_COLOR_READ_FORMAT => preferred_read_format(gl).0 as i32,
        GL_IMPLEMENTATION_COLOR_READ_TYPE => preferred_read_format(gl).1 as i32,
        _ => return None,
    })
}

/// `GL_RGBA_SIGNED_COMPONENTS_EXT`
pub fn signed_components(gl: &Context) -> [bool; 4] {
    let is_signed = |format: &TexelFormat| {
        matches!(format.class(), Class::Snorm | Class::Float | Class::Int) && format.internal.name != GL_R11F_G11F_B10F
    };
    let first = points::drawn_points(gl).into_iter().find(|&(buffer, _)| buffer == 0);
    let format = first.and_then(|(_, point)| points::info(gl, Side::Draw, point)).map(|info| info.format);
    let channels = format.filter(is_signed).map(|format| format.base().sampled());
    channels
        .map_or([false; 4], |all| all.map(|channel| !matches!(channel, formats::Channel::Zero | formats::Channel::One)))
}

/// The format and type of `glReadPixels` that lose nothing and need the least conversion.
fn preferred_read_format(gl: &Context) -> (GLenum, GLenum) {
    let info = points::read_point(gl, Plane::Color).and_then(|point| points::info(gl, Side::Read, point));
    let Some(format) = info.map(|info| info.format) else { return (GL_RGBA, GL_UNSIGNED_BYTE) };
    let types = match format.storage.class() {
        Class::Unorm | Class::Uint => [GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT],
        Class::Snorm | Class::Int => [GL_BYTE, GL_SHORT, GL_INT],
        Class::Float => [GL_HALF_FLOAT, GL_HALF_FLOAT, GL_FLOAT],
    };
    let layouts = match format.base() {
        BaseFormat::Red => [GL_RED, GL_RED_INTEGER],
        BaseFormat::Rg => [GL_RG, GL_RG_INTEGER],
        _ => [GL_RGBA, GL_RGBA_INTEGER],
    };
    let layout = layouts[usize::from(format.class().is_integer())];
    match format.storage.linear() {
        Storage::Bgra8Unorm => (GL_BGRA, GL_UNSIGNED_BYTE),
        Storage::R5G6B5Unorm => (GL_RGB, GL_UNSIGNED_SHORT_5_6_5),
        Storage::B10G11R11Float => (GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV),
        Storage::A2B10G10R10Unorm | Storage::A2B10G10R10Uint => (layout, GL_UNSIGNED_INT_2_10_10_10_REV),
        storage => (layout, types[usize::from(storage.color_bits()[0] / 16)]),
    }
}

/// The image that reading takes a plane from, or the error for a read that cannot be. It may be multisampled.
pub fn read_image(gl: &mut Context, plane: Plane) -> Result<AttachedImage> {
    let extent = extent(gl, Side::Read)?;
    let is_multisampled_object = extent.samples > 0 && gl.framebuffers.bound(Side::Read) != 0;
    require(!is_multisampled_object, invalid_operation("the read framebuffer is multisampled"))?;
    let image = match points::read_point(gl, plane) {
        Some(point) => points::image(gl, Side::Read, point)?,
        None => None,
    };
    let image = image.ok_or(invalid_operation("the read framebuffer has no such buffer"))?;
    Ok(if points::is_indexed(gl, Side::Read) { image } else { image.only_layer(0) })
}

/// [`read_image`] for a copy into a texture: single-sampled, and never colour indices.
pub fn read_source(gl: &mut Context, plane: Plane) -> Result<AttachedImage> {
    let image = read_image(gl, plane)?;
    let is_indexed = plane == Plane::Color && points::is_indexed(gl, Side::Read);
    require(!is_indexed, invalid_operation("the read buffer holds colour indices"))?;
    Ok(scratch::single_sampled(gl, &image, gpu::Rect::covering(image.size))?.0)
}
