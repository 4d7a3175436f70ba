//! Replays recordings of real programs on each driver, and prints the frame rates.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::drivers::Selected;
use crate::figures::median;
use crate::turns::run_in_turn;

pub fn compare(traces: &[PathBuf], drivers: &[Selected], runs: u32) -> Result<()> {
    let headings: String = drivers.iter().map(|each| format!("{:>10}", each.driver.name())).collect();
    println!("\n{:<24}{headings}", "frames a second");
    for trace in traces {
        // Zink 22.3 hangs on some recordings.
        let start =
            |selected: &Selected| selected.start(Command::new("timeout").args(["2m", "glretrace", "-b"]).arg(trace));
        let column = |(outputs, selected): (Result<Vec<String>>, &Selected)| {
            let rates = outputs.and_then(|outputs| outputs.iter().map(|output| frame_rate(output)).collect());
            let rates: Vec<f64> =
                rates.with_context(|| format!("{} on {}", trace.display(), selected.driver.name()))?;
            Ok(format!("{:>10.1}", median(&rates)))
        };
        let medians =
            run_in_turn(drivers, runs, start).into_iter().zip(drivers).map(column).collect::<Result<String>>()?;
        println!("{:<24}{medians}", trace.file_stem().unwrap_or_default().display());
    }
    Ok(())
}

fn frame_rate(output: &str) -> Result<f64> {
    let rate = output.lines().find_map(|line| line.split_once("average of ")?.1.strip_suffix(" fps")?.parse().ok());
    rate.context("glretrace printed no frame rate")
}
