//! Placeholder: its owner replaces this file.
#[derive(Default)] pub struct DebugState;
pub fn report_error(_: &mut crate::Context, _: &str, _: crate::GlError) {}
