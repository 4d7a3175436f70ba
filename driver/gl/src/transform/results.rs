//! An array of the program's that later commands fill.

use bytemuck::Pod;

use crate::prelude::*;

#[derive(Default)]
pub struct ResultBuffer {
    address: usize,
    capacity: usize,
    /// Counts on beyond the capacity, which is how an overflow shows.
    written: usize,
    is_given: bool,
}

impl ResultBuffer {
    pub fn new<T: Pod>(words: Out<T>, capacity: GLsizei) -> Result<Self> {
        let capacity = count(capacity)?;
        require(capacity == 0 || !words.is_null(), invalid_value("the buffer is null"))?;
        Ok(Self { address: words.address(), capacity, written: 0, is_given: true })
    }

    pub fn address(&self) -> usize {
        self.address
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn is_given(&self) -> bool {
        self.is_given
    }

    /// Appends as many 32-bit words as still fit.
    pub(super) fn push(&mut self, words: &[u32]) {
        let room = self.capacity.saturating_sub(self.written);
        if room > 0 {
            let next = std::ptr::with_exposed_provenance_mut(self.address + self.written * size_of::<u32>());
            // SAFETY: the program gave `capacity` words, and must keep them while the render mode that fills them is on.
            unsafe { Out::from_raw(next) }.write(&words[..words.len().min(room)]);
        }
        self.written += words.len();
    }

    /// Starts over. Returns the number of words that were written, or `None` if they did not all fit.
    pub(super) fn rewind(&mut self) -> Option<usize> {
        Some(std::mem::take(&mut self.written)).filter(|&written| written <= self.capacity)
    }
}
