//! What contexts share.
//!
//! Names, bindings and recorded work each hold an `Arc` of an object, so it lives until the last lets go.

mod bindings;
mod buffer;
mod names;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use bindings::*;
pub use buffer::*;
pub use names::{Label, Names};
use parking_lot::Mutex;

use crate::{draw, framebuffers, lists, programs, queries, textures};

pub type Table<T> = Mutex<Names<Arc<T>>>;

#[derive(Default)]
pub struct ShareGroup {
    pub textures: Table<textures::Texture>,
    pub samplers: Table<textures::Sampler>,
    pub renderbuffers: Table<framebuffers::Renderbuffer>,
    pub framebuffers: Table<framebuffers::Framebuffer>,
    pub buffers: Table<Buffer>,
    pub lists: lists::Shared,
    pub programs: programs::Shared,
    pub syncs: queries::Syncs,
    pub draw_programs: Mutex<draw::ProgramCache>,
    generation: AtomicU64,
}

impl ShareGroup {
    /// Makes every context look again, at its next draw, at the objects that it has bound.
    pub fn changed(&self) {
        self.generation.fetch_add(1, Ordering::Release);
    }

    /// Differs after each [`ShareGroup::changed`].
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }
}
