//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct State;
#[derive(Default)] pub struct Matrices;
#[derive(Default)] pub struct AttribStacks;
bitflags::bitflags! { #[derive(Clone, Copy)] pub struct Group: u32 { const CURRENT = 1; } }
