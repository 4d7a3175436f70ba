//! `trace.json`, in the trace-event format.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::io::{self, Write};

use scoria_profile::record::{Break, Process, Span, SpanKind};

use crate::frame::Frame;
use crate::submissions::{GpuSpan, GpuSpanKind};
use crate::survey::Survey;

/// Viewers load all of a trace into memory. Beyond this size, it gets only the slowest frames.
const FULL_DETAIL_BYTES: usize = 128 << 20;

/// Tracks that are no threads have numbers that no thread can have. Each context's groups follow the last.
const FRAMES_TRACK: u32 = 1 << 30;
const GPU_TRACK: u32 = FRAMES_TRACK + 1;

const STATISTICS: [&str; 8] = [
    "vertices",
    "primitives",
    "vertex shader invocations",
    "geometry shader invocations",
    "geometry shader primitives",
    "primitives before clipping",
    "primitives after clipping",
    "fragment shader invocations",
];

pub struct Trace<'a> {
    file: &'a mut dyn Write,
    event: Vec<u8>,
    written: usize,
    /// The start of the first process.
    origin: Option<u64>,
    process: u32,
    /// The contexts whose groups have a track.
    contexts: BTreeSet<u32>,
    is_wanted: bool,
}

struct Json<'a>(&'a str);

impl Display for Json<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&serde_json::to_string(self.0).map_err(|_| fmt::Error)?)
    }
}

/// From nanoseconds.
struct Microseconds(u64);

impl Display for Microseconds {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{:03}", self.0 / 1000, self.0 % 1000)
    }
}

