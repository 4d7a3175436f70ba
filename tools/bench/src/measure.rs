//! One run: one workload on whichever driver the environment selects.

use std::path::Path;
use std::time::Instant;
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use scoria_tests::*;

use crate::Load;
use crate::scene::{SIDE, Window};
use crate::turns::wait_for_turn;
use crate::workloads::{Measure, Workload};

/// Enough for drivers to compile their shaders and grow their pools.
const WARM_UP_FRAMES: u32 = 20;
/// The frame of which the picture is taken.
const PICTURED_FRAME: u32 = 3;

pub struct Measurement {
    /// Frames a second, or milliseconds to the first frame.
    pub figure: f64,
    pub peak_mebibytes: f64,
    pub renderer: String,
}

impl fmt::Display for Measurement {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}\t{}\t{}", self.figure, self.peak_mebibytes, self.renderer)
    }
}

impl Measurement {
    pub fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split('\t');
        let (figure, peak_mebibytes) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
        Some(Self { figure, peak_mebibytes, renderer: fields.next()?.to_owned() })
    }
}

pub fn measure(workload: &Workload, load: Load, process_start: Instant, picture: &Path) -> Result<Measurement> {
    let window = Window::open();
    let mut content = (workload.prepare)(window, load.scale);
    let mut draw = |frame| {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        content(frame);
    };
    let mut present = |frame| {
        draw(frame);
        window.swap();
    };
    // On Zink, glFinish after a swap returns before the frame is drawn; reading a pixel does not.
    let finish = || pixel(0, 0);

    let figure = match workload.measure {
        Measure::FirstFrame => {
            present(0);
            finish();
            process_start.elapsed().as_secs_f64() * 1000.0
        }
        Measure::FrameRate => {
            (0..WARM_UP_FRAMES).for_each(&mut present);
            finish();
            let (mut frames, mut seconds) = (0, 0.0);
            for _ in 0..load.turns {
                wait_for_turn();
                window.raise();
                let (start, earlier_frames) = (Instant::now(), frames);
                while frames == earlier_frames || start.elapsed().as_secs_f64() < load.seconds / f64::from(load.turns) {
                    present(WARM_UP_FRAMES + frames);
                    frames += 1;
                }
                finish();
                seconds += start.elapsed().as_secs_f64();
            }
            // The others' last turns come before this process's end.
            wait_for_turn();
            f64::from(frames) / seconds
        }
    };
    let peak_mebibytes = peak_mebibytes().context("/proc/self/status gives no peak memory")?;

    draw(PICTURED_FRAME);
    let pixels = pixels(0, 0, SIDE, SIDE);
    let rgb = pixels.chunks(SIDE as usize).rev().flatten().flat_map(|pixel| &pixel[..3]).copied();
    fs::write(picture, format!("P6 {SIDE} {SIDE} 255\n").bytes().chain(rgb).collect::<Vec<u8>>())?;
    let (gl_error, x_errors) = (glGetError(), take_x_errors());
    ensure!(gl_error == GL_NO_ERROR && x_errors.is_empty(), "GL error {gl_error:#x}, X errors {x_errors:?}");
    Ok(Measurement { figure, peak_mebibytes, renderer: get_string(GL_RENDERER) })
}

fn peak_mebibytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(kibibytes.parse::<f64>().ok()? / 1024.0)
}
