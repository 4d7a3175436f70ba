//! Keeps a full heap from ending the process, as Rust's own answer to a failed allocation would.
//!
//! A command whose need grows with its input asks [`require_room`] first, or reserves fallibly. All other allocations
//! are small, and when one fails it is served from a reserve. Until the reserve is back, commands that could allocate
//! more are refused.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::prelude::*;

pub const FULL: GlError = out_of_memory("the process is out of memory");

/// Never touched, so it costs only address space.
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; 40 << 20]>();
const LARGEST_FROM_RESERVE: usize = 8 << 20;
/// Leaves room for the estimate to be wrong by some times.
const CHECKED_FROM: usize = LARGEST_FROM_RESERVE / 4;

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(ptr::null_mut());

/// Fails unless about `bytes` could be allocated now.
#[inline]
pub fn require_room(bytes: usize) -> Result<()> {
    if bytes < CHECKED_FROM { Ok(()) } else { probe(bytes) }
}

#[cold]
fn probe(bytes: usize) -> Result<()> {
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(bytes.saturating_add(RESERVE_LAYOUT.size()))?;
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&room);
    Ok(())
}

pub fn try_copy<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(values.len())?;
    copy.extend_from_slice(values);
    Ok(copy)
}

/// Whether a command may go ahead with small allocations.
#[inline]
pub fn has_reserve() -> bool {
    !RESERVE.load(Ordering::Relaxed).is_null() || take_reserve()
}

#[cold]
fn take_reserve() -> bool {
    // SAFETY: the layout is not empty.
    let block = unsafe { System.alloc(RESERVE_LAYOUT) };
    if !block.is_null() {
        replace_reserve(block);
    }
    !block.is_null()
}

fn replace_reserve(block: *mut u8) {
    let old = RESERVE.swap(block, Ordering::AcqRel);
    if !old.is_null() {
        // SAFETY: it was allocated with this layout, and the swap gave it to this thread alone.
        unsafe { System.dealloc(old, RESERVE_LAYOUT) };
    }
}

#[inline]
fn or_from_reserve(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if !block.is_null() || size > LARGEST_FROM_RESERVE {
        return block;
    }
    replace_reserve(ptr::null_mut());
    allocate()
}

/// Serves this library alone: the program keeps its own allocator.
#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

struct WithReserve;

// SAFETY: every call goes to `System` unchanged, and is repeated only after it has failed and so changed nothing.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        or_from_reserve(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_from_reserve(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        or_from_reserve(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
