//! The fixed-function vertex stage. It computes every output; those that nothing reads are dropped later.

use super::{FogSource, Lighting, NormalScaling, TEXTURE_UNITS, TexCoordKey, TexGen, VertexKey, lighting, switched};
use crate::ir::{Builder, Io, Math, Shader, Stage, Type, Value};
use crate::state::{Matrix, MatrixForm, Side, Switch};
use crate::{Attrib, StateVar};

/// A vertex in the spaces that lighting and texture generation work in.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    object: Value,
    eye: Value,
    /// `eye` in three dimensions.
    pub point: Value,
    /// The unit vector from the eye to the vertex.
    pub view: Value,
    pub normal: Value,
}

pub fn vertex(key: &VertexKey) -> Shader {
    let mut builder = Builder::new(Stage::Vertex);
    let b = &mut builder;
    let vertex = to_eye_space(b, key.normals);
    let position = b.ftransform(vertex.object);
    b.write(Io::Position, position);
    b.write(Io::ClipVertex, vertex.eye);

    let fade = key.point_attenuation.then(|| attenuate_point(b, vertex, key.point_fade)).flatten();
    let sides = [(Side::Front, Io::Color, Io::SecondaryColor), (Side::Back, Io::BackColor, Io::BackSecondaryColor)];
    let two_sided = key.lighting.is_some_and(|lighting| lighting.two_sided);
    for &(side, primary_io, secondary_io) in &sides[..1 + usize::from(two_sided)] {
        let (mut primary, secondary) = match (&key.lighting, key.color_index) {
            (Some(lighting), false) => lit_colors(b, lighting, key.general, vertex, side),
            (Some(lighting), true) => (lighting::index(b, lighting, vertex, side), None),
            (None, false) => (b.attribute(Attrib::COLOR), Some(b.attribute(Attrib::SECONDARY_COLOR))),
            (None, true) => (b.attribute(Attrib::COLOR_INDEX), None),
        };
        if let Some(fade) = fade {
            let alpha = b.extract(primary, 3);
            let alpha = b.mul(alpha, fade);
            primary = b.insert(primary, &[3], alpha);
        }
        b.write(primary_io, primary);
        if let Some(secondary) = secondary {
            b.write(secondary_io, secondary);
        }
    }

    for (unit, key) in key.tex_coords.iter().enumerate() {
        let coord = tex_coord(b, unit, key, vertex);
        b.write(Io::TexCoord(unit as u32), coord);
    }
    let fog = fog_distance(b, key.fog_source, vertex);
    b.write(Io::FogCoord, fog);
    builder.finish()
}

fn lit_colors(b: &mut Builder, key: &Lighting, general: bool, vertex: Vertex, side: Side) -> (Value, Option<Value>) {
    let (primary, secondary) = lighting::colors(b, key, general, vertex, side);
    if !general {
        return (primary, secondary);
    }
    let secondary = secondary.unwrap_or_else(|| b.vector(&[0.0, 0.0, 0.0, 1.0]));
    let [primary, secondary] = [(primary, Attrib::COLOR), (secondary, Attrib::SECONDARY_COLOR)].map(|(lit, attrib)| {
        let unlit = b.attribute(attrib);
        switched(b, true, Switch::Lighting, lit, unlit)
    });
    (primary, Some(secondary))
}

/// The vertex stage of pixel rectangles: it takes clip coordinates and passes all other attributes on.
pub fn pixel_vertex() -> Shader {
    let mut b = Builder::new(Stage::Vertex);
    let colors = [(Attrib::COLOR, Io::Color), (Attrib::SECONDARY_COLOR, Io::SecondaryColor)];
    let tex_coords = (0..TEXTURE_UNITS).map(|unit| (Attrib::tex_coord(unit), Io::TexCoord(unit as u32)));
    for (attrib, io) in [(Attrib::POSITION, Io::Position)].into_iter().chain(colors).chain(tex_coords) {
        let value = b.attribute(attrib);
        b.write(io, value);
    }
    let fog = b.attribute(Attrib::FOG_COORD);
    let fog = b.extract(fog, 0);
    b.write(Io::FogCoord, fog);
    b.finish()
}

