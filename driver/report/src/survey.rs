//! The first reading of a log: what must be known before any of it can be written down.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::io;
use std::path::Path;

use rustc_hash::FxHashMap;
use scoria_profile::Reader;
use scoria_profile::record::{Break, Object, ObjectKind, Process, Record};

use crate::text::plain;

const MOST_LABELS: usize = 1 << 16;
const MOST_SLOW_FRAMES: usize = 200;

#[derive(Default)]
pub struct Survey {
    pub process: Process,
    /// A log that is still growing is read only this far.
    pub records: usize,
    pub frames: u64,
    /// The lap that ends frame 1, if the process showed any. The laps before it were for loading.
    pub first_shown: Option<u64>,
    /// The slowest frames, and their neighbours.
    pub slow_frames: BTreeSet<u64>,
    /// By [`Break`].
    pub has_break: [bool; Break::ALL.len()],
    labels: FxHashMap<Object, String>,
}

impl Survey {
    pub fn of(log: &Path) -> io::Result<Self> {
        let mut records = Reader::open(log)?;
        let Some(Record::Process(process)) = records.next() else {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "it does not say which process wrote it"));
        };
        let (mut laps, mut last_end, mut slowest) = (0, process.start, BinaryHeap::new());
        let mut survey = Self { process, records: 1, ..Self::default() };
        for record in records {
            survey.records += 1;
            match record {
                Record::Label { object, text } if text.is_empty() => _ = survey.labels.remove(&object),
                Record::Label { object, text } if survey.labels.len() < MOST_LABELS => {
                    survey.labels.insert(object, text);
                }
                Record::Lap(lap) => {
                    survey.first_shown = survey.first_shown.or(lap.was_shown.then_some(laps));
                    survey.has_break.iter_mut().zip(lap.counts.breaks).for_each(|(has, count)| *has |= count > 0);
                    slowest.push(Reverse((lap.end.saturating_sub(std::mem::replace(&mut last_end, lap.end)), laps)));
                    if slowest.len() > MOST_SLOW_FRAMES {
                        slowest.pop();
                    }
                    laps += 1;
                }
                _ => {}
            }
        }
        survey.frames = laps - survey.first_shown.unwrap_or(0);
        let slowest = slowest.into_iter().map(|Reverse((_, lap))| survey.frame_of(lap));
        survey.slow_frames = slowest.flat_map(|frame| frame.saturating_sub(2)..=frame + 1).collect();
        Ok(survey)
    }

    /// Frames are numbered from 1. What follows the last has the next number.
    pub fn frame_of(&self, lap: u64) -> u64 {
        lap.saturating_sub(self.first_shown.unwrap_or(0)).saturating_add(1)
    }

    /// Whether the frame counts for frame times and costs. The first includes starting up, so it counts only if alone.
    pub fn is_steady(&self, frame: u64) -> bool {
        self.frames <= 1 || (2..=self.frames).contains(&frame)
    }

    /// With the label as the program gave it.
    pub fn raw_name(&self, object: Object) -> String {
        self.name_with(object, str::to_owned)
    }

    pub fn name(&self, object: Object) -> String {
        self.name_with(object, plain)
    }

    fn name_with(&self, object: Object, clean: fn(&str) -> String) -> String {
        let kind = match object.kind {
            ObjectKind::Internal => return "clears, copies and blits".into(),
            ObjectKind::FixedFunction => return "fixed function".into(),
            ObjectKind::Drawable => return "default framebuffer".into(),
            ObjectKind::Program => "program",
            ObjectKind::AssemblyProgram => "ARB program",
            ObjectKind::Framebuffer => "framebuffer",
            ObjectKind::List => "list",
        };
        match (self.labels.get(&object), object.share_group) {
            (Some(label), _) => format!("{kind} {} \"{}\"", object.name, clean(label)),
            (None, 1) => format!("{kind} {}", object.name),
            (None, group) => format!("{kind} {} of share group {group}", object.name),
        }
    }
}
