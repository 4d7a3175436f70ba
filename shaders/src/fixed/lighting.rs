//! Lighting.
//!
//! The lights are summed first and the material is applied once, so the per-draw data is the material alone, however
//! many lights there are.

use super::vertex::{Vertex, attenuation, unit_or_zero};
use super::{ColorMaterial, Light, Lighting, switched};
use crate::ir::{Builder, Math, Value};
use crate::state::{LightProperty, MaterialProperty, Side, Switch, Term};
use crate::{Attrib, StateVar};

/// The primary colour, and the secondary one if it is separate.
pub(super) fn colors(
    b: &mut Builder,
    key: &Lighting,
    general: bool,
    vertex: Vertex,
    side: Side,
) -> (Value, Option<Value>) {
    let material = |b: &mut Builder, property: MaterialProperty| {
        if follows_color(key.color_material[side as usize], property) {
            b.attribute(Attrib::COLOR)
        } else {
            b.state_value(StateVar::Material(side, property))
        }
    };
    let reflected = |b: &mut Builder, property: MaterialProperty, light: Value| {
        let color = material(b, property);
        let color = b.truncate(color, 3);
        b.mul(color, light)
    };
    let [ambient, diffuse, specular] = incoming(b, key, general, vertex, side);
    let scene = state_rgb(b, StateVar::LightModelAmbient);
    let ambient = b.add(ambient, scene);

    let emission = material(b, MaterialProperty::Emission);
    let mut primary = b.truncate(emission, 3);
    for (term, light) in [(Term::Ambient, ambient), (Term::Diffuse, diffuse)] {
        let color = reflected(b, MaterialProperty::Color(term), light);
        primary = b.add(primary, color);
    }
    let specular = reflected(b, MaterialProperty::Color(Term::Specular), specular);
    let secondary = if key.separate_specular {
        let one = b.float(1.0);
        Some(b.concat(&[specular, one]))
    } else {
        primary = b.add(primary, specular);
        None
    };
    let diffuse = material(b, MaterialProperty::Color(Term::Diffuse));
    (b.insert(diffuse, &[0, 1, 2], primary), secondary)
}

/// The lit colour index, in red.
pub(super) fn index(b: &mut Builder, key: &Lighting, vertex: Vertex, side: Side) -> Value {
    let [_, diffuse, specular] = incoming(b, key, false, vertex, side);
    let weights = b.vector(&[0.30, 0.59, 0.11]);
    let (diffuse, specular) = (b.dot(diffuse, weights), b.dot(specular, weights));
    let specular = b.math_with(Math::Min, specular, 1.0);
    let indexes = b.state_value(StateVar::Material(side, MaterialProperty::ColorIndexes));
    let [ambient_index, diffuse_index, specular_index] = [0, 1, 2].map(|lane| b.extract(indexes, lane));

    let matte = b.math(Math::Mix, &[ambient_index, diffuse_index, diffuse]);
    let lit = b.math(Math::Mix, &[matte, specular_index, specular]);
    let (lit, rest) = (b.math(Math::Min, &[lit, specular_index]), b.vector(&[0.0, 0.0, 1.0]));
    b.concat(&[lit, rest])
}

fn follows_color(tracking: ColorMaterial, property: MaterialProperty) -> bool {
    use MaterialProperty::{Color, Emission};
    matches!(
        (tracking, property),
        (ColorMaterial::Emission, Emission)
            | (ColorMaterial::Ambient | ColorMaterial::AmbientAndDiffuse, Color(Term::Ambient))
            | (ColorMaterial::Diffuse | ColorMaterial::AmbientAndDiffuse, Color(Term::Diffuse))
            | (ColorMaterial::Specular, Color(Term::Specular))
    )
}

fn state_rgb(b: &mut Builder, var: StateVar) -> Value {
    let value = b.state_value(var);
    b.truncate(value, 3)
}

