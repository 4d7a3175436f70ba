//! The fixed-function vertex stage against the specification's formulas.

use scoria_shaders::Attrib;
use scoria_shaders::fixed::*;
use scoria_shaders::ir::Io;
use scoria_shaders::state::{LightProperty, MaterialProperty, Side, StateVar, Term};

use crate::support::{World, assert_near};

/// A white spot light at the eye, which points at a vertex two units away.
fn spot_lit(cutoff_cosine: f32) -> (World, Lighting) {
    let light = |property, value| (StateVar::Light(3, property), value);
    let material = |property, value| (StateVar::Material(Side::Front, property), value);
    let state = vec![
        light(LightProperty::Position, [0.0, 0.0, 0.0, 1.0]),
        light(LightProperty::Attenuation, [1.0, 0.5, 0.5, 2.0]),
        light(LightProperty::UnitSpotDirection, [0.0, 0.6, -0.8, cutoff_cosine]),
        light(LightProperty::Color(Term::Diffuse), [1.0; 4]),
        light(LightProperty::Color(Term::Specular), [1.0; 4]),
        (StateVar::LightModelAmbient, [0.2; 4]),
        material(MaterialProperty::Emission, [0.1, 0.0, 0.0, 0.0]),
        material(MaterialProperty::Color(Term::Ambient), [0.0, 0.5, 0.0, 0.0]),
        material(MaterialProperty::Color(Term::Diffuse), [0.0, 0.0, 1.0, 0.7]),
        material(MaterialProperty::Color(Term::Specular), [1.0, 0.0, 0.0, 0.0]),
        material(MaterialProperty::Shininess, [3.0, 0.0, 0.0, 1.0]),
        material(MaterialProperty::ColorIndexes, [10.0, 20.0, 40.0, 0.0]),
    ];
    let mut lighting = Lighting::default();
    lighting.lights[3] = Some(Light { positional: true, spot: true, attenuated: true });
    (World { state, uniforms: vec![] }, lighting)
}

/// The normal, once normalised, is 60 degrees from the light.
const VERTEX: [(Attrib, [f32; 4]); 3] = [
    (Attrib::POSITION, [0.0, 0.0, -2.0, 1.0]),
    (Attrib::NORMAL, [1.732_050_8, 0.0, 1.0, 0.0]),
    (Attrib::COLOR, [0.0, 1.0, 0.0, 0.3]),
];
/// The spot's 0.8 squared, over an attenuation of 4.
const STRENGTH: f32 = 0.16;
const DIFFUSE: f32 = STRENGTH * 0.5;
const SPECULAR: f32 = STRENGTH * 0.125;

fn shade(world: &World, lighting: Lighting, color_index: bool, output: Io) -> [f32; 4] {
    let key =
        VertexKey { lighting: Some(lighting), color_index, normals: NormalScaling::Normalize, ..Default::default() };
    world.run(&vertex(&key), &VERTEX, output)
}

#[test]
fn spot_lights_attenuate_and_cut_off() {
    let (world, lighting) = spot_lit(0.7);
    assert_near(shade(&world, lighting, false, Io::Color), [0.1 + SPECULAR, 0.1, DIFFUSE, 0.7]);
    assert_near(shade(&spot_lit(0.9).0, lighting, false, Io::Color), [0.1, 0.1, 0.0, 0.7]);
}

#[test]
fn specular_separates_and_the_back_has_its_own_material() {
    let (world, lighting) = spot_lit(0.7);
    let color_material = [ColorMaterial::Diffuse, ColorMaterial::AmbientAndDiffuse];
    let lighting = Lighting { separate_specular: true, two_sided: true, color_material, ..lighting };
    assert_near(shade(&world, lighting, false, Io::Color), [0.1, 0.1 + DIFFUSE, 0.0, 0.3]);
    assert_near(shade(&world, lighting, false, Io::SecondaryColor), [SPECULAR, 0.0, 0.0, 1.0]);
    assert_near(shade(&world, lighting, false, Io::BackColor), [0.0, 0.2, 0.0, 0.3]);
}

#[test]
fn index_lighting_runs_along_the_ramp() {
    let (world, lighting) = spot_lit(0.7);
    let index = 10.0 + DIFFUSE * (1.0 - SPECULAR) * 10.0 + SPECULAR * 30.0;
    assert_near(shade(&world, lighting, true, Io::Color), [index, 0.0, 0.0, 1.0]);
}

#[test]
fn each_coordinate_has_its_own_generator() {
    let mut key = VertexKey { normals: NormalScaling::Normalize, ..Default::default() };
    key.tex_coords[2].generate = [Some(TexGen::SphereMap), None, Some(TexGen::ReflectionMap), Some(TexGen::EyeLinear)];
    let world = World { state: vec![(StateVar::EyePlane(2, 3), [0.0, 0.0, 2.0, 1.0])], uniforms: vec![] };
    assert_near(world.run(&vertex(&key), &VERTEX, Io::TexCoord(2)), [0.933, 0.0, -0.5, -3.0]);
}
