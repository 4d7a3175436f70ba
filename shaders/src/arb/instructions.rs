//! The instruction set: each instruction's operands, and what it computes.

use super::lexer::Token;
use super::operands::{Register, Source};
use super::parser::Parser;
use super::{Result, TEXTURE_IMAGE_UNITS, Target};
use crate::fixed::power;
use crate::ir::{Builder, Lookup, Math, Scalar, TextureCall, Value};
use crate::{Dimension, SamplerType};

/// Gives a 4-vector, or a scalar that stands for all four components.
type Compute = fn(&mut Builder, &[Value]) -> Value;

#[derive(Clone, Copy)]
pub enum Opcode {
    /// With this many vector operands.
    Vector(usize, Compute),
    /// With this many scalar operands.
    Scalar(usize, Compute),
    ExtendedSwizzle,
    LoadAddress,
    Kill,
    Sample {
        projective: bool,
        bias: bool,
    },
}

/// The instruction, and whether it saturates.
pub fn opcode(word: &str, target: Target) -> Option<(Opcode, bool)> {
    use Opcode::{Scalar, Vector};
    let (vertex, fragment) = (target == Target::Vertex, target == Target::Fragment);
    let saturating = word.strip_suffix("_SAT").filter(|&name| fragment && name != "KIL");
    let opcode = match saturating.unwrap_or(word) {
        "ABS" => Vector(1, |b, args| b.math(Math::Abs, args)),
        "ADD" => Vector(2, |b, args| b.math(Math::Add, args)),
        "ARL" if vertex => Opcode::LoadAddress,
        "CMP" if fragment => Vector(3, choose_if_negative),
        "COS" if fragment => Scalar(1, |b, args| b.math(Math::Cos, args)),
        "DP3" => Vector(2, |b, args| on_xyz(b, args, Builder::dot)),
        "DP4" => Vector(2, |b, args| b.math(Math::Dot, args)),
        "DPH" => Vector(2, homogeneous_dot),
        "DST" => Vector(2, distance_vector),
        "EX2" => Scalar(1, |b, args| b.math(Math::Exp2, args)),
        "EXP" if vertex => Scalar(1, exponential_parts),
        "FLR" => Vector(1, |b, args| b.math(Math::Floor, args)),
        "FRC" => Vector(1, |b, args| b.math(Math::Fract, args)),
        "KIL" if fragment => Opcode::Kill,
        "LG2" => Scalar(1, |b, args| of_magnitude(b, Math::Log2, args)),
        "LIT" => Vector(1, light_coefficients),
        "LOG" if vertex => Scalar(1, logarithm_parts),
        "LRP" if fragment => Vector(3, |b, args| b.math(Math::Mix, &[args[2], args[1], args[0]])),
        "MAD" => Vector(3, |b, args| b.mul_add(args[0], args[1], args[2])),
        "MAX" => Vector(2, |b, args| b.math(Math::Max, args)),
        "MIN" => Vector(2, |b, args| b.math(Math::Min, args)),
        "MOV" => Vector(1, |_, args| args[0]),
        "MUL" => Vector(2, |b, args| b.math(Math::Mul, args)),
        "POW" => Scalar(2, |b, args| b.math(Math::Pow, args)),
        "RCP" => Scalar(1, reciprocal),
        "RSQ" => Scalar(1, |b, args| of_magnitude(b, Math::InverseSqrt, args)),
        "SCS" if fragment => Scalar(1, cosine_and_sine),
        "SGE" => Vector(2, |b, args| set_if(b, Math::GreaterOrEqual, args)),
        "SIN" if fragment => Scalar(1, |b, args| b.math(Math::Sin, args)),
        "SLT" => Vector(2, |b, args| set_if(b, Math::Less, args)),
        "SUB" => Vector(2, |b, args| b.math(Math::Sub, args)),
        "SWZ" => Opcode::ExtendedSwizzle,
        name @ ("TEX" | "TXB" | "TXP") if fragment => Opcode::Sample { projective: name == "TXP", bias: name == "TXB" },
        "XPD" => Vector(2, cross_product),
        _ => return None,
    };
    Some((opcode, saturating.is_some()))
}

