//! The checks that commands on texture images have in common.

use std::sync::Arc;

use formats::{BaseFormat, ClientFormat, InternalFormat, PixelKind, Plane, TexelFormat};

use super::layers::Layers;
use crate::prelude::*;
use crate::textures::{self, Area, Level, Target, Texture};

/// The most memory that one level may take. Proxies answer by it too.
const LARGEST_LEVEL_BYTES: usize = 1 << 30;

/// The level of a texture, or of a proxy, that a command names.
pub struct Slot {
    pub texture: Arc<Texture>,
    pub face: u32,
    pub number: u32,
    pub is_proxy: bool,
    /// A named cube: all its faces, as layers.
    pub spans_faces: bool,
}

impl Slot {
    /// A level of a bound texture or a proxy, whose target passes `accepts`.
    pub fn or_proxy(gl: &Context, target: GLenum, level: GLint, accepts: impl Fn(Target) -> bool) -> Result<Self> {
        let proxy = Target::from_proxy_gl(target);
        let (target, face) = proxy
            .map(|target| (target, 0))
            .or(Target::from_image_gl(target))
            .filter(|&(target, _)| target.is_supported(&gl.caps) && accepts(target))
            .ok_or(WRONG_TARGET)?;
        let texture = if proxy.is_some() { gl.textures.proxy(target).clone() } else { textures::bound(gl, target) };
        Ok(Self {
            texture,
            face,
            number: level_number(gl, target, level)?,
            is_proxy: proxy.is_some(),
            spans_faces: false,
        })
    }

    pub fn new(gl: &Context, target: GLenum, level: GLint, accepts: impl Fn(Target) -> bool) -> Result<Self> {
        require(Target::from_proxy_gl(target).is_none(), WRONG_TARGET)?;
        Self::or_proxy(gl, target, level, accepts)
    }

    pub fn named(gl: &Context, name: GLuint, level: GLint, accepts: impl Fn(Target) -> bool) -> Result<Self> {
        let texture = named_texture(gl, name, accepts)?;
        let number = level_number(gl, texture.target, level)?;
        Ok(Self { spans_faces: texture.target == Target::Cube, texture, face: 0, number, is_proxy: false })
    }

    /// The number of sizes that describe its pixels.
    pub fn dimensions(&self) -> u32 {
        self.target().dimensions() + u32::from(self.spans_faces)
    }

    pub fn target(&self) -> Target {
        self.texture.target
    }

    pub fn level(&self) -> Option<Level> {
        self.texture.level(self.face, self.number)
    }

    pub fn defined_level(&self) -> Result<Level> {
        self.level().ok_or(UNDEFINED_LEVEL)
    }

    /// The level on each face that the slot spans.
    pub fn layers(&self) -> Result<Layers> {
        let undefined =
            if self.level().is_some() { invalid_operation("the cube's faces do not match") } else { UNDEFINED_LEVEL };
        Layers::of_faces(&self.texture, self.faces(), self.number).ok_or(undefined)
    }

    fn faces(&self) -> std::ops::Range<u32> {
        if self.spans_faces { 0..6 } else { self.face..self.face + 1 }
    }

    pub fn require_mutable(&self) -> Result<()> {
        require(self.texture.lock().immutable_levels.is_none(), invalid_operation("the texture is immutable"))
    }

    /// Answers a proxy. Returns whether a real texture should go on to define the level.
    pub fn admit(&self, gl: &Context, level: &Level) -> Result<bool> {
        let capacity = require_capacity(gl, self.target(), self.number, level);
        if self.is_proxy {
            let fits = capacity.is_ok() && textures::has_room_for(gl, self.target(), level);
            self.texture.lock().set_level(0, self.number, fits.then(|| level.clone()));
            return Ok(false);
        }
        self.require_mutable()?;
        capacity.map(|()| true)
    }

    pub fn define(&self, gl: &mut Context, level: Level, fill: impl textures::Fill) -> Result<()> {
        textures::define_level(gl, &self.texture, self.face, self.number, level, fill)
    }

    pub fn written(&self, gl: &mut Context) -> Result<()> {
        self.faces().try_for_each(|face| textures::level_written(gl, &self.texture, face, self.number))
    }
}

pub const WRONG_TARGET: GlError = invalid_enum("target is not one that this command takes");
pub const UNDEFINED_LEVEL: GlError = invalid_operation("the level has not been defined");
pub const UNKNOWN_TEXTURE: GlError = invalid_value("no texture has this name");

/// Whether a target's images can be given or read as pixels.
pub fn has_pixels(target: Target) -> bool {
    target != Target::Buffer && !target.is_multisample()
}

/// Accepts the targets of `glTexImage1D`, `2D` or `3D`.
pub fn of_dimensions(dimensions: u32) -> impl Fn(Target) -> bool {
    move |target| has_pixels(target) && target.dimensions() == dimensions
}

/// The texture bound to a target as `glBindTexture` names it.
pub fn bound_texture(gl: &Context, target: GLenum, accepts: impl Fn(Target) -> bool) -> Result<Arc<Texture>> {
    let target = Target::from_gl(target).filter(|&target| target.is_supported(&gl.caps) && accepts(target));
    Ok(textures::bound(gl, target.ok_or(WRONG_TARGET)?))
}

