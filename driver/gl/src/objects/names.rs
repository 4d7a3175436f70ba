//! Tables from the names that a program uses to objects.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::prelude::*;

/// More names than any program needs at once, and few enough to reserve quickly.
const MOST_GENERATED_AT_ONCE: usize = 1 << 24;

pub struct Names<T> {
    /// `None` for a name that was generated but has no object yet.
    entries: FxHashMap<GLuint, Option<T>>,
    last_generated: GLuint,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), last_generated: 0 }
    }
}

impl<T> Names<T> {
    /// Reserves unused names. Deleted ones come round again only after all others, so stale names stay harmless.
    pub fn generate(&mut self, count: usize) -> Result<Vec<GLuint>> {
        require(count <= MOST_GENERATED_AT_ONCE, out_of_memory("too many names at once"))?;
        self.entries.try_reserve(count)?;
        let mut names = Vec::with_capacity(count);
        while names.len() < count {
            let name = self.last_generated.checked_add(1).unwrap_or(1);
            self.last_generated = name;
            if !self.is_reserved(name) {
                self.entries.insert(name, None);
                names.push(name);
            }
        }
        Ok(names)
    }

    /// Whether `name` was generated or has an object.
    pub fn is_reserved(&self, name: GLuint) -> bool {
        self.entries.contains_key(&name)
    }

    pub fn get(&self, name: GLuint) -> Option<&T> {
        self.entries.get(&name)?.as_ref()
    }

    pub fn get_mut(&mut self, name: GLuint) -> Option<&mut T> {
        self.entries.get_mut(&name)?.as_mut()
    }

    /// Returns the object that had the name before.
    pub fn insert(&mut self, name: GLuint, object: T) -> Option<T> {
        self.entries.insert(name, Some(object)).flatten()
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: GLuint) -> Option<T> {
        self.entries.remove(&name).flatten()
    }
}

/// The text that `glObjectLabel` gave an object.
#[derive(Default, Debug)]
pub struct Label(Mutex<Vec<u8>>);

impl Label {
    pub fn get(&self) -> Vec<u8> {
        self.0.lock().clone()
    }

    pub fn set(&self, text: &[u8]) {
        *self.0.lock() = text.to_vec();
    }
}
