//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct QueryState;
#[derive(Default)] pub struct Syncs;
