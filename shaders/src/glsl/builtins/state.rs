//! The built-in uniforms, as the [`StateVar`] behind each of their leaves.

use crate::glsl::Limits;
use crate::glsl::language::Language;
use crate::glsl::types::Type;
use crate::glsl::unit::{Origin, Storage, Variable};
use crate::state::{LightProperty, MaterialProperty, Matrix, MatrixForm, Side, StateVar, Term};

/// A type, and for each leaf its vector and the component where it starts.
struct State(Type, Vec<(StateVar, u8)>);

pub fn uniform(name: &str, language: &Language, limits: &Limits) -> Option<Variable> {
    let State(ty, leaves) = match name {
        "gl_DepthRange" => depth_range(),
        _ if language.compatibility => fixed_function(name, limits).or_else(|| matrix(name, limits))?,
        _ => return None,
    };
    Some(Variable { origin: Origin::State(leaves), ..Variable::new(name, ty, Storage::Uniform) })
}

/// The type of a built-in uniform, by the type's name.
pub fn struct_type(name: &str, language: &Language) -> Option<Type> {
    let State(ty, _) = match name {
        "gl_DepthRangeParameters" => depth_range(),
        _ if !language.compatibility => return None,
        "gl_PointParameters" => point(),
        "gl_MaterialParameters" => material(Side::Front),
        "gl_LightSourceParameters" => light(0),
        "gl_LightModelParameters" => light_model(),
        "gl_LightModelProducts" => light_model_product(Side::Front),
        "gl_LightProducts" => light_product(0, Side::Front),
        "gl_FogParameters" => fog(),
        _ => return None,
    };
    Some(ty)
}

fn fixed_function(name: &str, limits: &Limits) -> Option<State> {
    let planes =
        |plane: fn(u8, u8) -> StateVar, coordinate| array(limits.texture_coords, |unit| vec4(plane(unit, coordinate)));
    Some(match name {
        "gl_NormalMatrix" => columns(3, StateVar::NormalMatrix),
        "gl_NormalScale" => float(StateVar::NormalScale, 0),
        "gl_ClipPlane" => array(limits.clip_planes, |plane| vec4(StateVar::ClipPlane(plane))),
        "gl_Point" => point(),
        "gl_FrontMaterial" => material(Side::Front),
        "gl_BackMaterial" => material(Side::Back),
        "gl_LightSource" => array(limits.lights, light),
        "gl_LightModel" => light_model(),
        "gl_FrontLightModelProduct" => light_model_product(Side::Front),
        "gl_BackLightModelProduct" => light_model_product(Side::Back),
        "gl_FrontLightProduct" => array(limits.lights, |light| light_product(light, Side::Front)),
        "gl_BackLightProduct" => array(limits.lights, |light| light_product(light, Side::Back)),
        "gl_TextureEnvColor" => array(limits.texture_units, |unit| vec4(StateVar::TexEnvColor(unit))),
        "gl_EyePlaneS" => planes(StateVar::EyePlane, 0),
        "gl_EyePlaneT" => planes(StateVar::EyePlane, 1),
        "gl_EyePlaneR" => planes(StateVar::EyePlane, 2),
        "gl_EyePlaneQ" => planes(StateVar::EyePlane, 3),
        "gl_ObjectPlaneS" => planes(StateVar::ObjectPlane, 0),
        "gl_ObjectPlaneT" => planes(StateVar::ObjectPlane, 1),
        "gl_ObjectPlaneR" => planes(StateVar::ObjectPlane, 2),
        "gl_ObjectPlaneQ" => planes(StateVar::ObjectPlane, 3),
        "gl_Fog" => fog(),
        _ => return None,
    })
}

fn matrix(name: &str, limits: &Limits) -> Option<State> {
    let (kind, form) = name.split_once("Matrix")?;
    let form = match form {
        "" => MatrixForm::Plain,
        "Inverse" => MatrixForm::Inverse,
        "Transpose" => MatrixForm::Transpose,
        "InverseTranspose" => MatrixForm::InverseTranspose,
        _ => return None,
    };
    let mat4 = |matrix| columns(4, |column| StateVar::Matrix(matrix, form, column));
    Some(match kind {
        "gl_ModelView" => mat4(Matrix::ModelView),
        "gl_Projection" => mat4(Matrix::Projection),
        "gl_ModelViewProjection" => mat4(Matrix::ModelViewProjection),
        "gl_Texture" => array(limits.texture_coords, |unit| mat4(Matrix::Texture(unit))),
        _ => return None,
    })
}