impl<'a> Trace<'a> {
    pub fn begin(file: &'a mut dyn Write) -> io::Result<Self> {
        file.write_all(br#"{"displayTimeUnit":"ms","traceEvents":["#)?;
        let (event, contexts) = Default::default();
        Ok(Self { file, event, written: 0, origin: None, process: 0, contexts, is_wanted: true })
    }

    pub fn end(self) -> io::Result<()> {
        let (origin, is_whole) = (self.origin.unwrap_or(0), self.written < FULL_DETAIL_BYTES);
        writeln!(self.file, "\n],\"otherData\":{{\"monotonicOrigin\":{origin},\"hasEveryFrame\":{is_whole}}}}}")
    }

    /// Says which frame the next events belong to.
    pub fn select(&mut self, survey: &Survey, frame: u64) {
        self.is_wanted = self.written < FULL_DETAIL_BYTES || survey.frames > 1 && survey.slow_frames.contains(&frame);
    }

    fn event(&mut self, phase: char, track: u32, name: &str, fields: fmt::Arguments) -> io::Result<()> {
        let (separator, process, name) = (if self.written == 0 { "\n" } else { ",\n" }, self.process, Json(name));
        self.event.clear();
        write!(self.event, r#"{separator}{{"ph":"{phase}","pid":{process},"tid":{track},"name":{name},{fields}}}"#)?;
        self.written += self.event.len();
        self.file.write_all(&self.event)
    }

    fn since_origin(&self, time: u64) -> Microseconds {
        Microseconds(time.saturating_sub(self.origin.unwrap_or(0)))
    }

    /// Viewers nest slices by their times alone, so each `depth` is a nanosecond further inside.
    fn slice(
        &mut self,
        track: u32,
        category: &str,
        name: &str,
        [start, end]: [u64; 2],
        depth: u64,
        arguments: fmt::Arguments,
    ) -> io::Result<()> {
        if !self.is_wanted {
            return Ok(());
        }
        let inset = depth.min(end.saturating_sub(start) / 2);
        let (time, duration) = (self.since_origin(start + inset), Microseconds(end.saturating_sub(start + 2 * inset)));
        let fields = format_args!(r#""cat":"{category}","ts":{time},"dur":{duration},"args":{{{arguments}}}"#);
        self.event('X', track, name, fields)
    }

    fn counter<'b>(
        &mut self,
        name: &str,
        time: u64,
        values: impl IntoIterator<Item = (&'b str, u64)>,
    ) -> io::Result<()> {
        let values: Vec<String> = values.into_iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
        let (time, values) = (self.since_origin(time), values.join(","));
        self.event('C', FRAMES_TRACK, name, format_args!(r#""ts":{time},"args":{{{values}}}"#))
    }

    pub fn process(&mut self, process: &Process) -> io::Result<()> {
        self.origin.get_or_insert(process.start);
        (self.process, self.contexts) = (process.id, BTreeSet::new());
        let name = Json(&process.command_line);
        self.event('M', process.id, "process_name", format_args!(r#""args":{{"name":{name}}}"#))?;
        self.thread(FRAMES_TRACK, "Frames")?;
        self.thread(GPU_TRACK, "GPU")
    }

    pub fn thread(&mut self, id: u32, name: &str) -> io::Result<()> {
        self.event('M', id, "thread_name", format_args!(r#""args":{{"name":{}}}"#, Json(name)))
    }

    pub fn span(&mut self, span: &Span) -> io::Result<()> {
        let (category, deed) = match span.kind {
            SpanKind::Stall | SpanKind::Sync => ("stall", "wait for the GPU"),
            SpanKind::Throttle => ("wait", "wait for earlier work"),
            SpanKind::Present => ("present", "present"),
            SpanKind::Submit => ("submit", "submit"),
            SpanKind::Compile => ("compile", "compile"),
            SpanKind::Upload => ("transfer", "upload"),
            SpanKind::Download => ("transfer", "read back"),
            SpanKind::Show => ("present", "show a frame"),
        };
        let name = if span.command.is_empty() { deed.into() } else { format!("{}: {deed}", span.command) };
        let bytes = if span.bytes > 0 { format!("\"bytes\":{}", span.bytes) } else { String::new() };
        self.slice(span.thread, category, &name, [span.start, span.start + span.duration], 0, format_args!("{bytes}"))
    }

    pub fn group(&mut self, thread: u32, name: &str, start: u64, duration: u64) -> io::Result<()> {
        self.slice(thread, "group", name, [start, start + duration], 0, format_args!(""))
    }

    pub fn gpu_span(&mut self, survey: &Survey, context: u32, frame: u64, span: &GpuSpan) -> io::Result<()> {
        let times = [span.start, span.end];
        match &span.kind {
            &GpuSpanKind::Pass { target, size: [width, height], .. } => {
                let arguments = format_args!(r#""frame":{frame},"width":{width},"height":{height}"#);
                self.slice(GPU_TRACK, "gpu,pass", &format!("pass: {}", survey.raw_name(target)), times, 1, arguments)
            }
            // Those that were picked at random would look like the only ones.
            GpuSpanKind::Run { compiles: false, .. } if !survey.process.times_each_draw => Ok(()),
            GpuSpanKind::Run { work, compiles } => {
                let deed = if work.command.is_empty() { "" } else { "draw" };
                let list = work.owner.list.map(|list| format!(", {}", survey.raw_name(list))).unwrap_or_default();
                let name = format!("{deed} {}: {}{list}", work.command, survey.raw_name(work.owner.program));
                let category = if deed.is_empty() { "gpu,clear" } else { "gpu,draw" };
                let arguments = format_args!(r#""frame":{frame},"vertices":{},"compiles":{compiles}"#, work.vertices);
                self.slice(GPU_TRACK, category, name.trim_start_matches([' ', ':']), times, 2, arguments)
            }
            GpuSpanKind::Group(name) => {
                let track = GPU_TRACK.saturating_add(context);
                if self.contexts.insert(context) {
                    self.thread(track, &format!("GPU: debug groups of context {context}"))?;
                }
                self.slice(track, "gpu,group", name, times, 0, format_args!(r#""frame":{frame}"#))
            }
        }
    }

    pub fn frame(&mut self, survey: &Survey, frame: &Frame) -> io::Result<()> {
        let Frame { number, start, end, counts, memory, gpu, thread, .. } = *frame;
        if number > survey.frames || !self.is_wanted {
            return Ok(());
        }
        let (name, cpu) = (format!("frame {number}"), Microseconds(frame.cpu_time()));
        let arguments = format_args!(r#""frame":{number},"thread":{thread},"cpu":{cpu}"#);
        self.slice(FRAMES_TRACK, "frame", &name, [start, end], 0, arguments)?;
        if let Some(gpu) = gpu {
            let arguments = format_args!(r#""frame":{number},"busy":{}"#, Microseconds(gpu.busy));
            self.slice(GPU_TRACK, "gpu,frame", &name, [gpu.start, gpu.end], 0, arguments)?;
        }
        for (name, value) in [
            ("GL draws", counts.gl_draws),
            ("Vulkan draws", counts.vulkan_draws),
            ("pipelines compiled", counts.pipelines),
            ("bytes uploaded", counts.uploaded),
            ("bytes read back", counts.read_back),
            ("memory in pools", memory),
        ] {
            self.counter(name, start, [("value", value)])?;
        }
        let reasons =
            Break::ALL.iter().zip(counts.breaks).filter(|((reason, ..), _)| survey.has_break[*reason as usize]);
        let reasons = reasons.map(|((_, name, _), count)| (*name, count));
        let all = (!survey.has_break.contains(&true)).then_some(("for any reason", 0));
        self.counter("batch breaks", start, reasons.chain(all))?;
        let statistics = gpu.and_then(|gpu| gpu.statistics);
        statistics
            .map_or(Ok(()), |counts| self.counter("pipeline statistics", start, STATISTICS.into_iter().zip(counts)))
    }
}
