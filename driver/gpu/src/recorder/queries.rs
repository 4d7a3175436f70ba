//! Queries. A Vulkan query cannot outlast a pass, so ours is the sum of segments, each a run of draws in one pass.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use ash::vk;
use smallvec::SmallVec;

use super::Recorder;
use crate::{Device, Error, Features, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QueryKind {
    Samples,
    /// Not zero if any sample passed.
    AnySamples,
    PrimitivesGenerated,
    /// By transform feedback.
    PrimitivesWritten,
    Statistic(Statistic),
}

/// In Vulkan's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Vertices,
    Primitives,
    VertexInvocations,
    GeometryInvocations,
    GeometryPrimitives,
    ClippingInputs,
    ClippingOutputs,
    FragmentInvocations,
}

const STATISTICS: usize = Statistic::FragmentInvocations as usize + 1;

/// A type of Vulkan query. One of each can be active.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Occlusion,
    Generated,
    Feedback,
    Statistics,
    Clock,
}

const SOURCES: [Source; 5] =
    [Source::Occlusion, Source::Generated, Source::Feedback, Source::Statistics, Source::Clock];

impl QueryKind {
    /// The Vulkan query that measures this, and which of its values.
    fn source(self, device: &Device) -> Option<(Source, usize)> {
        let needing = |feature, source, value| device.has(feature).then_some((source, value));
        match self {
            QueryKind::Samples | QueryKind::AnySamples => Some((Source::Occlusion, 0)),
            QueryKind::PrimitivesGenerated => needing(Features::PRIMITIVES_GENERATED, Source::Generated, 0)
                .or(QueryKind::Statistic(Statistic::ClippingInputs).source(device))
                .or(needing(Features::TRANSFORM_FEEDBACK, Source::Feedback, 1)),
            QueryKind::PrimitivesWritten => needing(Features::TRANSFORM_FEEDBACK, Source::Feedback, 0),
            QueryKind::Statistic(which) => needing(Features::PIPELINE_STATISTICS, Source::Statistics, which as usize),
        }
    }
}

/// Belongs to the recorder that made it.
#[derive(Clone)]
pub struct Query(Arc<Shared>);
crate::identity!(Query);

struct Shared {
    source: Source,
    value_index: usize,
    is_precise: bool,
    sum: AtomicU64,
    unfinished_segments: AtomicU32,
}

impl Default for Query {
    /// One that has measured nothing: its result is 0.
    fn default() -> Self {
        Query::new(Source::Occlusion, 0, false)
    }
}

impl Query {
    fn new(source: Source, value_index: usize, is_precise: bool) -> Self {
        Query(Arc::new(Shared { source, value_index, is_precise, sum: 0.into(), unfinished_segments: 0.into() }))
    }

    /// The result of a query that has ended, if the recorder has seen it arrive.
    pub fn result(&self) -> Option<u64> {
        (self.0.unfinished_segments.load(Ordering::Acquire) == 0).then(|| self.0.sum.load(Ordering::Acquire))
    }
}

type Slot = (vk::QueryPool, u32);

#[derive(Default)]
pub struct Queries {
    active: Vec<Query>,
    /// The running segment of each source.
    running: [Option<Slot>; SOURCES.len()],
}

impl Recorder {
    pub fn begin_query(&mut self, kind: QueryKind) -> Result<Query> {
        let _visit = self.device.visit()?;
        let (source, value_index) = kind.source(&self.device).ok_or(Error::Unsupported("this query"))?;
        let is_precise = kind == QueryKind::Samples && self.device.has(Features::PRECISE_OCCLUSION);
        let query = Query::new(source, value_index, is_precise);
        self.end_segment(source);
        self.queries.active.push(query.clone());
        Ok(query)
    }

    pub fn end_query(&mut self, query: &Query) -> Result<()> {
        let _visit = self.device.visit()?;
        self.end_segment(query.0.source);
        self.queries.active.retain(|active| active != query);
        // Results arrive in the order in which queries end, even for one that saw no draw.
        let latest = if self.batch.is_empty() { self.in_flight.back_mut() } else { Some(&mut self.batch) };
        if let Some(batch) = latest {
            query.0.unfinished_segments.fetch_add(1, Ordering::AcqRel);
            batch.query_pools.ended.push(query.clone());
        }
        Ok(())
    }

    /// The device's clock, in nanoseconds, once all earlier work has completed.
    pub fn timestamp(&mut self) -> Result<Query> {
        if !self.device.has(Features::TIMESTAMPS) {
            return Err(Error::Unsupported("timestamps"));
        }
        let _visit = self.begin_operation()?;
        self.record_clears();
        self.batch.main.open(&self.device.raw)?;
        let query = Query::new(Source::Clock, 0, false);
        let (pool, index) = self.batch.query_pools.add_segment(&self.device, Source::Clock, [&query].into_iter())?;
        let stage = vk::PipelineStageFlags2::ALL_COMMANDS;
        // SAFETY: the slot was reset, and the queue supports timestamps.
        unsafe { self.device.raw.cmd_write_timestamp2(self.batch.main.raw, stage, pool, index) };
        Ok(query)
    }

    /// The device's clock now, in nanoseconds.
    pub fn clock(&mut self) -> Result<u64> {
        let _visit = self.device.visit()?;
        if self.device.has(Features::HOST_TIMESTAMPS) {
            let domains = [vk::CalibratedTimestampInfoEXT::default().time_domain(vk::TimeDomainEXT::DEVICE)];
            // SAFETY: the extension is enabled, and every driver that has it offers the device's domain.
            let (ticks, _) = unsafe { self.device.extensions.clock.get_calibrated_timestamps(&domains) }?;
            return Ok(nanoseconds(&self.device, ticks[0]));
        }
        let query = self.timestamp()?;
        self.wait_for_query(&query)
    }

