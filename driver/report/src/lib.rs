//! Turns the logs of a profile into `trace.json`, `report.html` and a summary.
//!
//! Each log is read twice, as a stream: a [`survey`] learns its frames and labels, and then a [`replay`] writes the trace
//! and feeds the [`analysis`]. Everything that is kept has a bounded size.

mod analysis;
mod causes;
mod frame;
mod histogram;
mod html;
mod plot;
mod replay;
mod spikes;
mod submissions;
mod summary;
mod survey;
mod text;
mod totals;
mod trace;
mod wording;

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use analysis::Analysis;
use scoria_profile::Folder;
use survey::Survey;
use trace::Trace;

/// The trace has every process, and the report the busiest.
const MOST_PROCESSES: usize = 16;

pub struct Profile {
    folder: Folder,
    /// Busiest first.
    processes: Vec<Analysis>,
    process_count: usize,
    /// Each log that could not be read, with the cause.
    problems: Vec<String>,
}

/// Writes the trace and the report from the folder's logs, which may still be growing.
pub fn finish(folder: &Folder) -> io::Result<Profile> {
    finish_favouring(folder, None)
}

/// For `scoria_profile::Finisher`.
pub fn finish_and_print(folder: &Folder, process: Option<u32>) {
    let text = match finish_favouring(folder, process) {
        Ok(profile) => summary::of(&profile, process),
        Err(error) => format!("scoria: cannot finish the profile in {}: {error}\n", folder.path().display()),
    };
    _ = io::stderr().write_all(text.as_bytes());
}

fn finish_favouring(folder: &Folder, process: Option<u32>) -> io::Result<Profile> {
    let _alone = folder.lock()?;
    let mut profile = Profile { folder: folder.clone(), processes: Vec::new(), process_count: 0, problems: Vec::new() };
    replace(&folder.trace(), |file| {
        let mut trace = Trace::begin(file)?;
        for log in folder.logs()? {
            match Survey::of(&log) {
                Ok(survey) => profile.add(replay::replay(&log, survey, &mut trace)?, process),
                Err(error) => profile.problems.push(format!("{}: {error}", log.display())),
            }
        }
        // Logs of another version must not cost the user the trace that it wrote.
        match profile.problems.first().filter(|_| profile.processes.is_empty()) {
            Some(problem) => Err(io::Error::new(io::ErrorKind::InvalidData, problem.clone())),
            None => trace.end(),
        }
    })?;
    replace(&folder.report(), |file| file.write_all(html::page(&profile).as_bytes()))?;
    Ok(profile)
}

impl Profile {
    fn add(&mut self, analysis: Analysis, favoured: Option<u32>) {
        self.process_count += 1;
        self.processes.push(analysis);
        self.processes.sort_by_key(|analysis| Reverse((analysis.survey.frames, analysis.counts.gl_draws)));
        if self.processes.len() > MOST_PROCESSES {
            let last = self.processes.iter().rposition(|analysis| Some(analysis.survey.process.id) != favoured);
            self.processes.remove(last.unwrap_or(MOST_PROCESSES));
        }
    }

    /// For a terminal.
    pub fn summary(&self) -> String {
        summary::of(self, None)
    }
}

/// A reader sees the old file or the new one, and never a part.
fn replace(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<()> {
    let unfinished = path.with_added_extension("unfinished");
    let mut file = BufWriter::new(File::create(&unfinished)?);
    let outcome = write(&mut file).and_then(|()| file.flush()).and_then(|()| fs::rename(&unfinished, path));
    outcome.inspect_err(|_| _ = fs::remove_file(&unfinished))
}
