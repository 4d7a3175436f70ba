use std::path::Path;
use std::thread;

use super::*;

const LIMIT: u64 = 256 << 10;

fn cache_in(folder: &Path, build: u8) -> Cache {
    Cache { folder: folder.join("entries"), limit: LIMIT, build: vec![build] }
}

#[test]
fn this_program_has_a_build_id() {
    assert!(build_id::own().is_some_and(|id| id.len() >= 8));
}

#[test]
fn only_the_same_key_and_build_find_an_entry() {
    let folder = tempfile::tempdir().unwrap();
    cache_in(folder.path(), 1).entry(&"key").store(b"value");
    assert_eq!(cache_in(folder.path(), 1).entry(&"key").load().unwrap(), b"value");
    assert_eq!(cache_in(folder.path(), 1).entry(&"other").load(), None);
    assert_eq!(cache_in(folder.path(), 2).entry(&"key").load(), None);
}

#[test]
fn a_damaged_entry_is_a_miss_until_it_is_stored_again() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache_in(folder.path(), 1);
    let (entry, other) = (cache.entry(&1), cache.entry(&2));
    entry.store(b"value");
    other.store(b"other");
    let path = cache.folder.join(&entry.name);
    let whole = fs::read(&path).unwrap();
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 1;
        for damaged in [&flipped, &whole[..at]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(entry.load(), None);
        }
    }
    fs::copy(cache.folder.join(&other.name), &path).unwrap();
    assert_eq!(entry.load(), None);
    entry.store(b"value");
    assert_eq!(entry.load().unwrap(), b"value");
}

#[test]
fn a_folder_that_cannot_be_made_stores_nothing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let cache = cache_in(file.path(), 1);
    cache.entry(&1).store(b"value");
    assert_eq!(cache.entry(&1).load(), None);
}

#[test]
fn the_size_stays_within_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    for key in 0..300 {
        let cache = cache_in(folder.path(), 1);
        cache.entry(&key).store(&vec![0; key * 50]);
        let size: u64 = fs::read_dir(&cache.folder).unwrap().map(|file| file.unwrap().metadata().unwrap().len()).sum();
        assert!(size <= LIMIT, "{size} bytes after {key} stores");
    }
    let cache = cache_in(folder.path(), 1);
    assert!((290..300usize).any(|key| cache.entry(&key).load().is_some()));
}

#[test]
fn readers_never_see_a_mix_of_writers() {
    let folder = tempfile::tempdir().unwrap();
    thread::scope(|scope| {
        for writer in 0..4 {
            let cache = cache_in(folder.path(), 1);
            scope.spawn(move || {
                for _ in 0..100 {
                    cache.entry(&"key").store(&[writer; 5000]);
                    let bytes = cache.entry(&"key").load().unwrap();
                    assert_eq!(bytes, [bytes[0]; 5000]);
                }
            });
        }
    });
}
