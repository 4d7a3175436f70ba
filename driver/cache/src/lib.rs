//! The disk cache, in `$XDG_CACHE_HOME/scoria/entries`.
//!
//! Each entry is one file, named by a hash of its key and of the library's build, so that another build never finds
//! it. A file appears by a rename and is read only if its checksum holds: processes need no lock, and whatever goes
//! wrong is a miss.

mod build_id;
mod eviction;

use std::env;
use std::fs::{self, DirBuilder, File};
use std::hash::{BuildHasher, Hash, RandomState};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::sync::LazyLock;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

const DEFAULT_MEBIBYTES: u64 = 128;

pub struct Cache {
    folder: PathBuf,
    /// In bytes.
    limit: u64,
    build: Vec<u8>,
}

/// The place of one key's bytes.
pub struct Entry<'a> {
    cache: &'a Cache,
    name: String,
}

/// `$XDG_CACHE_HOME/scoria`, which need not exist.
pub fn user_folder() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))?.join("scoria"))
}

impl Cache {
    /// The user's cache. There is none without a home, or when `SCORIA_CACHE_SIZE`, in MiB, is 0.
    pub fn user() -> Option<&'static Self> {
        static CACHE: LazyLock<Option<Cache>> = LazyLock::new(|| {
            let setting = env::var("SCORIA_CACHE_SIZE").ok().and_then(|size| size.trim().parse().ok());
            let limit = setting.unwrap_or(DEFAULT_MEBIBYTES).saturating_mul(1 << 20);
            (limit > 0).then_some(Cache { folder: user_folder()?.join("entries"), limit, build: build_id::own()? })
        });
        CACHE.as_ref()
    }

    /// `key` must cover all that the bytes depend on, apart from the build.
    pub fn entry(&self, key: &impl Hash) -> Entry<'_> {
        let mut hasher = Xxh3Default::new();
        (&self.build, key).hash(&mut hasher);
        Entry { cache: self, name: format!("{:032x}", hasher.digest128()) }
    }
}

impl Entry<'_> {
    pub fn load(&self) -> Option<Vec<u8>> {
        let path = self.cache.folder.join(&self.name);
        fs::metadata(&path).ok().filter(|file| file.is_file() && file.len() <= self.cache.limit)?;
        let contents = fs::read(path).ok()?;
        Some(unseal(&contents)?.strip_prefix(self.name.as_bytes())?.to_vec())
    }

    /// Does nothing if the cache cannot be written, or if `bytes` would take more than half of it.
    pub fn store(&self, bytes: &[u8]) {
        let Cache { folder, limit, .. } = self.cache;
        // The name inside keeps a file that was copied over another from being taken for it.
        let contents = seal([self.name.as_bytes(), bytes].concat());
        let unique = RandomState::new().hash_one(std::process::id());
        let draft = folder.join(format!("{}.{unique:x}", self.name));
        let write = || -> io::Result<()> {
            let mut file = File::create_new(&draft).or_else(|_| {
                DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
                File::create_new(&draft)
            })?;
            file.write_all(&contents)?;
            eviction::make_room(folder, contents.len() as u64, *limit)?;
            fs::rename(&draft, folder.join(&self.name))
        };
        if contents.len() as u64 <= limit / 2 && write().is_err() {
            _ = fs::remove_file(&draft);
        }
    }
}

/// Appends a checksum: XXH3-64, little-endian.
pub fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(xxh3_64(&bytes).to_le_bytes());
    bytes
}

/// What was sealed, unless it is damaged.
pub fn unseal(sealed: &[u8]) -> Option<&[u8]> {
    let (bytes, checksum) = sealed.split_last_chunk()?;
    (xxh3_64(bytes) == u64::from_le_bytes(*checksum)).then_some(bytes)
}

#[cfg(test)]
mod tests;
