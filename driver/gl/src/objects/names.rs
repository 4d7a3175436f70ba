//! Tables from the names that a program uses to objects.

use std::collections::hash_map::Entry;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::Ranges;
use crate::prelude::*;

/// More names than any program needs at once, and few enough to write out quickly.
const MOST_GENERATED_AT_ONCE: usize = 1 << 24;
/// The same, for names that come with their objects.
const MOST_CREATED_AT_ONCE: usize = 1 << 18;
/// That of a vertex array object.
const LARGEST_OBJECT_BYTES: usize = 3 << 10;

const TOO_MANY: GlError = out_of_memory("too many names at once");

pub struct Names<T> {
    /// The names that were generated or have an object.
    reserved: Ranges,
    objects: FxHashMap<GLuint, T>,
    last_generated: GLuint,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { reserved: Ranges::default(), objects: FxHashMap::default(), last_generated: 0 }
    }
}

impl<T> Names<T> {
    /// Reserves unused names. Deleted ones come round again only after all others, so stale names stay harmless.
    pub fn generate(&mut self, count: usize) -> Result<Vec<GLuint>> {
        require(count <= MOST_GENERATED_AT_ONCE, TOO_MANY)?;
        let next = u64::from(self.last_generated) + 1;
        let after_wrapping = self.reserved.gaps_from(1).flatten().take_while(|&name| name < next);
        let mut names = Vec::new();
        names.try_reserve_exact(count)?;
        names.extend(
            self.reserved.gaps_from(next).flatten().chain(after_wrapping).take(count).map(|name| name as GLuint),
        );
        require(names.len() == count, out_of_memory("all names are in use"))?;
        for run in names.chunk_by(|a, b| a.wrapping_add(1) == *b) {
            self.reserved.insert(run[0], run.len() as u32);
            self.last_generated = run[run.len() - 1];
        }
        Ok(names)
    }

    /// Generates names, each with an object.
    pub fn create(&mut self, count: usize, mut make: impl FnMut(GLuint) -> T) -> Result<Vec<GLuint>> {
        require(count <= MOST_CREATED_AT_ONCE, TOO_MANY)?;
        self.objects.try_reserve(count)?;
        require_room(count * LARGEST_OBJECT_BYTES)?;
        let names = self.generate(count)?;
        self.objects.extend(names.iter().map(|&name| (name, make(name))));
        Ok(names)
    }

    /// The object of a name, which its first use makes. Unless the program `may_choose` names, it must be generated.
    #[inline]
    pub fn get_or_create(&mut self, name: GLuint, may_choose: bool, make: impl FnOnce() -> T) -> Result<&mut T> {
        self.objects.try_reserve(1)?;
        match self.objects.entry(name) {
            Entry::Occupied(object) => Ok(object.into_mut()),
            Entry::Vacant(place) => {
                require(may_choose || self.reserved.contains(name), invalid_operation("the name was not generated"))?;
                self.reserved.insert(name, 1);
                Ok(place.insert(make()))
            }
        }
    }

    /// Whether `name` was generated or has an object.
    pub fn is_reserved(&self, name: GLuint) -> bool {
        self.reserved.contains(name)
    }

    pub fn get(&self, name: GLuint) -> Option<&T> {
        self.objects.get(&name)
    }

    pub fn get_mut(&mut self, name: GLuint) -> Option<&mut T> {
        self.objects.get_mut(&name)
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: GLuint) -> Option<T> {
        self.reserved.remove(name, 1);
        self.objects.remove(&name)
    }
}

/// The text that `glObjectLabel` gave an object.
#[derive(Default, Debug)]
pub struct Label(Mutex<Vec<u8>>);

impl Label {
    pub fn get(&self) -> Vec<u8> {
        self.0.lock().clone()
    }

    /// `None` if it is empty.
    pub fn text(&self) -> Option<String> {
        Some(self.0.lock()).filter(|bytes| !bytes.is_empty()).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn set(&self, text: &[u8]) {
        *self.0.lock() = text.to_vec();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generation_skips_names_in_use_and_wraps_past_zero() {
        let mut names = Names { last_generated: u32::MAX - 3, ..Names::default() };
        for chosen in [u32::MAX - 1, 2] {
            names.get_or_create(chosen, true, || ()).unwrap();
        }
        assert_eq!(names.generate(4).unwrap(), [u32::MAX - 2, u32::MAX, 1, 3]);
        names.remove(1);
        assert_eq!(names.generate(1).unwrap(), [4]);
        assert_eq!([0, 1, 2, 3, 5].map(|name| names.is_reserved(name)), [false, false, true, true, false]);
    }
}