/// The ambient, diffuse and specular light that reaches one side of the vertex, over all lights.
fn incoming(b: &mut Builder, key: &Lighting, general: bool, vertex: Vertex, side: Side) -> [Value; 3] {
    let normal = if side == Side::Front { vertex.normal } else { b.negate(vertex.normal) };
    let shininess = b.state_value(StateVar::Material(side, MaterialProperty::Shininess));
    let (shininess, zero) = (b.extract(shininess, 0), b.float(0.0));
    let mut sums = [b.vector(&[0.0; 3]); 3];
    for (light, index) in key.lights.iter().zip(0..).filter_map(|(light, index)| Some(((*light)?, index))) {
        let (direction, strength) = direction_and_strength(b, light, index, vertex);
        let halfway = if key.local_viewer || light.positional {
            let view = if key.local_viewer { vertex.view } else { b.vector(&[0.0, 0.0, -1.0]) };
            let sum = b.sub(direction, view);
            unit_or_zero(b, sum)
        } else {
            state_rgb(b, StateVar::Light(index, LightProperty::HalfVector))
        };
        let (facing, highlight) = (b.dot(normal, direction), b.dot(normal, halfway));
        let (diffuse, highlight) = (b.math(Math::Max, &[facing, zero]), power(b, highlight, shininess));
        let lit = b.math(Math::Greater, &[facing, zero]);
        let specular = b.select(lit, highlight, zero);

        let factors = [strength, b.mul(strength, diffuse), b.mul(strength, specular)];
        for ((sum, factor), term) in sums.iter_mut().zip(factors).zip([Term::Ambient, Term::Diffuse, Term::Specular]) {
            let color = state_rgb(b, StateVar::Light(index, LightProperty::Color(term)));
            let with_light = b.mul_add(color, factor, *sum);
            *sum = switched(b, general, Switch::Light(index), with_light, *sum);
        }
    }
    sums
}

/// The unit vector toward a light, and what attenuation and the spot leave of it.
fn direction_and_strength(b: &mut Builder, light: Light, index: u8, vertex: Vertex) -> (Value, Value) {
    let property = |b: &mut Builder, property: LightProperty| b.state_value(StateVar::Light(index, property));
    let mut strength = b.float(1.0);
    let direction = if light.positional {
        let position = property(b, LightProperty::Position);
        let (xyz, w) = (b.truncate(position, 3), b.extract(position, 3));
        let position = b.div(xyz, w);
        let offset = b.sub(position, vertex.point);
        if light.attenuated {
            let (coefficients, distance) = (property(b, LightProperty::Attenuation), b.length(offset));
            let divisor = attenuation(b, coefficients, distance);
            strength = b.div(strength, divisor);
        }
        unit_or_zero(b, offset)
    } else {
        state_rgb(b, StateVar::Light(index, LightProperty::Direction))
    };
    if light.spot {
        let (spot, exponent) = (property(b, LightProperty::UnitSpotDirection), property(b, LightProperty::Attenuation));
        let (axis, cutoff, exponent) = (b.truncate(spot, 3), b.extract(spot, 3), b.extract(exponent, 3));
        let outward = b.negate(direction);
        let cosine = b.dot(outward, axis);
        let (inside, falloff) = (b.math(Math::GreaterOrEqual, &[cosine, cutoff]), power(b, cosine, exponent));
        let (dimmed, zero) = (b.mul(strength, falloff), b.float(0.0));
        strength = b.select(inside, dimmed, zero);
    }
    (direction, strength)
}

/// `max(base, 0)` to a power, where 0 to the power of 0 is 1.
pub(crate) fn power(b: &mut Builder, base: Value, exponent: Value) -> Value {
    let base = b.math_with(Math::Max, base, 0.0);
    let (power, one) = (b.math(Math::Pow, &[base, exponent]), b.float(1.0));
    let trivial = b.math_with(Math::Equal, exponent, 0.0);
    b.select(trivial, one, power)
}
