//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct ProgramState;
#[derive(Default)] pub struct Shared;
