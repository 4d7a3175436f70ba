//! Buffer objects.
//!
//! A buffer has up to two copies. The CPU's serves mapping, small draws and index conversion without ever waiting.
//! The device's is made when a draw first needs it. A change to a small buffer drops the device's copy, which so is
//! renamed rather than waited for; a change to a large one is staged. A write by the device drops the CPU's copy.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::Label;
use crate::prelude::*;
use crate::profile::labels::is_inspected;

/// Up to this size, uploading a whole new copy is cheaper than ordering a write among the draws.
const RENAMED_UP_TO: usize = 16 << 10;

/// From this size, static data is not worth keeping twice.
const KEPT_ONCE_FROM: usize = 1 << 20;

/// `GL_MIN_MAP_BUFFER_ALIGNMENT`
pub const MAP_ALIGNMENT: usize = 64;

pub struct Buffer {
    pub name: GLuint,
    pub label: Label,
    deleted: AtomicBool,
    /// Mapped, and not persistently. Every draw asks, so it stands outside the lock.
    mapped: AtomicBool,
    store: Mutex<Store>,
}

#[derive(Clone, Default)]
pub struct Mapping {
    pub range: Range<usize>,
    pub access: GLbitfield,
    pub address: usize,
}

impl Mapping {
    pub fn is_persistent(&self) -> bool {
        self.access & GL_MAP_PERSISTENT_BIT != 0
    }
}

/// The state that a program can query.
#[derive(Clone, Default)]
pub struct BufferInfo {
    pub size: usize,
    pub usage: GLenum,
    pub flags: GLbitfield,
    pub immutable: bool,
    pub mapping: Option<Mapping>,
}

/// At least one copy exists, and each that exists is up to date. Persistent storage has only the device's.
struct Store {
    info: BufferInfo,
    host: Option<HostBytes>,
    device: Option<gpu::Buffer>,
    /// The CPU has needed the contents, so its copy stays.
    is_read_by_cpu: bool,
    /// A draw's setup may hold the device's copy, and so has to hear when that is replaced.
    is_held_by_setups: bool,
}

/// Zeroed memory, aligned for mapping.
#[derive(Default)]
struct HostBytes {
    memory: Box<[u8]>,
    range: Range<usize>,
}

impl HostBytes {
    fn new(size: usize, contents: &[u8]) -> Result<Self> {
        let memory = bytemuck::try_zeroed_slice_box::<u8>(size.saturating_add(MAP_ALIGNMENT));
        let mut memory = memory.map_err(|()| out_of_memory("there is no memory for the buffer"))?;
        let start = memory.as_ptr().align_offset(MAP_ALIGNMENT);
        memory[start..][..contents.len()].copy_from_slice(contents);
        Ok(Self { memory, range: start..start + size })
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.memory[self.range.clone()]
    }
}

impl Store {
    fn is_persistent(&self) -> bool {
        self.info.flags & GL_MAP_PERSISTENT_BIT != 0
    }

    /// Another context may have given the buffer new storage since the caller checked.
    fn check(&self, range: &Range<usize>) -> Result<()> {
        require(range.end <= self.info.size, invalid_operation("the range ends past the buffer"))
    }

    /// The CPU's copy, read back if there was none.
    fn host(&mut self, gl: &mut Context) -> Result<&mut [u8]> {
        if let (None, Some(device)) = (&self.host, &self.device) {
            let size = self.info.size;
            self.host = Some(gl.gpu()?.read_buffer(device, 0..size, |bytes| HostBytes::new(size, bytes))??);
            self.is_read_by_cpu = true;
        }
        Ok(self.host.get_or_insert_default().bytes())
    }

    /// Brings the device's copy up to date after a change to the CPU's.
    fn publish(&mut self, gl: &mut Context, range: Range<usize>) -> Result<()> {
        let (Some(host), Some(device)) = (&mut self.host, &self.device) else { return Ok(()) };
        let is_renamed = self.info.size <= RENAMED_UP_TO.max(range.len());
        let outcome = match is_renamed {
            true => Ok(()),
            false => gl.gpu().and_then(|gpu| Ok(gpu.write_buffer(device, range.start, &host.bytes()[range])?)),
        };
        if is_renamed || outcome.is_err() {
            self.device = None;
            if self.is_held_by_setups {
                gl.share.changed();
            }
        }
        outcome
    }

