//! Scoria's Vulkan back end.
#![allow(unused)]

mod error;
mod format;
mod handles;
mod info;
mod state;
mod vertices;

pub use error::{Error, Result};
pub use format::{Aspects, Format, FormatFeatures};
pub use handles::*;
pub use info::{Counters, DeviceInfo, DeviceKind, Features, Limits};
pub use state::*;
pub use vertices::*;
