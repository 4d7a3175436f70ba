//! `scoria profile` and `scoria run --hud`. What a profile holds is tested with the library.

use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::*;

struct Desk {
    home: Home,
    server: Xvfb,
}

impl Desk {
    fn new() -> Self {
        Self { home: Home::new().with_library(), server: Xvfb::start().unwrap() }
    }

    fn scoria(&self, arguments: &[&str]) -> Command {
        let mut command = self.home.scoria(arguments);
        command.env("DISPLAY", self.server.display()).current_dir(self.home.join(""));
        command
    }

    /// The folder is relative, and the script leaves the directory.
    fn profile(&self, options: &[&str], script: &str) -> Command {
        self.scoria(&[&["profile", "-o", "out"], options, &["--", "sh", "-c", &format!("cd /; {script}")]].concat())
    }

    /// For each process that has any.
    fn frame_counts(&self) -> Vec<usize> {
        assert!(fs::read_to_string(self.home.join("out/report.html")).unwrap().ends_with("</html>\n"));
        let trace: Value = serde_json::from_slice(&fs::read(self.home.join("out/trace.json")).unwrap()).unwrap();
        let frames: Vec<&Value> =
            trace["traceEvents"].as_array().unwrap().iter().filter(|it| it["cat"] == "frame").collect();
        frames.chunk_by(|a, b| a["pid"] == b["pid"]).map(<[_]>::len).collect()
    }
}

#[test]
fn a_program_is_stopped_after_its_frames_and_a_second_profile_replaces_the_first() {
    let desk = Desk::new();
    let output = succeed(&mut desk.profile(&["--frames", "30"], "glxgears; echo went on; exec sleep 600"));
    for text in
        ["went on", "Profile of glxgears", "30 frames in", "95th percentile", "PU-bound: ", "  1. ", "out/report.html"]
    {
        assert_eq!(output.matches(text).count(), 1, "{text:?} in:\n{output}");
    }
    assert_eq!(desk.frame_counts(), [30]);

    fs::write(desk.home.join("out/notes"), "mine").unwrap();
    succeed(&mut desk.profile(&["--frames", "5", "--draws"], "glxgears &"));
    assert_eq!(desk.frame_counts(), [5]);
    assert!(
        fs::read_to_string(desk.home.join("out/trace.json"))
            .unwrap()
            .contains("draw glCallList: fixed function, list 3")
    );
    assert!(desk.home.join("out/notes").exists());

    fs::remove_file(desk.home.join("out/report.html")).unwrap();
    assert!(succeed(&mut desk.scoria(&["profile", "--finish", "out"])).contains("5 frames in"));
    assert_eq!(desk.frame_counts(), [5]);
}

#[test]
fn an_interrupted_profile_is_finished() {
    let desk = Desk::new();
    let running = desk.profile(&[], "exec glxgears").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A profile can be read while it is being taken.
    while !outcome(&mut desk.scoria(&["profile", "--finish", "out"])).1.contains("median") {
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_fails(&mut desk.profile(&[], "true"), 125, "another program is being profiled there");
    succeed(Command::new("sh").arg("-c").arg(format!("kill -TERM {}", running.id())));
    let Output { status, stdout, stderr } = running.wait_with_output().unwrap();
    assert_eq!(status.code(), Some(128 + 15));
    assert!(String::from_utf8(stdout).unwrap().contains("Largest costs"));
    assert!(String::from_utf8(stderr).unwrap().contains("ended by signal 15"));
    assert_eq!(desk.frame_counts().len(), 1);
}

#[test]
fn statuses_pass_through_and_mistakes_are_explained() {
    let desk = Desk::new();
    assert_fails(&mut desk.profile(&[], "exit 7"), 7, "Nothing was profiled");
    assert_eq!(desk.frame_counts(), [0; 0]);
    assert_fails(&mut desk.profile(&["--frames", "0"], "true"), 2, "--frames");
    assert_fails(&mut desk.scoria(&["profile", "-o", "out", "/no/such/program"]), 127, "cannot run");
    assert_fails(
        &mut desk.scoria(&["profile", "-o", "/dev/null/out", "true"]),
        125,
        "cannot profile into /dev/null/out",
    );
    assert_fails(&mut desk.scoria(&["profile", "--finish", "nowhere"]), 125, "nowhere holds no profile");
}

#[test]
fn glretrace_gets_gpu_times() {
    let desk = Desk::new();
    // The limit ends glxgears without its exit handlers, so the recording has to be written as it goes.
    let record = format!("FLUSH_EVERY_MS=1 apitrace trace -o '{}' glxgears", desk.home.join("gears.trace").display());
    succeed(&mut desk.profile(&["--frames", "100"], &record));
    let output = succeed(&mut desk.scoria(&["run", "glretrace", "--pgpu", "gears.trace"]));
    let calls = output.lines().filter(|line| line.starts_with("call ") && line.ends_with("glCallList"));
    let times: Vec<u64> = calls.map(|line| line.split(' ').nth(3).unwrap().parse().unwrap()).collect();
    assert!(times.len() >= 3 && times.iter().all(|&time| time > 0), "{output}");
}
