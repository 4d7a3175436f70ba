//! Memory over a long run of a real program.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;
use std::{env, fs};

use scoria_tests::*;

const WARM_UP: Duration = Duration::from_secs(5);

fn resident_kib(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).expect("glxgears is running");
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
#[ignore = "takes ten minutes, or SCORIA_TEST_SECONDS"]
fn memory_stays_flat_under_glxgears() {
    let seconds = env::var("SCORIA_TEST_SECONDS").map_or(600, |seconds| seconds.parse().unwrap());
    let server = Xvfb::start().unwrap();
    let mut command = Command::new("glxgears");
    end_with_parent(select_scoria(&mut command)).arg("-info").env("DISPLAY", server.display()).stdout(Stdio::piped());
    let mut gears = command.spawn().expect("glxgears starts (Debian's package is mesa-utils)");
    let mut output = BufReader::new(gears.stdout.take().unwrap()).lines().map_while(Result::ok);
    assert!(output.any(|line| line.starts_with("GL_RENDERER") && line.contains("scoria")));

    sleep(WARM_UP);
    let at_start = resident_kib(gears.id());
    let samples = (0..seconds).map(|_| {
        sleep(Duration::from_secs(1));
        resident_kib(gears.id())
    });
    let highest = samples.fold(at_start, u64::max);
    gears.kill().unwrap();
    gears.wait().unwrap();

    let frames: u64 = output.filter_map(|line| line.split_once(" frames in ")?.0.parse::<u64>().ok()).sum();
    println!("{frames} frames in {seconds} s: {at_start} KiB at the start, {highest} KiB at most");
    assert!(frames > 0 && highest - at_start < 10 << 10);
}
