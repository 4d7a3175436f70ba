//! The HUD's picture.

use scoria_profile::RecentFrame;

use super::font;

pub const SIZE: [u32; 2] = [WIDTH as u32, HEIGHT as u32];

const WIDTH: usize = 172;
const HEIGHT: usize = GRAPH_TOP + GRAPH_HEIGHT + MARGIN;
const MARGIN: usize = 4;
const LINE: usize = font::HEIGHT + 3;
const GRAPH_TOP: usize = MARGIN + 3 * LINE + 1;
const GRAPH_HEIGHT: usize = 44;
/// The graph has a column for each frame.
const GRAPH_WIDTH: usize = WIDTH - 2 * MARGIN;

const BACKGROUND: u32 = 0x14171c;
const GRAPH: u32 = 0x1f242c;
const FRAME: u32 = 0x46505e;
const TEXT: u32 = 0xf0f2f5;
const FAINT: u32 = 0xa8b0bc;
const CPU: u32 = 0x5cb8ff;
const GPU: u32 = 0xffa63d;

/// The numbers are means over this many nanoseconds.
const AVERAGED: u64 = 500_000_000;

/// `0xRRGGBB`, top row first.
#[derive(Default)]
pub struct Panel(Vec<u32>);

fn mean(values: impl Iterator<Item = u64>) -> Option<f64> {
    let (sum, count) = values.fold((0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum as f64 / f64::from(count))
}

fn milliseconds(nanoseconds: Option<f64>) -> String {
    let Some(value) = nanoseconds.map(|nanoseconds| nanoseconds / 1e6) else { return "- ms".into() };
    format!("{value:.*} ms", [10.0, 100.0].into_iter().filter(|&limit| value < limit).count())
}

impl Panel {
    /// `frames` has the oldest first.
    pub fn of(frames: &[RecentFrame]) -> Self {
        let mut panel = Self(vec![BACKGROUND; WIDTH * HEIGHT]);
        let mut age = 0;
        let is_averaged = |frame: &&RecentFrame| {
            age += frame.duration;
            age - frame.duration < AVERAGED
        };
        let latest: Vec<&RecentFrame> = frames.iter().rev().take_while(is_averaged).collect();
        let average = |value: fn(&RecentFrame) -> Option<u64>| mean(latest.iter().copied().filter_map(value));
        let duration = average(|frame| Some(frame.duration));
        let count = |value| average(value).unwrap_or(0.0);
        let lines = [
            [
                (TEXT, duration.map_or("- FPS".into(), |duration| format!("{:.0} FPS", 1e9 / duration))),
                (TEXT, milliseconds(duration)),
            ],
            [
                (CPU, format!("CPU {}", milliseconds(average(|frame| Some(frame.cpu))))),
                (GPU, format!("GPU {}", milliseconds(average(|frame| frame.gpu)))),
            ],
            [
                (FAINT, format!("DRAWS GL {:.0}", count(|frame| Some(frame.gl_draws)))),
                (FAINT, format!("VK {:.0}", count(|frame| Some(frame.vulkan_draws)))),
            ],
        ];
        for (line, [left, right]) in lines.iter().enumerate() {
            panel.write(MARGIN, MARGIN + line * LINE, left.0, &left.1);
            panel.write_at_right(MARGIN + line * LINE, right.0, &right.1);
        }
        panel.plot(&frames[frames.len().saturating_sub(GRAPH_WIDTH)..]);
        panel
    }

    pub fn row(&self, y: usize) -> &[u32] {
        self.0.chunks_exact(WIDTH).nth(y).unwrap_or_default()
    }

    /// Frames are bars, and the CPU's and GPU's times are lines. A rare spike leaves the top, and so flattens nothing.
    fn plot(&mut self, frames: &[RecentFrame]) {
        let mut durations: Vec<u64> = frames.iter().map(|frame| frame.duration).collect();
        durations.sort_unstable();
        let usual = durations.get(durations.len() * 9 / 10).map_or(0, |usual| usual * 5 / 4);
        let top = usual.div_ceil(500_000).next_power_of_two() * 500_000;
        let bottom = GRAPH_TOP + GRAPH_HEIGHT - 1;
        let y = |time: u64| bottom - (time.min(top) * (GRAPH_HEIGHT as u64 - 1) / top) as usize;

        (MARGIN..WIDTH - MARGIN).for_each(|x| self.fill_column(x, [GRAPH_TOP, bottom], GRAPH));
        for (index, frame) in frames.iter().enumerate() {
            let (x, before) = (WIDTH - MARGIN - frames.len() + index, &frames[index.saturating_sub(1)]);
            self.fill_column(x, [y(frame.duration), bottom], FRAME);
            if let Some(gpu) = frame.gpu {
                self.fill_column(x, [y(gpu), y(before.gpu.unwrap_or(gpu))], GPU);
            }
            self.fill_column(x, [y(frame.cpu), y(before.cpu)], CPU);
        }
        self.write(MARGIN + 2, GRAPH_TOP + 2, FAINT, &format!("{} ms", top as f64 / 1e6));
    }

    fn fill_column(&mut self, x: usize, [from, to]: [usize; 2], color: u32) {
        (from.min(to)..=from.max(to)).for_each(|y| self.0[y * WIDTH + x] = color);
    }

    fn write_at_right(&mut self, top: usize, color: u32, text: &str) {
        self.write((WIDTH - MARGIN + 1).saturating_sub(text.len() * font::ADVANCE), top, color, text);
    }

    fn write(&mut self, left: usize, top: usize, color: u32, text: &str) {
        for (x, y) in font::pixels(text).filter(|(x, _)| left + x < WIDTH) {
            self.0[(top + y) * WIDTH + left + x] = color;
        }
    }
}