    fn device(&mut self, gl: &Context, label: &Label) -> Result<gpu::Buffer> {
        if let Some(device) = &self.device {
            return Ok(device.clone());
        }
        let contents = self.host.get_or_insert_default().bytes();
        let name = label.text();
        // A name is for a whole Vulkan buffer, which costs too much unless someone is looking.
        let create =
            if name.is_some() && is_inspected(gl) { gpu::Buffer::alone_with_data } else { gpu::Buffer::with_data };
        let device = create(&gl.device, contents, gpu::Memory::Device)?;
        name.inspect(|name| device.set_name(name));
        let is_large_and_static = self.info.size >= KEPT_ONCE_FROM && self.info.usage == GL_STATIC_DRAW;
        if is_large_and_static && !self.is_read_by_cpu && self.info.mapping.is_none() {
            self.host = None;
        }
        Ok(self.device.insert(device).clone())
    }
}

impl Buffer {
    pub fn new(name: GLuint) -> Self {
        let info = BufferInfo { usage: GL_STATIC_DRAW, ..BufferInfo::default() };
        let store = Store {
            info,
            host: Some(HostBytes::default()),
            device: None,
            is_read_by_cpu: false,
            is_held_by_setups: false,
        };
        Self { name, label: Label::default(), deleted: false.into(), mapped: false.into(), store: Mutex::new(store) }
    }

    pub fn info(&self) -> BufferInfo {
        self.store.lock().info.clone()
    }

    pub fn size(&self) -> usize {
        self.store.lock().info.size
    }

    /// Whether a mapping keeps commands from using the buffer.
    #[inline]
    pub fn is_mapped(&self) -> bool {
        self.mapped.load(Ordering::Relaxed)
    }

    pub fn is_deleted(&self) -> bool {
        self.deleted.load(Ordering::Relaxed)
    }

    pub fn mark_deleted(&self) {
        self.deleted.store(true, Ordering::Relaxed);
        self.unmap();
    }

    /// Whether [`Buffer::read`] is free of waits.
    pub fn is_on_cpu(&self) -> bool {
        self.store.lock().host.is_some()
    }

    /// Replaces the storage with one that starts with `contents` and is zero after it.
    pub fn allocate(&self, gl: &Context, info: BufferInfo, contents: In<u8>) -> Result<()> {
        require(
            info.size as u64 <= gl.device.info().memory,
            out_of_memory("the buffer is larger than the device's memory"),
        )?;
        let mut new = Store { info, host: None, device: None, is_read_by_cpu: false, is_held_by_setups: false };
        let (size, contents) = (new.info.size, contents.slice(new.info.size));
        if new.is_persistent() {
            let memory =
                if new.info.flags & GL_MAP_READ_BIT != 0 { gpu::Memory::Readback } else { gpu::Memory::Upload };
            new.device = Some(match contents {
                [] => gpu::Buffer::zeroed(&gl.device, size, memory)?,
                _ => gpu::Buffer::with_data(&gl.device, contents, memory)?,
            });
        } else {
            new.host = Some(HostBytes::new(size, contents)?);
        }
        let old = std::mem::replace(&mut *self.store.lock(), new);
        self.mapped.store(false, Ordering::Relaxed);
        // A buffer texture or uniform block with too little storage for one element has not asked for any.
        if old.is_held_by_setups || old.info.size < size_of::<crate::draw::Value>() {
            gl.share.changed();
        }
        Ok(())
    }

    /// Waits only if the device has written to the buffer.
    pub fn read<R>(&self, gl: &mut Context, range: Range<usize>, read: impl FnOnce(&[u8]) -> R) -> Result<R> {
        let mut store = self.store.lock();
        store.check(&range)?;
        // A small part is not worth bringing the whole buffer back.
        let is_read_in_place = store.host.is_none() && (store.is_persistent() || range.len() < store.info.size / 64);
        match &store.device {
            Some(device) if is_read_in_place && !range.is_empty() => Ok(gl.gpu()?.read_buffer(device, range, read)?),
            _ if range.is_empty() => Ok(read(&[])),
            _ => Ok(read(&store.host(gl)?[range])),
        }
    }