fn to_eye_space(b: &mut Builder, scaling: NormalScaling) -> Vertex {
    let (object, modelview) = (b.attribute(Attrib::POSITION), b.state_matrix(Matrix::ModelView, MatrixForm::Plain));
    let eye = b.mul(modelview, object);
    let (xyz, w) = (b.truncate(eye, 3), b.extract(eye, 3));
    // A vertex at infinity keeps its direction.
    let (at_infinity, one) = (b.math_with(Math::Equal, w, 0.0), b.float(1.0));
    let w = b.select(at_infinity, one, w);
    let point = b.div(xyz, w);

    let columns = (0..3).map(|column| (StateVar::NormalMatrix(column), 0)).collect();
    let (matrix, normal) = (b.state(columns, Type::Matrix { columns: 3, rows: 3 }), b.attribute(Attrib::NORMAL));
    let (matrix, normal) = (b.load(&matrix), b.truncate(normal, 3));
    let normal = b.mul(matrix, normal);
    let normal = match scaling {
        NormalScaling::None => normal,
        NormalScaling::Normalize => unit_or_zero(b, normal),
        NormalScaling::Rescale => {
            let scale = b.state_value(StateVar::NormalScale);
            let scale = b.extract(scale, 0);
            b.mul(normal, scale)
        }
    };
    Vertex { object, eye, point, view: unit_or_zero(b, point), normal }
}

/// Normalises, without turning the zero vector into NaN.
pub(super) fn unit_or_zero(b: &mut Builder, vector: Value) -> Value {
    let square = b.dot(vector, vector);
    let square = b.math_with(Math::Max, square, f32::MIN_POSITIVE);
    let scale = b.math(Math::InverseSqrt, &[square]);
    b.mul(vector, scale)
}

/// `coefficients.x + coefficients.y * distance + coefficients.z * distance * distance`
pub(super) fn attenuation(b: &mut Builder, coefficients: Value, distance: Value) -> Value {
    let [constant, linear, quadratic] = [0, 1, 2].map(|lane| b.extract(coefficients, lane));
    let slope = b.mul_add(quadratic, distance, linear);
    b.mul_add(slope, distance, constant)
}

/// Writes the point size, and gives the factor for alpha if points fade.
fn attenuate_point(b: &mut Builder, vertex: Vertex, fade: bool) -> Option<Value> {
    let (state, coefficients) = (b.state_value(StateVar::PointSize), b.state_value(StateVar::PointAttenuation));
    let [size, minimum, maximum, threshold] = [0, 1, 2, 3].map(|lane| b.extract(state, lane));
    // The specification measures from the eye. Mesa measures from the eye plane, and programs are tuned to that.
    let distance = fog_distance(b, FogSource::EyePlaneAbsolute, vertex);
    let divisor = attenuation(b, coefficients, distance);
    let scale = b.math(Math::InverseSqrt, &[divisor]);
    let size = b.mul(size, scale);
    let size = b.math(Math::Clamp, &[size, minimum, maximum]);
    let drawn = if fade { b.math(Math::Max, &[size, threshold]) } else { size };
    b.write(Io::PointSize, drawn);
    fade.then(|| {
        let ratio = b.div(size, drawn);
        b.mul(ratio, ratio)
    })
}

fn tex_coord(b: &mut Builder, unit: usize, key: &TexCoordKey, vertex: Vertex) -> Value {
    let mut coord = b.attribute(Attrib::tex_coord(unit));
    for (mode, lane) in key.generate.into_iter().zip(0..) {
        if let Some(mode) = mode {
            let generated = generate(b, mode, unit as u8, lane, vertex);
            coord = b.insert(coord, &[lane], generated);
        }
    }
    if key.matrix {
        let matrix = b.state_matrix(Matrix::Texture(unit as u8), MatrixForm::Plain);
        coord = b.mul(matrix, coord);
    }
    coord
}

fn generate(b: &mut Builder, mode: TexGen, unit: u8, lane: u8, vertex: Vertex) -> Value {
    let mut along = |plane: StateVar, position: Value| {
        let plane = b.state_value(plane);
        b.dot(plane, position)
    };
    let vector = match mode {
        TexGen::ObjectLinear => return along(StateVar::ObjectPlane(unit, lane), vertex.object),
        TexGen::EyeLinear => return along(StateVar::EyePlane(unit, lane), vertex.eye),
        TexGen::NormalMap => vertex.normal,
        TexGen::ReflectionMap => b.reflect(vertex.view, vertex.normal),
        TexGen::SphereMap => {
            let (reflection, toward_eye) = (b.reflect(vertex.view, vertex.normal), b.vector(&[0.0, 0.0, 1.0]));
            let halfway = b.add(reflection, toward_eye);
            let (sphere_normal, half) = (unit_or_zero(b, halfway), b.float(0.5));
            b.mul_add(sphere_normal, half, half)
        }
    };
    b.extract(vector, lane.into())
}

fn fog_distance(b: &mut Builder, source: FogSource, vertex: Vertex) -> Value {
    let z = b.extract(vertex.eye, 2);
    match source {
        FogSource::EyePlaneAbsolute => b.math(Math::Abs, &[z]),
        FogSource::EyePlane => z,
        FogSource::EyeRadial => b.length(vertex.point),
        FogSource::Coordinate => {
            let coordinate = b.attribute(Attrib::FOG_COORD);
            b.extract(coordinate, 0)
        }
    }
}