fn depth_range() -> State {
    let field = |component| float(StateVar::DepthRange, component);
    structure("gl_DepthRangeParameters", [("near", field(0)), ("far", field(1)), ("diff", field(2))])
}

fn point() -> State {
    let fields = [
        ("size", float(StateVar::PointSize, 0)),
        ("sizeMin", float(StateVar::PointSize, 1)),
        ("sizeMax", float(StateVar::PointSize, 2)),
        ("fadeThresholdSize", float(StateVar::PointSize, 3)),
        ("distanceConstantAttenuation", float(StateVar::PointAttenuation, 0)),
        ("distanceLinearAttenuation", float(StateVar::PointAttenuation, 1)),
        ("distanceQuadraticAttenuation", float(StateVar::PointAttenuation, 2)),
    ];
    structure("gl_PointParameters", fields)
}

fn colors(var: impl Fn(Term) -> StateVar) -> impl Iterator<Item = (&'static str, State)> {
    let terms = [("ambient", Term::Ambient), ("diffuse", Term::Diffuse), ("specular", Term::Specular)];
    terms.into_iter().map(move |(name, term)| (name, vec4(var(term))))
}

fn material(side: Side) -> State {
    let var = |property| StateVar::Material(side, property);
    let fields = [("emission", vec4(var(MaterialProperty::Emission)))]
        .into_iter()
        .chain(colors(|term| var(MaterialProperty::Color(term))))
        .chain([("shininess", float(var(MaterialProperty::Shininess), 0))]);
    structure("gl_MaterialParameters", fields)
}

fn light(light: u8) -> State {
    let var = |property| StateVar::Light(light, property);
    let fields = colors(|term| var(LightProperty::Color(term))).chain([
        ("position", vec4(var(LightProperty::Position))),
        ("halfVector", vec4(var(LightProperty::HalfVector))),
        ("spotDirection", State(Type::vec(3), vec![(var(LightProperty::SpotDirection), 0)])),
        ("spotExponent", float(var(LightProperty::Attenuation), 3)),
        ("spotCutoff", float(var(LightProperty::SpotCutoff), 0)),
        ("spotCosCutoff", float(var(LightProperty::SpotDirection), 3)),
        ("constantAttenuation", float(var(LightProperty::Attenuation), 0)),
        ("linearAttenuation", float(var(LightProperty::Attenuation), 1)),
        ("quadraticAttenuation", float(var(LightProperty::Attenuation), 2)),
    ]);
    structure("gl_LightSourceParameters", fields)
}

fn light_model() -> State {
    structure("gl_LightModelParameters", [("ambient", vec4(StateVar::LightModelAmbient))])
}

fn light_model_product(side: Side) -> State {
    structure("gl_LightModelProducts", [("sceneColor", vec4(StateVar::SceneColor(side)))])
}

fn light_product(light: u8, side: Side) -> State {
    structure("gl_LightProducts", colors(|term| StateVar::LightProduct(light, side, term)))
}

fn fog() -> State {
    let field = |component| float(StateVar::FogParameters, component);
    let color = vec4(StateVar::FogColor);
    let fields = [("color", color), ("density", field(0)), ("start", field(1)), ("end", field(2)), ("scale", field(3))];
    structure("gl_FogParameters", fields)
}

fn float(var: StateVar, component: u8) -> State {
    State(Type::FLOAT, vec![(var, component)])
}

fn vec4(var: StateVar) -> State {
    State(Type::vec(4), vec![(var, 0)])
}

fn columns(size: u8, column: impl Fn(u8) -> StateVar) -> State {
    State(Type::Matrix { columns: size, rows: size }, (0..size).map(|index| (column(index), 0)).collect())
}

fn array(length: u32, element: impl Fn(u8) -> State) -> State {
    let State(ty, mut leaves) = element(0);
    leaves.extend((1..length).flat_map(|index| element(index as u8).1));
    State(ty.array(Some(length)), leaves)
}

fn structure(name: &str, fields: impl IntoIterator<Item = (&'static str, State)>) -> State {
    let (fields, leaves): (_, Vec<_>) =
        fields.into_iter().map(|(name, State(ty, leaves))| ((name.into(), ty), leaves)).unzip();
    State(Type::structure(name, fields), leaves.concat())
}
