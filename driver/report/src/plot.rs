//! The plot of frame times, as SVG.

use crate::frame::Frame;
use crate::spikes::Spike;
use crate::text::{escaped, number, time};

/// In a longer run, a column stands for several frames.
const MOST_COLUMNS: u64 = 440;

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 290.0;
const LEFT: f64 = 58.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = HEIGHT - 24.0;

#[derive(Default)]
pub struct Plot {
    frames_per_column: u64,
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    first: u64,
    frames: u64,
    longest: u64,
    /// Sums.
    duration: u64,
    cpu: u64,
    gpu: u64,
    frames_with_gpu: u64,
}

impl Plot {
    pub fn new(frames: u64) -> Self {
        Self { frames_per_column: frames.div_ceil(MOST_COLUMNS).max(1), columns: Vec::new() }
    }

    pub fn add(&mut self, frame: &Frame) {
        let open = self.columns.pop_if(|column| column.frames < self.frames_per_column);
        let mut column = open.unwrap_or(Column { first: frame.number, ..Column::default() });
        column.frames += 1;
        column.longest = column.longest.max(frame.duration());
        column.duration += frame.duration();
        column.cpu += frame.cpu_time();
        column.gpu += frame.gpu_time().unwrap_or(0);
        column.frames_with_gpu += u64::from(frame.gpu.is_some());
        self.columns.push(column);
    }

    pub fn frames_per_column(&self) -> u64 {
        self.frames_per_column
    }

    /// Each spike comes with its explanation. The scale is logarithmic, so that spikes do not flatten the rest.
    pub fn svg(&self, spikes: &[(&Spike, String)]) -> Option<String> {
        let (first, last) = (self.columns.first()?.first, self.columns.last().map(|it| it.first + it.frames - 1)?);
        let cpu = |column: &Column| Some(column.cpu / column.frames);
        let gpu = |column: &Column| column.gpu.checked_div(column.frames_with_gpu);
        let means = || self.columns.iter().flat_map(|column| [cpu(column), gpu(column)]).flatten();
        let highest = self.columns.iter().map(|column| column.longest).chain(means()).max()?.max(1000);
        let ticks = ticks(means().min()?.max(highest / 3000), highest);
        let [low, high] = [ticks[0], ticks[ticks.len() - 1]].map(|tick| (tick as f64).ln());
        let x = |frame: f64| LEFT + (frame - first as f64) / (last - first + 1) as f64 * (RIGHT - LEFT);
        let y = |time: u64| BOTTOM - ((time as f64).ln().max(low) - low) / (high - low) * (BOTTOM - TOP);

        let mut parts = vec![format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Frame times">"#)];
        for &tick in &ticks {
            let (y, label) = (y(tick), tick as f64 / 1e6);
            parts.push(format!(r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#));
            parts.push(format!(r#"<text x="{}" y="{:.1}" text-anchor="end">{label} ms</text>"#, LEFT - 6.0, y + 4.0));
        }
        let step = round_numbers().find(|step| (last - first) / step < 9)?;
        for frame in (first.next_multiple_of(step)..=last).step_by(step as usize) {
            let (x, y) = (x(frame as f64 + 0.5), HEIGHT - 6.0);
            parts.push(format!(r#"<text x="{x:.1}" y="{y}" text-anchor="middle">{}</text>"#, number(frame)));
        }
        for column in &self.columns {
            let (left, right) = (x(column.first as f64), x((column.first + column.frames) as f64));
            let bar = |class: &str, time: u64| {
                format!(r#"<path class="{class}" d="M{left:.1} {BOTTOM}V{:.1}H{right:.1}V{BOTTOM}"/>"#, y(time))
            };
            let (mean, gpu) = (column.duration / column.frames, gpu(column).map_or("not timed".into(), time));
            let tip =
                format!("Frame {}: {}, CPU {}, GPU {gpu}", column.first, time(mean), time(column.cpu / column.frames));
            parts.push(format!("<g><title>{tip}</title>{}{}</g>", bar("longest", column.longest), bar("frame", mean)));
        }
        for (class, value) in [("gpu", &gpu as &dyn Fn(&Column) -> Option<u64>), ("cpu", &cpu)] {
            let middle = |column: &Column| x(column.first as f64 + column.frames as f64 / 2.0);
            let point = |column: &Column| Some(format!("{:.1},{:.1}", middle(column), y(value(column)?)));
            let points: Vec<String> = self.columns.iter().filter_map(point).collect();
            parts.push(format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" ")));
        }
        for (place, (spike, explanation)) in spikes.iter().enumerate().rev() {
            let (x, y, tip) = (x(spike.frame as f64 + 0.5), y(spike.duration) - 11.0, escaped(explanation));
            let circle = format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="9"/>"#);
            let label = format!(r#"<text x="{x:.1}" y="{:.1}" text-anchor="middle">{}</text>"#, y + 4.0, place + 1);
            parts.push(format!(r#"<g class="spike"><title>Frame {}: {tip}</title>{circle}{label}</g>"#, spike.frame));
        }
        Some(parts.join("\n") + "</svg>")
    }
}

/// 1, 2, 5, 10, 20 and so on.
fn round_numbers() -> impl Iterator<Item = u64> {
    (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)))
}

/// At least two round times, which enclose these.
fn ticks(lowest: u64, highest: u64) -> Vec<u64> {
    let start = round_numbers().take_while(|&tick| tick < lowest).last().unwrap_or(1);
    let end = round_numbers().find(|&tick| tick >= highest.max(start + 1)).unwrap_or(u64::MAX);
    round_numbers().filter(|tick| (start..end).contains(tick)).chain([end]).collect()
}
