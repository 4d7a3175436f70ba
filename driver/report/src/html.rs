//! `report.html`: one page, with no script and nothing to fetch. All text passes through [`escaped`].

use scoria_profile::record::Break;

use crate::analysis::Analysis;
use crate::text::{bytes, capitalized, counted, escaped, mean, number, plain, time};
use crate::totals::Total;
use crate::{Profile, summary, wording};

const MOST_ROWS: usize = 10;

pub fn page(profile: &Profile) -> String {
    let mut sections: Vec<String> = profile.processes.iter().map(section).collect();
    let mut notes: Vec<String> = profile.problems.iter().map(|it| format!("Left out: {}", plain(it))).collect();
    match profile.process_count - sections.len() {
        0 => notes.extend(sections.is_empty().then(|| summary::NO_PROCESS.into())),
        others => notes.push(format!("The trace has {others} more processes.")),
    }
    sections.extend(notes.iter().map(|note| element("p", note)));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Scoria profile: {}</title>
<style>{}</style>
{}
<footer>Made by <code>scoria profile</code>. Open <code>trace.json</code> in Perfetto for the timeline.</footer>
</html>
"#,
        escaped(&profile.processes.first().map(wording::title).unwrap_or_default()),
        include_str!("report.css"),
        sections.join("\n")
    )
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escaped(text))
}

fn section(analysis: &Analysis) -> String {
    let parts = [
        element("h1", &wording::title(analysis)),
        element("p", &format!("{} {}", wording::setting(analysis), wording::extent(analysis))),
        figures(analysis),
        costs(analysis),
        frame_times(analysis).unwrap_or_default(),
        passes(analysis),
        programs(analysis),
        lists(analysis),
        groups(analysis),
        breaks(analysis),
        averages(analysis),
    ];
    format!("<section>\n{}\n</section>", parts.join("\n"))
}

