//! What the bound framebuffers hold at each attachment point, be they objects or drawables.

use arrayvec::ArrayVec;
use formats::Plane;

use super::surface::{Slot, device_size};
use super::{AttachedImage, ImageInfo, SurfaceBuffer, draw_buffers, present, read_buffer};
use crate::prelude::*;
use crate::state::DRAW_BUFFERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Draw,
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Color(u8),
    Depth,
    Stencil,
}

impl Point {
    /// A drawable's colour buffers.
    pub const FRONT: Self = Self::Color(0);
    pub const BACK: Self = Self::Color(1);

    pub const ALL: [Self; DRAW_BUFFERS + 2] = {
        let mut all = [Self::Stencil; DRAW_BUFFERS + 2];
        let mut index = 0;
        while index < DRAW_BUFFERS {
            all[index] = Self::Color(index as u8);
            index += 1;
        }
        all[DRAW_BUFFERS] = Self::Depth;
        all
    };

    pub(super) fn index(self) -> usize {
        match self {
            Self::Color(index) => index.into(),
            Self::Depth => DRAW_BUFFERS,
            Self::Stencil => DRAW_BUFFERS + 1,
        }
    }

    pub fn plane(self) -> Plane {
        match self {
            Self::Color(_) => Plane::Color,
            Self::Depth => Plane::Depth,
            Self::Stencil => Plane::Stencil,
        }
    }
}

/// The `i` of `GL_COLOR_ATTACHMENTi`, which may be beyond the limit.
pub fn color_attachment_index(name: GLenum) -> Option<u32> {
    name.checked_sub(GL_COLOR_ATTACHMENT0).filter(|&index| index < 32)
}

/// The points that a valid argument of `glDrawBuffer` stands for. Reading takes the first.
fn named_points(name: GLenum) -> &'static [Point] {
    static ALL: [Point; Point::ALL.len()] = Point::ALL;
    match name {
        GL_FRONT | GL_FRONT_LEFT => &[Point::FRONT],
        GL_BACK | GL_BACK_LEFT => &[Point::BACK],
        GL_LEFT | GL_FRONT_AND_BACK => &[Point::FRONT, Point::BACK],
        _ => color_attachment_index(name)
            .and_then(|index| ALL[..DRAW_BUFFERS].chunks(1).nth(index as usize))
            .unwrap_or(&[]),
    }
}

/// Each colour point that is drawn to, after the index of its draw buffer. Nothing need be attached there.
pub fn drawn_points(gl: &Context) -> ArrayVec<(u8, Point), DRAW_BUFFERS> {
    let points = |(index, name)| named_points(name).iter().map(move |&point| (index, point));
    (0..).zip(draw_buffers(gl)).flat_map(points).take(DRAW_BUFFERS).collect()
}

/// Where reading takes a plane from.
pub fn read_point(gl: &Context, plane: Plane) -> Option<Point> {
    match plane {
        Plane::Color => named_points(read_buffer(gl)).first().copied(),
        Plane::Depth => Some(Point::Depth),
        Plane::Stencil => Some(Point::Stencil),
    }
}

/// Whether the colour buffers hold indices.
pub fn is_indexed(gl: &Context, side: Side) -> bool {
    gl.framebuffers.bound(side) == 0 && gl.options.format.is_indexed()
}

fn surface_slot(point: Point) -> Option<Slot> {
    match point {
        Point::FRONT => Some(Slot::Front),
        Point::BACK => Some(Slot::Back),
        Point::Color(_) => None,
        Point::Depth | Point::Stencil => Some(Slot::DepthStencil),
    }
}

pub fn info(gl: &Context, side: Side, point: Point) -> Option<ImageInfo> {
    if let Some(object) = gl.framebuffers.object(side) {
        return object.attachment(point)?.info();
    }
    let surface = gl.framebuffers.surface(side)?;
    let format = surface.slot_format(&gl.device, surface_slot(point)?)?;
    format.base().planes().contains(&point.plane()).then(|| ImageInfo {
        format,
        size: device_size(&gl.device, surface.size()),
        samples: surface.format().samples.into(),
        fixed_sample_locations: true,
        layers: None,
    })
}

/// The image at a point of a complete framebuffer.
pub fn image(gl: &mut Context, side: Side, point: Point) -> Result<Option<AttachedImage>> {
    if let Some(object) = gl.framebuffers.object(side) {
        return Ok(object.attachment(point).and_then(|attachment| attachment.image()));
    }
    let Some(surface) = gl.framebuffers.surface(side).cloned() else { return Ok(None) };
    let image = match point {
        Point::FRONT => {
            gl.framebuffers.front_is_drawn |= side == Side::Draw;
            present::color_image(gl, &surface, SurfaceBuffer::Front)?
        }
        Point::BACK => present::color_image(gl, &surface, SurfaceBuffer::Back)?,
        Point::Color(_) => None,
        Point::Depth | Point::Stencil => surface.image(gl, Slot::DepthStencil)?,
    };
    Ok(image.filter(|image| image.format.base().planes().contains(&point.plane())))
}

/// Whether the framebuffer that is drawn to has an accumulation buffer.
pub fn has_accumulation(gl: &Context) -> bool {
    gl.framebuffers.drawn_surface().is_some_and(|surface| surface.format().accumulation)
}

pub fn accumulation_image(gl: &mut Context) -> Result<Option<AttachedImage>> {
    match gl.framebuffers.drawn_surface().cloned() {
        Some(surface) => surface.image(gl, Slot::Accumulation),
        None => Ok(None),
    }
}
