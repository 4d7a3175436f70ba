//! The fixed-function stages, as shaders.

mod fog;
mod fragment;
mod key;
mod lighting;
mod vertex;

pub(crate) use fog::apply_fog;
pub use fragment::fragment;
pub use key::*;
pub(crate) use lighting::power;
pub use vertex::{pixel_vertex, vertex};

use crate::StateVar;
use crate::ir::{Builder, Math, Value};
use crate::state::Switch;

/// `on`, unless the shader is `general` and finds the switch off.
pub(crate) fn switched(b: &mut Builder, general: bool, switch: Switch, on: Value, off: Value) -> Value {
    if !general {
        return on;
    }
    let state = b.state_value(StateVar::Switch(switch));
    let state = b.extract(state, 0);
    let is_on = b.math_with(Math::NotEqual, state, 0.0);
    b.select(is_on, on, off)
}
