//! A batch's Vulkan queries.
//!
//! The batch ends by copying their results to mapped buffers. Asking for them would do on most devices, but lavapipe then
//! waits for all later work too.

use std::sync::Arc;

use ash::vk;
use smallvec::SmallVec;

use super::commands::Commands;
use super::queries::{Query, SOURCES, STATISTICS, Source};
use crate::barriers::Usage;
use crate::{Buffer, Device, Memory, Result};

const SLOTS_PER_POOL: usize = 64;

/// The result of one slot, of which most sources fill only the start.
type Values = [u64; STATISTICS];

pub type Slot = (vk::QueryPool, u32);

#[derive(Default)]
pub struct QueryPools {
    sources: [SourcePools; SOURCES.len()],
    /// Each waits for the batch as if it had one more segment there.
    pub ended: Vec<Query>,
}

#[derive(Default)]
struct SourcePools {
    pools: Vec<(vk::QueryPool, Buffer)>,
    /// For each used slot, the queries that it counts towards.
    segments: Vec<SmallVec<[Query; 1]>>,
}

/// Where the results of one source will be: each buffer, with its number of used slots.
pub struct QueryResults(SmallVec<[(Buffer, usize); 1]>);

impl QueryResults {
    /// # Safety
    /// The batch has completed, and has not been submitted again.
    pub unsafe fn values(&self) -> impl Iterator<Item = Values> {
        // SAFETY: the caller rules out writes.
        let bytes = |(buffer, slots): &(Buffer, usize)| unsafe {
            buffer.mapped(0..slots * size_of::<Values>()).ok().map(bytemuck::pod_collect_to_vec::<u8, Values>)
        };
        self.0.iter().filter_map(bytes).flatten()
    }
}

impl SourcePools {
    /// Each pool that is in use, with its buffer and its number of used slots.
    fn used(&self) -> impl Iterator<Item = (vk::QueryPool, &Buffer, usize)> {
        let chunks = self.pools.iter().zip(self.segments.chunks(SLOTS_PER_POOL));
        chunks.map(|((pool, buffer), segments)| (*pool, buffer, segments.len()))
    }

    fn results(&self) -> QueryResults {
        QueryResults(self.used().map(|(_, buffer, slots)| (buffer.clone(), slots)).collect())
    }
}

impl QueryPools {
    /// Returns the slot, and its place among the source's results.
    pub fn add_segment<'a>(
        &mut self,
        device: &Arc<Device>,
        source: Source,
        queries: impl IntoIterator<Item = &'a Query>,
    ) -> Result<(Slot, usize)> {
        let SourcePools { pools, segments } = &mut self.sources[source as usize];
        let (number, pool) = (segments.len(), segments.len() / SLOTS_PER_POOL);
        if pool == pools.len() {
            let buffer = Buffer::new(device, SLOTS_PER_POOL * size_of::<Values>(), Memory::Readback)?;
            pools.push((create_pool(device, source)?, buffer));
        }
        segments.push(queries.into_iter().inspect(|query| query.begin_segment()).cloned().collect());
        Ok(((pools[pool].0, (number % SLOTS_PER_POOL) as u32), number))
    }

    pub fn includes(&self, query: &Query) -> bool {
        let segments = &self.sources[query.source() as usize].segments;
        segments.iter().flatten().chain(&self.ended).any(|counted| counted == query)
    }

    pub fn results(&self, source: Source) -> QueryResults {
        self.sources[source as usize].results()
    }

    /// The last commands of the batch, outside any pass.
    pub fn copy_results(&self, device: &ash::Device, commands: &mut Commands) {
        for (pool, buffer, slots) in self.sources.iter().flat_map(SourcePools::used) {
            commands.use_buffer(buffer, Usage::COPY_DESTINATION);
            let (flags, stride) =
                (vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT, size_of::<Values>() as u64);
            let (to, offset) = (buffer.raw(), buffer.raw_offset(0));
            // SAFETY: these slots have all been written in this batch, and the buffer has room for each one's values.
            unsafe {
                device.cmd_copy_query_pool_results(commands.raw, pool, 0, slots as u32, to, offset, stride, flags)
            };
        }
    }

    /// Adds each segment to its queries and resets its slot. Work that never ran counts nothing.
    pub fn deliver(&mut self, device: &Device, has_run: bool) {
        for pools in self.sources.iter_mut().filter(|pools| !pools.segments.is_empty()) {
            for (pool, _, slots) in pools.used() {
                // SAFETY: no pending work uses the pool.
                unsafe { device.raw.reset_query_pool(pool, 0, slots as u32) };
            }
            let results = pools.results();
            // SAFETY: no pending work writes the results.
            for (queries, values) in pools.segments.drain(..).zip(unsafe { results.values() }) {
                queries.iter().for_each(|query| query.end_segment(device, has_run.then_some(&values)));
            }
        }
        self.ended.drain(..).for_each(|query| query.end_segment(device, None));
    }

    pub fn destroy(&mut self, device: &ash::Device) {
        for (pool, _) in self.sources.iter_mut().flat_map(|source| source.pools.drain(..)) {
            // SAFETY: no pending work uses the pool.
            unsafe { device.destroy_query_pool(pool, None) };
        }
    }
}

fn create_pool(device: &Device, source: Source) -> Result<vk::QueryPool> {
    let info = vk::QueryPoolCreateInfo::default().query_count(SLOTS_PER_POOL as u32);
    let info = match source {
        Source::Occlusion => info.query_type(vk::QueryType::OCCLUSION),
        Source::Generated => info.query_type(vk::QueryType::PRIMITIVES_GENERATED_EXT),
        Source::Feedback => info.query_type(vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT),
        Source::Clock => info.query_type(vk::QueryType::TIMESTAMP),
        Source::Statistics => info
            .query_type(vk::QueryType::PIPELINE_STATISTICS)
            .pipeline_statistics(vk::QueryPipelineStatisticFlags::from_raw((1 << STATISTICS) - 1)),
    };
    // SAFETY: `QueryKind::source` checked the feature for this type.
    unsafe {
        let pool = device.raw.create_query_pool(&info, None)?;
        device.raw.reset_query_pool(pool, 0, SLOTS_PER_POOL as u32);
        Ok(pool)
    }
}
