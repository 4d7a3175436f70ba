//! The card's three types of memory, all made of the CPU device's one.
//!
//! The CPU sees non-coherent memory through a copy, which only flushing and invalidating keep in step.

use std::collections::BTreeMap;
use std::ffi::c_void;

use ash::vk::{self, MemoryPropertyFlags as Flags};
use parking_lot::Mutex;

use super::properties::ALLOCATIONS;
use super::{NEXT, array};
use crate::chain::erased;

pub fn hook(name: &str) -> vk::PFN_vkVoidFunction {
    match name {
        "vkGetPhysicalDeviceMemoryProperties" => erased!(memory_properties),
        "vkGetPhysicalDeviceMemoryProperties2" => erased!(memory_properties2),
        "vkGetBufferMemoryRequirements" => erased!(buffer_requirements),
        "vkGetBufferMemoryRequirements2" => erased!(buffer_requirements2),
        "vkGetImageMemoryRequirements" => erased!(image_requirements),
        "vkGetImageMemoryRequirements2" => erased!(image_requirements2),
        "vkAllocateMemory" => erased!(allocate),
        "vkFreeMemory" => erased!(free),
        "vkMapMemory" => erased!(map),
        "vkFlushMappedMemoryRanges" => erased!(flush),
        "vkInvalidateMappedMemoryRanges" => erased!(invalidate),
        _ => None,
    }
}

/// `nonCoherentAtomSize`, and the alignment of every resource.
pub const ATOM: u64 = 256;
const HEAP_SIZE: u64 = 1 << 30;

const fn host_memory(flags: Flags) -> vk::MemoryType {
    vk::MemoryType { property_flags: Flags::from_raw(Flags::HOST_VISIBLE.as_raw() | flags.as_raw()), heap_index: 1 }
}

/// Vulkan promises a coherent type, but not that it is cached.
const TYPES: [vk::MemoryType; 3] = [
    vk::MemoryType { property_flags: Flags::DEVICE_LOCAL, heap_index: 0 },
    host_memory(Flags::HOST_CACHED),
    host_memory(Flags::HOST_COHERENT),
];
const FOR_IMAGES: u32 = 0b001;
const FOR_BUFFERS: u32 = 0b111;

struct Allocation {
    kind: vk::MemoryType,
    size: usize,
    /// For mapped memory that is not coherent.
    cache: Option<Cache>,
}

struct Cache {
    /// The address of the real memory.
    memory: usize,
    /// Has room to align the CPU's view.
    bytes: Vec<u8>,
}

impl Cache {
    fn view(&mut self) -> *mut u8 {
        let start = self.bytes.as_mut_ptr();
        start.wrapping_add(start.align_offset(ATOM as usize))
    }
}

static LIVE: Mutex<BTreeMap<vk::DeviceMemory, Allocation>> = Mutex::new(BTreeMap::new());

fn description() -> vk::PhysicalDeviceMemoryProperties {
    let heap = |flags| vk::MemoryHeap { size: HEAP_SIZE, flags };
    let heaps = [vk::MemoryHeapFlags::DEVICE_LOCAL, vk::MemoryHeapFlags::empty()].map(heap);
    vk::PhysicalDeviceMemoryProperties::default().memory_types(&TYPES).memory_heaps(&heaps)
}

unsafe extern "system" fn memory_properties(_: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceMemoryProperties) {
    // SAFETY: the caller gives room for the answer.
    unsafe { out.write(description()) };
}

extern "system" fn memory_properties2(_: vk::PhysicalDevice, out: &mut vk::PhysicalDeviceMemoryProperties2) {
    out.memory_properties = description();
}

fn stricter(real: vk::MemoryRequirements, memory_type_bits: u32) -> vk::MemoryRequirements {
    vk::MemoryRequirements { alignment: real.alignment.max(ATOM), memory_type_bits, ..real }
}

unsafe extern "system" fn buffer_requirements(
    device: vk::Device,
    buffer: vk::Buffer,
    out: *mut vk::MemoryRequirements,
) {
    // SAFETY: the caller's arguments.
    unsafe { out.write(stricter(NEXT.device(device).get_buffer_memory_requirements(buffer), FOR_BUFFERS)) };
}

unsafe extern "system" fn image_requirements(device: vk::Device, image: vk::Image, out: *mut vk::MemoryRequirements) {
    // SAFETY: the caller's arguments.
    unsafe { out.write(stricter(NEXT.device(device).get_image_memory_requirements(image), FOR_IMAGES)) };
}

unsafe extern "system" fn buffer_requirements2(
    device: vk::Device,
    info: &vk::BufferMemoryRequirementsInfo2,
    out: &mut vk::MemoryRequirements2,
) {
    // SAFETY: the caller's arguments.
    unsafe { NEXT.device(device).get_buffer_memory_requirements2(info, out) };
    out.memory_requirements = stricter(out.memory_requirements, FOR_BUFFERS);
}

