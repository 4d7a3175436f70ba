//! The findings in plain words, for the terminal and the page alike. Labels in them have been made harmless.

use scoria_profile::advice;
use scoria_profile::record::{Break, Object, ObjectKind, SWAP_BUFFERS};

use crate::analysis::Analysis;
use crate::causes::Cause;
use crate::spikes::Spike;
use crate::text::{bytes, capitalized, counted, mean, number, plain, time};

/// A program is bound by its fragments if it has this many for each vertex.
const FRAGMENTS_PER_VERTEX: u64 = 10;

pub struct Cost {
    pub finding: String,
    pub remedy: &'static str,
}

pub fn title(analysis: &Analysis) -> String {
    plain(&analysis.survey.process.command_line)
}

pub fn setting(analysis: &Analysis) -> String {
    let process = &analysis.survey.process;
    let kind = if process.device_is_cpu { ", a CPU device, so its \"GPU\" time is the CPU's too" } else { "" };
    format!("Process {} on {}{kind}.", process.id, plain(&process.device))
}

pub fn extent(analysis: &Analysis) -> String {
    let (survey, run_time) = (&analysis.survey, time(analysis.run_time()));
    let frames = format!("{} in {run_time}.", counted(survey.frames, "frame"));
    let first = format!(" The first, with start-up, took {} and is left out.", time(analysis.first_frame));
    let unshown = " It never swapped, so a frame ends wherever it flushed, finished or read back what it had drawn.";
    let is_sampled = analysis.gpu_frames > 0 && analysis.gpu_frames + 8 < analysis.steady_frames;
    let sampled =
        format!(" To keep the cost low, the GPU was timed in only {}.", counted(analysis.gpu_frames, "frame"));
    let first = first + if is_sampled { &sampled } else { "" };
    match survey.frames {
        0 => format!("No frames in {run_time}: it never swapped, or asked for what it had drawn."),
        count => frames + if count > 1 { &first } else { "" } + if survey.first_shown.is_none() { unshown } else { "" },
    }
}

