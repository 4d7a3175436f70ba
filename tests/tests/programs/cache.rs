use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use scoria_tests::*;

use crate::*;

fn draw() {
    let _canvas = Canvas::new();
    use_program(POSITION, PAINT_GREEN);
    fill();
    assert_filled(GREEN);
}

/// Each entry's path and inode. Storing an entry again gives it another inode.
fn entries() -> BTreeMap<PathBuf, u64> {
    let folder = Path::new(&env::var_os("XDG_CACHE_HOME").unwrap()).join("scoria/entries");
    let files = fs::read_dir(folder).into_iter().flatten().flatten().filter(|file| file.file_name() != "ledger");
    files.map(|file| (file.path(), file.metadata().unwrap().ino())).collect()
}

#[gl_test]
fn entries_are_reused_and_damaged_ones_replaced() {
    if role().is_some() {
        return draw();
    }
    run_to_success(&mut second_process("cold"));
    let stored = entries();
    run_to_success(&mut second_process("warm"));
    let reused: Vec<_> = entries().into_iter().filter(|(path, inode)| stored.get(path) == Some(inode)).collect();
    assert!(!reused.is_empty());

    let halves = |path| fs::read(path).map(|whole| whole[..whole.len() / 2].to_vec()).unwrap();
    stored.keys().for_each(|path| fs::write(path, halves(path)).unwrap());
    run_to_success(&mut second_process("damaged"));
    assert!(reused.iter().all(|(path, inode)| entries()[path] != *inode));
}

#[gl_test(XDG_CACHE_HOME = "/dev/null")]
fn drawing_needs_no_writable_cache() {
    draw();
}

#[gl_test(SCORIA_CACHE_SIZE = "0")]
fn a_size_of_zero_turns_the_cache_off() {
    draw();
    assert_eq!(entries(), BTreeMap::new());
}