impl Parser<'_> {
    pub fn instruction(&mut self, word: &str) -> Result<()> {
        let Some((opcode, saturate)) = opcode(word, self.target) else {
            return self.lexer.expected("an instruction, a declaration or END");
        };
        self.lexer.advance();
        let (count, scalar) = match opcode {
            Opcode::LoadAddress => return self.load_address(),
            Opcode::Kill => return self.kill(),
            Opcode::Vector(count, _) => (count, false),
            Opcode::Scalar(count, _) => (count, true),
            Opcode::ExtendedSwizzle | Opcode::Sample { .. } => (1, false),
        };
        let destination = self.destination()?;
        let mut sources = Vec::new();
        for _ in 0..count {
            self.lexer.symbol(b',')?;
            let extended = matches!(opcode, Opcode::ExtendedSwizzle);
            sources.push(if extended { self.extended_swizzle()? } else { self.source(scalar)? });
        }
        let args: Vec<Value> = sources.iter().map(|source| source.value).collect();
        let result = match opcode {
            Opcode::Vector(_, compute) | Opcode::Scalar(_, compute) => compute(&mut self.b, &args),
            Opcode::Sample { projective, bias } => self.sample(args[0], projective, bias)?,
            _ => args[0],
        };
        self.count(matches!(opcode, Opcode::Sample { .. }), &sources, Some(destination.register));
        let result = if saturate { self.b.saturate(result) } else { result };
        self.write(destination, result);
        Ok(())
    }

    fn load_address(&mut self) -> Result<()> {
        self.address_register()?;
        self.lexer.symbol(b',')?;
        let source = self.source(true)?;
        let floor = self.b.math(Math::Floor, &[source.value]);
        self.address = self.b.convert(floor, Scalar::Int);
        self.count(false, &[source], None);
        Ok(())
    }

    fn kill(&mut self) -> Result<()> {
        let source = self.source(false)?;
        let negative = self.b.math_with(Math::Less, source.value, 0.0);
        let any = self.b.math(Math::Any, &[negative]);
        self.killed = self.b.math(Math::Or, &[self.killed, any]);
        self.count(true, &[source], None);
        Ok(())
    }

    fn sample(&mut self, coordinates: Value, projective: bool, bias: bool) -> Result<Value> {
        self.lexer.symbol(b',')?;
        if !self.lexer.take(Token::Word("texture")) {
            return self.lexer.expected("texture");
        }
        let unit = self.lexer.optional_index(TEXTURE_IMAGE_UNITS)?;
        self.lexer.symbol(b',')?;
        let name = self.lexer.word("a texture target")?;
        let shadowed = name.strip_prefix("SHADOW").filter(|_| self.options.shadow);
        let dimension = match (shadowed.unwrap_or(name), shadowed) {
            ("1D", _) => Dimension::D1,
            ("2D", _) => Dimension::D2,
            ("RECT", _) => Dimension::Rectangle,
            ("3D", None) => Dimension::D3,
            ("CUBE", None) => Dimension::Cube,
            _ => return self.lexer.expected("a texture target"),
        };
        let ty = SamplerType { shadow: shadowed.is_some(), ..SamplerType::new(dimension) };
        if *self.samplers[usize::from(unit)].get_or_insert(ty) != ty {
            return self.lexer.fail(format!("texture unit {unit} is already used with another target"));
        }
        self.lexer.advance();

        let b = &mut self.b;
        let (sampler, r, q) = (b.unit_sampler(unit.into(), ty), b.extract(coordinates, 2), b.extract(coordinates, 3));
        let call = TextureCall::new(sampler, coordinates, if bias { Lookup::Bias(q) } else { Lookup::Implicit });
        Ok(b.texture(TextureCall { reference: ty.shadow.then_some(r), projector: projective.then_some(q), ..call }))
    }

    /// A texture instruction starts a new indirection if it reads what this one computed, or overwrites what it used.
    fn count(&mut self, texture: bool, sources: &[Source], destination: Option<Register>) {
        let used = &mut self.resources;
        used.instructions += 1;
        if self.target == Target::Vertex {
            return;
        }
        let read = || sources.iter().filter_map(|source| source.temporary);
        let written = if let Some(Register::Temporary(index)) = destination { Some(index) } else { None };
        if texture {
            used.tex_instructions += 1;
            let dependent = read().any(|index| self.temporaries[index].written_in == used.tex_indirections)
                || written.is_some_and(|index| self.temporaries[index].computed_in == used.tex_indirections);
            used.tex_indirections += u32::from(dependent);
        } else {
            used.alu_instructions += 1;
            read().chain(written).for_each(|index| self.temporaries[index].computed_in = used.tex_indirections);
        }
        if let Some(index) = written {
            self.temporaries[index].written_in = used.tex_indirections;
        }
    }
}

