//! The Vulkan device, and what all recorders on it share.
//!
//! A device is never destroyed. A library cannot know when the process is done with it, and drivers crash when they
//! are called while the process exits.

mod choice;
mod features;
mod pipeline_cache;
mod properties;
mod queue;
mod settings;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ash::prelude::VkResult;
use ash::{ext, khr, vk};
use choice::{Candidate, Instance};
pub use features::vulkan_requirements;
use parking_lot::Mutex;
pub use queue::Fence;
pub use settings::Settings;

use crate::buffer_pool::BufferPool;
use crate::memory::Heap;
use crate::process::{is_exiting, is_forked, let_heap_keep_freed_memory, watch_for_exit, watch_for_forks};
use crate::program::Layouts;
use crate::sampler::Samplers;
use crate::{DeviceInfo, DeviceKind, Error, Features, Format, FormatFeatures, ImageDesc, Result};

pub struct Device {
    pub(crate) instance: Instance,
    pub(crate) physical: vk::PhysicalDevice,
    pub(crate) raw: ash::Device,
    pub(crate) extensions: Extensions,
    pub(crate) queue_family: u32,
    pub(crate) internals: properties::Internals,
    pub(crate) timeline: queue::Timeline,
    pub(crate) heap: Heap,
    pub(crate) buffer_pool: BufferPool,
    pub(crate) samplers: Samplers,
    pub(crate) layouts: Layouts,
    pub(crate) pipeline_cache: pipeline_cache::PipelineCache,
    info: DeviceInfo,
    formats: Vec<FormatFeatures>,
    lost: AtomicBool,
}

/// Each may be called only if the device has the matching feature.
pub(crate) struct Extensions {
    pub clock: ext::calibrated_timestamps::Device,
    pub dynamic_blend: ext::extended_dynamic_state3::Device,
    pub feedback: ext::transform_feedback::Device,
    pub lines: ext::line_rasterization::Device,
    pub push_descriptors: khr::push_descriptor::Device,
    pub swapchain: khr::swapchain::Device,
    pub vertex_input: ext::vertex_input_dynamic_state::Device,
}

const SIGNED_NORMALIZED: [Format; 6] =
    [Format::R8Snorm, Format::Rg8Snorm, Format::Rgba8Snorm, Format::R16Snorm, Format::Rg16Snorm, Format::Rgba16Snorm];

impl Device {
    /// The process's device, started by the first call.
    pub fn shared() -> Result<Arc<Device>> {
        static SHARED: Mutex<Option<Result<Arc<Device>>>> = Mutex::new(None);
        if is_forked() {
            return Err(Error::Forked);
        }
        let mut shared = SHARED.lock();
        // Only a lack of memory is worth another try.
        shared.take_if(|outcome| matches!(outcome, Err(Error::OutOfMemory)));
        shared.get_or_insert_with(|| Device::new(&Settings::from_environment()?)).clone().inspect(watch_for_exit)
    }

