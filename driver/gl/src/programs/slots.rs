//! Storage for uniforms and program parameters.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// A scalar, a vector or a matrix column, as bits.
pub type Slot = [u32; 4];

/// Contexts on several threads may use one program. Relaxed atomics make that safe at the price of plain loads and
/// stores, where a lock would cost more than the rest of `glUniform`.
pub struct Slots(Box<[[AtomicU32; 4]]>);

impl Slots {
    pub fn new(values: impl IntoIterator<Item = Slot>) -> Self {
        Self(values.into_iter().map(|slot| slot.map(AtomicU32::new)).collect())
    }

    pub fn zeroed(count: usize) -> Self {
        Self::new(std::iter::repeat_n([0; 4], count))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Zeros past the end.
    #[inline]
    pub fn get(&self, index: usize) -> Slot {
        self.0.get(index).map_or([0; 4], load)
    }

    #[inline]
    pub fn copy_to(&self, values: &mut [Slot]) {
        for (value, slot) in values.iter_mut().zip(&self.0) {
            *value = load(slot);
        }
    }

    /// Sets the first `N` words of each slot from `first` on, and says whether that changed any.
    #[inline]
    pub fn set<const N: usize>(&self, first: usize, vectors: impl Iterator<Item = [u32; N]>) -> bool {
        let mut changed = false;
        for (slot, vector) in self.0[first..].iter().zip(vectors) {
            for (word, value) in slot.iter().zip(vector) {
                changed |= word.load(Relaxed) != value;
                word.store(value, Relaxed);
            }
        }
        changed
    }
}

#[inline]
fn load([x, y, z, w]: &[AtomicU32; 4]) -> Slot {
    [x.load(Relaxed), y.load(Relaxed), z.load(Relaxed), w.load(Relaxed)]
}
