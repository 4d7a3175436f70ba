//! The benchmark: the same plain GL and GLX calls on Scoria, Zink and llvmpipe in turn.

mod compare;
mod drivers;
mod figures;
mod measure;
mod replay;
mod scene;
mod turns;
mod workloads;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::{Args, Parser};
use scoria_tests::Xvfb;

use crate::drivers::Driver;
use crate::workloads::{WORKLOADS, Workload};

/// Compares Scoria's speed and memory with Zink's and llvmpipe's.
#[derive(Parser)]
struct Options {
    /// The workloads to run [default: all]
    #[arg(value_parser = WORKLOADS.map(|workload| workload.name))]
    workloads: Vec<String>,
    /// Time these apitrace recordings with `glretrace -b`, in place of the workloads
    #[arg(long, value_name = "TRACE", num_args = 1.., conflicts_with_all = ["workloads", "pictures"])]
    replay: Vec<PathBuf>,
    /// The drivers to run; one alone suits a profiler
    #[arg(long, value_delimiter = ',', default_value = "scoria,zink,llvmpipe")]
    drivers: Vec<Driver>,
    /// The library of the driver `other`: another build's libGLX_scoria.so
    #[arg(long, value_name = "LIBRARY")]
    other: Option<PathBuf>,
    /// The runs of which each figure is the median
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    #[command(flatten)]
    load: Load,
    /// Use this X display, and not a private Xvfb
    #[arg(long)]
    display: Option<String>,
    /// Keep each driver's picture of each workload in this folder, as PPM
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// Be one run: measure a workload in this process, and save its picture here
    #[arg(long, hide = true)]
    measure_into: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
struct Load {
    /// How long each run draws
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
    /// Splits each run into this many turns, which alternate among the drivers; for small differences
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    turns: u32,
    /// Multiplies the draws in each frame
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1000))]
    scale: u32,
}

fn main() -> Result<()> {
    let start = Instant::now();
    let options = Options::parse();
    let is_chosen = |name| options.workloads.is_empty() || options.workloads.iter().any(|chosen| chosen == name);
    let workloads: Vec<&Workload> = WORKLOADS.iter().filter(|workload| is_chosen(workload.name)).collect();
    if let Some(picture) = &options.measure_into {
        println!("{}", measure::measure(workloads[0], options.load, start, picture)?);
        return Ok(());
    }
    ensure!(!cfg!(debug_assertions) || options.runs == 1, "a debug build's times mean nothing: use --release");
    let server = options.display.is_none().then(Xvfb::start).transpose()?;
    let display = server.as_ref().map(Xvfb::display).or(options.display.as_deref()).unwrap_or_default();
    let select = |driver: &Driver| driver.select(display, options.other.as_deref());
    let drivers = options.drivers.iter().map(select).collect::<Result<Vec<_>>>()?;
    drivers.iter().for_each(|driver| println!("{}", driver.renderer));
    if options.replay.is_empty() {
        compare::compare(&workloads, &drivers, &options)
    } else {
        replay::compare(&options.replay, &drivers, options.runs)
    }
}
