//! `scoria run`: sets the environment that selects Scoria, has it checked, and becomes the program.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs, io};

use anyhow::{Context, Result, bail};

use crate::CANNOT_USE_SCORIA;

/// The name that cargo gives the library.
const BUILT_NAME: &str = "libGLX_scoria.so";
/// The name that libglvnd asks for.
pub const SONAME: &str = "libGLX_scoria.so.0";

/// Returns only if the program does not start: it replaces this process, and so has its signals and exit status.
pub fn run(program: &OsStr, arguments: &[OsString]) -> Result<ExitCode> {
    let launcher = env::current_exe().context("cannot find this command's own path")?;
    let settings = settings(&library_folder(&launcher)?)?;

    // The dynamic loader reads its search path at start-up, so only a new process sees what the program will.
    let mut check = Command::new(&launcher);
    let status = check.arg("check-environment").envs(settings.clone()).stdin(Stdio::null()).status()?;
    match status.code() {
        Some(0) => {}
        Some(_) => return Ok(ExitCode::from(CANNOT_USE_SCORIA)),
        None => bail!("starting Scoria and Vulkan crashed ({status}); check that `vulkaninfo` works"),
    }

    let error = Command::new(program).args(arguments).envs(settings).exec();
    eprintln!("scoria: cannot run {}: {error}", program.display());
    Ok(ExitCode::from(if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 }))
}

fn settings(library_folder: &Path) -> Result<[(&'static str, OsString); 3]> {
    let inherited = env::var_os("LD_LIBRARY_PATH").filter(|path| !path.is_empty());
    let folders = [library_folder.to_owned()].into_iter().chain(inherited.iter().flat_map(env::split_paths));
    Ok([
        ("LD_LIBRARY_PATH", env::join_paths(folders)?),
        ("__GLX_VENDOR_LIBRARY_NAME", "scoria".into()),
        // Scoria has no EGL. With no EGL vendor, a program turns to GLX or fails, where it would have run on Mesa.
        ("__EGL_VENDOR_LIBRARY_FILENAMES", OsString::new()),
    ])
}

/// A folder in which the library beside the launcher has the name that libglvnd asks for.
fn library_folder(launcher: &Path) -> Result<PathBuf> {
    let beside = launcher.parent().context("this command is in no folder")?;
    let Some(library) = [BUILT_NAME, SONAME].map(|name| beside.join(name)).into_iter().find(|path| path.exists())
    else {
        bail!("{BUILT_NAME} is not in {}; `cargo build --release` puts it beside this command", beside.display());
    };
    let mut candidates = [Some(beside.to_owned()), link_folder_in_cache(&library)].into_iter().flatten();
    candidates.find(|folder| is_searchable(folder) && link(&library, folder).is_ok()).with_context(|| {
        format!("cannot link {} as {SONAME}, beside it or in the cache; set XDG_CACHE_HOME", library.display())
    })
}

/// For a library whose own folder cannot be written or searched.
fn link_folder_in_cache(library: &Path) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    library.hash(&mut hasher);
    Some(scoria_cache::user_folder()?.join(format!("links/{:016x}", hasher.finish())))
}

/// These characters have a meaning in `LD_LIBRARY_PATH`, and no escape.
fn is_searchable(folder: &Path) -> bool {
    !folder.as_os_str().as_bytes().iter().any(|byte| b":;$".contains(byte))
}

fn link(library: &Path, folder: &Path) -> io::Result<()> {
    let link = folder.join(SONAME);
    fs::create_dir_all(folder)?;
    // It may be there already, from an earlier or a simultaneous run; what counts is where it leads.
    _ = symlink(library.strip_prefix(folder).unwrap_or(library), &link);
    if link.canonicalize()? == library.canonicalize()? { Ok(()) } else { Err(io::ErrorKind::AlreadyExists.into()) }
}
