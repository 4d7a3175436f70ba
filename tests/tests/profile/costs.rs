//! Programs with one planted cost each. Each is many times the rest of its frame, so that a busy machine does no harm.

use crate::*;

#[track_caller]
fn assert_named_first(profile: &Profile, words: &[&str]) {
    let first = profile.output.lines().find(|line| line.starts_with("  1. ")).unwrap_or_default();
    assert!(words.iter().all(|word| first.contains(word)), "not all of {words:?} come first:\n{}", profile.output);
}

#[gl_test]
fn a_readback_stall_is_named_first() {
    let program = || {
        let canvas = large_window();
        use_heavy_program(20);
        animate(&canvas, 40, |_| {
            for _ in 0..3 {
                fill();
                pixel(0, 0);
            }
        });
    };
    let Some(profile) = Profile::of(&[], program) else { return };
    assert_named_first(&profile, &["glReadPixels waited for the GPU", "of 40 frames", "pixel buffer object"]);
    assert_eq!(profile.counter("bytes read back", "value")[1..], [3 * 4; 39]);
}

#[gl_test]
fn a_heavy_fragment_shader_is_named_first_although_the_program_waits_for_it() {
    let program = || {
        let canvas = large_window();
        let (light, heavy) = (use_heavy_program(1), use_heavy_program(200));
        label(GL_PROGRAM, heavy, "plasma");
        animate(&canvas, 15, |_| {
            for program in [light, heavy, light] {
                glUseProgram(program);
                fill();
            }
            glFinish();
        });
    };
    let Some(profile) = Profile::of(&[], program) else { return };
    assert_named_first(&profile, &["The fragment shader of program", "\"plasma\"", "glBegin"]);
    profile.assert_says("GPU-bound");
}

#[gl_test(MESA_SHADER_CACHE_DISABLE = "true")]
fn a_compile_in_mid_run_is_named_first_and_explains_its_spike() {
    let program = || {
        let canvas = Canvas::window();
        animate(&canvas, 40, |frame| {
            if frame == 20 {
                let steps: String = (1..150).map(|step| format!("x = sin(x * {step}.0) + x;")).collect();
                use_program(
                    "",
                    &format!("void main() {{ float x = gl_FragCoord.x; {steps} gl_FragColor = vec4(x); }}"),
                );
            }
            glRectf(0.0, 0.0, 0.1, 0.1);
        });
    };
    let Some(profile) = Profile::of(&[], program) else { return };
    assert_named_first(&profile, &["Shader compiles", "glCompileShader", "glLinkProgram", "frame 20"]);
    assert!(profile.report().contains("more compiling shaders"));
    let compiled = profile.counter("pipelines compiled", "value");
    assert_eq!((compiled[19], compiled[1..].iter().sum()), (1, 1));
}

#[gl_test]
fn state_changes_that_break_batches_are_named_first() {
    let Some(profile) = Profile::of(&[], || animate(&large_window(), 10, |_| break_batches(500))) else { return };
    assert_named_first(&profile, &["State changes broke batches 499 times a frame", "glBlendFunc", "sort the draws"]);
    assert_eq!(profile.counter("batch breaks", "blending"), [499; 10]);
}

#[gl_test]
fn the_programs_own_work_is_named_first_and_its_sleep_is_not() {
    let program = || {
        animate(&Canvas::window(), 10, |_| {
            std::hint::black_box((0..u32::MAX).take_while(running_for(30_000_000)).count());
            std::thread::sleep(std::time::Duration::from_millis(60));
        });
    };
    let Some(profile) = Profile::of(&[], program) else { return };
    assert_named_first(&profile, &["The program's own code"]);
    profile.assert_says("CPU-bound");
    profile.assert_says("The program slept");
}

/// True until this thread has had a processor for so many more nanoseconds.
fn running_for(nanoseconds: i64) -> impl FnMut(&u32) -> bool {
    let running = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is ours to write.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        time.tv_sec * 1_000_000_000 + time.tv_nsec
    };
    let end = running() + nanoseconds;
    move |_| running() < end
}
