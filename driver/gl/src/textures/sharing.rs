//! EGL's images: one level, face or slice of a device image that several textures and renderbuffers use as theirs.
//!
//! These siblings may be in any share groups. Each keeps the image until it is given new storage.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::storage::{gather, is_gathered};
use super::{Completeness, Level, Place, Target, Texture, TextureData};
use crate::framebuffers::AttachedImage;
use crate::prelude::*;

#[derive(Debug)]
pub struct SharedImage {
    /// It has one layer, and a place.
    level: Level,
}

/// How a level's or a renderbuffer's texels take part in sharing.
#[derive(Clone, Debug, Default)]
pub enum Sharing {
    #[default]
    Private,
    /// An image was made of them. The link is dead once nothing else has it, and for other levels of that device image.
    Lent(Weak<SharedImage>),
    /// The link keeps the lender a sibling.
    Borrowed(Arc<SharedImage>),
}

impl Sharing {
    pub fn is_sibling(&self) -> bool {
        match self {
            Self::Private => false,
            Self::Lent(image) => image.strong_count() > 0,
            Self::Borrowed(_) => true,
        }
    }
}

impl PartialEq for Sharing {
    fn eq(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

#[derive(Clone, Copy)]
pub enum ImageSource {
    /// `target` is a cube's face, `GL_TEXTURE_2D` or `GL_TEXTURE_3D`.
    Texture {
        name: GLuint,
        target: GLenum,
        level: u32,
        slice: u32,
    },
    Renderbuffer {
        name: GLuint,
    },
}

pub enum PublishError {
    Unsuitable(&'static str),
    NoSuchLevel,
    AlreadyShared,
    Failed(GlError),
}

/// While it lives, every context finds the image by its handle.
pub struct PublishedImage(usize);

static PUBLISHED: Mutex<BTreeMap<usize, Arc<SharedImage>>> = Mutex::new(BTreeMap::new());

impl PublishedImage {
    pub fn new(gl: &mut Context, source: ImageSource, handle: usize) -> Result<Self, PublishError> {
        let image = match source {
            ImageSource::Texture { name, target, level, slice } => lend_texture(gl, name, target, level, slice)?,
            ImageSource::Renderbuffer { name } => lend_renderbuffer(gl, name)?,
        };
        // Contexts that take the image must find what has been drawn into it.
        gl.flush().map_err(PublishError::Failed)?;
        PUBLISHED.lock().insert(handle, image);
        Ok(Self(handle))
    }
}

impl Drop for PublishedImage {
    fn drop(&mut self) {
        let image = PUBLISHED.lock().remove(&self.0);
        drop(image);
    }
}

fn lend_renderbuffer(gl: &Context, name: GLuint) -> Result<Arc<SharedImage>, PublishError> {
    let renderbuffer = gl.share.renderbuffers.lock().get(name).cloned();
    let renderbuffer = renderbuffer.ok_or(PublishError::Unsuitable("there is no such renderbuffer"))?;
    let image = renderbuffer.image().filter(|image| image.samples() == 1);
    let AttachedImage { image, mip, layer, size: [width, height], format, .. } =
        image.ok_or(PublishError::Unsuitable("the renderbuffer is empty or multisampled"))?;
    let mut sharing = renderbuffer.sharing.lock();
    if sharing.is_sibling() {
        return Err(PublishError::AlreadyShared);
    }
    let level = Level { place: Some(Place::new(image, mip, layer, format)), ..Level::new([width, height, 1], format) };
    let shared = Arc::new(SharedImage { level });
    *sharing = Sharing::Lent(Arc::downgrade(&shared));
    Ok(shared)
}

fn lend_texture(
    gl: &mut Context,
    name: GLuint,
    target: GLenum,
    number: u32,
    slice: u32,
) -> Result<Arc<SharedImage>, PublishError> {
    let (texture, (_, face)) = super::find(gl, name)
        .zip(Target::from_image_gl(target))
        .filter(|(texture, (target, _))| texture.target == *target)
        .ok_or(PublishError::Unsuitable("there is no such texture of this target"))?;
    texture.edit(gl, |gl, data| {
        check_lendable(data, face, number, slice)?;
        // Sampling would do this later, and so move the level away from its siblings.
        let levels = if data.completeness() == Completeness::Mipmap { data.mipmap_levels() } else { number..=number };
        if !is_gathered(data, levels.clone()) {
            gather(gl, data, levels).map_err(PublishError::Failed)?;
        }
        let mut level = data.level(face, number).cloned().ok_or(PublishError::NoSuchLevel)?;
        let place = level.place.as_mut().ok_or(PublishError::NoSuchLevel)?;
        let device_image = place.image.clone();
        (place.layer, place.sharing) = (place.layer + slice, Sharing::Private);
        (level.size[2], level.border) = (1, 0);
        let shared = Arc::new(SharedImage { level });
        for (other, place) in data.places_mut().filter(|(_, place)| place.image == device_image) {
            if other == (face, number) {
                place.sharing = Sharing::Lent(Arc::downgrade(&shared));
            } else if place.sharing == Sharing::Private {
                place.sharing = Sharing::Lent(Weak::new());
            }
        }
        Ok(shared)
    })
}

fn check_lendable(data: &TextureData, face: u32, number: u32, slice: u32) -> Result<(), PublishError> {
    let is_complete = data.is_complete_for_copy();
    let has_only_level_0 = data.levels().all(|(number, level)| number == 0 || level.is_empty())
        && (0..data.target.faces()).all(|face| data.level(face, 0).is_some_and(|level| !level.is_empty()));
    if !(is_complete || (number == 0 && has_only_level_0)) {
        return Err(PublishError::Unsuitable("the texture is incomplete"));
    }
    let level = data.level(face, number).filter(|level| !level.is_empty()).ok_or(PublishError::NoSuchLevel)?;
    if slice >= level.size[2] {
        return Err(PublishError::Unsuitable("the level has no such slice"));
    }
    // One image of a 3D level leaves its other slices free.
    let is_taken = |place: &Place| data.target != Target::D3 && place.sharing.is_sibling();
    if level.place().is_some_and(is_taken) { Err(PublishError::AlreadyShared) } else { Ok(()) }
}

impl SharedImage {
    pub fn find(gl: &Context, handle: usize) -> Result<Arc<Self>> {
        let image = PUBLISHED.lock().get(&handle).cloned().ok_or(invalid_value("image is not an EGLImage"))?;
        require(image.place().image.is_on(&gl.device), invalid_operation("the image is on a device that was lost"))?;
        Ok(image)
    }

    fn place(&self) -> &Place {
        self.level.place().expect("only levels with texels are shared")
    }

    /// Makes the image the only level of a 2D texture.
    pub fn lend_to(self: &Arc<Self>, gl: &mut Context, texture: &Texture) -> Result<()> {
        // Vulkan can draw to a slice, but cannot sample it as a 2D image.
        let is_slice = self.place().image.desc().kind == gpu::ImageKind::D3;
        require(!is_slice, invalid_operation("a slice of a 3D texture can only become a renderbuffer"))?;
        let place = Place { sharing: Sharing::Borrowed(self.clone()), ..self.place().clone() };
        texture.edit(gl, |_, data| {
            data.clear_levels();
            data.set_level(0, 0, Some(Level { place: Some(place), ..self.level }));
        });
        Ok(())
    }

    pub fn as_attachment(&self) -> AttachedImage {
        let (Place { image, mip, layer, .. }, [width, height, _]) = (self.place().clone(), self.level.size);
        AttachedImage { image, mip, layer, layers: 1, size: [width, height], format: self.level.format }
    }
}
