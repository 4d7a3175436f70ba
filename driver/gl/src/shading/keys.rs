//! The keys of the fixed-function stages. State that has no effect leaves a key alone, so it compiles nothing new.

use scoria_shaders::fixed::*;
use scoria_shaders::state::Side;

use super::{clamps_fragment_colors, is_color_index};
use crate::prelude::*;
use crate::state::{self, EnvMode, Stack};
use crate::{framebuffers, textures};

const NO_ATTENUATION: [f32; 3] = [1.0, 0.0, 0.0];

pub fn vertex_key(gl: &Context) -> VertexKey {
    let (state, color_index) = (&gl.state, is_color_index(gl));
    let lighting = state.lighting.enabled.then(|| lighting(&state.lighting, color_index, false));
    let tex_coords: [TexCoordKey; TEXTURE_UNITS] = std::array::from_fn(|unit| TexCoordKey {
        generate: state.texture.units[unit].generate.each_ref().map(|it| it.enabled.then_some(it.mode)),
        matrix: !gl.matrices.stack(Stack::Texture(unit as u8)).is_identity(),
    });
    let generates_from_normal = || {
        let mut modes = tex_coords.iter().flat_map(|unit| unit.generate).flatten();
        modes.any(|mode| !matches!(mode, TexGen::ObjectLinear | TexGen::EyeLinear))
    };
    let uses_normals = lighting.is_some() || generates_from_normal();
    let normals = if uses_normals { normal_scaling(&state.transform) } else { NormalScaling::None };
    let point_attenuation = state.point.attenuation != NO_ATTENUATION;
    VertexKey {
        lighting,
        color_index,
        normals,
        tex_coords,
        fog_source: if state.fog.from_coordinate { FogSource::Coordinate } else { state.fog.distance },
        point_attenuation,
        general: false,
        point_fade: point_attenuation && state.multisample.enabled && framebuffers::draw_size(gl).1 > 1,
    }
}

/// The keys of the stages that serve whether lighting, each light, fog and the first texture are on or off.
pub fn general_keys(gl: &Context) -> (VertexKey, FragmentKey) {
    let state = &gl.state;
    let (lighting, normals) = (Some(lighting(&state.lighting, false, true)), normal_scaling(&state.transform));
    let mut fragment = FragmentKey { fog: Some(state.fog.mode), general: true, ..fragment_key(gl, true) };
    // A combiner may name unit 0, and then depends on its absence.
    if !fragment.units.iter().flatten().any(|unit| matches!(unit.env, TexEnv::Combine { .. })) {
        fragment.units[0].get_or_insert_default();
    }
    (VertexKey { lighting, normals, general: true, ..vertex_key(gl) }, fragment)
}

fn normal_scaling(transform: &state::Transform) -> NormalScaling {
    match (transform.normalize, transform.rescale_normal) {
        (false, false) => NormalScaling::None,
        (true, _) => NormalScaling::Normalize,
        (false, true) => NormalScaling::Rescale,
    }
}

fn lighting(lighting: &state::Lighting, color_index: bool, all_lights: bool) -> Lighting {
    let light = |light: &state::Light| {
        let positional = light.position[3] != 0.0;
        let spot = light.spot_cutoff != state::Light::NO_CUTOFF;
        Light { positional, spot, attenuated: positional && light.attenuation != NO_ATTENUATION }
    };
    let is_lit = |side: Side| !color_index && (side == Side::Front || lighting.two_sided);
    let tracked = |side: Side| if is_lit(side) { lighting.tracked(side) } else { ColorMaterial::None };
    Lighting {
        lights: lighting.lights.each_ref().map(|it| (it.enabled || all_lights).then(|| light(it))),
        two_sided: lighting.two_sided,
        local_viewer: lighting.local_viewer,
        separate_specular: lighting.separate_specular && !color_index,
        color_material: [Side::Front, Side::Back].map(tracked),
    }
}

/// `vertex_is_fixed` tells whether fixed function, and so the lighting state, governs the vertex stage.
pub fn fragment_key(gl: &Context, vertex_is_fixed: bool) -> FragmentKey {
    let fog = gl.state.fog.enabled.then_some(gl.state.fog.mode);
    if is_color_index(gl) {
        return FragmentKey { fog, color_index: true, ..FragmentKey::default() };
    }
    let units = std::array::from_fn(|unit| {
        let texture = textures::fixed_function(gl, unit)?;
        let env = environment(&gl.state.texture.units[unit].env);
        Some(TextureUnit { dimension: texture.dimension, shadow: texture.shadow, format: texture.format, env })
    });
    let lighting = &gl.state.lighting;
    // Lighting with a single colour leaves a secondary colour of zero.
    let is_lit = vertex_is_fixed && lighting.enabled;
    let color_sum = if is_lit { lighting.separate_specular } else { gl.state.fog.color_sum };
    FragmentKey { units, color_sum, fog, color_index: false, unclamped: !clamps_fragment_colors(gl), general: false }
}

fn environment(env: &state::TexEnv) -> TexEnv {
    match env.mode {
        EnvMode::Replace => TexEnv::Replace,
        EnvMode::Modulate => TexEnv::Modulate,
        EnvMode::Decal => TexEnv::Decal,
        EnvMode::Blend => TexEnv::Blend,
        EnvMode::Add => TexEnv::Add,
        EnvMode::Combine | EnvMode::Combine4 => {
            let mut rgb = combiner(env.rgb, env.mode);
            if env.is_ext_dot {
                rgb.shift = 0;
            }
            let has_alpha = rgb.function != CombineFunction::Dot3Rgba;
            TexEnv::Combine { rgb, alpha: if has_alpha { combiner(env.alpha, env.mode) } else { Combiner::default() } }
        }
    }
}

fn combiner(mut combiner: Combiner, mode: EnvMode) -> Combiner {
    combiner.function = match (mode, combiner.function) {
        (EnvMode::Combine4, CombineFunction::Add) => CombineFunction::AddProducts,
        (EnvMode::Combine4, CombineFunction::AddSigned) => CombineFunction::AddProductsSigned,
        (_, function) => function,
    };
    combiner.arguments[combiner.function.argument_count()..].fill(Argument::default());
    combiner
}
