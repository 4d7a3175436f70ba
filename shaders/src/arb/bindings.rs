//! The dotted names of attributes, results, state and program parameters.

use std::ops::RangeInclusive;

use super::lexer::{Lexer, Token};
use super::parser::Parser;
use super::{ENV_PARAMETERS, LIMITS, LOCAL_PARAMETERS, PROGRAM_MATRICES, Result, Target};
use crate::fixed::{LIGHTS, TEXTURE_UNITS};
use crate::ir::Io;
use crate::state::{LightProperty, MaterialProperty, Matrix, MatrixForm, Side, Term};
use crate::{Attrib, StateVar};

const CLIP_PLANES: usize = 8;
const DRAW_BUFFERS: usize = 8;
const TERMS: [(&str, Term); 3] = [("ambient", Term::Ambient), ("diffuse", Term::Diffuse), ("specular", Term::Specular)];

fn side(lexer: &mut Lexer) -> Side {
    lexer.optional_field(&[("front", Side::Front), ("back", Side::Back)]).unwrap_or(Side::Front)
}

fn is_secondary(lexer: &mut Lexer) -> bool {
    lexer.optional_field(&[("primary", false), ("secondary", true)]).unwrap_or(false)
}

/// Takes a dot and one of `names`.
fn item(lexer: &mut Lexer, names: &[&'static str]) -> Result<&'static str> {
    lexer.field(&names.iter().map(|&name| (name, name)).collect::<Vec<_>>())
}

/// `[n]`, or where several vectors are allowed `[first..last]`.
fn index_range(lexer: &mut Lexer, limit: usize, several: bool) -> Result<RangeInclusive<u16>> {
    lexer.symbol(b'[')?;
    let first = lexer.integer_below(limit)?;
    let last = if several && lexer.take(Token::Range) { lexer.integer_below(limit)? } else { first };
    if last < first {
        return lexer.fail("the range ends before it starts");
    }
    lexer.symbol(b']')?;
    Ok(first as u16..=last as u16)
}

impl Parser<'_> {
    pub fn attribute_keyword(&self) -> &'static str {
        if self.target == Target::Vertex { "vertex" } else { "fragment" }
    }

    pub fn attribute_binding(&mut self) -> Result<Io> {
        let (position, keyword) = (self.lexer.position, self.attribute_keyword());
        if !self.lexer.take(Token::Word(keyword)) {
            return self.lexer.expected(keyword);
        }
        let io = match self.target {
            Target::Vertex => Io::Attribute(self.vertex_attribute(position)?),
            Target::Fragment => match item(&mut self.lexer, &["color", "texcoord", "fogcoord", "position"])? {
                "color" if is_secondary(&mut self.lexer) => Io::SecondaryColor,
                "color" => Io::Color,
                "texcoord" => Io::TexCoord(self.lexer.optional_index(TEXTURE_UNITS)?.into()),
                "fogcoord" => Io::FogCoord,
                _ => Io::FragCoord,
            },
        };
        self.attributes.insert(io);
        Ok(io)
    }

    fn vertex_attribute(&mut self, position: usize) -> Result<Attrib> {
        let lexer = &mut self.lexer;
        let name = item(lexer, &["position", "normal", "color", "fogcoord", "texcoord", "attrib"])?;
        // Beside each attribute, the generic one that it may share storage with.
        let (attrib, alias) = match name {
            "position" => (Attrib::POSITION, 0),
            "normal" => (Attrib::NORMAL, 2),
            "color" if is_secondary(lexer) => (Attrib::SECONDARY_COLOR, 4),
            "color" => (Attrib::COLOR, 3),
            "fogcoord" => (Attrib::FOG_COORD, 5),
            "texcoord" => lexer.optional_index(TEXTURE_UNITS).map(|unit| (Attrib::tex_coord(unit.into()), 8 + unit))?,
            _ => lexer.index(LIMITS.attributes as usize).map(|index| (Attrib::generic(index.into()), index))?,
        };
        let generic = name == "attrib";
        if *self.aliases[usize::from(alias)].get_or_insert(generic) != generic {
            let problem = format!("generic attribute {alias} and the conventional one that it aliases are both bound");
            return Err(lexer.error_at(position, problem));
        }
        Ok(attrib)
    }

    pub fn result_binding(&mut self) -> Result<Io> {
        let lexer = &mut self.lexer;
        let position = lexer.position;
        if !lexer.take(Token::Word("result")) {
            return lexer.expected("result");
        }
        if self.target == Target::Fragment {
            return Ok(match item(lexer, &["color", "depth"])? {
                "color" if self.options.draw_buffers => Io::FragData(lexer.optional_index(DRAW_BUFFERS)?.into()),
                "color" => Io::FragColor,
                _ => Io::FragDepth,
            });
        }
        Ok(match item(lexer, &["position", "color", "fogcoord", "pointsize", "texcoord"])? {
            "position" if self.options.position_invariant => {
                return Err(lexer.error_at(position, "a position-invariant program cannot write result.position"));
            }
            "position" => Io::Position,
            "color" => match (side(lexer), is_secondary(lexer)) {
                (Side::Front, false) => Io::Color,
                (Side::Front, true) => Io::SecondaryColor,
                (Side::Back, false) => Io::BackColor,
                (Side::Back, true) => Io::BackSecondaryColor,
            },
            "fogcoord" => Io::FogCoord,
            "pointsize" => Io::PointSize,
            _ => Io::TexCoord(lexer.optional_index(TEXTURE_UNITS)?.into()),
        })
    }

    /// State, program parameters or a constant. Only the items of an array may stand for `several` vectors.
    pub fn parameter_binding(&mut self, several: bool) -> Result<Vec<StateVar>> {
        let (lexer, target) = (&mut self.lexer, self.target);
        let vars = if lexer.take(Token::Word("state")) {
            if lexer.take_field("matrix") { matrix_rows(lexer, several)? } else { vec![state(lexer, target)?] }
        } else if lexer.take(Token::Word("program")) {
            match item(lexer, &["env", "local"])? {
                "env" => {
                    index_range(lexer, ENV_PARAMETERS, several)?.map(|i| StateVar::ProgramEnv(target, i)).collect()
                }
                _ => {
                    index_range(lexer, LOCAL_PARAMETERS, several)?.map(|i| StateVar::ProgramLocal(target, i)).collect()
                }
            }
        } else {
            vec![StateVar::Literal(constant(lexer)?.map(f32::to_bits))]
        };
        self.parameters.extend(&vars);
        Ok(vars)
    }
}

