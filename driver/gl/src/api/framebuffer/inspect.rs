//! Questions about attachments and samples.

use super::{attachment_points, side};
use crate::framebuffers::{self, Attachment, ImageInfo, Point, Side, TextureAttachment, points};
use crate::prelude::*;
use crate::textures::{Target, component_type};

const NOT_A_PARAMETER: GlError = invalid_enum("pname is not a parameter of this attachment");

/// `glGetFramebufferAttachmentParameteriv`
pub fn get_attachment_parameter(
    gl: &mut Context,
    target: GLenum,
    attachment: GLenum,
    pname: GLenum,
    params: Out<GLint>,
) -> Result<()> {
    let side = side(target)?;
    let value = match gl.framebuffers.object(side) {
        Some(object) => {
            let points = attachment_points(gl, attachment)?;
            let attached = object.attachment(points[0]);
            if let Some(&second) = points.get(1) {
                require(attached == object.attachment(second), invalid_operation("depth and stencil differ"))?;
                let is_type = pname == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
                require(!is_type, invalid_operation("depth and stencil have no one component type"))?;
            }
            attached.map_or_else(|| absent_parameter(pname), |attached| object_parameter(attached, points[0], pname))?
        }
        None => drawable_parameter(gl, side, attachment, pname)?,
    };
    params.set(value as GLint);
    Ok(())
}

fn absent_parameter(pname: GLenum) -> Result<u32> {
    match pname {
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => Ok(GL_NONE),
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE
        | GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL..=GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER
        | GL_FRAMEBUFFER_ATTACHMENT_LAYERED => Err(invalid_operation("nothing is attached there")),
        _ => Err(NOT_A_PARAMETER),
    }
}

fn drawable_parameter(gl: &Context, side: Side, attachment: GLenum, pname: GLenum) -> Result<u32> {
    let point = match attachment {
        GL_FRONT_LEFT | GL_FRONT => Some(Point::FRONT),
        GL_BACK_LEFT | GL_BACK => Some(Point::BACK),
        GL_FRONT_RIGHT | GL_BACK_RIGHT => None,
        GL_DEPTH => Some(Point::Depth),
        GL_STENCIL => Some(Point::Stencil),
        _ => return Err(invalid_enum("attachment is not a buffer of the drawable")),
    };
    match point.and_then(|point| Some((point, points::info(gl, side, point)?))) {
        None => absent_parameter(pname),
        Some(_) if pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(GL_FRAMEBUFFER_DEFAULT),
        Some((point, info)) => image_parameter(Some(info), point, pname),
    }
}

fn object_parameter(attached: &Attachment, point: Point, pname: GLenum) -> Result<u32> {
    let own = match attached {
        Attachment::Texture(attached) => texture_parameter(attached, pname),
        Attachment::Renderbuffer(_) if pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Some(GL_RENDERBUFFER),
        Attachment::Renderbuffer(renderbuffer) => {
            (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME).then_some(renderbuffer.name)
        }
    };
    own.map_or_else(|| image_parameter(attached.info(), point, pname), Ok)
}

fn texture_parameter(attached: &TextureAttachment, pname: GLenum) -> Option<u32> {
    let is_cube = attached.texture.target == Target::Cube;
    Some(match pname {
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => GL_TEXTURE,
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => attached.texture.name,
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => attached.level,
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE if is_cube => GL_TEXTURE_CUBE_MAP_POSITIVE_X + attached.face,
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => GL_NONE,
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => attached.layer.unwrap_or(0),
        GL_FRAMEBUFFER_ATTACHMENT_LAYERED => attached.layer.is_none().into(),
        _ => return None,
    })
}

fn image_parameter(info: Option<ImageInfo>, point: Point, pname: GLenum) -> Result<u32> {
    let format = info.map(|info| info.format);
    let bits = format.map(|format| format.bits()).unwrap_or_default();
    Ok(match pname {
        GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE => bits.red.into(),
        GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE => bits.green.into(),
        GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE => bits.blue.into(),
        GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE => bits.alpha.into(),
        GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE => bits.depth.into(),
        GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => bits.stencil.into(),
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if format.is_some_and(|format| format.storage.is_srgb()) => GL_SRGB,
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => GL_LINEAR,
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match format.map(|format| format.class()) {
            None => GL_NONE,
            Some(_) if point == Point::Stencil => GL_INDEX,
            Some(class) => component_type(class),
        },
        _ => return Err(NOT_A_PARAMETER),
    })
}

/// Vulkan's standard sample locations in sixteenths of a pixel, with x in the high digit.
fn sample_locations(samples: u32) -> &'static [u8] {
    match samples {
        0 => &[],
        1 => &[0x88],
        2 => &[0xCC, 0x44],
        4 => &[0x62, 0xE6, 0x2A, 0xAE],
        8 => &[0x95, 0x7B, 0xD9, 0x53, 0x3D, 0x17, 0xBF, 0xF1],
        _ => &[0x99, 0x75, 0x5A, 0xC7, 0x36, 0xAD, 0xDB, 0xB3, 0x6E, 0x81, 0x42, 0x2C, 0x08, 0xF4, 0xEF, 0x10],
    }
}

/// `glGetMultisamplefv`
pub fn get_multisample(gl: &mut Context, pname: GLenum, index: GLuint, val: Out<f32>) -> Result<()> {
    require(pname == GL_SAMPLE_POSITION, invalid_enum("pname is not GL_SAMPLE_POSITION"))?;
    let samples = framebuffers::extent(gl, Side::Draw).map_or(0, |extent| extent.samples);
    let location = sample_locations(samples).get(index as usize).ok_or(invalid_value("there is no such sample"))?;
    val.write(&[location >> 4, location & 0xF].map(|sixteenths| f32::from(sixteenths) / 16.0));
    Ok(())
}