pub fn named_texture(gl: &Context, name: GLuint, accepts: impl Fn(Target) -> bool) -> Result<Arc<Texture>> {
    let texture = textures::find(gl, name).ok_or(invalid_operation(UNKNOWN_TEXTURE.cause))?;
    require(accepts(texture.target), invalid_operation("the texture's target is not one that this command takes"))?;
    Ok(texture)
}

pub fn level_number(gl: &Context, target: Target, level: GLint) -> Result<u32> {
    let number = u32::try_from(level).ok().filter(|&level| level < target.max_levels(&gl.caps));
    number.ok_or(invalid_value("level is out of range"))
}

pub fn sizes(size: [GLsizei; 3]) -> Result<[u32; 3]> {
    require(size.iter().all(|&side| side >= 0), invalid_value("a size is negative"))?;
    Ok(size.map(|side| side as u32))
}

/// The storage for an internal format in a texture of this target.
pub fn texel_format(gl: &Context, target: Target, internal: &'static InternalFormat) -> Result<TexelFormat> {
    if internal.is_compressed() {
        require(target != Target::D3, invalid_operation("a 3D texture cannot be compressed"))?;
        let is_allowed = matches!(target, Target::D2 | Target::Cube | Target::D2Array);
        require(is_allowed, invalid_enum("a texture of this target cannot be compressed"))?;
    }
    require(internal.base.is_color() || target != Target::D3, invalid_operation("a 3D texture cannot hold depth"))?;
    let format = textures::choose_format(&gl.device, internal, target.is_multisample());
    format.ok_or(invalid_operation("the device cannot store this format in such a texture"))
}

/// An internal format that a texture without multisampling can have.
pub fn texture_format(gl: &Context, name: GLenum) -> Option<&'static InternalFormat> {
    textures::internal_format(&gl.caps, name).filter(|format| format.base != BaseFormat::Stencil)
}

/// The level that a size and a border describe. Whether it is too large is [`Slot::admit`]'s question.
pub fn new_level(
    gl: &Context,
    target: Target,
    format: TexelFormat,
    size: [GLsizei; 3],
    border: GLint,
) -> Result<Level> {
    let widest = GLint::from(!gl.caps.is_core() && target != Target::Rectangle);
    require((0..=widest).contains(&border), invalid_value("the texture cannot have this border"))?;
    require(border == 0 || !format.storage.is_compressed(), invalid_operation("a compressed texture has no border"))?;
    let borders = target.borders(border as u32);
    let size = sizes(std::array::from_fn(|axis| size[axis].saturating_sub_unsigned(2 * borders[axis])))?;
    let mut level = Level::new(size, format);
    level.border = border as u32;
    Ok(level)
}

pub fn require_capacity(gl: &Context, target: Target, number: u32, level: &Level) -> Result<()> {
    let largest = target.minify(target.max_size(&gl.caps), number);
    require((0..3).all(|axis| level.size[axis] <= largest[axis]), invalid_value("the texture is too large"))?;
    require(target != Target::Cube || level.size[0] == level.size[1], invalid_value("a cube's faces must be square"))?;
    let storage = level.format.storage;
    let bytes: usize = storage.planes().iter().map(|&plane| storage.image_bytes(plane, level.size)).sum();
    let fits = bytes.saturating_mul((target.faces() * level.samples.max(1)) as usize) <= LARGEST_LEVEL_BYTES;
    require(fits, out_of_memory("the texture needs too much memory"))
}

/// Checks that a box lies in a level or its border, and on whole blocks. Leaving it raises `code`.
pub fn require_inside(target: Target, level: &Level, offset: [GLint; 3], size: [u32; 3], code: GLenum) -> Result<()> {
    let borders = target.borders(level.border).map(i64::from);
    let end = |axis: usize| i64::from(offset[axis]) + i64::from(size[axis]);
    let is_inside = |axis: usize| {
        i64::from(offset[axis]) >= -borders[axis] && end(axis) <= i64::from(level.size[axis]) + borders[axis]
    };
    require((0..3).all(is_inside), GlError { code, cause: "the region lies outside the image" })?;
    let is_aligned = |axis: usize| {
        offset[axis] % 4 == 0 && (size[axis].is_multiple_of(4) || end(axis) == i64::from(level.size[axis]))
    };
    require(
        !level.format.storage.is_compressed() || (0..2).all(is_aligned),
        invalid_operation("the region splits compressed blocks"),
    )
}

/// Checks that pixels of this kind can be stored in the format.
pub fn require_storable(client: ClientFormat, internal: &InternalFormat) -> Result<()> {
    let suits = match client.kind {
        PixelKind::Color | PixelKind::Index => internal.base.is_color() && !internal.is_integer(),
        PixelKind::Integer => internal.is_integer(),
        PixelKind::Depth | PixelKind::DepthStencil => internal.base.has_depth(),
        PixelKind::Stencil => false,
    };
    require(suits, invalid_operation("format does not suit the internal format"))
}

/// The size in bytes of a compressed area.
pub fn compressed_bytes(level: &Level, area: Area) -> usize {
    level.format.storage.image_bytes(Plane::Color, area.size)
}
