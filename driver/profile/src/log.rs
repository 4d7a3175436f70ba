//! A process's log: a file of records, each after its length.
//!
//! The file's end is mapped into memory. So writing makes no system call, and a record is safe from the moment when its
//! length is stored, however the process dies.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::sync::atomic::{Ordering, fence};
use std::{ptr, slice};

use postcard::ser_flavors::Size;

use crate::record::{Record, SIGNATURE};

/// A multiple of every page size.
const ALIGNMENT: usize = 64 << 10;
const WINDOW_BYTES: usize = 4 * ALIGNMENT;
const LENGTH_BYTES: usize = size_of::<u32>();
/// A greater length can only be damage.
const LONGEST_RECORD: usize = 64 << 20;

pub(crate) struct Writer {
    /// No descriptor is kept, since programs close those that they do not know.
    path: PathBuf,
    window: Window,
    /// How much of the window is filled.
    used: usize,
}

/// A mapped part of the file. It holds a shared lock on the file, which tells others that the process lives.
struct Window {
    bytes: &'static mut [u8],
    offset: u64,
}

impl Window {
    fn map(path: &Path, offset: u64, size: usize) -> io::Result<Self> {
        let file = File::options().read(true).write(true).open(path)?;
        file.lock_shared()?;
        // On a full disk, a store to a page that has no blocks would kill the program.
        // SAFETY: the descriptor is open.
        match unsafe { libc::posix_fallocate(file.as_raw_fd(), offset as libc::off_t, size as libc::off_t) } {
            0 => {}
            code => return Err(io::Error::from_raw_os_error(code)),
        }
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: this is a new mapping of a range that the file has. Only this window refers to it.
        unsafe {
            let start =
                libc::mmap(ptr::null_mut(), size, access, libc::MAP_SHARED, file.as_raw_fd(), offset as libc::off_t);
            if start == libc::MAP_FAILED {
                return Err(io::Error::last_os_error());
            }
            // A forked child would keep the lock.
            libc::madvise(start, size, libc::MADV_DONTFORK);
            Ok(Self { bytes: slice::from_raw_parts_mut(start.cast(), size), offset })
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: this is our mapping, and no borrow of it is left.
        unsafe { libc::munmap(self.bytes.as_mut_ptr().cast(), self.bytes.len()) };
    }
}

impl Writer {
    pub fn create(path: PathBuf) -> io::Result<Self> {
        File::create_new(&path)?;
        let window = Window::map(&path, 0, WINDOW_BYTES)?;
        window.bytes[..SIGNATURE.len()].copy_from_slice(SIGNATURE);
        Ok(Self { path, window, used: SIGNATURE.len() })
    }

    pub fn write(&mut self, record: &Record) -> io::Result<()> {
        if !self.append(record) {
            let length = postcard::serialize_with_flavor(record, Size::default()).map_err(io::Error::other)?;
            let kept = self.used % ALIGNMENT;
            let offset = self.window.offset + (self.used - kept) as u64;
            self.window = Window::map(&self.path, offset, WINDOW_BYTES.max(kept + LENGTH_BYTES + length))?;
            self.used = kept;
            self.append(record);
        }
        Ok(())
    }

    /// Returns whether it fits in the window.
    fn append(&mut self, record: &Record) -> bool {
        let Some((length, rest)) = self.window.bytes[self.used..].split_at_mut_checked(LENGTH_BYTES) else {
            return false;
        };
        let Ok(body) = postcard::to_slice(record, rest) else { return false };
        fence(Ordering::Release);
        length.copy_from_slice(&(body.len() as u32).to_le_bytes());
        self.used += LENGTH_BYTES + body.len();
        true
    }
}

/// Gives a log's records, up to the first that is missing or damaged.
pub struct Reader {
    file: BufReader<File>,
    encoded: Vec<u8>,
}

impl Reader {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (mut file, mut signature) = (BufReader::new(File::open(path)?), [0; SIGNATURE.len()]);
        if file.read_exact(&mut signature).is_err() || signature != SIGNATURE {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "it is not a log of this version of Scoria"));
        }
        Ok(Self { file, encoded: Vec::new() })
    }
}

impl Iterator for Reader {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        let mut length = [0; LENGTH_BYTES];
        self.file.read_exact(&mut length).ok()?;
        let length =
            Some(u32::from_le_bytes(length) as usize).filter(|length| (1..=LONGEST_RECORD).contains(length))?;
        self.encoded.resize(length, 0);
        self.file.read_exact(&mut self.encoded).ok()?;
        postcard::from_bytes(&self.encoded).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(length: usize) -> Record {
        Record::Thread { id: length as u32, name: "x".repeat(length) }
    }

    #[test]
    fn records_of_any_size_cross_windows_and_need_no_closing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        let lengths = || (0..2000).chain([3 * WINDOW_BYTES, 0, WINDOW_BYTES - 9, 5]);
        let mut writer = Writer::create(path.clone()).unwrap();
        lengths().for_each(|length| writer.write(&record(length)).unwrap());
        assert!(Reader::open(&path).unwrap().eq(lengths().map(record)));
    }

    #[test]
    fn a_log_that_is_cut_short_gives_its_whole_records() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        let mut writer = Writer::create(path.clone()).unwrap();
        [10, 1000].into_iter().for_each(|length| writer.write(&record(length)).unwrap());
        drop(writer);
        File::options().write(true).open(&path).unwrap().set_len(500).unwrap();
        assert!(Reader::open(&path).unwrap().eq([record(10)]));
    }
}
