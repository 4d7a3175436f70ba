//! The summary for a terminal.

use crate::analysis::Analysis;
use crate::text::{counted, plain};
use crate::{Profile, wording};

const MOST_PROCESSES: usize = 3;

pub const NO_PROCESS: &str = "Nothing was profiled: no process made a direct OpenGL context on Scoria.";

/// Of one process, or else of the busiest.
pub fn of(profile: &Profile, process: Option<u32>) -> String {
    let is_shown = |&(place, analysis): &(usize, &Analysis)| match process {
        Some(id) => analysis.survey.process.id == id,
        None => place == 0 || place < MOST_PROCESSES && analysis.survey.frames > 0,
    };
    let shown = profile.processes.iter().enumerate().filter(is_shown);
    let mut parts: Vec<String> = shown.map(|(_, analysis)| section(analysis).join("\n")).collect();
    match profile.process_count - parts.len() {
        0 if parts.is_empty() => parts.push(NO_PROCESS.into()),
        0 => {}
        1 => parts.push("The report and the trace have one more process.".into()),
        others => parts.push(format!("The trace has {others} more processes, and the report the busiest.")),
    }
    parts.extend(profile.problems.iter().map(|problem| format!("Left out: {}", plain(problem))));
    let [report, trace] = [profile.folder.report(), profile.folder.trace()].map(|path| plain(&path.to_string_lossy()));
    parts.push(format!("Report: {report}\nTrace:  {trace}\n"));
    format!("\n{}", parts.join("\n\n"))
}

fn section(analysis: &Analysis) -> Vec<String> {
    let mut lines = vec![format!("Profile of {}", wording::title(analysis)), wording::setting(analysis)];
    lines.push(wording::extent(analysis));
    if let Some(times) = wording::frame_times(analysis) {
        lines.push(format!("Frame time: {}.", times.map(|(name, time)| format!("{name} {time}")).join(", ")));
    }
    lines.extend(wording::bound(analysis).map(|(verdict, grounds)| format!("{verdict}: {grounds}.")));
    if analysis.spikes.count > 0 {
        lines.push(format!("{} took twice as long as those before.", counted(analysis.spikes.count, "frame")));
    }
    let costs = wording::costs(analysis);
    lines.extend((!costs.is_empty()).then(|| "Largest costs:".into()));
    lines.extend((1..).zip(costs).map(|(place, cost)| format!("  {place}. {}; {}.", cost.finding, cost.remedy)));
    lines
}
