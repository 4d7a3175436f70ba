//! The second reading of a log, which sorts its records into frames.

use std::collections::VecDeque;
use std::io;
use std::path::Path;

use scoria_profile::Reader;
use scoria_profile::record::{Lap, Object, Record, Span, SpanKind, Submission};

use crate::analysis::Analysis;
use crate::causes::Cause;
use crate::frame::{Frame, GpuFrame};
use crate::submissions::{GpuSpanKind, Submissions};
use crate::survey::Survey;
use crate::trace::Trace;

/// A frame stays open for this many more, in which the device reports on it.
const OPEN_FRAMES: usize = 16;

struct Replay<'a, 'b> {
    analysis: Analysis,
    trace: &'a mut Trace<'b>,
    submissions: Submissions,
    laps: u64,
    ended: VecDeque<Frame>,
    current: Frame,
    debt: u64,
}

pub fn replay(log: &Path, survey: Survey, trace: &mut Trace) -> io::Result<Analysis> {
    let (records, current) = (Reader::open(log)?.take(survey.records), Frame::new(1, survey.process.start));
    trace.process(&survey.process)?;
    let (submissions, ended) = Default::default();
    let mut replay = Replay { analysis: Analysis::new(survey), trace, submissions, laps: 0, ended, current, debt: 0 };
    for record in records {
        replay.take(record)?;
    }
    replay.ended.push_back(std::mem::take(&mut replay.current));
    while !replay.ended.is_empty() {
        replay.close_frame()?;
    }
    Ok(replay.analysis)
}

impl Replay<'_, '_> {
    fn take(&mut self, record: Record) -> io::Result<()> {
        let frame = self.current.number;
        self.trace.select(&self.analysis.survey, frame);
        match record {
            Record::Process(_) | Record::Label { .. } => {}
            Record::Thread { id, name } => self.trace.thread(id, &name)?,
            Record::Span(span) => self.span(&span)?,
            Record::Sample(sample) => {
                self.current.note_time_in_gl(sample.thread, sample.duration, false);
                self.current.charge(Cause::of_sample(&sample), sample.duration, 0, 0);
            }
            Record::Group { thread, name, start, duration } => self.trace.group(thread, &name, start, duration)?,
            Record::Lists(uses) => {
                uses.iter().for_each(|it| self.analysis.lists.add(it.list, frame, it.time, it.calls, 0))
            }
            Record::Lap(lap) => self.lap(&lap)?,
            Record::Submission(submission) => self.submission(&submission)?,
        }
        Ok(())
    }

    fn span(&mut self, span: &Span) -> io::Result<()> {
        self.analysis.note_time(span.start + span.duration);
        if let Some(cause) = Cause::of_span(span).filter(|_| span.own > 0) {
            self.current.note_time_in_gl(span.thread, span.own, span.kind.is_wait());
            self.current.charge(cause, span.own, 1, span.bytes);
        }
        if span.kind == SpanKind::Compile && self.analysis.survey.is_steady(self.current.number) {
            self.analysis.compilers.add(span.command.clone(), self.current.number, span.own, 1, 0);
        }
        self.trace.span(span)
    }

    fn lap(&mut self, lap: &Lap) -> io::Result<()> {
        self.laps += 1;
        self.current.add_lap(lap);
        self.analysis.note_time(lap.end);
        let next = self.analysis.survey.frame_of(self.laps);
        if next != self.current.number {
            self.ended.push_back(std::mem::replace(&mut self.current, Frame::new(next, lap.end)));
        }
        if self.ended.len() > OPEN_FRAMES { self.close_frame() } else { Ok(()) }
    }

    fn submission(&mut self, submission: &Submission) -> io::Result<()> {
        let [(start, _), .., (end, _)] = submission.marks[..] else { return Ok(()) };
        let Self { analysis, trace, ended, current, .. } = self;
        let number = analysis.survey.frame_of(submission.lap);
        let frame = ended.iter_mut().find(|frame| frame.number >= number).unwrap_or(current);
        analysis.note_time(end);
        trace.select(&analysis.survey, number);

        let (mut unclaimed, mut pixels) = (end.saturating_sub(start), 0);
        for span in self.submissions.spans(submission) {
            trace.gpu_span(&analysis.survey, submission.context, number, &span)?;
            let time = span.end.saturating_sub(span.start);
            match span.kind {
                GpuSpanKind::Group(name) => analysis.groups.add(name, number, time, 1, 0),
                GpuSpanKind::Run { compiles: false, .. } => {}
                GpuSpanKind::Run { compiles: true, .. } => {
                    frame.charge(Cause::Compile, time, 0, 0);
                    unclaimed = unclaimed.saturating_sub(time);
                }
                GpuSpanKind::Pass { target, size, shares } => {
                    pixels += u64::from(size[0]) * u64::from(size[1]);
                    for &(work, time) in &shares {
                        frame.charge(Cause::Gpu(work.owner.program), time, work.draws, work.vertices);
                        unclaimed = unclaimed.saturating_sub(time);
                    }
                    analysis.add_pass(number, target, size, &shares);
                }
            }
        }
        frame.charge(Cause::Gpu(Object::default()), unclaimed, 0, 0);
        analysis.programs.add(Object::default(), number, unclaimed, 0, 0);

        let gpu = frame.gpu.get_or_insert(GpuFrame { start, ..GpuFrame::default() });
        (gpu.end, gpu.busy, gpu.pixels) = (end, gpu.busy + end.saturating_sub(start), gpu.pixels + pixels);
        if let Some(counts) = submission.statistics {
            let sums = gpu.statistics.get_or_insert_default();
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.saturating_add(count));
        }
        Ok(())
    }

    fn close_frame(&mut self) -> io::Result<()> {
        let Some(mut frame) = self.ended.pop_front() else { return Ok(()) };
        frame.charge_remainder(&mut self.debt);
        frame.charge_breaks(self.analysis.survey.process.device_is_cpu);
        // The program feels the device's work up to two frames later.
        let felt = self.ended.iter().take(2).map(Frame::duration).fold(frame.duration(), u64::max);
        self.analysis.add_frame(&frame, felt);
        self.trace.select(&self.analysis.survey, frame.number);
        self.trace.frame(&self.analysis.survey, &frame)
    }
}