fn constant(lexer: &mut Lexer) -> Result<[f32; 4]> {
    if !lexer.take_symbol(b'{') {
        return Ok([lexer.signed_float()?; 4]);
    }
    let mut vector = [lexer.signed_float()?, 0.0, 0.0, 1.0];
    for component in &mut vector[1..] {
        if lexer.take_symbol(b',') {
            *component = lexer.signed_float()?;
        }
    }
    lexer.symbol(b'}')?;
    Ok(vector)
}

fn state(lexer: &mut Lexer, target: Target) -> Result<StateVar> {
    let own: &[&str] = if target == Target::Vertex { &["texgen", "clip", "point"] } else { &["texenv", "depth"] };
    Ok(match item(lexer, &[&["matrix", "material", "light", "lightmodel", "lightprod", "fog"], own].concat())? {
        "material" => {
            let (side, term) = (side(lexer), lexer.optional_field(&TERMS));
            let others = [("emission", MaterialProperty::Emission), ("shininess", MaterialProperty::Shininess)];
            StateVar::Material(
                side,
                term.map_or_else(|| lexer.field(&others), |term| Ok(MaterialProperty::Color(term)))?,
            )
        }
        "light" => StateVar::Light(lexer.index(LIGHTS)?, light_property(lexer)?),
        "lightmodel" if lexer.take_field("ambient") => StateVar::LightModelAmbient,
        "lightmodel" => {
            let side = side(lexer);
            lexer.field(&[("scenecolor", StateVar::SceneColor(side))])?
        }
        "lightprod" => StateVar::LightProduct(lexer.index(LIGHTS)?, side(lexer), lexer.field(&TERMS)?),
        "fog" => lexer.field(&[("color", StateVar::FogColor), ("params", StateVar::FogParameters)])?,
        "texgen" => {
            let (unit, eye) = (lexer.optional_index(TEXTURE_UNITS)?, lexer.field(&[("eye", true), ("object", false)])?);
            let coordinate = lexer.field(&[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?;
            if eye { StateVar::EyePlane(unit, coordinate) } else { StateVar::ObjectPlane(unit, coordinate) }
        }
        "clip" => {
            let plane = lexer.index(CLIP_PLANES)?;
            lexer.field(&[("plane", StateVar::ClipPlane(plane))])?
        }
        "point" => lexer.field(&[("size", StateVar::PointSize), ("attenuation", StateVar::PointAttenuation)])?,
        "texenv" => {
            let unit = lexer.optional_index(TEXTURE_UNITS)?;
            lexer.field(&[("color", StateVar::TexEnvColor(unit))])?
        }
        _ => lexer.field(&[("range", StateVar::DepthRange)])?,
    })
}

fn light_property(lexer: &mut Lexer) -> Result<LightProperty> {
    if let Some(term) = lexer.optional_field(&TERMS) {
        return Ok(LightProperty::Color(term));
    }
    Ok(match item(lexer, &["position", "attenuation", "half", "spot"])? {
        "position" => LightProperty::Position,
        "attenuation" => LightProperty::Attenuation,
        "half" => LightProperty::HalfVector,
        _ => lexer.field(&[("direction", LightProperty::SpotDirection)])?,
    })
}

fn matrix_rows(lexer: &mut Lexer, several: bool) -> Result<Vec<StateVar>> {
    let matrix = match item(lexer, &["modelview", "projection", "mvp", "texture", "program"])? {
        "modelview" => lexer.optional_index(1).map(|_| Matrix::ModelView)?,
        "projection" => Matrix::Projection,
        "mvp" => Matrix::ModelViewProjection,
        "texture" => Matrix::Texture(lexer.optional_index(TEXTURE_UNITS)?),
        _ => Matrix::Program(lexer.index(PROGRAM_MATRICES)?),
    };
    // A row is a column of the transpose.
    let forms = [
        ("inverse", MatrixForm::InverseTranspose),
        ("transpose", MatrixForm::Plain),
        ("invtrans", MatrixForm::Inverse),
    ];
    let form = lexer.optional_field(&forms).unwrap_or(MatrixForm::Transpose);
    let rows = match (lexer.take_field("row"), several) {
        (true, _) => index_range(lexer, 4, several)?,
        (false, true) => 0..=3,
        (false, false) => return lexer.expected("one row of the matrix"),
    };
    Ok(rows.map(|row| StateVar::Matrix(matrix, form, row as u8)).collect())
}
