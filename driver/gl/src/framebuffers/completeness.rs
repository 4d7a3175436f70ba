//! Whether a framebuffer can be used.

use super::points::{self, Point, Side};
use super::surface::device_size;
use super::{Attachment, FramebufferState, ImageInfo};
use crate::caps::Ext;
use crate::prelude::*;
use crate::textures::gpu_format;

/// What all the images of a complete framebuffer have in common.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub size: [u32; 2],
    /// 1 unless the attachments are layered.
    pub layers: u32,
    /// As GL counts them: 0 without multisampling.
    pub samples: u32,
}

/// A status of `glCheckFramebufferStatus`, and its cause.
struct Fault(GLenum, &'static str);

fn demand(condition: bool, status: GLenum, cause: &'static str) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(Fault(status, cause)) }
}

pub fn status(gl: &Context, side: Side) -> GLenum {
    check(gl, side).map_or_else(|Fault(status, _)| status, |_| GL_FRAMEBUFFER_COMPLETE)
}

/// `GL_INVALID_FRAMEBUFFER_OPERATION` if the framebuffer is incomplete.
pub fn extent(gl: &Context, side: Side) -> Result<Extent> {
    check(gl, side).map_err(|Fault(_, cause)| invalid_framebuffer(cause))
}

fn check(gl: &Context, side: Side) -> Result<Extent, Fault> {
    if let Some(object) = gl.framebuffers.object(side) {
        return check_object(gl, &object);
    }
    let surface = gl.framebuffers.surface(side).ok_or(Fault(GL_FRAMEBUFFER_UNDEFINED, "there is no drawable"))?;
    Ok(Extent { size: device_size(&gl.device, surface.size()), layers: 1, samples: surface.format().samples.into() })
}

fn check_attachment(gl: &Context, point: Point, attachment: &Attachment) -> Result<ImageInfo, Fault> {
    const STATUS: GLenum = GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    let info = attachment.info().filter(|info| !info.size.contains(&0));
    let info = info.ok_or(Fault(STATUS, "an attached image is missing or empty"))?;
    let (internal, base) = (info.format.internal, info.format.base());
    let is_renderable =
        !internal.is_compressed() && internal.name != GL_RGB9_E5 && !(base.is_legacy() && gl.caps.is_core());
    demand(is_renderable, STATUS, "an attached image has a format that cannot be drawn to")?;
    demand(base.planes().contains(&point.plane()), STATUS, "an attached image's format does not suit its place")?;
    Ok(info)
}

fn check_object(gl: &Context, object: &FramebufferState) -> Result<Extent, Fault> {
    let mut infos = arrayvec::ArrayVec::<ImageInfo, { Point::ALL.len() }>::new();
    for (point, attachment) in object.attachments() {
        infos.push(check_attachment(gl, point, attachment)?);
    }
    let first = infos.first().ok_or(Fault(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached"))?;
    if !gl.caps.has(Ext::ARB_ES2_compatibility) {
        let is_usable = |&name: &GLenum| {
            points::color_attachment_index(name)
                .is_none_or(|index| object.attachment(Point::Color(index as u8)).is_some())
        };
        let can_draw = object.selection.draw.iter().all(is_usable);
        demand(can_draw, GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER, "a draw buffer has no attachment")?;
        demand(
            is_usable(&object.selection.read),
            GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER,
            "the read buffer has no attachment",
        )?;
    }

    let sampling = |info: &ImageInfo| (info.samples, info.samples == 0 || info.fixed_sample_locations);
    let is_sampled_alike = infos.iter().all(|info| sampling(info) == sampling(first));
    demand(is_sampled_alike, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "the attachments differ in their samples")?;

    let mut color_targets = object.attachments().filter_map(|attached| match attached {
        (Point::Color(_), Attachment::Texture(attachment)) => Some(attachment.texture.target),
        _ => None,
    });
    let first_target = color_targets.next();
    let is_layered_alike = infos.iter().all(|info| info.layers.is_some() == first.layers.is_some())
        && (first.layers.is_none() || color_targets.all(|target| Some(target) == first_target));
    demand(is_layered_alike, GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "the attachments are not layered alike")?;

    let can_render = |info: &ImageInfo| {
        gl.device.format_features(gpu_format(info.format.storage)).contains(gpu::FormatFeatures::RENDER)
    };
    demand(infos.iter().all(can_render), GL_FRAMEBUFFER_UNSUPPORTED, "the device cannot draw to an attached format")?;
    if let (Some(depth), Some(stencil)) = (object.attachment(Point::Depth), object.attachment(Point::Stencil)) {
        demand(depth == stencil, GL_FRAMEBUFFER_UNSUPPORTED, "depth and stencil must be one image")?;
    }

    let least = |length: fn(&ImageInfo) -> u32| infos.iter().map(length).min().unwrap_or(1);
    let (size, layers) =
        ([least(|info| info.size[0]), least(|info| info.size[1])], least(|info| info.layers.unwrap_or(1)));
    // A texture may be larger than any framebuffer.
    let fits = gl.device.info().limits.allow_framebuffer(size, layers);
    demand(fits, GL_FRAMEBUFFER_UNSUPPORTED, "the device cannot draw to images so large")?;
    Ok(Extent { size, layers, samples: first.samples })
}
