//! Sync objects, which a share group has in common.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::objects::Label;
use crate::prelude::*;

pub struct SyncObject {
    pub fence: gpu::Fence,
    pub label: Label,
}

/// By handle. A handle is a number that is never reused, so a stale or foreign one finds nothing.
#[derive(Default)]
pub struct Syncs(Mutex<FxHashMap<usize, Arc<SyncObject>>>);

impl Syncs {
    pub fn add(&self, fence: gpu::Fence) -> usize {
        // Far from the small integers that programs pass by mistake, and aligned like the pointer that it poses as.
        static NEXT_HANDLE: AtomicUsize = AtomicUsize::new(1 << 24);
        let handle = NEXT_HANDLE.fetch_add(align_of::<usize>(), Ordering::Relaxed);
        self.0.lock().insert(handle, Arc::new(SyncObject { fence, label: Label::default() }));
        handle
    }

    pub fn get(&self, handle: usize) -> Option<Arc<SyncObject>> {
        self.0.lock().get(&handle).cloned()
    }

    pub fn remove(&self, handle: usize) -> Option<Arc<SyncObject>> {
        self.0.lock().remove(&handle)
    }
}
