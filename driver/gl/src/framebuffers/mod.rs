//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct Framebuffers;
#[derive(Default)] pub struct Renderbuffer;
#[derive(Default)] pub struct Surface;
#[derive(Clone, Debug)] pub struct SurfaceFormat;
