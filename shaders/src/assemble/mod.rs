//! Joins stages into a Vulkan program.
//!
//! The stages are lowered from the last to the first, so that each knows what the next one really reads, and can drop
//! the code and the inputs that feed anything else.

mod blending;
mod coverage;
mod fragment;
mod program;
mod relay;
mod resources;
mod rewrite;
mod sampling;
mod varyings;
mod vertex;

pub use program::{Assembled, Binding, Stages};
pub use relay::{Relay, Relayed};
pub(crate) use resources::Resources;

use crate::{SamplerLowering, Variant, spirv};
use varyings::Varyings;

pub fn assemble(stages: &Stages, variant: &Variant) -> Assembled {
    let lowerings_from = |first: usize| -> &[SamplerLowering] { variant.samplers.get(first..).unwrap_or_default() };
    let geometry_samplers = stages.vertex.samplers.len();
    let fragment_samplers = geometry_samplers + stages.geometry.map_or(0, |shader| shader.samplers.len());

    let last = stages.geometry.unwrap_or(stages.vertex);
    let fragment = fragment::lower(stages.fragment, last, variant, lowerings_from(fragment_samplers));
    let (fragment, mut varyings) = Varyings::pack_inputs(fragment, last);

    let geometry = stages.geometry.map(|shader| {
        let lowered = vertex::lower(shader, &varyings, true, variant, lowerings_from(geometry_samplers));
        let (packed, inputs) = Varyings::pack_inputs(lowered, stages.vertex);
        varyings = inputs;
        packed
    });
    let vertex = vertex::lower(stages.vertex, &varyings, geometry.is_none(), variant, lowerings_from(0));

    let lowered = Stages { vertex: &vertex, geometry: geometry.as_ref(), fragment: &fragment };
    let resources = Resources::gather(stages, &lowered, variant);
    Assembled {
        vertex: spirv::write(&vertex, &resources),
        geometry: geometry.map(|shader| spirv::write(&shader, &resources)),
        fragment: spirv::write(&fragment, &resources),
        varying_locations: varyings.location_count(),
        ..resources.into_assembled()
    }
}
