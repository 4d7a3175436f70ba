//! The installs that are too slow for every run, or that need a mount namespace. docs/testing.md has their command.

use std::os::unix::fs::symlink;

use crate::*;

#[test]
#[ignore = "compiles everything again"]
fn cargo_install_from_git_renders_with_the_checkout_deleted() {
    let (home, scratch) = (Home::new(), TempDir::new().unwrap());
    let (repository, cargo_home) = (scratch.path().join("repository"), scratch.path().join("cargo"));
    let copy = r#"mkdir "$0" && git ls-files -z | xargs -0 cp --parents -t "$0" && cd "$0" && git init -q && git add . &&
        git -c user.name=test -c user.email=test@scoria.invalid -c commit.gpgsign=false commit -qm 'The working tree'"#;
    succeed(Command::new("sh").args(["-c", copy]).arg(&repository).current_dir(checkout()));

    // cargo keeps its own checkout in its home, so that goes too. The downloads stay shared.
    let real_home =
        PathBuf::from(std::env::var_os("CARGO_HOME").unwrap_or(std::env::home_dir().unwrap().join(".cargo").into()));
    fs::create_dir(&cargo_home).unwrap();
    for name in ["registry", "config.toml", ".package-cache"].into_iter().filter(|name| real_home.join(name).exists()) {
        symlink(real_home.join(name), cargo_home.join(name)).unwrap();
    }
    let mut install = Command::new(env!("CARGO"));
    install.args(["install", "--locked", "--git", &format!("file://{}", repository.display()), "scoria", "--root"]);
    install.arg(home.join(".cargo")).args(cfg!(debug_assertions).then_some("--debug"));
    succeed(install.env("CARGO_HOME", cargo_home).env_remove("CARGO_TARGET_DIR").current_dir(scratch.path()));
    scratch.close().unwrap();
    assert_renders(&home, &home.join(".cargo/bin/scoria"), &home.join(".cache"));
}

fn build_package(home: &Home) -> PathBuf {
    succeed(Command::new(checkout().join("tools/deb")).arg(BUILT_COMMAND).arg(home.0.path()));
    home.join(tree(home.0.path()).iter().find(|name| name.ends_with(".deb")).unwrap())
}

#[test]
#[ignore = "compresses the package"]
fn the_debian_package_renders_from_where_it_is_unpacked() {
    let home = Home::new();
    let (package, root) = (build_package(&home), home.join("root"));
    succeed(Command::new("dpkg-deb").arg("--extract").args([&package, &root]));
    assert_renders(&home, &root.join("usr/bin/scoria"), &root);

    for file in ["man/man1/scoria.1.gz", "bash-completion/completions/scoria", "zsh/vendor-completions/_scoria"] {
        assert!(root.join("usr/share").join(file).is_file(), "{file}");
    }
    let depends = succeed(Command::new("dpkg-deb").arg("--field").arg(&package).arg("Depends"));
    for name in ["libc6 (>=", "libx11-6", "libx11-xcb1", "libxcb1", "libgl1", "libegl1", "libvulkan1", "vulkan-icd"] {
        assert!(depends.contains(name), "{depends}");
    }
    assert_fails(&mut home.start(root.join("usr/bin/scoria"), &["uninstall", "--prefix", "~/root/usr"]), 1, "apt-get");
}

/// Runs the two commands on overlays of the system's folders, which end with their mount namespace.
#[track_caller]
fn assert_system_wide(home: &Home, install: &str, uninstall: &str) {
    let script = format!(
        r#"mkdir ~/layers && mount -t tmpfs tmpfs ~/layers && cd ~/layers
        for folder in etc usr var; do
            mkdir $folder $folder.work
            mount -t overlay overlay -o lowerdir=/$folder,upperdir=$folder,workdir=$folder.work /$folder
        done
        drivers() {{ glxinfo -B | grep renderer; eglinfo 2>&1 | grep -E 'vendor|Device'; }}
        before=$(drivers)
        {install}
        test "$(drivers)" = "$before"
        __GLX_VENDOR_LIBRARY_NAME=scoria glxinfo -B | grep 'renderer string: scoria'
        scoria doctor --timeout 170 | grep '^ok *system-wide */'
        {uninstall}
        test -z "$(ldconfig -p | grep scoria; find etc usr -name '*scoria*' ! -type c)""#
    );
    let server = Xvfb::start().unwrap();
    let mut private = home.start("unshare", &["--mount", "sh", "-exc", &script]);
    succeed(private.env("DISPLAY", server.display()).env("PATH", "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"));
}

#[test]
#[ignore = "needs root, for a mount namespace"]
fn a_system_wide_install_needs_only_the_variable_and_changes_no_other_program() {
    assert_system_wide(&Home::new(), "~/scoria install", "scoria uninstall");
    assert_system_wide(&Home::new(), "~/scoria install --prefix /usr", "scoria uninstall");
    // As on systems whose linker does not look in /usr/local.
    let elsewhere = "sed -i /usr.local/d /etc/ld.so.conf.d/*; ~/scoria install; test -e /etc/ld.so.conf.d/scoria.conf";
    assert_system_wide(&Home::new(), elsewhere, "scoria uninstall");

    let home = Home::new();
    build_package(&home);
    assert_system_wide(&home, "dpkg --install ~/*.deb", "dpkg --purge scoria");
}