/// Each with its name.
pub fn frame_times(analysis: &Analysis) -> Option<[(&'static str, String); 4]> {
    let percentile = |percent| analysis.frame_times.percentile(percent).map(time);
    let (worst, frame) = analysis.worst?;
    Some([
        ("median", percentile(50)?),
        ("95th percentile", percentile(95)?),
        ("99th percentile", percentile(99)?),
        ("worst", format!("{} (frame {frame})", time(worst))),
    ])
}

/// The verdict, and its grounds.
pub fn bound(analysis: &Analysis) -> Option<(&'static str, String)> {
    let (frame, cpu) = (analysis.frame_times.median()?, analysis.cpu_times.median()?);
    let Some(gpu) = analysis.gpu_times.median() else {
        let verdict = if 2 * cpu >= frame { "CPU-bound" } else { "GPU-bound" };
        return Some((verdict, format!("a typical frame takes the CPU {}; the GPU gave no times", time(cpu))));
    };
    let slack = if 2 * (cpu + gpu) < frame { ", but most of it goes on waiting for the display" } else { "" };
    let grounds = format!("a typical frame takes the CPU {} and the GPU {}{slack}", time(cpu), time(gpu));
    Some((if gpu > cpu { "GPU-bound" } else { "CPU-bound" }, grounds))
}

pub fn costs(analysis: &Analysis) -> Vec<Cost> {
    analysis.largest_costs().into_iter().map(|cause| cost(analysis, cause)).collect()
}

fn cost(analysis: &Analysis, cause: &Cause) -> Cost {
    let (total, frames) = (analysis.causes.get(cause), analysis.survey.frames);
    let (unit, steady_frames) = (if frames == 0 { "in all" } else { "a frame" }, analysis.steady_frames);
    let per_frame = format!("{} {unit}", time(mean(total.time, steady_frames)));
    let in_frames = |count: u64| format!("in {} of {}", number(count), counted(frames, "frame"));
    let (finding, remedy) = match cause {
        Cause::Stall(command) | Cause::Sync(command) => {
            let all = analysis.all_causes.get(cause);
            let how_often = match mean(all.count, all.frames) {
                _ if frames == 0 => counted(all.count, "time"),
                ..2 => in_frames(all.frames),
                each => format!("{} times {}", number(each), in_frames(all.frames).replacen("in", "in each of", 1)),
            };
            let each = time(mean(total.time, total.count));
            (format!("{command} waited for the GPU {how_often}, {each} each"), advice::for_stall(command))
        }
        Cause::Compile => {
            let when = match total.frames {
                _ if frames <= 1 => "took".to_owned(),
                1 => format!("held up frame {} by", total.first),
                count => format!("held up {count} frames, from frame {} on, by a total of", total.first),
            };
            (format!("Shader compiles ({}) {when} {}", compilers(analysis), time(total.time)), advice::COMPILE)
        }
        Cause::Upload(command) => {
            let amount = if total.amount > 0 { bytes(mean(total.amount, steady_frames)) } else { "data".into() };
            (format!("{command} uploaded {amount}, for {per_frame}"), "upload once, or only the part that changed")
        }
        Cause::SlowPath(phase, command) => {
            let (deed, remedy) = advice::slow_path(*phase).unwrap_or_default();
            (format!("{command} {deed}, for {per_frame}"), remedy)
        }
        Cause::Command(command) => command_cost(command, &per_frame),
        Cause::StateChanges => match commonest_break(analysis, true) {
            Some((count, state, commands)) => {
                let often = counted(mean(count, steady_frames).max(1), "time");
                let finding = format!("State changes broke batches {often} {unit}, mostly for {state} ({commands})");
                (format!("{finding}, at about {per_frame}"), advice::STATE_CHANGES)
            }
            None => (format!("Applying state changes took {per_frame}"), "set only the state that differs"),
        },
        Cause::Draws => {
            let draws = counted(mean(analysis.counts.vulkan_draws, steady_frames), "Vulkan draw");
            let commands = commonest_break(analysis, false).map_or("glDrawArrays, glDrawElements, glFlush", |it| it.2);
            let finding = format!("Recording and submitting {draws} ({commands}) took about {per_frame}");
            (finding, "join meshes or use instancing, and keep clears, uploads and flushes from between the draws")
        }
        &Cause::Gpu(program) => {
            let when =
                if 10 * total.frames < 9 * analysis.gpu_frames { in_frames(total.frames) } else { String::new() };
            gpu_cost(analysis, program, format!("{} {unit} {when}", time(mean(total.time, total.frames))).trim_end())
        }
        Cause::OwnCode => {
            (format!("The program's own code ran for {per_frame} between GL calls"), "look at it with a CPU profiler")
        }
        Cause::Present => (
            format!("{SWAP_BUFFERS} waited for the display and for earlier frames, {per_frame}"),
            "that is the time to spare; SCORIA_VSYNC=0 shows how fast frames could come",
        ),
        Cause::Idle => (
            format!("The program slept, or waited for input or a processor, for {per_frame}"),
            "if it does not pace itself, see what else is running",
        ),
    };
    Cost { finding, remedy }
}

fn command_cost(command: &str, per_frame: &str) -> (String, &'static str) {
    let starts = |start: &str| command.starts_with(start);
    if matches!(command, "glBegin" | "glEnd") {
        let finding = format!("Immediate mode, from glBegin to glEnd, took {per_frame}");
        return (finding, "keep the vertices in a buffer object or a display list");
    }
    let remedy = if starts("glCallList") {
        "use fewer and larger lists, with no state changes inside"
    } else if starts("glDraw") || starts("glMultiDraw") {
        "keep vertices and indices in buffer objects, and draw more with each call"
    } else if starts("glRead") || command.contains("TexImage") {
        "read fewer pixels, in the format that they are stored in"
    } else if starts("glGet") {
        "ask once, and keep the answer"
    } else {
        "call it less often"
    };
    (format!("{command} took {per_frame} on the CPU"), remedy)
}

fn gpu_cost(analysis: &Analysis, program: Object, duration: &str) -> (String, &'static str) {
    if program.kind == ObjectKind::Internal {
        let finding = format!("Clears and copies (glClear, glBlitFramebuffer, {SWAP_BUFFERS}) took the GPU {duration}");
        return (finding, "use smaller framebuffers or fewer samples, and clear and copy only what is needed");
    }
    let commands = analysis.draw_commands.costliest_first();
    let command = commands.iter().find(|(key, _)| key.0 == program).map_or("", |(key, _)| &key.1);
    let (name, drawn) = (analysis.survey.name(program), analysis.all_causes.get(&Cause::Gpu(program)));
    let (vertices, fragments) = (drawn.amount, analysis.fragments.get(&program).amount);
    let is_fixed = program.kind == ObjectKind::FixedFunction;
    // A device without statistics counts no fragments, but then a few vertices cannot be the cause.
    let is_for_fragments = fragments >= FRAGMENTS_PER_VERTEX * vertices || mean(vertices, drawn.frames) < 1000;
    let (subject, remedy) = match (is_for_fragments, is_fixed) {
        (true, true) => {
            ("Filling pixels in fixed function".into(), "draw front to back, blend less or cover fewer pixels")
        }
        (true, false) => (format!("The fragment shader of {name}"), "make it cheaper, or run it on fewer pixels"),
        (false, true) => {
            ("Geometry in fixed function".into(), "use fewer vertices and lights, and cull what is unseen")
        }
        (false, false) => (format!("The geometry of {name}"), "use fewer vertices, or a cheaper vertex shader"),
    };
    let vertices = number(mean(vertices, drawn.frames));
    (format!("{subject} took the GPU {duration} ({command}, {vertices} vertices)"), remedy)
}

/// The commands in which shaders were compiled.
fn compilers(analysis: &Analysis) -> String {
    let is_explicit = |command: &str| ["Compile", "Link", "Program"].iter().any(|part| command.contains(part));
    let all = analysis.compilers.costliest_first();
    let mut commands: Vec<&str> = all.iter().map(|it| &**it.0).filter(|command| is_explicit(command)).collect();
    if commands.len() < all.len() || commands.is_empty() {
        commands.push("the first draw with a new program or state");
    }
    commands.join(", ")
}

/// The number of all breaks that are changes of state, or that are not; and the commonest one's name and commands.
fn commonest_break(analysis: &Analysis, is_state_change: bool) -> Option<(u64, &'static str, &'static str)> {
    let breaks = Break::ALL.into_iter().zip(analysis.counts.breaks);
    let breaks = breaks.filter(|&((reason, ..), count)| reason.is_state_change() == is_state_change && count > 0);
    let ((_, name, commands), _) = breaks.clone().max_by_key(|it| it.1)?;
    Some((breaks.map(|it| it.1).sum(), name, commands))
}

pub fn spike(analysis: &Analysis, spike: &Spike) -> String {
    let part = |(cause, frame, excess): &(Cause, u64, u64)| {
        let what = match cause {
            Cause::Stall(command) | Cause::Sync(command) => format!("{command} waiting for the GPU"),
            Cause::Compile => "compiling shaders".into(),
            Cause::Upload(command) => format!("uploading in {command}"),
            Cause::SlowPath(_, command) | Cause::Command(command) => format!("in {command}"),
            Cause::StateChanges => "changing state".into(),
            Cause::Draws => "recording and submitting draws".into(),
            &Cause::Gpu(program) => format!("on the GPU for {}", analysis.survey.name(program)),
            Cause::OwnCode => "in the program's own code".into(),
            Cause::Present => "waiting for the window system".into(),
            Cause::Idle => "asleep or without a processor".into(),
        };
        let origin = if *frame == spike.frame { String::new() } else { format!(", for frame {frame}") };
        format!("{} more {what}{origin}", time(*excess))
    };
    let parts: Vec<String> = spike.causes.iter().map(part).collect();
    if parts.is_empty() { "No one cause stands out".into() } else { capitalized(&parts.join("; ")) }
}
