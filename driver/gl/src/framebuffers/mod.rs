//! Where pixels are drawn and read: drawables, framebuffer objects and renderbuffers.
//!
//! [`points`] hides the difference between a drawable and a framebuffer object. Clears, blits, reads and draws all ask
//! it what is attached, and get an [`AttachedImage`].

pub mod blit;
pub mod clear;
mod completeness;
mod image;
mod object;
pub mod points;
mod present;
pub mod quad;
mod query;
mod renderbuffer;
pub mod scratch;
mod stretch;
mod surface;
mod target;

use std::sync::Arc;

pub use completeness::{Extent, extent, status};
pub use image::{AttachedImage, ImageInfo};
pub use object::{Attachment, Framebuffer, TextureAttachment, renderbuffer_deleted, texture_deleted};
pub use points::{Point, Side};
pub use present::{Window, flush_front, viewport_changed};
pub use query::{get, is_fixed_point, read_image, read_source, signed_components};
pub use renderbuffer::Renderbuffer;
pub use stretch::{Placement, Stretch};
pub(crate) use surface::internal;
pub use surface::{ColorStorage, Surface, SurfaceBuffer, SurfaceFormat};
pub(crate) use target::DrawImages;
pub use target::{ColorTarget, DrawTarget, draw_target, scissored};

use crate::objects::Names;
use crate::prelude::*;

/// A context's framebuffers and their bindings.
#[derive(Default)]
pub struct Framebuffers {
    pub objects: Names<Framebuffer>,
    pub renderbuffer: Option<Arc<Renderbuffer>>,
    /// By [`Side`]. 0 is the drawable.
    bound: [GLuint; 2],
    /// By [`Side`].
    surfaces: [Option<surface::Binding>; 2],
    /// The front buffer may hold pixels that the window does not show yet.
    front_is_drawn: bool,
    programs: quad::Programs,
    scratch: scratch::Pool,
}

impl Framebuffers {
    pub fn bound(&self, side: Side) -> GLuint {
        self.bound[side as usize]
    }

    /// The bound framebuffer object, or `None` for the drawable.
    pub fn object(&self, side: Side) -> Option<&Framebuffer> {
        Some(self.bound(side)).filter(|&name| name != 0).and_then(|name| self.objects.get(name))
    }

    pub fn object_mut(&mut self, side: Side) -> Option<&mut Framebuffer> {
        self.objects.get_mut(self.bound(side))
    }

    /// The drawable, whether or not a framebuffer object hides it.
    pub fn surface(&self, side: Side) -> Option<&Arc<Surface>> {
        self.surfaces[side as usize].as_ref().map(surface::Binding::surface)
    }
}

/// Binds an existing framebuffer object, or with 0 the drawable.
pub fn bind(gl: &mut Context, side: Side, name: GLuint) {
    if std::mem::replace(&mut gl.framebuffers.bound[side as usize], name) != name && side == Side::Draw {
        gl.touch(Dirty::FRAMEBUFFER);
    }
}

impl Context {
    /// Sets the drawables that stand behind framebuffer 0. The caller flushes first, if it should.
    pub fn bind_surfaces(&mut self, draw: Option<Arc<Surface>>, read: Option<Arc<Surface>>) {
        if let Some(draw) = &draw {
            let [width, height] = draw.refresh_size();
            self.adopt_drawable_size(width, height);
        }
        if let Some(read) = read.as_ref().filter(|read| !draw.as_ref().is_some_and(|draw| Arc::ptr_eq(draw, read))) {
            read.refresh_size();
        }
        self.framebuffers.surfaces = [draw, read].map(|surface| Some(surface::Binding::new(surface?, &self.share)));
        self.framebuffers.front_is_drawn = false;
        self.touch(Dirty::FRAMEBUFFER);
    }
}
