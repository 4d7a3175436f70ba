//! Reading state and pixels back, and assertions on them.

use std::ffi::{CStr, c_char};

use crate::*;

pub type Rgba = [u8; 4];

pub const BLACK: Rgba = [0, 0, 0, 255];
pub const WHITE: Rgba = [255, 255, 255, 255];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];
pub const YELLOW: Rgba = [255, 255, 0, 255];

/// Devices may round a channel differently.
const TOLERANCE: u8 = 2;

/// A rectangle of the read buffer, bottom row first.
pub fn pixels(x: i32, y: i32, width: i32, height: i32) -> Vec<Rgba> {
    let mut pixels = vec![[0u8; 4]; (width * height) as usize];
    glReadPixels(x, y, width, height, GL_RGBA, GL_UNSIGNED_BYTE, &mut pixels);
    pixels
}

pub fn pixel(x: i32, y: i32) -> Rgba {
    pixels(x, y, 1, 1)[0]
}

pub fn is_close(actual: Rgba, expected: Rgba) -> bool {
    actual.iter().zip(expected).all(|(a, e)| a.abs_diff(e) <= TOLERANCE)
}

#[track_caller]
pub fn assert_pixel(x: i32, y: i32, expected: Rgba) {
    assert_rectangle(x, y, 1, 1, expected);
}

#[track_caller]
pub fn assert_rectangle(x: i32, y: i32, width: i32, height: i32, expected: Rgba) {
    let pixels = pixels(x, y, width, height);
    assert_no_error();
    for (index, actual) in (0..).zip(pixels) {
        let (x, y) = (x + index % width, y + index / width);
        assert!(is_close(actual, expected), "pixel ({x}, {y}) is {actual:?}, not {expected:?}");
    }
}

/// Checks every pixel of a [`Canvas`].
#[track_caller]
pub fn assert_filled(expected: Rgba) {
    assert_rectangle(0, 0, SIZE, SIZE, expected);
}

#[track_caller]
pub fn assert_near(actual: &[f32], expected: &[f32]) {
    let near = actual.len() == expected.len() && actual.iter().zip(expected).all(|(a, e)| (a - e).abs() < 0.01);
    assert!(near, "{actual:?} is not near {expected:?}");
}

fn error_name(error: GLenum) -> &'static str {
    if error == GL_NO_ERROR { "no error" } else { enum_name(error).unwrap_or("an unknown error") }
}

#[track_caller]
pub fn assert_no_error() {
    assert_eq!(error_name(glGetError()), error_name(GL_NO_ERROR));
}

/// Checks that `action` raises this GL error, and returns its result.
#[track_caller]
pub fn assert_error<T>(expected: GLenum, action: impl FnOnce() -> T) -> T {
    assert_no_error();
    let result = action();
    assert_eq!(error_name(glGetError()), error_name(expected));
    result
}

pub fn get_integer(name: GLenum) -> i32 {
    get_integers::<1>(name)[0]
}

pub fn get_integers<const N: usize>(name: GLenum) -> [i32; N] {
    let mut values = [0; 16];
    glGetIntegerv(name, &mut values);
    std::array::from_fn(|index| values[index])
}

pub fn get_floats<const N: usize>(name: GLenum) -> [f32; N] {
    let mut values = [0.0; 16];
    glGetFloatv(name, &mut values);
    std::array::from_fn(|index| values[index])
}

pub fn get_string(name: GLenum) -> String {
    c_string(glGetString(name))
}

pub fn has_extension(name: &str) -> bool {
    (0..get_integer(GL_NUM_EXTENSIONS) as u32).any(|index| c_string(glGetStringi(GL_EXTENSIONS, index)) == name)
}

/// A string that GL or GLX returned or wrote; empty for a null pointer.
pub fn c_string<C>(text: impl Reads<C>) -> String {
    let pointer = text.address().cast::<c_char>();
    if pointer.is_null() {
        return String::new();
    }
    // SAFETY: GL's strings end in NUL.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}
