//! General fixed-function programs, which stand in for specialised ones so that few are compiled at once.
//!
//! A general program reads the enables of lighting, lights, fog, the first texture and the alpha test at run time, and
//! so covers a family of specialised ones. A few of a family are compiled for each submission, which is about a frame,
//! and the general one draws for the rest until their turn comes.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use shaders::{Compare, Variant};

use super::derive::Candidate;
use super::program::{DrawProgram, ProgramKey, StageSet};
use crate::framebuffers::Side;
use crate::prelude::*;
use crate::{shading, textures};

/// A general program costs about as much to compile as this many specialised ones.
const SPECIALISED_AT_ONCE: u32 = 3;

/// How many programs of each family have been asked for since the last submission.
#[derive(Default)]
pub struct Demand {
    by_family: FxHashMap<ProgramKey, u32>,
    submissions: u64,
}

/// Replaces `chosen`, which has not been built, with its general program if it has to wait.
pub fn stand_in(gl: &mut Context, variant: &Variant, chosen: &mut Candidate) -> Result<Option<Arc<DrawProgram>>> {
    let (vertex, fragment) = shading::general_keys(gl);
    let mut cache = gl.share.draw_programs.lock();
    let stages = StageSet {
        vertex: cache.fixed_vertex(Some(vertex))?,
        geometry: None,
        fragment: cache.fixed_fragment(fragment)?,
    };
    drop(cache);

    // A disabled texture may be attached, and sampling it could move it from under the draw target.
    if gl.framebuffers.bound(Side::Draw) != 0 && textures::fixed_function(gl, 0).is_none() {
        return Ok(None);
    }
    let general = Candidate::new(gl, stages)?;
    // `Never` discards with no comparison that a switch could skip.
    let color = &gl.state.color;
    let alpha_test =
        if color.alpha_test || color.alpha_func == Compare::Never { variant.alpha_test } else { color.alpha_func };
    let key = general.key(&Variant { alpha_test, general: true, ..variant.clone() });

    let (demand, submissions) = (&mut gl.drawing.demand, gl.recorder.counters().submissions);
    if std::mem::replace(&mut demand.submissions, submissions) != submissions {
        demand.by_family.clear();
    }
    let asked = demand.by_family.entry(key.clone()).or_default();
    *asked = asked.saturating_add(1);
    if *asked <= SPECIALISED_AT_ONCE {
        return Ok(None);
    }
    *chosen = general;
    gl.share.draw_programs.lock().program(&gl.device, &chosen.stages, key).map(Some)
}
