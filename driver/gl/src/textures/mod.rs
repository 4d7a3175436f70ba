//! Texture and sampler objects, and the images behind them. `docs/textures.md` gives the design.

mod bindings;
mod buffer;
mod copy;
mod format;
mod level;
mod mipmap;
mod object;
mod parameters;
mod sampling;
mod sharing;
mod storage;
mod target;
mod texels;
mod transfer;

pub use bindings::{SavedBindings, TextureState, bound, find, get, restore_bindings, save_bindings};
pub use buffer::{BufferFormat, BufferSource, buffer_texel};
pub use copy::{bind_drawable_image, copy_from_framebuffer, copy_texels};
pub use format::*;
pub use level::{Area, Level, Place};
pub use mipmap::{generate_mipmap, level_written};
pub use object::{Completeness, Sampler, Texture, TextureData};
pub use parameters::{Parameters, SamplerState};
pub use sampling::{Resource, Sampled, fixed_function, sampled, sampled_channels, sampler_state};
pub use sharing::{ImageSource, PublishError, PublishedImage, SharedImage, Sharing};
pub use storage::{Fill, define_immutable, define_level, has_room_for};
pub use target::Target;
pub use transfer::{Upload, clear, read_faces};
