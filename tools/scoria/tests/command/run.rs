//! `scoria run`.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;

use crate::*;

fn scoria_run(home: &Home, command: &[&str]) -> Command {
    home.scoria(&[&["run"], command].concat())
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
    let home = Home::new().with_library();
    assert_on_scoria(&mut scoria_run(&home, &["glxinfo", "-B"]));
    assert_on_scoria(&mut scoria_run(&home, &["sh", "-c", "cd / && glxinfo -B"]));
}

#[test]
fn an_egl_program_gets_scoria_and_no_other_vendor() {
    // Its status counts the platforms that are refused, such as Wayland.
    let (_, output) = outcome(&mut scoria_run(&Home::new(), &["eglinfo"]));
    let vendors: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("EGL vendor string: ")).collect();
    assert!(!vendors.is_empty() && vendors.iter().all(|vendor| *vendor == "Scoria"), "{output}");
}

#[test]
fn a_folder_that_the_loader_cannot_search_is_linked_from_the_cache() {
    let (home, cache) = (Home::named("with:colon").with_library(), TempDir::new().unwrap());
    assert_on_scoria(scoria_run(&home, &["glxinfo", "-B"]).env("XDG_CACHE_HOME", cache.path()));
    assert!(tree(cache.path()).iter().any(|path| path.ends_with(SONAME)));
}

#[test]
fn the_command_alone_unpacks_its_library_and_mends_it() {
    let home = Home::new();
    assert_on_scoria(&mut scoria_run(&home, &["glxinfo", "-B"]));
    let unpacked = tree(home.0.path()).into_iter().find(|path| path.ends_with(SONAME)).unwrap();
    assert!(unpacked.starts_with(".cache/scoria/"), "{unpacked}");
    fs::write(home.join(unpacked), "from an earlier release").unwrap();
    assert_on_scoria(&mut scoria_run(&home, &["glxinfo", "-B"]));
}

#[test]
fn without_a_home_it_unpacks_into_a_temporary_folder_that_no_one_else_can_write() {
    let (home, temporary) = (Home::new(), TempDir::new().unwrap());
    let homeless = |command: &[&str]| {
        let mut command = scoria_run(&home, command);
        command.env("HOME", "/dev/null").env("TMPDIR", temporary.path());
        command
    };
    assert_on_scoria(&mut homeless(&["glxinfo", "-B"]));
    let own_folder = temporary.path().join(&tree(temporary.path())[0]);
    fs::set_permissions(own_folder, fs::Permissions::from_mode(0o777)).unwrap();
    assert_refuses(&mut homeless(&["echo", "ran"]), "XDG_CACHE_HOME");
}

#[test]
fn arguments_status_and_signals_pass_through() {
    let home = Home::new().with_library();
    let run = |command: &[&str]| scoria_run(&home, command).output().unwrap();
    assert_eq!(run(&["printf", "%s,", "--help", "--", "a b"]).stdout, b"--help,--,a b,");
    assert_eq!(run(&["sh", "-c", "exit 7"]).status.code(), Some(7));
    assert_eq!(run(&["sh", "-c", "kill -PIPE $$"]).status.signal(), Some(13));
    assert_eq!(run(&["/no/such/program"]).status.code(), Some(127));
    assert_eq!(run(&["/"]).status.code(), Some(126));
}

#[test]
fn a_damaged_library_is_reported() {
    let home = Home::new();
    fs::write(home.join(LIBRARY), "not a library").unwrap();
    assert_refuses(&mut scoria_run(&home, &["echo", "ran"]), "cannot load");
}

#[test]
fn no_vulkan_device_is_reported() {
    let home = Home::new().with_library();
    let mut command = scoria_run(&home, &["echo", "ran"]);
    assert_refuses(command.env("VK_ICD_FILENAMES", "/dev/null").env_remove("VK_DRIVER_FILES"), "mesa-vulkan-drivers");
}

#[test]
fn a_server_without_glx_is_reported() {
    let (home, server) = (Home::new().with_library(), Xvfb::start_with(&["-extension", "GLX"]).unwrap());
    assert_refuses(scoria_run(&home, &["echo", "ran"]).env("DISPLAY", server.display()), "GLX extension");
}