fn of_magnitude(b: &mut Builder, math: Math, args: &[Value]) -> Value {
    let magnitude = b.math(Math::Abs, args);
    b.math(math, &[magnitude])
}

fn set_if(b: &mut Builder, comparison: Math, args: &[Value]) -> Value {
    let holds = b.math(comparison, args);
    b.convert(holds, Scalar::Float)
}

fn on_xyz(b: &mut Builder, args: &[Value], operation: fn(&mut Builder, Value, Value) -> Value) -> Value {
    let (first, second) = (b.truncate(args[0], 3), b.truncate(args[1], 3));
    operation(b, first, second)
}

fn choose_if_negative(b: &mut Builder, args: &[Value]) -> Value {
    let negative = b.math_with(Math::Less, args[0], 0.0);
    b.select(negative, args[1], args[2])
}

fn homogeneous_dot(b: &mut Builder, args: &[Value]) -> Value {
    let (dot, w) = (on_xyz(b, args, Builder::dot), b.extract(args[1], 3));
    b.add(dot, w)
}

fn cross_product(b: &mut Builder, args: &[Value]) -> Value {
    let parts = [on_xyz(b, args, Builder::cross), b.float(1.0)];
    b.concat(&parts)
}

fn distance_vector(b: &mut Builder, args: &[Value]) -> Value {
    let (one, product) = (b.float(1.0), b.mul(args[0], args[1]));
    b.gather(&[(one, 0), (product, 1), (args[0], 2), (args[1], 3)])
}

fn reciprocal(b: &mut Builder, args: &[Value]) -> Value {
    let one = b.float(1.0);
    b.div(one, args[0])
}

fn cosine_and_sine(b: &mut Builder, args: &[Value]) -> Value {
    let parts = [b.math(Math::Cos, args), b.math(Math::Sin, args), b.vector(&[0.0, 1.0])];
    b.concat(&parts)
}

fn exponential_parts(b: &mut Builder, args: &[Value]) -> Value {
    let whole = b.math(Math::Floor, args);
    let parts = [b.math(Math::Exp2, &[whole]), b.sub(args[0], whole), b.math(Math::Exp2, args), b.float(1.0)];
    b.concat(&parts)
}

fn logarithm_parts(b: &mut Builder, args: &[Value]) -> Value {
    let (magnitude, logarithm) = (b.math(Math::Abs, args), of_magnitude(b, Math::Log2, args));
    let exponent = b.math(Math::Floor, &[logarithm]);
    let scale = b.math(Math::Exp2, &[exponent]);
    let parts = [exponent, b.div(magnitude, scale), logarithm, b.float(1.0)];
    b.concat(&parts)
}

fn light_coefficients(b: &mut Builder, args: &[Value]) -> Value {
    let [facing, highlight, shininess] = [0, 1, 3].map(|lane| b.extract(args[0], lane));
    let [zero, one, lowest, highest] = [0.0, 1.0, -128.0, 128.0].map(|value| b.float(value));
    let shininess = b.math(Math::Clamp, &[shininess, lowest, highest]);
    let (lit, highlight) = (b.math(Math::Greater, &[facing, zero]), power(b, highlight, shininess));
    let parts = [one, b.math(Math::Max, &[facing, zero]), b.select(lit, highlight, zero), one];
    b.concat(&parts)
}
