//! A context's own state, and the commands that return vertices to the program.

mod attrib;
mod debug;
mod evaluator;
mod extension_year;
mod feedback;
mod get;
mod lighting;
mod raster;
mod select;
