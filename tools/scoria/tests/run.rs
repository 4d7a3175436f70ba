//! `scoria run`, as a user starts it.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use scoria_tests::{Xvfb, library_folder};
use tempfile::TempDir;

const LIBRARY: &str = "libGLX_scoria.so";

/// A folder with the command, and without the library.
fn install(prefix: &str) -> TempDir {
    let folder = TempDir::with_prefix_in(prefix, env!("CARGO_TARGET_TMPDIR")).unwrap();
    fs::hard_link(env!("CARGO_BIN_EXE_scoria"), folder.path().join("scoria")).unwrap();
    folder
}

fn install_with_library(prefix: &str) -> TempDir {
    let folder = install(prefix);
    fs::hard_link(library_folder().join(LIBRARY), folder.path().join(LIBRARY)).unwrap();
    folder
}

fn scoria_run(folder: &Path, command: &[&str]) -> Command {
    let mut scoria = Command::new(folder.join("scoria"));
    // cargo puts its own output on the search path.
    let search_path = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let others: Vec<PathBuf> =
        std::env::split_paths(&search_path).filter(|path| !path.starts_with(library_folder())).collect();
    scoria.env("LD_LIBRARY_PATH", std::env::join_paths(others).unwrap()).env_remove("DISPLAY");
    scoria.arg("run").args(command).env("XDG_RUNTIME_DIR", folder).env("XDG_CACHE_HOME", folder.join("cache"));
    scoria
}

#[track_caller]
fn assert_on_scoria(command: &mut Command) {
    let server = Xvfb::start().unwrap();
    let Output { stdout, stderr, .. } = command.env("DISPLAY", server.display()).output().unwrap();
    let output = String::from_utf8([stdout, stderr].concat()).unwrap();
    assert!(output.contains("OpenGL renderer string: scoria ("), "{output}");
}

/// The command must refuse with this advice, and not start its program.
#[track_caller]
fn assert_refuses(command: &mut Command, advice: &str) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert!(message.contains(advice), "{message}");
    assert_eq!((status.code(), stdout), (Some(125), Vec::new()));
}

#[test]
fn a_program_and_its_children_get_scoria() {
    let folder = install_with_library("with space");
    assert_on_scoria(&mut scoria_run(folder.path(), &["glxinfo", "-B"]));
    assert_on_scoria(&mut scoria_run(folder.path(), &["sh", "-c", "cd / && glxinfo -B"]));
}

#[test]
fn a_folder_that_the_loader_cannot_search_is_linked_from_the_cache() {
    let (folder, cache) = (install_with_library("with:colon"), TempDir::new().unwrap());
    assert_on_scoria(scoria_run(folder.path(), &["glxinfo", "-B"]).env("XDG_CACHE_HOME", cache.path()));
}

#[test]
fn arguments_status_and_signals_pass_through() {
    let folder = install_with_library("scoria");
    let run = |command: &[&str]| scoria_run(folder.path(), command).output().unwrap();
    assert_eq!(run(&["printf", "%s,", "--help", "--", "a b"]).stdout, b"--help,--,a b,");
    assert_eq!(run(&["sh", "-c", "exit 7"]).status.code(), Some(7));
    assert_eq!(run(&["sh", "-c", "kill -PIPE $$"]).status.signal(), Some(13));
    assert_eq!(run(&["/no/such/program"]).status.code(), Some(127));
    assert_eq!(run(&["/"]).status.code(), Some(126));
}

#[test]
fn a_missing_or_damaged_library_is_reported() {
    let folder = install("scoria");
    assert_refuses(&mut scoria_run(folder.path(), &["echo", "ran"]), "cargo build");
    fs::write(folder.path().join(LIBRARY), "not a library").unwrap();
    assert_refuses(&mut scoria_run(folder.path(), &["echo", "ran"]), "cannot load");
}

#[test]
fn no_vulkan_device_is_reported() {
    let folder = install_with_library("scoria");
    let mut command = scoria_run(folder.path(), &["echo", "ran"]);
    assert_refuses(command.env("VK_ICD_FILENAMES", "/dev/null").env_remove("VK_DRIVER_FILES"), "mesa-vulkan-drivers");
}

#[test]
fn a_server_without_glx_is_reported() {
    let (folder, server) = (install_with_library("scoria"), Xvfb::start_with(&["-extension", "GLX"]).unwrap());
    assert_refuses(scoria_run(folder.path(), &["echo", "ran"]).env("DISPLAY", server.display()), "GLX extension");
}