fn figures(analysis: &Analysis) -> String {
    let times = wording::frame_times(analysis).into_iter().flatten().map(|(name, time)| (time, name.to_owned()));
    let bound = wording::bound(analysis).map(|(verdict, grounds)| (verdict.to_owned(), grounds));
    let figure = |(value, name): (String, String)| format!("<div>{}{}</div>", element("b", &value), escaped(&name));
    format!(r#"<div class="figures">{}</div>"#, times.chain(bound).map(figure).collect::<String>())
}

fn costs(analysis: &Analysis) -> String {
    let item = |cost: wording::Cost| {
        format!("<li>{}. {}</li>", escaped(&cost.finding), element("em", &(capitalized(cost.remedy) + ".")))
    };
    let items: String = wording::costs(analysis).into_iter().map(item).collect();
    if items.is_empty() { items } else { format!("<h2>Largest costs</h2><ol>{items}</ol>") }
}

fn frame_times(analysis: &Analysis) -> Option<String> {
    let spikes: Vec<_> = analysis.spikes.worst.iter().map(|spike| (spike, wording::spike(analysis, spike))).collect();
    let key = |class: &str, name: &str| format!(r#"<span class="key {class}"></span>{name} "#);
    let mut legend = key("frame", "frame") + &key("cpu", "CPU") + &key("gpu", "GPU");
    if let several @ 2.. = analysis.plot.frames_per_column() {
        legend += &key("longest", &format!("longest of the {several} frames in a column"));
    }
    let rows = (1..).zip(&spikes).map(|(place, (spike, explanation))| {
        let cells =
            [place.to_string(), number(spike.frame), time(spike.duration), time(spike.usual), explanation.clone()];
        format!("<tr>{}</tr>", cells.map(|cell| element("td", &cell)).concat())
    });
    let head = ["Spike", "Frame", "Took", "Usual", "Why"].map(|name| element("th", name)).concat();
    let spike_table = match analysis.spikes.count {
        0 => element("p", "No frame took twice as long as those before it."),
        _ => format!(r#"<table class="spikes"><tr>{head}</tr>{}</table>"#, rows.collect::<String>()),
    };
    let plot = analysis.plot.svg(&spikes)?;
    Some(format!(r#"<h2>Frame times <small>{legend}</small></h2>{plot}{spike_table}"#))
}

/// Each row has a name, the value that its bar shows, and the other cells. Rows come largest first.
fn table<const N: usize>(
    title: &str,
    head: [&str; N],
    rows: impl Iterator<Item = (String, u64, [String; N])>,
) -> String {
    let rows: Vec<_> = rows.collect();
    let whole = rows.iter().map(|row| row.1 as f64).sum::<f64>().max(1.0);
    let row = |(name, value, cells): &(String, u64, [String; N])| {
        let percent = *value as f64 / whole * 100.0;
        let bar =
            format!(r#"<td><span class="bar"><span style="width:{percent:.0}%"></span></span>{percent:.0}%</td>"#);
        format!("<tr>{}{bar}{}</tr>", element("td", name), cells.each_ref().map(|cell| element("td", cell)).concat())
    };
    let (head, body) = (head.map(|name| element("th", name)).concat(), rows.iter().take(MOST_ROWS).map(row));
    let more =
        if rows.len() > MOST_ROWS { format!(" <small>{MOST_ROWS} of {}</small>", rows.len()) } else { "".into() };
    match body.collect::<String>().as_str() {
        "" => format!("<h2>{title} <small>none</small></h2>"),
        body => format!("<h2>{title}{more}</h2><table><tr><th></th><th>Share</th>{head}</tr>{body}</table>"),
    }
}

/// The cells of a row of GPU time: the time, and then the time, count and amount in a frame that has any; the frames.
fn gpu_cells(total: &Total) -> [String; 5] {
    let each = |sum: u64| mean(sum, total.frames);
    let frames = format!("{}–{}", number(total.first), number(total.last));
    [time(total.time), time(each(total.time)), number(each(total.count)), number(each(total.amount)), frames]
}

fn passes(analysis: &Analysis) -> String {
    let rows = analysis.passes.costliest_first().into_iter().map(|(&(target, [width, height]), total)| {
        (format!("{}, {width}×{height}", analysis.survey.name(target)), total.time, gpu_cells(total))
    });
    table("Passes", ["GPU time", "A frame", "Passes", "Draws and clears", "Frames"], rows)
}

fn programs(analysis: &Analysis) -> String {
    let rows = analysis.programs.costliest_first().into_iter();
    let rows = rows.map(|(&program, total)| (analysis.survey.name(program), total.time, gpu_cells(total)));
    table("Programs", ["GPU time", "A frame", "Vulkan draws", "Vertices", "Frames"], rows)
}

fn lists(analysis: &Analysis) -> String {
    let row = |(&list, total): (_, &Total)| {
        let on_gpu = analysis.lists_on_gpu.get(&list);
        let gpu_time = if on_gpu.count > 0 { time(on_gpu.time) } else { "merged".into() };
        (analysis.survey.name(list), total.time + on_gpu.time, [time(total.time), gpu_time, number(total.count)])
    };
    let mut rows: Vec<_> = analysis.lists.costliest_first().into_iter().map(row).collect();
    rows.sort_by_key(|row| std::cmp::Reverse(row.1));
    table("Display lists", ["CPU time", "GPU time", "Calls"], rows.into_iter())
}

fn groups(analysis: &Analysis) -> String {
    let rows = analysis.groups.costliest_first().into_iter().map(|(name, total)| {
        let [time, each, count, _, frames] = gpu_cells(total);
        (plain(name), total.time, [time, each, count, frames])
    });
    table("Debug groups", ["GPU time", "A frame", "Times", "Frames"], rows)
}

fn breaks(analysis: &Analysis) -> String {
    let mut breaks: Vec<_> = Break::ALL.into_iter().zip(analysis.counts.breaks).filter(|it| it.1 > 0).collect();
    breaks.sort_by_key(|it| std::cmp::Reverse(it.1));
    let rows =
        breaks.into_iter().map(|((_, name, commands), count)| (format!("{name} ({commands})"), count, [number(count)]));
    table("Why batches broke", ["Times"], rows)
}

fn averages(analysis: &Analysis) -> String {
    let (counts, each) = (&analysis.counts, |sum: u64| mean(sum, analysis.steady_frames));
    let text = format!(
        "An average frame made {} into {} and {}, uploaded {} and read back {}. The memory pools held {} at most.",
        counted(each(counts.gl_draws), "GL draw"),
        counted(each(counts.vulkan_draws), "Vulkan draw"),
        counted(each(counts.submissions), "submission"),
        bytes(each(counts.uploaded)),
        bytes(each(counts.read_back)),
        bytes(analysis.peak_memory)
    );
    if analysis.steady_frames == 0 { String::new() } else { element("p", &text) }
}
