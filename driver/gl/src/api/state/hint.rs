//! Hints.

use super::parse;
use crate::prelude::*;
use crate::state::Hint;

/// The hint for `target`, if this profile has one.
pub(super) fn hint_for(gl: &mut Context, target: GLenum) -> Option<&mut Hint> {
    let (legacy, hints) = (!gl.caps.is_core(), &mut gl.state.hints);
    Some(match target {
        GL_PERSPECTIVE_CORRECTION_HINT if legacy => &mut hints.perspective_correction,
        GL_POINT_SMOOTH_HINT if legacy => &mut hints.point_smooth,
        GL_FOG_HINT if legacy => &mut hints.fog,
        GL_GENERATE_MIPMAP_HINT if legacy => &mut hints.generate_mipmap,
        GL_LINE_SMOOTH_HINT => &mut hints.line_smooth,
        GL_POLYGON_SMOOTH_HINT => &mut hints.polygon_smooth,
        GL_TEXTURE_COMPRESSION_HINT => &mut hints.texture_compression,
        GL_FRAGMENT_SHADER_DERIVATIVE_HINT => &mut hints.fragment_derivative,
        _ => return None,
    })
}

/// `glHint`
///
/// No draw depends on a hint, so nothing becomes dirty.
pub fn hint(gl: &mut Context, target: GLenum, mode: GLenum) -> Result<()> {
    let mode = parse(mode, "mode is not GL_FASTEST, GL_NICEST or GL_DONT_CARE")?;
    *hint_for(gl, target).ok_or(invalid_enum("target is not a hint"))? = mode;
    Ok(())
}
