//! Runs each workload on each driver, checks who drew what, and prints the table.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::drivers::{Driver, Selected};
use crate::figures::{Ratio, median};
use crate::measure::Measurement;
use crate::scene::SIDE;
use crate::turns::run_in_turn;
use crate::workloads::{Measure, Workload};
use crate::{Load, Options};

/// Scoria's speed-up is over the first of these that has run.
const PEERS: [Driver; 5] = [Driver::Zink, Driver::Llvmpipe, Driver::Profiled, Driver::Tenfold, Driver::Other];

/// A driver's runs of one workload.
struct Runs {
    driver: Driver,
    figures: Vec<f64>,
    peak_mebibytes: Vec<f64>,
    picture: Vec<u8>,
}

pub fn compare(workloads: &[&Workload], drivers: &[Selected], options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let pictures = options.pictures.as_deref().unwrap_or(scratch.path());
    fs::create_dir_all(pictures)?;

    let headings: String = drivers.iter().map(|each| format!("{:>10} {:>5}", each.driver.name(), "MiB")).collect();
    println!("\n{:<18}{headings}  speed-up", "");
    let (mut speed_ups, mut faults) = (Vec::new(), Vec::new());
    for workload in workloads {
        let results = measure(workload, drivers, options, pictures);
        print!("{:<15}{:>3}", workload.name, if workload.measure == Measure::FrameRate { "/s" } else { "ms" });
        for result in &results {
            match result {
                Ok(runs) => print!("{:>10.1} {:>5.0}", median(&runs.figures), median(&runs.peak_mebibytes)),
                Err(_) => print!("{:>10} {:>5}", "fails", ""),
            }
        }
        let of = |driver| results.iter().flatten().find(|runs| runs.driver == driver);
        if let (Some(scoria), Some(peer)) = (of(Driver::Scoria), PEERS.into_iter().find_map(of)) {
            let ratio = Ratio::of_runs(&scoria.figures, &peer.figures);
            let speed_up = if workload.measure == Measure::FrameRate { ratio } else { ratio.inverse() };
            print!("  {speed_up} x {}", peer.driver.name());
            speed_ups.push(speed_up);
        }
        println!();

        let reference = of(Driver::Llvmpipe).or(of(Driver::Zink)).or(of(Driver::Scoria));
        for (result, Selected { driver, .. }) in results.iter().zip(drivers) {
            // More draws make another picture.
            let reference = reference.filter(|_| *driver != Driver::Tenfold);
            let fault = match result.as_ref().map(|runs| (runs, reference.unwrap_or(runs))) {
                Ok((runs, reference)) if looks_the_same(&runs.picture, &reference.picture) => continue,
                Ok((_, reference)) => format!("the picture is blank, or differs from {}'s", reference.driver.name()),
                Err(error) => format!("{error:#}"),
            };
            faults.push((*driver, format!("{} on {}: {fault}", workload.name, driver.name())));
        }
    }

    if !speed_ups.is_empty() {
        println!("\ngeometric mean of {} speed-ups: {}", speed_ups.len(), Ratio::geometric_mean(&speed_ups));
    }
    faults.iter().for_each(|(_, fault)| eprintln!("{}", fault.trim_end()));
    ensure!(faults.iter().all(|(driver, _)| !driver.is_scoria()), "Scoria's figures do not count");
    Ok(())
}

fn measure(workload: &Workload, drivers: &[Selected], options: &Options, pictures: &Path) -> Vec<Result<Runs>> {
    let picture = |driver: Driver| pictures.join(format!("{}-{}.ppm", workload.name, driver.name()));
    let start = |selected: &Selected| {
        let Load { seconds, turns, scale } = options.load;
        let scale = if selected.driver == Driver::Tenfold { 10 * scale } else { scale };
        let mut command = Command::new(env::current_exe()?);
        command.args([format!("--seconds={seconds}"), format!("--turns={turns}"), format!("--scale={scale}")]);
        selected.start(command.args([workload.name, "--measure-into"]).arg(picture(selected.driver)))
    };
    let read = |(outputs, Selected { driver, renderer, .. }): (Result<Vec<String>>, &Selected)| {
        let (mut figures, mut peak_mebibytes) = (Vec::new(), Vec::new());
        for output in outputs? {
            let measurement = output.lines().find_map(Measurement::parse).context("no figures")?;
            ensure!(measurement.renderer == *renderer, "the renderer was {}", measurement.renderer);
            figures.push(measurement.figure);
            peak_mebibytes.push(measurement.peak_mebibytes);
        }
        Ok(Runs { driver: *driver, figures, peak_mebibytes, picture: fs::read(picture(*driver))? })
    };
    run_in_turn(drivers, options.runs, start).into_iter().zip(drivers).map(read).collect()
}

/// Drivers may round colours and place edges a little differently. The background is black.
fn looks_the_same(picture: &[u8], reference: &[u8]) -> bool {
    const CHANNEL_TOLERANCE: u8 = 8;
    const DIFFERING_PERCENT: usize = 3;
    let pairs = || picture.rchunks(3).zip(reference.rchunks(3)).take((SIDE * SIDE) as usize);
    let drawn = pairs().filter(|(_, reference)| reference.iter().any(|&channel| channel > 0)).count();
    let differing = pairs().filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > CHANNEL_TOLERANCE)).count();
    drawn > 0 && differing * 100 <= drawn * DIFFERING_PERCENT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blank_or_partial_picture_is_not_the_same() {
        let picture = |drawn_pixels: usize| [vec![200; drawn_pixels * 3], vec![0; (5000 - drawn_pixels) * 3]].concat();
        assert!(looks_the_same(&picture(99), &picture(100)));
        assert!(!looks_the_same(&picture(90), &picture(100)));
        assert!(!looks_the_same(&picture(0), &picture(0)));
    }
}
