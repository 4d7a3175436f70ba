//! Commands that move rectangles of pixels, and their parameters.

pub mod maps;
pub mod parameters;
pub mod rectangles;