    /// Lets `write` change a range, of which it may leave parts as they are.
    pub fn write<R>(&self, gl: &mut Context, range: Range<usize>, write: impl FnOnce(&mut [u8]) -> R) -> Result<R> {
        let mut store = self.store.lock();
        store.check(&range)?;
        if store.is_persistent() {
            drop(store);
            let mut bytes = self.read(gl, range.clone(), try_copy)??;
            let result = write(&mut bytes);
            return self.overwrite(gl, range.start, &bytes).map(|()| result);
        }
        let result = write(&mut store.host(gl)?[range.clone()]);
        store.publish(gl, range).map(|()| result)
    }

    /// Never waits.
    pub fn overwrite(&self, gl: &mut Context, offset: usize, bytes: &[u8]) -> Result<()> {
        let (mut store, range) = (self.store.lock(), offset..offset + bytes.len());
        store.check(&range)?;
        match &mut *store {
            _ if bytes.is_empty() => Ok(()),
            Store { host: None, device: Some(device), .. } => Ok(gl.gpu()?.write_buffer(device, offset, bytes)?),
            store => {
                store.host(gl)?[range.clone()].copy_from_slice(bytes);
                store.publish(gl, range)
            }
        }
    }

    /// Passes a new label on to the device's copy, or has the next draw make one that can take it.
    pub fn name_on_device(&self, gl: &Context, name: &str) {
        let mut store = self.store.lock();
        store.device.as_ref().inspect(|device| device.set_name(name));
        if is_inspected(gl) && store.host.is_some() && store.device.take().is_some() {
            gl.share.changed();
        }
    }

    /// The device's copy, until the share group's generation changes.
    pub fn for_gpu_read(&self, gl: &Context) -> Result<gpu::Buffer> {
        let mut store = self.store.lock();
        store.is_held_by_setups = true;
        store.device(gl, &self.label)
    }

    /// The device's copy, for the next draw only.
    pub fn for_one_draw(&self, gl: &Context) -> Result<gpu::Buffer> {
        self.store.lock().device(gl, &self.label)
    }

    /// Call it for each recorded write, since the CPU may have taken a copy in between.
    pub fn for_gpu_write(&self, gl: &Context) -> Result<gpu::Buffer> {
        let mut store = self.store.lock();
        require(!self.is_mapped(), invalid_operation("the buffer is mapped"))?;
        let device = store.device(gl, &self.label)?;
        (store.host, store.is_held_by_setups) = (None, true);
        Ok(device)
    }

    /// Returns the address of the range.
    pub fn map(&self, gl: &mut Context, range: Range<usize>, access: GLbitfield) -> Result<usize> {
        let mut store = self.store.lock();
        store.check(&range)?;
        let start = match &store.device {
            Some(device) if store.is_persistent() => {
                if access & GL_MAP_UNSYNCHRONIZED_BIT == 0 {
                    let purpose = if access & GL_MAP_WRITE_BIT != 0 { gpu::Access::Write } else { gpu::Access::Read };
                    gl.gpu()?.wait_for(device, purpose)?;
                }
                device.mapping().ok_or(out_of_memory("the storage cannot be mapped"))?.as_ptr()
            }
            _ => store.host(gl)?.as_mut_ptr(),
        };
        let mapping = Mapping { address: start.expose_provenance() + range.start, range, access };
        self.mapped.store(!mapping.is_persistent(), Ordering::Relaxed);
        Ok(store.info.mapping.insert(mapping).address)
    }

    /// Takes in what the program wrote to a part of its mapping.
    pub fn flush_mapped(&self, gl: &mut Context, range: Range<usize>) -> Result<()> {
        let mut store = self.store.lock();
        store.check(&range)?;
        if range.is_empty() { Ok(()) } else { store.publish(gl, range) }
    }

    pub fn unmap(&self) {
        self.store.lock().info.mapping = None;
        self.mapped.store(false, Ordering::Relaxed);
    }
}