    /// The result of a query that has ended, if it is ready. Asking makes sure that it will be.
    pub fn poll_query(&mut self, query: &Query) -> Result<Option<u64>> {
        if query.result().is_none() {
            if self.batch.query_pools.includes(query) {
                self.flush()?;
            }
            self.retire()?;
        }
        Ok(query.result())
    }

    pub fn wait_for_query(&mut self, query: &Query) -> Result<u64> {
        loop {
            if let Some(result) = self.poll_query(query)? {
                return Ok(result);
            }
            let last = self.in_flight.iter().rfind(|batch| batch.query_pools.includes(query));
            self.wait(last.ok_or(Error::Unsupported("a query of another recorder"))?.serial)?;
        }
    }

    #[inline]
    pub(super) fn begin_query_segments(&mut self) -> Result<()> {
        let Queries { active, running } = &mut self.queries;
        for source in active.iter().map(|query| query.0.source) {
            if running[source as usize].is_none() {
                let queries = active.iter().filter(|query| query.0.source == source);
                let is_precise = queries.clone().any(|query| query.0.is_precise);
                let flags = if is_precise { vk::QueryControlFlags::PRECISE } else { vk::QueryControlFlags::empty() };
                let (pool, index) = self.batch.query_pools.add_segment(&self.device, source, queries)?;
                // SAFETY: the slot was reset, and no other query of its type is active.
                unsafe { self.device.raw.cmd_begin_query(self.batch.main.raw, pool, index, flags) };
                running[source as usize] = Some((pool, index));
            }
        }
        Ok(())
    }

    pub(super) fn end_query_segments(&mut self) {
        if !self.queries.active.is_empty() {
            SOURCES.into_iter().for_each(|source| self.end_segment(source));
        }
    }

    fn end_segment(&mut self, source: Source) {
        if let Some((pool, index)) = self.queries.running[source as usize].take() {
            // SAFETY: this query began in the pass that is open.
            unsafe { self.device.raw.cmd_end_query(self.batch.main.raw, pool, index) };
        }
    }
}

fn nanoseconds(device: &Device, ticks: u64) -> u64 {
    // In fixed point, because a double would drop the low bits of a large count.
    let scale = (device.internals.nanoseconds_per_tick * (1u64 << 32) as f64) as u128;
    ((u128::from(ticks) * scale) >> 32) as u64
}

const SLOTS_PER_POOL: usize = 64;

/// A batch's Vulkan queries.
#[derive(Default)]
pub struct QueryPools {
    sources: [SourcePools; SOURCES.len()],
    /// Each waits for the batch as if it had one more segment there.
    ended: Vec<Query>,
}

#[derive(Default)]
struct SourcePools {
    pools: Vec<vk::QueryPool>,
    /// For each used slot, the queries that it counts towards.
    segments: Vec<SmallVec<[Query; 1]>>,
}

impl QueryPools {
    fn add_segment<'a>(
        &mut self,
        device: &Device,
        source: Source,
        queries: impl Iterator<Item = &'a Query>,
    ) -> Result<Slot> {
        let SourcePools { pools, segments } = &mut self.sources[source as usize];
        let (pool, index) = (segments.len() / SLOTS_PER_POOL, segments.len() % SLOTS_PER_POOL);
        if pool == pools.len() {
            pools.push(create_pool(device, source)?);
        }
        let queries: SmallVec<[Query; 1]> = queries.cloned().collect();
        for query in &queries {
            query.0.unfinished_segments.fetch_add(1, Ordering::AcqRel);
        }
        segments.push(queries);
        Ok((pools[pool], index as u32))
    }

    fn includes(&self, query: &Query) -> bool {
        self.sources[query.0.source as usize]
            .segments
            .iter()
            .flatten()
            .chain(&self.ended)
            .any(|counted| counted == query)
    }

    /// Adds each segment to its queries and resets its slot. Work that never ran counts nothing.
    /// After an error, another call goes on where this one stopped.
    pub fn deliver(&mut self, device: &Device, has_run: bool) -> Result<()> {
        for (source, SourcePools { pools, segments }) in SOURCES.into_iter().zip(&mut self.sources) {
            let undelivered = pools.iter().zip(segments.chunks_mut(SLOTS_PER_POOL));
            for (&pool, segments) in undelivered.filter(|(_, segments)| !segments[0].is_empty()) {
                let mut values = [[0u64; STATISTICS]; SLOTS_PER_POOL];
                let (values, flags) = (&mut values[..segments.len()], vk::QueryResultFlags::TYPE_64);
                if has_run {
                    let flags = flags | vk::QueryResultFlags::WAIT;
                    // SAFETY: these slots were written by work that has completed, and each has room for its values.
                    device.watch(unsafe { device.raw.get_query_pool_results(pool, 0, values, flags) })?;
                }
                // SAFETY: no pending work uses the pool.
                unsafe { device.raw.reset_query_pool(pool, 0, segments.len() as u32) };
                for (queries, values) in segments.iter_mut().zip(values) {
                    if source == Source::Clock {
                        values[0] = nanoseconds(device, values[0]);
                    }
                    for Query(query) in queries.drain(..) {
                        query.sum.fetch_add(values[query.value_index], Ordering::AcqRel);
                        query.unfinished_segments.fetch_sub(1, Ordering::AcqRel);
                    }
                }
            }
            segments.clear();
        }
        for Query(query) in self.ended.drain(..) {
            query.unfinished_segments.fetch_sub(1, Ordering::AcqRel);
        }
        Ok(())
    }

    pub fn destroy(&mut self, device: &ash::Device) {
        for pool in self.sources.iter_mut().flat_map(|source| source.pools.drain(..)) {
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
