//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct PixelState;
#[derive(Default)] pub struct PixelStores { pub pack: scoria_formats::PixelStore, pub unpack: scoria_formats::PixelStore }
