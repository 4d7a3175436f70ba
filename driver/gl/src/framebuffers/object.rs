//! Framebuffer objects, and what is attached to them.

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::selection::Selection;
use super::{AttachedImage, ImageInfo, Point, Renderbuffer, Side};
use crate::objects::Label;
use crate::prelude::*;

use crate::textures::{Target, Texture};

pub struct Framebuffer {
    pub name: GLuint,
    pub label: Label,
    state: Mutex<FramebufferState>,
}

impl Framebuffer {
    pub fn new(name: GLuint) -> Self {
        let state =
            FramebufferState { attachments: Default::default(), selection: Selection::only(GL_COLOR_ATTACHMENT0) };
        Self { name, label: Label::default(), state: Mutex::new(state) }
    }

    pub fn lock(&self) -> MutexGuard<'_, FramebufferState> {
        self.state.lock()
    }
}

pub struct FramebufferState {
    /// In the order of [`Point::ALL`].
    attachments: [Option<Attachment>; Point::ALL.len()],
    pub(super) selection: Selection,
}

impl FramebufferState {
    pub fn attachment(&self, point: Point) -> Option<&Attachment> {
        self.attachments[point.index()].as_ref()
    }

    pub fn attach(&mut self, point: Point, attachment: Option<Attachment>) {
        self.attachments[point.index()] = attachment;
    }

    pub fn attachments(&self) -> impl Iterator<Item = (Point, &Attachment)> {
        Point::ALL.into_iter().filter_map(|point| Some((point, self.attachment(point)?)))
    }
}

#[derive(Clone)]
pub enum Attachment {
    Renderbuffer(Arc<Renderbuffer>),
    Texture(TextureAttachment),
}

#[derive(Clone)]
pub struct TextureAttachment {
    pub texture: Arc<Texture>,
    pub level: u32,
    pub face: u32,
    /// The layer or slice, or `None` for all of them, and all faces.
    pub layer: Option<u32>,
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Renderbuffer(a), Self::Renderbuffer(b)) => Arc::ptr_eq(a, b),
            (Self::Texture(a), Self::Texture(b)) => {
                Arc::ptr_eq(&a.texture, &b.texture) && (a.level, a.face, a.layer) == (b.level, b.face, b.layer)
            }
            _ => false,
        }
    }
}

impl Attachment {
    /// `None` if the object has no such image.
    pub fn info(&self) -> Option<ImageInfo> {
        match self {
            Self::Renderbuffer(renderbuffer) => renderbuffer.info(),
            Self::Texture(attachment) => attachment.info(),
        }
    }

    pub fn image(&self) -> Option<AttachedImage> {
        match self {
            Self::Renderbuffer(renderbuffer) => renderbuffer.image(),
            Self::Texture(attachment) => attachment.image(),
        }
    }
}

impl TextureAttachment {
    fn info(&self) -> Option<ImageInfo> {
        let level = self.texture.level(self.face, self.level)?;
        let (size, layers) = match (self.texture.target, level.size) {
            (Target::D1Array, [width, layers, _]) => ([width, 1], layers),
            (Target::Cube, [width, height, _]) if self.layer.is_none() => {
                ([width, height], if self.texture.is_cube_complete_at(self.level) { 6 } else { 0 })
            }
            (_, [width, height, layers]) => ([width, height], layers),
        };
        (self.layer.unwrap_or(0) < layers).then_some(ImageInfo {
            format: level.format,
            size,
            samples: level.samples,
            fixed_sample_locations: level.fixed_sample_locations,
            layers: self.layer.is_none().then_some(layers),
        })
    }

    fn image(&self) -> Option<AttachedImage> {
        let info = self.info()?;
        let place = self.texture.level(self.face, self.level)?.place()?.clone();
        Some(AttachedImage {
            image: place.image,
            mip: place.mip,
            layer: place.layer + self.layer.unwrap_or(0),
            layers: info.layers.unwrap_or(1),
            size: info.size,
            format: info.format,
        })
    }
}

/// A deleted object leaves the bound framebuffers. Others keep it alive.
fn detach_from_bound(gl: &mut Context, is_deleted: impl Fn(&Attachment) -> bool) {
    for side in [Side::Draw, Side::Read] {
        let Some(mut object) = gl.framebuffers.object(side) else { continue };
        let detached =
            object.attachments.iter_mut().filter_map(|slot| slot.take_if(|attached| is_deleted(attached))).count();
        drop(object);
        if detached > 0 {
            gl.touch(Dirty::FRAMEBUFFER);
        }
    }
}

pub fn texture_deleted(gl: &mut Context, texture: &Arc<Texture>) {
    detach_from_bound(gl, |attached| matches!(attached, Attachment::Texture(it) if Arc::ptr_eq(&it.texture, texture)));
}

pub fn renderbuffer_deleted(gl: &mut Context, renderbuffer: &Arc<Renderbuffer>) {
    detach_from_bound(gl, |attached| matches!(attached, Attachment::Renderbuffer(it) if Arc::ptr_eq(it, renderbuffer)));
    gl.framebuffers.renderbuffer.take_if(|bound| Arc::ptr_eq(bound, renderbuffer));
}
