//! The attribute stacks.

use crate::prelude::*;

/// `glPushAttrib`
pub fn push_attrib(gl: &mut Context, mask: GLbitfield) -> Result<()> {
    gl.push_groups(Group::from_bits_truncate(mask))
}

/// `glPopAttrib`
pub fn pop_attrib(gl: &mut Context) -> Result<()> {
    gl.pop_groups()
}

/// `glPushClientAttrib`
pub fn push_client_attrib(gl: &mut Context, mask: GLbitfield) -> Result<()> {
    gl.push_client_groups(mask)
}

/// `glPopClientAttrib`
pub fn pop_client_attrib(gl: &mut Context) -> Result<()> {
    gl.pop_client_groups()
}
