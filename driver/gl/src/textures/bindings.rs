//! A context's texture units: what is bound to them, and how `GL_TEXTURE_BIT` saves that.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Parameters, Sampled, Sampler, Target, Texture};
use crate::prelude::*;

const TARGETS: usize = Target::ALL.len();

#[derive(Default)]
struct Unit {
    /// `None` stands for the default texture.
    textures: [Option<Arc<Texture>>; TARGETS],
    sampler: Option<Arc<Sampler>>,
}

pub struct TextureState {
    /// Up to the last unit that has been used.
    units: Vec<Unit>,
    /// The textures named 0, which contexts do not share.
    defaults: [Arc<Texture>; TARGETS],
    proxies: [Arc<Texture>; TARGETS],
    /// What is sampled in place of an incomplete texture.
    pub(super) stand_ins: FxHashMap<shaders::SamplerType, Sampled>,
}

impl TextureState {
    pub fn new(is_core: bool) -> Self {
        let nameless = || Target::ALL.map(|target| Arc::new(Texture::new(0, target, is_core)));
        Self { units: Vec::new(), defaults: nameless(), proxies: nameless(), stand_ins: FxHashMap::default() }
    }

    #[inline]
    pub fn texture(&self, unit: usize, target: Target) -> &Arc<Texture> {
        let bound = self.units.get(unit).and_then(|unit| unit.textures[target as usize].as_ref());
        bound.unwrap_or(&self.defaults[target as usize])
    }

    #[inline]
    pub fn sampler(&self, unit: usize) -> Option<&Arc<Sampler>> {
        self.units.get(unit)?.sampler.as_ref()
    }

    pub fn proxy(&self, target: Target) -> &Arc<Texture> {
        &self.proxies[target as usize]
    }

    /// Returns whether the binding changed.
    #[inline]
    pub fn bind_texture(&mut self, unit: usize, target: Target, texture: Option<&Arc<Texture>>) -> bool {
        rebind(&mut self.unit_mut(unit).textures[target as usize], texture)
    }

    /// Returns whether the binding changed.
    pub fn bind_sampler(&mut self, unit: usize, sampler: Option<&Arc<Sampler>>) -> bool {
        rebind(&mut self.unit_mut(unit).sampler, sampler)
    }

    pub fn unbind_texture(&mut self, texture: &Arc<Texture>) {
        for unit in &mut self.units {
            unit.textures[texture.target as usize].take_if(|bound| Arc::ptr_eq(bound, texture));
        }
    }

    pub fn unbind_sampler(&mut self, sampler: &Arc<Sampler>) {
        for unit in &mut self.units {
            unit.sampler.take_if(|bound| Arc::ptr_eq(bound, sampler));
        }
    }

    /// Each binding of a texture other than a default one, with its unit.
    fn named(&self) -> impl Iterator<Item = (usize, &Arc<Texture>)> {
        let units = self.units.iter().enumerate();
        units.flat_map(|(number, unit)| unit.textures.iter().flatten().map(move |texture| (number, texture)))
    }

    #[inline]
    fn unit_mut(&mut self, unit: usize) -> &mut Unit {
        if unit >= self.units.len() {
            self.units.resize_with(unit + 1, Unit::default);
        }
        &mut self.units[unit]
    }
}

#[inline]
fn rebind<T>(binding: &mut Option<Arc<T>>, object: Option<&Arc<T>>) -> bool {
    let differs = binding.as_ref().map(Arc::as_ptr) != object.map(Arc::as_ptr);
    if differs {
        *binding = object.cloned();
    }
    differs
}

/// The texture that is bound to the active unit.
pub fn bound(gl: &Context, target: Target) -> Arc<Texture> {
    gl.textures.texture(gl.state.texture.active, target).clone()
}

pub fn find(gl: &Context, name: GLuint) -> Option<Arc<Texture>> {
    gl.share.textures.lock().get(name).cloned()
}

/// Answers `glGet` about the active unit's bindings.
pub fn get(gl: &Context, pname: GLenum) -> Option<i32> {
    let unit = gl.state.texture.active;
    let buffer_texture = || gl.textures.texture(unit, Target::Buffer).lock();
    let value = match pname {
        GL_SAMPLER_BINDING => gl.textures.sampler(unit).map_or(0, |sampler| sampler.name),
        GL_TEXTURE_BUFFER_DATA_STORE_BINDING => {
            buffer_texture().buffer.as_ref().map_or(0, |source| source.buffer_name())
        }
        GL_TEXTURE_BUFFER_FORMAT_ARB => super::BufferSource::format_name(buffer_texture().buffer.as_ref(), &gl.caps),
        GL_NUM_COMPRESSED_TEXTURE_FORMATS => super::general_compressed_formats(&gl.caps).len() as u32,
        _ => {
            let target = Target::from_binding_gl(pname).filter(|target| target.is_supported(&gl.caps))?;
            gl.textures.texture(unit, target).name
        }
    };
    Some(value as i32)
}

/// The bindings of all units, with the parameters that the bound textures had.
#[derive(Default)]
pub struct SavedBindings {
    /// In the order of the targets.
    defaults: Vec<Parameters>,
    named: Vec<(usize, Arc<Texture>, Parameters)>,
}

pub fn save_bindings(gl: &Context, saved: &mut SavedBindings) {
    saved.defaults.clear();
    saved.defaults.extend(gl.textures.defaults.iter().map(|texture| texture.lock().parameters));
    saved.named.clear();
    saved.named.extend(gl.textures.named().map(|(unit, texture)| (unit, texture.clone(), texture.lock().parameters)));
}

/// A texture that has been deleted, or that belongs to another share group, gives way to the default.
pub fn restore_bindings(gl: &mut Context, saved: &mut SavedBindings, same_share_group: bool) {
    for (target, parameters) in saved.defaults.iter().enumerate() {
        if gl.textures.defaults[target].lock().parameters != *parameters {
            gl.textures.defaults[target].clone().set_parameters(gl, *parameters);
        }
    }
    let saved_bindings = saved.named.iter().map(|(unit, texture, _)| (*unit, Arc::as_ptr(texture)));
    if !gl.textures.named().map(|(unit, texture)| (unit, Arc::as_ptr(texture))).eq(saved_bindings) {
        let is_alive =
            |texture: &Arc<Texture>| find(gl, texture.name).is_some_and(|named| Arc::ptr_eq(&named, texture));
        saved.named.retain(|(_, texture, _)| same_share_group && is_alive(texture));
        gl.textures.units.iter_mut().for_each(|unit| unit.textures = Default::default());
        for (unit, texture, _) in &saved.named {
            gl.textures.bind_texture(*unit, texture.target, Some(texture));
        }
        gl.touch(Dirty::TEXTURES);
    }
    for (_, texture, parameters) in saved.named.drain(..) {
        texture.set_parameters(gl, parameters);
    }
}
