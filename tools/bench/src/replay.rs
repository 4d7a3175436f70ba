//! Replays recordings of real programs on each driver, and prints the frame rates.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::compare::median;
use crate::drivers::Selected;

pub fn compare(traces: &[PathBuf], drivers: &[Selected], runs: u32) -> Result<()> {
    let headings: String = drivers.iter().map(|each| format!("{:>10}", each.driver.name())).collect();
    println!("\n{:<24}{headings}", "frames a second");
    for trace in traces {
        let mut rates = vec![Vec::new(); drivers.len()];
        for _ in 0..runs {
            for (rates, selected) in rates.iter_mut().zip(drivers) {
                let failed = || format!("{} on {}", trace.display(), selected.driver.name());
                rates.push(replay(trace, selected).with_context(failed)?);
            }
        }
        let medians: String = rates.into_iter().map(|rates| format!("{:>10.1}", median(rates))).collect();
        println!("{:<24}{medians}", trace.file_stem().unwrap_or_default().display());
    }
    Ok(())
}

fn replay(trace: &Path, selected: &Selected) -> Result<f64> {
    // Zink 22.3 hangs on some recordings.
    let output = selected.output(Command::new("timeout").args(["2m", "glretrace", "-b"]).arg(trace))?;
    let rate = output.lines().find_map(|line| line.split_once("average of ")?.1.strip_suffix(" fps")?.parse().ok());
    rate.context("glretrace printed no frame rate")
}
