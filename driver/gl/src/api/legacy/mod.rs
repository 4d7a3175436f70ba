//! The commands of the raster position, selection, feedback and evaluators.

pub mod evaluate;
pub mod map;
pub mod raster;
pub mod render_mode;
