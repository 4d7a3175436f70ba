//! What contexts share.
//!
//! Names, bindings and recorded work each hold an `Arc` of an object, so it lives until the last lets go.

mod bindings;
mod buffer;
mod names;
mod ranges;

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, Weak};

pub use bindings::*;
pub use buffer::*;
pub use names::{Label, Names};
use parking_lot::Mutex;
pub use ranges::Ranges;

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
    number: OnceLock<u32>,
    device: OnceLock<Weak<scoria_gpu::Device>>,
    /// What new contexts share instead, once the device has been lost.
    successor: OnceLock<Arc<ShareGroup>>,
}

impl ShareGroup {
    /// This group, unless its objects were lost with an earlier device.
    pub(crate) fn on(self: Arc<Self>, device: &Arc<scoria_gpu::Device>) -> Arc<Self> {
        let is_at_home = self.device.get_or_init(|| Arc::downgrade(device)).as_ptr() == Arc::as_ptr(device);
        if is_at_home { self } else { self.successor.get_or_init(Arc::default).clone().on(device) }
    }

    /// Tells a profile's objects from those of other groups. The first group to be asked has 1.
    #[inline]
    pub fn number(&self) -> u32 {
        static LAST: AtomicU32 = AtomicU32::new(0);
        *self.number.get_or_init(|| LAST.fetch_add(1, Ordering::Relaxed) + 1)
    }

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
