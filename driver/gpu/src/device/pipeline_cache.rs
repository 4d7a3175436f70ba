//! The driver's cache of compiled pipelines, kept on disk for each program.

use std::time::{Duration, Instant};

use ash::vk;
use parking_lot::Mutex;
use scoria_cache::{Cache, Entry};

use super::properties::Internals;
use crate::{Device, DeviceInfo};

/// New pipelines come in bursts. Saving waits until none has come for this long.
const QUIET_TIME: Duration = Duration::from_secs(2);

pub struct PipelineCache {
    pub raw: vk::PipelineCache,
    entry: Option<Entry<'static>>,
    unsaved_since: Mutex<Option<Instant>>,
}

impl PipelineCache {
    pub fn new(device: &ash::Device, info: &DeviceInfo, internals: &Internals) -> Self {
        let program = std::env::current_exe().unwrap_or_default();
        let key = ("pipelines", info.vendor_id, info.device_id, internals.pipeline_cache_id, program);
        let entry = Cache::user().map(|cache| cache.entry(&key));
        let saved = entry.as_ref().and_then(Entry::load).unwrap_or_default();
        let create = |data| {
            // SAFETY: the data is empty, or this driver wrote it and its checksum matched.
            unsafe { device.create_pipeline_cache(&vk::PipelineCacheCreateInfo::default().initial_data(data), None) }
        };
        // Pipelines can be made without a cache.
        let raw = create(&saved).or_else(|_| create(&[])).ok();
        PipelineCache { raw: raw.unwrap_or_default(), entry: raw.and(entry), unsaved_since: Mutex::default() }
    }

    pub fn note_addition(&self) {
        *self.unsaved_since.lock() = Some(Instant::now());
    }
}

impl Device {
    /// There is no safe moment at exit, so this runs after submissions and when a recorder is dropped.
    pub(crate) fn save_pipelines(&self, at_once: bool) {
        let cache = &self.pipeline_cache;
        let is_due = cache.unsaved_since.lock().take_if(|since| at_once || since.elapsed() > QUIET_TIME).is_some();
        let Some(entry) = cache.entry.as_ref().filter(|_| is_due) else { return };
        let Ok(_visit) = self.visit_to_shade() else { return };
        // SAFETY: the cache lives as long as the device, and the driver synchronizes it.
        let data = unsafe { self.raw.get_pipeline_cache_data(cache.raw) }.unwrap_or_default();
        if data.len() > size_of::<vk::PipelineCacheHeaderVersionOne>() {
            entry.store(&data);
        }
    }
}
