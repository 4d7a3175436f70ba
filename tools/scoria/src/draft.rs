//! Replaces files by a rename, so that nobody sees half of one and running programs keep the one that they have.

use std::borrow::Cow;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub enum Contents {
    Data(Cow<'static, [u8]>),
    Program(Cow<'static, [u8]>),
    Link(PathBuf),
}

impl Contents {
    fn is_at(&self, path: &Path) -> bool {
        match self {
            Self::Data(bytes) | Self::Program(bytes) => fs::read(path).is_ok_and(|found| found == **bytes),
            Self::Link(target) => fs::read_link(path).is_ok_and(|found| found == *target),
        }
    }

    /// Writes nothing if the file is right already, so its folder may then be read-only.
    pub fn ensure_at(&self, path: &Path) -> io::Result<()> {
        if self.is_at(path) { Ok(()) } else { Draft::write(path, self)?.publish() }
    }
}

/// A complete file under a hidden name beside its place. Dropping it removes it.
pub struct Draft {
    file: TempPath,
    place: PathBuf,
}

impl Draft {
    pub fn write(place: &Path, contents: &Contents) -> io::Result<Self> {
        if place.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let create = |path: &Path, bytes: &[u8], mode: u32| {
            let mut file = fs::File::create_new(path)?;
            let written = file.write_all(bytes).and_then(|()| file.set_permissions(Permissions::from_mode(mode)));
            written.and_then(|()| file.sync_all()).inspect_err(|_| _ = fs::remove_file(path))
        };
        let folder = place.parent().ok_or(io::ErrorKind::InvalidInput)?;
        let file = tempfile::Builder::new().prefix(".scoria-").make_in(folder, |path| match contents {
            Contents::Data(bytes) => create(path, bytes, 0o644),
            Contents::Program(bytes) => create(path, bytes, 0o755),
            Contents::Link(target) => symlink(target, path),
        })?;
        Ok(Self { file: file.into_temp_path(), place: place.to_owned() })
    }

    pub fn publish(self) -> io::Result<()> {
        Ok(self.file.persist(self.place)?)
    }
}
