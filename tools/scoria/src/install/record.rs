//! The list of what an install created, so that an upgrade or an uninstall removes exactly that.
//!
//! It is a text file with a path on each line, relative to the prefix. A folder's ends in a slash.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};

pub const PLACE: &str = "lib/scoria/installed-files";

#[derive(Default)]
pub struct Record {
    pub files: BTreeSet<PathBuf>,
    /// Only those that did not exist before.
    pub folders: BTreeSet<PathBuf>,
}

impl Record {
    pub fn read(root: &Path) -> Result<Option<Self>> {
        let path = root.join(PLACE);
        let text = match fs::read_to_string(&path) {
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            text => text.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let mut record = Self::default();
        for line in text.lines() {
            ensure!(stays_inside(Path::new(line)), "{} is damaged: it lists `{line}`", path.display());
            let list = if line.ends_with('/') { &mut record.folders } else { &mut record.files };
            list.insert(Path::new(line).components().collect());
        }
        Ok(Some(record))
    }

    pub fn to_text(&self) -> String {
        let files = self.files.iter().map(|file| format!("{}\n", file.display()));
        files.chain(self.folders.iter().map(|folder| format!("{}/\n", folder.display()))).collect()
    }

    /// A folder in which something else has been put since stays.
    pub fn remove_empty_folders(&self, root: &Path) {
        for folder in self.folders.iter().rev() {
            _ = fs::remove_dir(root.join(folder));
        }
    }
}

/// Whether the path names something below the folder that it is relative to, and fits on a line.
pub fn stays_inside(path: &Path) -> bool {
    path.to_str().is_some_and(|text| !text.is_empty() && !text.contains('\n'))
        && path.components().all(|part| matches!(part, Component::Normal(_)))
}
