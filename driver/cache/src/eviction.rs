//! Keeps the cache within its limit, without listing the folder at every store.
//!
//! Every store appends one byte for each of its blocks to a ledger, which all processes share. When the ledger stands
//! for an eighth of the limit, the store empties it and trims the folder to the other seven.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// A file takes whole blocks of the disk.
const BLOCK: u64 = 4096;
const LEDGER: &str = "ledger";

/// Accounts for a new file of `size` bytes.
pub fn make_room(folder: &Path, size: u64, limit: u64) -> io::Result<()> {
    let mut ledger = File::options().append(true).create(true).open(folder.join(LEDGER))?;
    ledger.write_all(&vec![0; size.div_ceil(BLOCK) as usize])?;
    if ledger.metadata()?.len().saturating_mul(BLOCK) < limit / 8 {
        return Ok(());
    }
    ledger.set_len(0)?;
    trim(folder, limit - limit / 8)
}

/// Removes the files that were used longest ago, which include other builds' and abandoned drafts.
fn trim(folder: &Path, mut room: u64) -> io::Result<()> {
    let entries = fs::read_dir(folder)?.flatten().filter(|entry| entry.file_name() != LEDGER);
    let mut files: Vec<_> = entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect();
    files.sort_by_key(|(_, file)| Reverse((file.atime(), file.atime_nsec()).max((file.mtime(), file.mtime_nsec()))));
    for (path, file) in files {
        match room.checked_sub(file.len().next_multiple_of(BLOCK)) {
            Some(rest) => room = rest,
            // Another process may be trimming too.
            None => _ = fs::remove_file(path),
        }
    }
    Ok(())
}
