//! Commands that observe or depend on what the device has done.

pub mod conditional;
pub mod feedback;
pub mod objects;
pub mod reset;
pub mod sync;
