//! Finds the library that belongs to this command.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result, bail};

/// The name that cargo gives the library.
const BUILT_NAME: &str = "libGLX_scoria.so";
/// The name that libglvnd asks for.
pub const SONAME: &str = "libGLX_scoria.so.0";

pub struct Library {
    pub folder: PathBuf,
}

impl Library {
    pub fn find() -> Result<Self> {
        Ok(Self { folder: library_folder(&own_path()?)? })
    }
}

pub fn own_path() -> Result<PathBuf> {
    env::current_exe().context("cannot find this command's own path")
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
