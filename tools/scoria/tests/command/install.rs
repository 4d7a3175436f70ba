//! `scoria install` and `scoria uninstall`, in scratch folders.

use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::*;

const IN_HOME: [&str; 3] = ["install", "--prefix", "~/opt"];

#[test]
fn an_install_renders_without_what_it_came_from_and_uninstalls_itself() {
    let home = Home::new();
    let prefix = home.join("opt");
    succeed(home.scoria(&["install", "--prefix", "opt"]).current_dir(home.0.path()));
    fs::remove_file(home.join("scoria")).unwrap();
    let installed = tree(&prefix);
    assert_renders(&home, &prefix.join("bin/scoria"), &prefix);
    assert_eq!(tree(&prefix), installed);

    let mut by_hand = home.start("glxinfo", &["-B"]);
    assert_on_scoria(by_hand.env("LD_LIBRARY_PATH", prefix.join("lib")).env("__GLX_VENDOR_LIBRARY_NAME", "scoria"));

    succeed(&mut home.start(prefix.join("bin/scoria"), &["uninstall"]));
    assert_eq!(tree(&prefix), [""; 0]);
}

#[test]
fn an_uninstall_leaves_all_that_is_not_its_own() {
    let home = Home::new();
    let prefix = home.join("opt");
    fs::create_dir_all(prefix.join("share/man")).unwrap();
    succeed(&mut home.scoria(&IN_HOME));
    succeed(&mut home.scoria(&IN_HOME));
    fs::write(prefix.join("lib/scoria/notes"), "").unwrap();
    succeed(&mut home.scoria(&["uninstall", "--prefix", "~/opt"]));
    assert_eq!(tree(&prefix), ["lib/", "lib/scoria/", "lib/scoria/notes", "share/", "share/man/"]);
    assert_fails(&mut home.scoria(&["uninstall", "--prefix", "~/opt"]), 1, "has put nothing in");
}

#[test]
fn an_uninstall_reads_the_first_format_of_the_list_and_stays_in_the_prefix() {
    let home = Home::new();
    let (prefix, list) = (home.join("opt"), home.join("opt/lib/scoria/installed-files"));
    fs::create_dir_all(list.parent().unwrap()).unwrap();
    fs::write(prefix.join("lib/old"), "").unwrap();
    fs::write(&list, "lib/old\n../scoria\n").unwrap();
    assert_fails(&mut home.scoria(&["uninstall", "--prefix", "~/opt"]), 1, "is damaged");
    fs::write(&list, "lib/old\nlib/gone\nlib/\nlib/scoria/\n").unwrap();
    succeed(&mut home.scoria(&["uninstall", "--prefix", "~/opt"]));
    assert_eq!(tree(&prefix), [""; 0]);
}

#[test]
fn a_staged_install_is_readable_by_all_and_offers_itself_to_no_program() {
    let home = Home::new();
    let stage = home.join("stage");
    let mut install = home.start("sh", &["-c", r#"umask 077 && "$HOME/scoria" install --prefix /usr"#]);
    succeed(install.env("DESTDIR", &stage));

    let installed = tree(&stage);
    assert!(installed.iter().all(|path| path.starts_with("usr/") && !path.contains("glvnd")), "{installed:?}");
    assert!(installed.iter().all(|path| fs::metadata(stage.join(path)).unwrap().permissions().mode() & 0o006 == 0o004));
    let cache = succeed(Command::new("/sbin/ldconfig").arg("-p"));
    let glvnd = cache.lines().find(|line| line.contains("libGLX.so.0 ")).unwrap().split_once(" => ").unwrap().1;
    let beside_glvnd = Path::new(glvnd).canonicalize().unwrap().with_file_name(SONAME);
    assert!(stage.join(beside_glvnd.strip_prefix("/").unwrap()).is_file(), "{installed:?}");

    succeed(home.scoria(&["uninstall", "--prefix", "/usr"]).env("DESTDIR", &stage));
    assert_eq!(tree(&stage), ["usr/"]);
}

#[test]
fn an_upgrade_leaves_running_programs_their_library() {
    let home = Home::new();
    let library = home.join("opt/lib").join(SONAME);
    succeed(&mut home.scoria(&IN_HOME));
    fs::write(&library, "an earlier release").unwrap();
    let (mut in_use, installed) = (fs::File::open(&library).unwrap(), tree(&home.join("opt")));

    // The installed command replaces itself too.
    succeed(&mut home.start(home.join("opt/bin/scoria"), &IN_HOME));
    let mut kept = String::new();
    in_use.read_to_string(&mut kept).unwrap();
    assert_eq!(kept, "an earlier release");
    assert!(fs::read(&library).unwrap().starts_with(b"\x7fELF"));
    assert_eq!(tree(&home.join("opt")), installed);

    succeed(home.scoria(&IN_HOME).args(["--libdir", "lib64"]));
    assert!(!library.exists());
    let linked = home.join("opt/lib/scoria").join(SONAME);
    assert_eq!(linked.canonicalize().unwrap(), home.join("opt/lib64").join(SONAME).canonicalize().unwrap());
}

#[test]
fn an_install_that_fails_changes_nothing() {
    let home = Home::new();
    let (prefix, obstacle) = (home.join("opt"), home.join("opt/bin/scoria"));
    fs::create_dir_all(&obstacle).unwrap();
    assert_fails(&mut home.scoria(&IN_HOME), 1, "bin/scoria: is a directory");
    assert_fails(home.scoria(&IN_HOME).args(["--libdir", "../lib"]), 1, "inside the prefix");
    assert_eq!(tree(&prefix), ["bin/", "bin/scoria/"]);

    fs::remove_dir(&obstacle).unwrap();
    succeed(&mut home.scoria(&IN_HOME));
    let identity = || fs::metadata(prefix.join("lib").join(SONAME)).unwrap().ino();
    let before = identity();
    fs::remove_file(&obstacle).and_then(|()| fs::create_dir(&obstacle)).unwrap();
    assert_fails(&mut home.scoria(&IN_HOME), 1, "bin/scoria: is a directory");
    assert_eq!(identity(), before);
}

#[test]
fn the_manual_and_completions_follow_the_command() {
    let home = Home::new();
    succeed(&mut home.scoria(&IN_HOME));
    let read = |place: &str| fs::read_to_string(home.join("opt/share").join(place)).unwrap();
    assert!(read("man/man1/scoria.1").contains("SCORIA_EXTENSION_YEAR"));
    assert!(read("man/man1/scoria-install.1").contains("DESTDIR"));
    for script in ["zsh/site-functions/_scoria", "fish/vendor_completions.d/scoria.fish"].map(read) {
        assert!(script.contains("headless") && !script.contains("check-environment"));
    }
    let complete = r#"source ~/opt/share/bash-completion/completions/scoria
        COMP_WORDS=(scoria doc) COMP_CWORD=1; _scoria scoria doc scoria; echo "${COMPREPLY[@]}""#;
    assert_eq!(succeed(&mut home.start("bash", &["-c", complete])), "doctor\n");
}
