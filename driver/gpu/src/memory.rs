//! Device memory, carved from large blocks by `gpu-allocator`.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;
use gpu_allocator::vulkan::{self, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};
use parking_lot::Mutex;

use crate::{Device, Error, Features, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    /// Fastest to draw from. Mapped only with `Features::UNIFIED_MEMORY`.
    Device,
    /// Mapped and coherent; slow to read.
    Upload,
    /// Mapped, coherent and cached.
    Readback,
}

const MIB: u64 = 1 << 20;

pub(crate) struct Heap {
    /// Dropping it calls Vulkan, so only [`Heap::destroy`] does.
    allocator: Mutex<ManuallyDrop<Allocator>>,
    limit: Option<u64>,
    in_use: AtomicU64,
    pub allocations: AtomicU64,
    /// Bytes in all buffers and images ever made. Its growth tells a recorder when to submit and let go of some.
    pub turnover: AtomicU64,
}

impl Heap {
    pub fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        limit: Option<u64>,
    ) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(32 * MIB, 32 * MIB)
                .with_max_device_memblock_size(256 * MIB)
                .with_max_host_memblock_size(64 * MIB),
        });
        Ok(Heap {
            allocator: Mutex::new(ManuallyDrop::new(allocator.map_err(|_| Error::OutOfMemory)?)),
            limit,
            in_use: AtomicU64::new(0),
            allocations: AtomicU64::new(0),
            turnover: AtomicU64::new(0),
        })
    }

    /// # Safety
    /// No allocation is left, and the heap is not used again.
    pub unsafe fn destroy(&self) {
        // SAFETY: the caller's promise.
        unsafe { ManuallyDrop::drop(&mut self.allocator.lock()) };
    }

    pub fn in_use(&self) -> u64 {
        self.in_use.load(Ordering::Relaxed)
    }
}

pub(crate) struct Allocation {
    device: Arc<Device>,
    raw: vulkan::Allocation,
    is_mappable: bool,
}

impl Allocation {
    pub fn for_image(device: &Arc<Device>, requirements: vk::MemoryRequirements) -> Result<Self> {
        Self::new(device, requirements, MemoryLocation::GpuOnly, false)
    }

    pub fn for_buffer(device: &Arc<Device>, requirements: vk::MemoryRequirements, memory: Memory) -> Result<Self> {
        let location = match memory {
            Memory::Device if !device.has(Features::UNIFIED_MEMORY) => MemoryLocation::GpuOnly,
            Memory::Device | Memory::Upload => MemoryLocation::CpuToGpu,
            Memory::Readback => MemoryLocation::GpuToCpu,
        };
        Self::new(device, requirements, location, true)
    }

    fn new(
        device: &Arc<Device>,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        device.ensure_room(requirements.size)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
        let raw = device.heap.allocator.lock().allocate(&desc).map_err(|_| Error::OutOfMemory)?;
        device.heap.in_use.fetch_add(raw.size(), Ordering::Relaxed);
        device.heap.allocations.fetch_add(1, Ordering::Relaxed);
        Ok(Allocation { device: device.clone(), raw, is_mappable: location != MemoryLocation::GpuOnly })
    }

    /// The memory object and the offset to bind a resource at.
    pub fn place(&self) -> (vk::DeviceMemory, u64) {
        // SAFETY: callers only bind to the memory, and never free or map it.
        (unsafe { self.raw.memory() }, self.raw.offset())
    }

    pub fn mapping(&self) -> Option<NonNull<u8>> {
        self.raw.mapped_ptr().filter(|_| self.is_mappable).map(NonNull::cast)
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        let heap = &self.device.heap;
        heap.in_use.fetch_sub(self.raw.size(), Ordering::Relaxed);
        // Freeing fails only for an allocation from another allocator.
        self.device.destroy(|_| drop(heap.allocator.lock().free(std::mem::take(&mut self.raw))));
    }
}

impl Device {
    /// Refuses what cannot fit, before a driver is asked.
    pub(crate) fn ensure_room(&self, size: u64) -> Result<()> {
        let room = self.heap.limit.map_or(self.info().memory, |limit| limit.saturating_sub(self.heap.in_use()));
        if size < room { Ok(()) } else { Err(Error::OutOfMemory) }
    }
}
