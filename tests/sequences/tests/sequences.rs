use std::process::Command;

use scoria_tests::select_scoria;

/// Whether all sequences passed, and the report.
fn run(arguments: &[&str]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_scoria-sequences"));
    let output = select_scoria(&mut command).args(arguments).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[track_caller]
fn assert_passes(arguments: &[&str]) {
    let (has_passed, report) = run(arguments);
    assert!(has_passed, "{report}");
}

#[test]
fn scenes_draw_the_same_in_every_way() {
    assert_passes(&["0", "12"]);
}

#[test]
fn every_command_survives_hostile_arguments() {
    assert_passes(&["--hostile", "0", "8"]);
}

#[test]
fn a_failure_is_shrunk_to_its_cause() {
    // The time is the one answer that differs from one play to the next.
    let cause = "glGetInteger64v GL_TIMESTAMP out;";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("glEnable GL_FOG;\nglColor3f 1 0 0;\n{cause}\nglFlush;")).unwrap();
    let (has_passed, report) = run(&["--file", file.path().to_str().unwrap()]);
    let steps: Vec<&str> = report.lines().filter(|line| line.starts_with("gl")).collect();
    assert!(!has_passed && report.contains("differs from lists") && steps == [cause], "{report}");
}
