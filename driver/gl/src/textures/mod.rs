//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct TextureState;
#[derive(Default)] pub struct Texture;
#[derive(Default)] pub struct Sampler;
