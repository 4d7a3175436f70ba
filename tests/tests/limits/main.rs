//! Input that is too large, too long or out of range: it gets an error or a defined result, in bounded memory.

mod heap;
mod lists;
mod names;
mod numbers;
mod sizes;

use scoria_tests::*;

const MIB: usize = 1 << 20;

/// A size from `/proc/self/status`, in bytes.
fn process_size(field: &str) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() << 10
}

/// Checks by how much `action` raises the most memory that the process has held.
#[track_caller]
fn assert_takes_at_most(bytes: usize, action: impl FnOnce()) {
    let before = process_size("VmHWM");
    action();
    let taken = process_size("VmHWM") - before;
    assert!(taken <= bytes, "it took {} MiB", taken / MIB);
}

fn buffer_of(target: GLenum, size: usize, data: impl Reads<std::ffi::c_void>) -> GLuint {
    let buffer = generate(|count, name| glGenBuffers(count, name));
    glBindBuffer(target, buffer);
    glBufferData(target, size as isize, data, GL_STATIC_DRAW);
    buffer
}

#[track_caller]
fn assert_still_draws() {
    clear(BLACK);
    glColor4ubv(&GREEN);
    fill();
    assert_filled(GREEN);
}
