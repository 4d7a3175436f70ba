//! Selection: the name stack, and a record of the depths hit under each state of it.

use super::ResultBuffer;
use crate::prelude::*;

pub const MAX_NAME_DEPTH: usize = 128;

#[derive(Default)]
pub struct Selection {
    pub buffer: ResultBuffer,
    names: Vec<GLuint>,
    /// The least and greatest depth since the names last changed.
    hit: Option<[f32; 2]>,
    records: usize,
}

impl Selection {
    pub fn depth(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub(super) fn hit(&mut self, depth: f32) {
        let [near, far] = self.hit.unwrap_or([depth; 2]);
        self.hit = Some([near.min(depth), far.max(depth)]);
    }

    /// The name stack, for a change: what was hit under the old names is recorded first.
    pub fn change_names(&mut self) -> &mut Vec<GLuint> {
        if let Some(depths) = self.hit.take() {
            let [near, far] = depths.map(|depth| u32::from_f64(f64::from(depth) * f64::from(u32::MAX)));
            self.buffer.push(&[self.names.len() as u32, near, far]);
            self.buffer.push(&self.names);
            self.records += 1;
        }
        &mut self.names
    }

    /// Returns the number of records, or `None` if they overflowed the buffer.
    pub fn finish(&mut self) -> Option<usize> {
        self.change_names().clear();
        let records = std::mem::take(&mut self.records);
        self.buffer.rewind().map(|_| records)
    }
}
