//! Fog, for the fixed-function fragment stage and the fog options of ARB programs.

use super::FogMode;
use crate::StateVar;
use crate::ir::{Builder, Io, Math, Shape, Value};

/// How much of the fragment's own colour remains.
fn visibility(b: &mut Builder, mode: FogMode) -> Value {
    let (distance, parameters) = (b.read(Io::FogCoord, Shape::FLOAT), b.state_value(StateVar::FogParameters));
    let [density, end, scale] = [0, 2, 3].map(|lane| b.extract(parameters, lane));
    let visibility = if mode == FogMode::Linear {
        let remaining = b.sub(end, distance);
        b.mul(remaining, scale)
    } else {
        let depth = b.mul(density, distance);
        let depth = if mode == FogMode::Exp2 { b.mul(depth, depth) } else { depth };
        let exponent = b.negate(depth);
        b.math(Math::Exp, &[exponent])
    };
    b.saturate(visibility)
}

pub(crate) fn apply_fog(b: &mut Builder, mode: FogMode, color: Value) -> Value {
    let (visibility, fog) = (visibility(b, mode), b.state_value(StateVar::FogColor));
    let (fog, clear) = (b.truncate(fog, 3), b.truncate(color, 3));
    let fogged = b.math(Math::Mix, &[fog, clear, visibility]);
    b.insert(color, &[0, 1, 2], fogged)
}

pub(super) fn apply_index_fog(b: &mut Builder, mode: FogMode, index: Value) -> Value {
    let (visibility, fog) = (visibility(b, mode), b.state_value(StateVar::FogIndex));
    let thickness = b.one_minus(visibility);
    b.mul_add(fog, thickness, index)
}
