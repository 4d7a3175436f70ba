//! Computations that depend only on their operands. One definition serves constant expressions and generated code.

use crate::ir::{Builder, Math, Scalar, Value};

use super::types::Type;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Math(Math),
    /// A constructor, or an implicit conversion.
    Construct,
    Bitcast(Scalar),
    Unary(fn(&mut Builder, Value) -> Value),
    Binary(fn(&mut Builder, Value, Value) -> Value),
    Ternary(fn(&mut Builder, Value, Value, Value) -> Value),
}

impl Operation {
    pub fn apply(self, builder: &mut Builder, operands: &[Value], result: &Type) -> Value {
        match self {
            Self::Math(math) => builder.math(math, operands),
            Self::Construct => builder.construct(result.lower(), operands),
            Self::Bitcast(scalar) => builder.bitcast(operands[0], scalar),
            Self::Unary(function) => function(builder, operands[0]),
            Self::Binary(function) => function(builder, operands[0], operands[1]),
            Self::Ternary(function) => function(builder, operands[0], operands[1], operands[2]),
        }
    }
}
