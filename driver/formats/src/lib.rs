//! Pixel formats, and conversion between them. Nothing here touches a device.
//!
//! Pixels exist in two forms. In a program's memory they have a [`ClientFormat`], laid out by a [`PixelStore`]. In an
//! image they have a [`TexelFormat`]: the [`InternalFormat`] that was asked for, and the [`Storage`] that holds it.
//! [`upload`] and [`download`] convert whole images; [`ClientImage`] and [`ClientImageMut`] convert rows.
//!
//! Storage keeps each GL channel in its own place (luminance and intensity in red, alpha in alpha), so that rendering
//! needs no swizzle. Channels that the base format lacks hold anything, and every reader hides them.

#![forbid(unsafe_code)]

mod client;
mod codec;
mod compressed;
mod convert;
mod downsample;
mod image;
mod internal;
mod shuffle;
mod small_float;
mod storage;
mod store;
mod transfer;

pub use client::{ClientFormat, FormatError, PixelKind};
pub use convert::{Readback, decompress, download, upload};
pub use downsample::{downsample, srgb_to_linear};
pub use image::{ClientImage, ClientImageMut};
pub use internal::{BaseFormat, Bits, Channel, InternalFormat, TexelFormat};
pub use storage::{Class, Plane, Storage};
pub use store::{Layout, PixelStore, byte_extent};
pub use transfer::{PixelMap, PixelMaps, PixelTransfer, Transfer};