unsafe extern "system" fn image_requirements2(
    device: vk::Device,
    info: &vk::ImageMemoryRequirementsInfo2,
    out: &mut vk::MemoryRequirements2,
) {
    // SAFETY: the caller's arguments.
    unsafe { NEXT.device(device).get_image_memory_requirements2(info, out) };
    out.memory_requirements = stricter(out.memory_requirements, FOR_IMAGES);
}

unsafe extern "system" fn allocate(
    device: vk::Device,
    info: &vk::MemoryAllocateInfo,
    allocator: *const vk::AllocationCallbacks,
    memory: &mut vk::DeviceMemory,
) -> vk::Result {
    let (mut live, kind) = (LIVE.lock(), TYPES[info.memory_type_index as usize]);
    let in_heap = live.values().filter(|allocation| allocation.kind.heap_index == kind.heap_index);
    if in_heap.map(|allocation| allocation.size as u64).sum::<u64>().saturating_add(info.allocation_size) > HEAP_SIZE {
        return vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
    }
    if live.len() >= ALLOCATIONS as usize {
        return vk::Result::ERROR_TOO_MANY_OBJECTS;
    }
    let next = NEXT.device(device).fp_v1_0().allocate_memory;
    // SAFETY: the caller's arguments, with the type that a CPU device has.
    let result = unsafe { next(device, &info.memory_type_index(0), allocator, memory) };
    if result == vk::Result::SUCCESS {
        live.insert(*memory, Allocation { kind, size: info.allocation_size as usize, cache: None });
    }
    result
}

unsafe extern "system" fn free(
    device: vk::Device,
    memory: vk::DeviceMemory,
    allocator: *const vk::AllocationCallbacks,
) {
    LIVE.lock().remove(&memory);
    // SAFETY: the caller's arguments.
    unsafe { (NEXT.device(device).fp_v1_0().free_memory)(device, memory, allocator) };
}

unsafe extern "system" fn map(
    device: vk::Device,
    memory: vk::DeviceMemory,
    offset: u64,
    _size: u64,
    flags: vk::MemoryMapFlags,
    address: *mut *mut c_void,
) -> vk::Result {
    let mut live = LIVE.lock();
    let allocation = live.get_mut(&memory).filter(|it| it.kind.property_flags.contains(Flags::HOST_VISIBLE));
    let Some(allocation) = allocation else { return vk::Result::ERROR_MEMORY_MAP_FAILED };
    // SAFETY: the caller's memory, which is not mapped.
    let mut start = match unsafe { NEXT.device(device).map_memory(memory, 0, vk::WHOLE_SIZE, flags) } {
        Ok(start) => start,
        Err(error) => return error,
    };
    if !allocation.kind.property_flags.contains(Flags::HOST_COHERENT) {
        let cache = Cache { memory: start.expose_provenance(), bytes: vec![0; allocation.size + ATOM as usize] };
        start = allocation.cache.insert(cache).view().cast();
    }
    // SAFETY: the caller gives room for the answer.
    unsafe { address.write(start.wrapping_byte_add(offset as usize)) };
    vk::Result::SUCCESS
}

extern "system" fn flush(_: vk::Device, count: u32, ranges: *const vk::MappedMemoryRange) -> vk::Result {
    // SAFETY: the caller's arguments.
    synchronize(unsafe { array(ranges, count) }, |memory, view| (view, memory))
}

extern "system" fn invalidate(_: vk::Device, count: u32, ranges: *const vk::MappedMemoryRange) -> vk::Result {
    // SAFETY: the caller's arguments.
    synchronize(unsafe { array(ranges, count) }, |memory, view| (memory, view))
}

/// `from_and_to` orders the real memory and the CPU's view of it.
fn synchronize(
    ranges: &[vk::MappedMemoryRange],
    from_and_to: fn(*mut u8, *mut u8) -> (*mut u8, *mut u8),
) -> vk::Result {
    let mut live = LIVE.lock();
    for range in ranges {
        let Some(Allocation { size, cache: Some(cache), .. }) = live.get_mut(&range.memory) else { continue };
        let (from, to) = from_and_to(std::ptr::with_exposed_provenance_mut(cache.memory), cache.view());
        let start = (range.offset as usize).min(*size);
        let length = (range.size as usize).min(*size - start);
        // SAFETY: both have `size` bytes, and the memory is mapped, as flushing and invalidating require.
        unsafe { to.add(start).copy_from_nonoverlapping(from.add(start), length) };
    }
    vk::Result::SUCCESS
}
