//! The values of the state that shaders read.

use glam::{Vec3, Vec4};
use scoria_shaders::state::{LightProperty, MaterialProperty, MatrixForm, StateVar, Switch, Term};

use super::fragment_color;
use crate::framebuffers;
use crate::prelude::*;
use crate::state::{Light, Material};

/// Called for each slot of each small draw; the matrices cache what derives from them.
#[inline]
pub fn state_value(gl: &Context, var: StateVar) -> [f32; 4] {
    let (state, lighting) = (&gl.state, &gl.state.lighting);
    let unit = |unit: u8| &state.texture.units[usize::from(unit)];
    match var {
        StateVar::Matrix(matrix, form, column) => {
            let (stack, column) = (gl.matrices.named(matrix), usize::from(column));
            match form {
                MatrixForm::Plain => stack.top().col(column).into(),
                MatrixForm::Transpose => stack.top().row(column).into(),
                MatrixForm::Inverse => stack.inverse().col(column).into(),
                MatrixForm::InverseTranspose => stack.inverse().row(column).into(),
            }
        }
        StateVar::NormalMatrix(column) => gl.matrices.modelview().normal().col(column.into()).extend(0.0).into(),
        StateVar::NormalScale => {
            let scale = gl.matrices.modelview().normal().z_axis.length_recip();
            scalar(if scale.is_finite() { scale } else { 1.0 })
        }
        StateVar::Material(side, property) => material_value(&gl.material(side), property),
        StateVar::Light(light, property) => light_value(&lighting.lights[usize::from(light)], property),
        StateVar::LightProduct(light, side, term) => {
            let material = material_value(&gl.material(side), MaterialProperty::Color(term));
            let light = light_value(&lighting.lights[usize::from(light)], LightProperty::Color(term));
            (Vec4::from(light) * Vec4::from(material)).with_w(material[3]).into()
        }
        StateVar::LightModelAmbient => lighting.model_ambient,
        StateVar::SceneColor(side) => {
            let material = gl.material(side);
            let ambient = Vec4::from(material.ambient) * Vec4::from(lighting.model_ambient);
            (Vec4::from(material.emission) + ambient).with_w(material.diffuse[3]).into()
        }
        StateVar::EyePlane(index, coordinate) => unit(index).generate[usize::from(coordinate)].eye_plane,
        StateVar::ObjectPlane(index, coordinate) => unit(index).generate[usize::from(coordinate)].object_plane,
        StateVar::TexEnvColor(index) => fragment_color(gl, unit(index).env.color),
        StateVar::ClipPlane(plane) => state.transform.clip_planes[usize::from(plane)],
        StateVar::FogColor => fragment_color(gl, state.fog.color),
        StateVar::FogParameters => {
            let (start, end) = (state.fog.start, state.fog.end);
            // A finite scale keeps NaN out of fog that starts where it ends.
            [state.fog.density, start, end, (end - start).recip().clamp(f32::MIN, f32::MAX)]
        }
        StateVar::FogIndex => scalar(state.fog.index),
        StateVar::PointSize => {
            [state.point.size, state.point.min_size, state.point.max_size, state.point.fade_threshold]
        }
        StateVar::PointAttenuation => Vec3::from(state.point.attenuation).extend(1.0).into(),
        StateVar::DepthRange => {
            let (near, far) = (state.viewport.near as f32, state.viewport.far as f32);
            [near, far, far - near, 1.0]
        }
        StateVar::Switch(switch) => scalar(is_on(gl, switch).into()),
        StateVar::AlphaReference => fragment_color(gl, scalar(state.color.alpha_reference)),
        StateVar::Framebuffer => {
            let ([width, height], samples) = framebuffers::draw_size(gl);
            [width as f32, height as f32, samples as f32, 0.0]
        }
        StateVar::PolygonStipple(group) => {
            state.polygon_stipple.rows.as_chunks::<4>().0[usize::from(group)].map(f32::from_bits)
        }
        StateVar::ProgramEnv(target, index) => gl.programs.env_parameter(target, index),
        StateVar::ProgramLocal(target, index) => gl.programs.local_parameter(target, index),
        StateVar::BlendColor => state.color.blend_color,
        StateVar::Line => {
            let [thinnest, widest] = gl.caps.limits.line_width;
            [state.line.width.max(thinnest).min(widest), state.line.stipple_pattern.into(), 0.0, 0.0]
        }
        StateVar::Literal(bits) => bits.map(f32::from_bits),
    }
}

fn scalar(value: f32) -> [f32; 4] {
    [value, 0.0, 0.0, 0.0]
}

#[inline]
fn material_value(material: &Material, property: MaterialProperty) -> [f32; 4] {
    match property {
        MaterialProperty::Color(Term::Ambient) => material.ambient,
        MaterialProperty::Color(Term::Diffuse) => material.diffuse,
        MaterialProperty::Color(Term::Specular) => material.specular,
        MaterialProperty::Emission => material.emission,
        MaterialProperty::Shininess => [material.shininess, 0.0, 0.0, 1.0],
        MaterialProperty::ColorIndexes => Vec3::from(material.indexes).extend(0.0).into(),
    }
}

#[inline]
fn light_value(light: &Light, property: LightProperty) -> [f32; 4] {
    let direction = || Vec4::from(light.position).truncate().normalize_or_zero();
    let spot = |direction: Vec3| direction.extend(light.spot_cutoff.to_radians().cos()).into();
    match property {
        LightProperty::Color(Term::Ambient) => light.ambient,
        LightProperty::Color(Term::Diffuse) => light.diffuse,
        LightProperty::Color(Term::Specular) => light.specular,
        LightProperty::Position => light.position,
        LightProperty::Direction => direction().extend(0.0).into(),
        LightProperty::HalfVector => (direction() + Vec3::Z).normalize_or_zero().extend(1.0).into(),
        LightProperty::SpotDirection => spot(light.spot_direction.into()),
        LightProperty::UnitSpotDirection => spot(Vec3::from(light.spot_direction).normalize_or_zero()),
        LightProperty::SpotCutoff => scalar(light.spot_cutoff),
        LightProperty::Attenuation => Vec3::from(light.attenuation).extend(light.spot_exponent).into(),
    }
}

fn is_on(gl: &Context, switch: Switch) -> bool {
    match switch {
        Switch::Lighting => gl.state.lighting.enabled,
        Switch::Light(light) => gl.state.lighting.lights[usize::from(light)].enabled,
        Switch::FirstTexture => crate::textures::fixed_function(gl, 0).is_some(),
        Switch::Fog => gl.state.fog.enabled,
        Switch::AlphaTest => gl.state.color.alpha_test,
    }
}