    pub fn new(settings: &Settings) -> Result<Arc<Device>> {
        watch_for_forks();
        let instance = Instance::new()?;
        let candidate = instance.choose(settings.device.as_deref())?;
        if candidate.kind == DeviceKind::Cpu {
            let_heap_keep_freed_memory();
        }

        let mut hidden = settings.hidden_features;
        for (feature, is_missing) in [
            (Features::SWAPCHAIN, !instance.has_surfaces),
            (Features::TIMESTAMPS, candidate.timestamp_bits == 0),
            (Features::UNIFIED_MEMORY, matches!(candidate.kind, DeviceKind::Discrete | DeviceKind::Virtual)),
        ] {
            hidden.set(feature, hidden.contains(feature) || is_missing);
        }
        let mut selection = features::Selection::new(&instance.raw, candidate.raw, hidden)?;
        let raw = selection.create_device(&instance.raw, &candidate)?;
        let (mut info, internals) = properties::read(&instance.raw, &candidate, selection.features);
        // A CPU device promises any amount of memory, and the process is killed later. So its heap size is enforced.
        let memory_limit = settings.memory_limit.or((info.kind == DeviceKind::Cpu).then_some(info.memory));
        info.memory = info.memory.min(memory_limit.unwrap_or(u64::MAX));

        let format_features = |&format: &Format| {
            let is_hidden = settings.hidden_formats.contains(&format)
                || (format.block_size() > 1 && !info.features.contains(Features::BLOCK_COMPRESSION));
            let mut features = properties::format_features(&instance.raw, candidate.raw, format);
            // Lavapipe 22 blends signed normalized formats without saying so. Relying on that is outside Vulkan's
            // rules, so it goes with the other optional blend features.
            if internals.is_lavapipe
                && info.features.contains(Features::DYNAMIC_BLEND)
                && features.contains(FormatFeatures::RENDER)
                && SIGNED_NORMALIZED.contains(&format)
            {
                features |= FormatFeatures::BLEND;
            }
            if is_hidden { FormatFeatures::empty() } else { features }
        };
        Ok(Arc::new(Device {
            formats: Format::ALL.iter().map(format_features).collect(),
            extensions: Extensions::load(&instance.raw, &raw),
            timeline: queue::Timeline::new(&raw, candidate.queue_family)?,
            heap: Heap::new(&instance.raw, candidate.raw, &raw, memory_limit)?,
            pipeline_cache: pipeline_cache::PipelineCache::new(&raw, &info, &internals)?,
            buffer_pool: BufferPool::default(),
            samplers: Samplers::default(),
            layouts: Layouts::default(),
            physical: candidate.raw,
            queue_family: candidate.queue_family,
            lost: AtomicBool::new(false),
            instance,
            raw,
            internals,
            info,
        }))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.info
    }

    #[inline]
    pub fn has(&self, features: Features) -> bool {
        self.info.features.contains(features)
    }

    #[inline]
    pub fn format_features(&self, format: Format) -> FormatFeatures {
        self.formats[format as usize]
    }

    /// The sample counts of a format, one bit for each.
    pub fn sample_counts(&self, format: Format) -> u32 {
        if self.ensure_usable().is_err() || !self.format_features(format).contains(FormatFeatures::RENDER) {
            return 1;
        }
        self.image_support(&ImageDesc::d2(format, [1, 1])).map_or(1, |support| support.sample_counts.as_raw())
    }

    /// Bytes in buffers and images.
    pub fn memory_in_use(&self) -> u64 {
        self.heap.in_use()
    }

    pub fn is_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn ensure_usable(&self) -> Result<()> {
        if is_forked() {
            Err(Error::Forked)
        } else if is_exiting() {
            Err(Error::Unsupported("work while the process exits"))
        } else if self.is_lost() {
            Err(Error::DeviceLost)
        } else {
            Ok(())
        }
    }

    /// Passes on the result of a call that can report a lost device, and remembers if it did.
    pub(crate) fn watch<T>(&self, result: VkResult<T>) -> Result<T> {
        if matches!(result, Err(vk::Result::ERROR_DEVICE_LOST)) {
            self.lost.store(true, Ordering::Relaxed);
        }
        Ok(result?)
    }

    /// Runs the Vulkan calls of a `Drop`, except in a forked child or an exit handler.
    pub(crate) fn destroy(&self, destroy: impl FnOnce(&ash::Device)) {
        if !is_forked() && !is_exiting() {
            destroy(&self.raw);
        }
    }
}

impl Extensions {
    fn load(instance: &ash::Instance, device: &ash::Device) -> Self {
        Extensions {
            clock: ext::calibrated_timestamps::Device::new(instance, device),
            dynamic_blend: ext::extended_dynamic_state3::Device::new(instance, device),
            feedback: ext::transform_feedback::Device::new(instance, device),
            lines: ext::line_rasterization::Device::new(instance, device),
            push_descriptors: khr::push_descriptor::Device::new(instance, device),
            swapchain: khr::swapchain::Device::new(instance, device),
            vertex_input: ext::vertex_input_dynamic_state::Device::new(instance, device),
        }
    }
}
