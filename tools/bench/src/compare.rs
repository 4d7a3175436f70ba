//! Runs each workload on each driver, checks who drew what, and prints the table.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::drivers::{Driver, Selected};
use crate::measure::Measurement;
use crate::scene::SIDE;
use crate::workloads::{Measure, Workload};
use crate::{Load, Options};

/// A driver's medians for one workload.
struct Medians {
    driver: Driver,
    figure: f64,
    /// The figure of each run.
    figures: Vec<f64>,
    peak_mebibytes: f64,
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
        let results = run_in_turn(workload, drivers, options, pictures);
        print!("{:<15}{:>3}", workload.name, if workload.measure == Measure::FrameRate { "/s" } else { "ms" });
        for result in &results {
            match result {
                Ok(medians) => print!("{:>10.1} {:>5.0}", medians.figure, medians.peak_mebibytes),
                Err(_) => print!("{:>10} {:>5}", "fails", ""),
            }
        }
        let of = |driver| results.iter().flatten().find(|medians| medians.driver == driver);
        let peer = [Driver::Zink, Driver::Llvmpipe, Driver::Profiled, Driver::Tenfold].into_iter().find_map(of);
        if let (Some(scoria), Some(peer)) = (of(Driver::Scoria), peer) {
            // Of runs that followed each other, which the machine's load met most alike.
            let ratio = median(scoria.figures.iter().zip(&peer.figures).map(|(ours, theirs)| ours / theirs).collect());
            let speed_up = if workload.measure == Measure::FrameRate { ratio } else { ratio.recip() };
            print!("  {speed_up:>5.2} x {}", peer.driver.name());
            speed_ups.push(speed_up);
        }
        println!();

        let reference = of(Driver::Llvmpipe).or(of(Driver::Zink)).or(of(Driver::Scoria));
        for (result, Selected { driver, .. }) in results.iter().zip(drivers) {
            // More draws make another picture.
            let reference = reference.filter(|_| *driver != Driver::Tenfold);
            let fault = match result.as_ref().map(|medians| (medians, reference.unwrap_or(medians))) {
                Ok((medians, reference)) if looks_the_same(&medians.picture, &reference.picture) => continue,
                Ok((_, reference)) => format!("the picture is blank, or differs from {}'s", reference.driver.name()),
                Err(error) => format!("{error:#}"),
            };
            faults.push((*driver, format!("{} on {}: {fault}", workload.name, driver.name())));
        }
    }

    if !speed_ups.is_empty() {
        let mean = (speed_ups.iter().map(|ratio| ratio.ln()).sum::<f64>() / speed_ups.len() as f64).exp();
        println!("\ngeometric mean of {} speed-ups: {mean:.2}", speed_ups.len());
    }
    faults.iter().for_each(|(_, fault)| eprintln!("{}", fault.trim_end()));
    ensure!(faults.iter().all(|(driver, _)| !driver.is_scoria()), "Scoria's figures do not count");
    Ok(())
}

/// Drivers take turns, so that a change in the machine's load meets them all.
fn run_in_turn(workload: &Workload, drivers: &[Selected], options: &Options, pictures: &Path) -> Vec<Result<Medians>> {
    let picture = |driver: Driver| pictures.join(format!("{}-{}.ppm", workload.name, driver.name()));
    let mut runs: Vec<Vec<Result<Measurement>>> = drivers.iter().map(|_| Vec::new()).collect();
    for _ in 0..options.runs {
        for (runs, selected) in runs.iter_mut().zip(drivers) {
            runs.push(run(workload, selected, options.load, &picture(selected.driver)));
        }
    }
    let medians = |(runs, &Selected { driver, .. }): (Vec<_>, _)| {
        let runs = runs.into_iter().collect::<Result<Vec<Measurement>>>()?;
        let figures: Vec<f64> = runs.iter().map(|run| run.figure).collect();
        Ok(Medians {
            driver,
            figure: median(figures.clone()),
            figures,
            peak_mebibytes: median(runs.iter().map(|run| run.peak_mebibytes).collect()),
            picture: fs::read(picture(driver))?,
        })
    };
    runs.into_iter().zip(drivers).map(medians).collect()
}

fn run(workload: &Workload, selected: &Selected, Load { seconds, scale }: Load, picture: &Path) -> Result<Measurement> {
    let scale = if selected.driver == Driver::Tenfold { 10 * scale } else { scale };
    let mut command = Command::new(env::current_exe()?);
    command.args([workload.name, &format!("--seconds={seconds}"), &format!("--scale={scale}"), "--measure-into"]);
    let output = selected.output(command.arg(picture))?;
    let measurement = output.lines().find_map(Measurement::parse).context("no figures")?;
    ensure!(measurement.renderer == selected.renderer, "the renderer was {}", measurement.renderer);
    Ok(measurement)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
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

    #[test]
    fn the_median_of_an_even_number_is_between_the_middle_two() {
        assert_eq!(median(vec![9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median(vec![9.0, 1.0, 2.0, 4.0]), 3.0);
    }
}
