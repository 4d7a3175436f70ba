//! Texture and sampler objects, and when a texture is complete.

use std::ops::RangeInclusive;

use parking_lot::{Mutex, MutexGuard};

use super::sampling::SampledCache;
use super::{BufferSource, Level, Parameters, Place, SamplerState, Target};
use crate::objects::Label;
use crate::prelude::*;

pub struct Sampler {
    pub name: GLuint,
    pub label: Label,
    pub state: Mutex<SamplerState>,
}

pub struct Texture {
    pub name: GLuint,
    pub target: Target,
    pub label: Label,
    data: Mutex<TextureData>,
}

/// The part of a texture that can change.
pub struct TextureData {
    pub(super) target: Target,
    pub parameters: Parameters,
    /// The number of levels, once `glTexStorage` has fixed them.
    pub immutable_levels: Option<u32>,
    pub buffer: Option<BufferSource>,
    /// All the faces of level 0, then those of level 1, and so on.
    levels: Vec<Option<Level>>,
    /// This and the cache follow from the fields above.
    completeness: Completeness,
    pub(super) cache: SampledCache,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completeness {
    Incomplete,
    /// The base level exists, on every face alike.
    Base,
    Mipmap,
}

impl Texture {
    pub fn new(name: GLuint, target: Target, is_core: bool) -> Self {
        let data = TextureData {
            target,
            parameters: Parameters::new(target, is_core),
            immutable_levels: None,
            buffer: None,
            levels: Vec::new(),
            completeness: Completeness::Incomplete,
            cache: SampledCache::default(),
        };
        Self { name, target, label: Label::default(), data: Mutex::new(data) }
    }

    /// For reading. Changes go through [`Texture::edit`].
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, TextureData> {
        self.data.lock()
    }

    /// Changes the texture, and tells every context that may use it.
    pub fn edit<R>(&self, gl: &mut Context, edit: impl FnOnce(&mut Context, &mut TextureData) -> R) -> R {
        let mut data = self.data.lock();
        let result = edit(gl, &mut data);
        self.label.text().inspect(|name| data.name_images(name));
        data.cache = SampledCache::default();
        data.completeness = data.find_completeness();
        gl.touch(Dirty::TEXTURES);
        gl.share.changed();
        result
    }

    pub fn set_parameters(&self, gl: &mut Context, parameters: Parameters) {
        if self.lock().parameters != parameters {
            self.edit(gl, |_, data| data.parameters = parameters);
        }
    }

    pub fn level(&self, face: u32, level: u32) -> Option<Level> {
        self.lock().level(face, level).cloned()
    }

    /// Whether all faces have the level, in one size and format.
    pub fn is_cube_complete_at(&self, level: u32) -> bool {
        let data = self.lock();
        data.level(0, level).is_some_and(|first| !first.is_empty() && data.continues(first, level, 0))
    }
}

impl TextureData {
    #[inline]
    pub fn level(&self, face: u32, level: u32) -> Option<&Level> {
        self.levels.get(self.index(face, level))?.as_ref()
    }

    pub fn set_level(&mut self, face: u32, level: u32, definition: Option<Level>) {
        let index = self.index(face, level);
        self.levels.resize(self.levels.len().max(index + 1), None);
        self.levels[index] = definition;
    }

    pub fn clear_levels(&mut self) {
        self.levels.clear();
    }

    /// Each defined level with its number, once for each face.
    pub(super) fn levels(&self) -> impl Iterator<Item = (u32, &Level)> {
        (0..).zip(&self.levels).filter_map(|(index, level)| Some((index / self.target.faces(), level.as_ref()?)))
    }

    /// Each place, after its face and level.
    pub(super) fn places_mut(&mut self) -> impl Iterator<Item = ((u32, u32), &mut Place)> {
        let faces = self.target.faces();
        let levels = (0..).zip(&mut self.levels);
        levels.filter_map(move |(index, level)| Some(((index % faces, index / faces), level.as_mut()?.place.as_mut()?)))
    }

    pub fn name_images(&self, name: &str) {
        let mut images: Vec<&gpu::Image> = self.levels().filter_map(|(_, level)| Some(&level.place()?.image)).collect();
        images.dedup();
        images.into_iter().for_each(|image| image.set_name(name));
    }

    pub fn completeness(&self) -> Completeness {
        self.completeness
    }

    #[inline]
    pub fn base_level(&self) -> u32 {
        self.parameters.base_level.min(self.immutable_levels.map_or(u32::MAX, |levels| levels - 1))
    }

    /// The levels that a mipmap on the present base level has. Empty if the maximum level is below the base.
    pub(super) fn mipmap_levels(&self) -> RangeInclusive<u32> {
        let base = self.base_level();
        let smallest = base + self.level(0, base).map_or(0, |level| self.target.chain_length(level.size) - 1);
        let max_level = match self.immutable_levels {
            Some(levels) => self.parameters.max_level.clamp(base, levels - 1),
            None => self.parameters.max_level,
        };
        base..=smallest.min(max_level)
    }

    /// The base level, if the texture is complete when sampled in this way.
    #[inline]
    pub fn complete_base(&self, sampler: &SamplerState) -> Option<&Level> {
        let base = self.level(0, self.base_level())?;
        if self.target.is_multisample() {
            return Some(base).filter(|_| self.completeness >= Completeness::Base);
        }
        let needed = if sampler.uses_mipmaps() { Completeness::Mipmap } else { Completeness::Base };
        (self.completeness >= needed && !(sampler.interpolates() && base.format.internal.is_integer())).then_some(base)
    }

    /// Whether it has the levels that its own filter needs. Unlike sampling, a copy does not mind filtered integers.
    pub fn is_complete_for_copy(&self) -> bool {
        let needs_mipmap = self.parameters.sampler.uses_mipmaps() && self.target.has_mipmaps();
        self.completeness >= if needs_mipmap { Completeness::Mipmap } else { Completeness::Base }
    }

    fn find_completeness(&self) -> Completeness {
        let (first, levels) = (self.base_level(), self.mipmap_levels());
        match self.level(0, first) {
            Some(base) if !base.is_empty() && self.continues(base, first, 0) => {
                let is_mipmap =
                    !levels.is_empty() && levels.into_iter().all(|level| self.continues(base, level, level - first));
                if is_mipmap { Completeness::Mipmap } else { Completeness::Base }
            }
            _ => Completeness::Incomplete,
        }
    }

    /// Whether every face of `level` is what belongs `steps` below `base`.
    fn continues(&self, base: &Level, level: u32, steps: u32) -> bool {
        (0..self.target.faces())
            .all(|face| self.level(face, level).is_some_and(|level| level.continues(base, self.target, steps)))
    }

    #[inline]
    fn index(&self, face: u32, level: u32) -> usize {
        level as usize * self.target.faces() as usize + face as usize
    }
}
