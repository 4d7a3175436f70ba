//! Commands on textures and samplers.

mod checks;
pub mod compressed;
pub mod copy;
pub mod direct;
pub mod image;
mod layers;
pub mod named;
pub mod objects;
pub mod parameters;
pub mod queries;
pub mod samplers;
pub mod storage;
