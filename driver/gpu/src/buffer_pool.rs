//! Space for buffers. Small ones are slots in shared Vulkan buffers, so making and dropping one calls no driver.

use std::ptr::NonNull;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ash::vk;
use parking_lot::Mutex;

use crate::memory::Allocation;
use crate::{Device, Features, Memory, Result};

/// Vulkan never asks for a stricter alignment of a buffer offset.
const SMALLEST_SLOT: usize = 256;
pub const LARGEST_SLOT: usize = 256 << 10;
/// Staging memory is wanted again in every frame, so larger sizes of it are kept too, each in a block of its own.
const LARGEST_STAGING_SLOT: usize = 8 << 20;
const SIZE_CLASSES: usize = (LARGEST_STAGING_SLOT / SMALLEST_SLOT).ilog2() as usize + 1;
/// Beyond this many bytes of a class that nobody wanted for this long, slots are let go. A block goes with its last slot.
const MOST_IDLE_BYTES: usize = 16 << 20;
const IDLE_TIME: Duration = Duration::from_secs(2);

fn is_pooled(size: usize, memory: Memory) -> bool {
    size <= if memory == Memory::Device { LARGEST_SLOT } else { LARGEST_STAGING_SLOT }
}

struct Block {
    device: Arc<Device>,
    raw: vk::Buffer,
    allocation: Option<Allocation>,
}

impl Block {
    fn new(device: &Arc<Device>, size: usize, memory: Memory) -> Result<Arc<Self>> {
        use vk::BufferUsageFlags as Usage;
        let _visit = device.visit()?;
        device.ensure_room(size as u64)?;
        let mut usage = Usage::TRANSFER_SRC
            | Usage::TRANSFER_DST
            | Usage::VERTEX_BUFFER
            | Usage::INDEX_BUFFER
            | Usage::UNIFORM_BUFFER
            | Usage::UNIFORM_TEXEL_BUFFER;
        if device.has(Features::TRANSFORM_FEEDBACK) {
            usage |= Usage::TRANSFORM_FEEDBACK_BUFFER_EXT | Usage::TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT;
        }
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the size is not zero, and the usages are enabled.
        let raw = unsafe { device.raw.create_buffer(&info, None) }?;
        let mut block = Block { device: device.clone(), raw, allocation: None };
        // SAFETY: the buffer was just made.
        let mut requirements = unsafe { device.raw.get_buffer_memory_requirements(raw) };
        requirements.alignment = requirements.alignment.max(SMALLEST_SLOT as u64);
        let (memory, offset) = block.allocation.insert(Allocation::for_buffer(device, requirements, memory)?).place();
        // SAFETY: the memory meets the buffer's requirements, and is freed after it.
        unsafe { device.raw.bind_buffer_memory(raw, memory, offset) }?;
        Ok(Arc::new(block))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: work that uses a slot holds it, and each slot holds its block.
        self.device.destroy(|device| unsafe { device.destroy_buffer(self.raw, None) });
    }
}

/// Part of a block, which goes back to the pool when dropped.
pub struct Slot {
    block: Arc<Block>,
    pub offset: usize,
    pub is_pooled: bool,
    capacity: usize,
    memory: Memory,
}

impl Slot {
    /// All of a block of its own.
    pub fn alone(device: &Arc<Device>, size: usize, memory: Memory) -> Result<Self> {
        device.ensure_room(size as u64)?;
        let capacity = size.max(1).next_multiple_of(SMALLEST_SLOT);
        Ok(Slot { block: Block::new(device, capacity, memory)?, offset: 0, is_pooled: false, capacity, memory })
    }

