//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct LegacyState;
