//! Lets the dynamic linker find a library that is installed for the whole system.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::draft::Contents;
use crate::library::{INSTALLED_FOLDER, SONAME, is_same_file};
use crate::say;

/// Exists only on systems whose linker would not look in the prefix, such as Fedora and Arch with `/usr/local`.
const SEARCH_PATH_FILE: &str = "/etc/ld.so.conf.d/scoria.conf";

/// The system's own choice among `lib`, `lib64` and `lib/x86_64-linux-gnu`, which is where its C library is.
pub fn system_library_folder() -> Option<PathBuf> {
    let maps = fs::read_to_string("/proc/self/maps").ok()?;
    let is_libc = |line: &&str| line.contains("/libc.so") || line.contains("/libc-2.");
    let folder = Path::new(maps.lines().find(is_libc)?.split_once(" /")?.1).parent()?;
    let folder = folder.strip_prefix("usr").unwrap_or(folder);
    folder.to_str()?.starts_with("lib").then(|| folder.to_owned())
}

/// Each Scoria in the linker's cache, starting with the one that programs get.
pub fn cached_libraries() -> Vec<PathBuf> {
    let cache = ldconfig(&["-p"]).unwrap_or_default();
    let entries = cache.lines().filter(|line| line.split_whitespace().next() == Some(SONAME));
    entries.filter_map(|line| Some(line.split_once(" => ")?.1.into())).collect()
}

pub fn register(prefix: &Path) -> Result<()> {
    ldconfig(&[])?;
    let library = prefix.join(INSTALLED_FOLDER).join(SONAME);
    if !cached_libraries().iter().any(|cached| is_same_file(cached, &library)) {
        let contents = Contents::Data(search_path(prefix).into_bytes().into());
        contents.ensure_at(SEARCH_PATH_FILE.as_ref()).with_context(|| format!("cannot write {SEARCH_PATH_FILE}"))?;
        say(format!("Installed {SEARCH_PATH_FILE}"));
        ldconfig(&[])?;
    }
    Ok(())
}

pub fn unregister(prefix: &Path) -> Result<()> {
    if fs::read_to_string(SEARCH_PATH_FILE).is_ok_and(|text| text == search_path(prefix)) {
        super::remove(SEARCH_PATH_FILE.as_ref())?;
    }
    ldconfig(&[]).map(drop)
}

/// Scoria's own folder: the prefix's `lib` might hold other libraries, which programs would then start to get.
fn search_path(prefix: &Path) -> String {
    format!("{}\n", prefix.join(INSTALLED_FOLDER).display())
}

fn ldconfig(arguments: &[&str]) -> Result<String> {
    // Most users' PATH lacks /sbin.
    let run = |program: &str| Command::new(program).args(arguments).output();
    let output = run("/sbin/ldconfig").or_else(|_| run("ldconfig")).context("cannot run ldconfig")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