    pub fn new(device: &Arc<Device>, size: usize, memory: Memory) -> Result<Self> {
        if !is_pooled(size, memory) {
            return Self::alone(device, size, memory);
        }
        let capacity = size.max(SMALLEST_SLOT).next_power_of_two();
        let mut free = device.buffer_pool.free_list(capacity, memory).lock();
        let (block, offset) = match free.take() {
            Some(slot) => slot,
            None => {
                let block_size = (capacity * 64).min(LARGEST_SLOT * 4).max(capacity);
                let block = Block::new(device, block_size, memory)?;
                let others = (capacity..block_size).step_by(capacity).rev();
                free.slots.extend(others.map(|offset| (block.clone(), offset)));
                (block, 0)
            }
        };
        Ok(Slot { block, offset, is_pooled: true, capacity, memory })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.block.device
    }

    pub fn raw(&self) -> vk::Buffer {
        self.block.raw
    }

    pub fn mapping(&self) -> Option<NonNull<u8>> {
        let start = self.block.allocation.as_ref()?.mapping()?;
        // SAFETY: the slot lies inside its block, all of which is mapped.
        Some(unsafe { start.add(self.offset) })
    }

    /// Lets the CPU see what the device wrote to the first `size` bytes.
    pub fn invalidate(&self, size: usize) -> Result<()> {
        let range = self.offset..self.offset + size.max(1).next_multiple_of(SMALLEST_SLOT);
        self.block.allocation.iter().try_for_each(|allocation| allocation.invalidate(range.clone()))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        if self.is_pooled && !self.device().is_inherited() && !self.device().is_lost() {
            let free = self.device().buffer_pool.free_list(self.capacity, self.memory);
            free.lock().slots.push((self.block.clone(), self.offset));
        }
    }
}

/// A stack, so the slots that have been idle longest are at its bottom.
struct FreeList<T> {
    slots: Vec<T>,
    /// How many have not been taken since the last trim.
    idle: usize,
}

impl<T> Default for FreeList<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), idle: 0 }
    }
}

impl<T> FreeList<T> {
    fn take(&mut self) -> Option<T> {
        let slot = self.slots.pop();
        self.idle = self.idle.min(self.slots.len());
        slot
    }

    fn trim(&mut self, most_idle: usize) {
        self.slots.drain(..self.idle.saturating_sub(most_idle));
        self.idle = self.slots.len();
    }
}

type FreeSlots = Mutex<FreeList<(Arc<Block>, usize)>>;

#[derive(Default)]
pub struct BufferPool {
    /// By kind of memory, then by size.
    free: [[FreeSlots; SIZE_CLASSES]; Memory::KINDS],
    last_trim: Mutex<Option<Instant>>,
}

impl BufferPool {
    fn free_list(&self, capacity: usize, memory: Memory) -> &FreeSlots {
        &self.free[memory as usize][(capacity / SMALLEST_SLOT).ilog2() as usize]
    }

    /// Gives back what a peak has left. However much a steady frame needs, it keeps.
    pub fn trim_now_and_then(&self) {
        let Some(mut last_trim) = self.last_trim.try_lock() else { return };
        if last_trim.is_none_or(|time| time.elapsed() >= IDLE_TIME) {
            *last_trim = Some(Instant::now());
            self.trim(MOST_IDLE_BYTES);
        }
    }

    pub fn clear(&self) {
        self.free.as_flattened().iter().for_each(|free| *free.lock() = FreeList::default());
    }

    fn trim(&self, most_idle_bytes: usize) {
        for (class, free) in self.free.iter().flat_map(|classes| classes.iter().enumerate()) {
            free.lock().trim(most_idle_bytes / (SMALLEST_SLOT << class));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_slots_that_stayed_idle_between_two_trims_are_let_go() {
        let mut free = FreeList { slots: (0..10).collect(), idle: 0 };
        free.trim(2);
        assert_eq!(free.slots.len(), 10);
        let used: Vec<u32> = (0..3).filter_map(|_| free.take()).collect();
        free.slots.extend(used);
        free.trim(2);
        assert_eq!(free.slots, [5, 6, 9, 8, 7]);
    }
}
