//! The integer expressions of `#if`, `#elif` and `#line`, after macro expansion.

use super::lexer::{Kind, Token, integer};
use crate::glsl::ast::BinaryOperator as Op;
use crate::glsl::bounds;
use crate::glsl::log::{Position, Result, bail, ensure};

pub struct Evaluator<'t, 'a> {
    pub tokens: &'t [Token<'a>],
    directive: Position,
    /// GLSL ES refuses names that are not macros; elsewhere they are 0.
    refuses_names: bool,
    depth: u32,
}

impl<'t, 'a> Evaluator<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>], directive: Position, refuses_names: bool) -> Self {
        Self { tokens, directive, refuses_names, depth: 0 }
    }

    pub fn expression(&mut self) -> Result<i64> {
        self.binary(0, true)
    }

    pub fn finish(self) -> Result<()> {
        match self.tokens.first() {
            Some(token) => bail!(token.at, "unexpected `{}` in a directive", token.text),
            None => Ok(()),
        }
    }

    fn next(&mut self) -> Result<Token<'a>> {
        let Some((token, rest)) = self.tokens.split_first() else {
            bail!(self.directive, "the directive's expression is incomplete")
        };
        self.tokens = rest;
        Ok(*token)
    }

    /// `matters` is false on the side of `&&` or `||` that is not evaluated.
    fn binary(&mut self, lowest_precedence: u8, matters: bool) -> Result<i64> {
        let mut left = self.unary(matters)?;
        while let Some(operator) = self.tokens.first().and_then(|token| Op::from_symbol(token.text))
            && operator.precedence() >= lowest_precedence
        {
            let at = self.next()?.at;
            let is_decided = matches!((operator, left != 0), (Op::And, false) | (Op::Or, true));
            let right = self.binary(operator.precedence() + 1, matters && !is_decided)?;
            left = match operator {
                Op::Divide | Op::Remainder if right == 0 && matters => bail!(at, "division by zero in a directive"),
                Op::Divide => left.checked_div(right).unwrap_or(0),
                Op::Remainder => left.checked_rem(right).unwrap_or(0),
                Op::Multiply => left.wrapping_mul(right),
                Op::Add => left.wrapping_add(right),
                Op::Subtract => left.wrapping_sub(right),
                Op::ShiftLeft => left.wrapping_shl(right as u32),
                Op::ShiftRight => left.wrapping_shr(right as u32),
                Op::Less => (left < right).into(),
                Op::Greater => (left > right).into(),
                Op::LessOrEqual => (left <= right).into(),
                Op::GreaterOrEqual => (left >= right).into(),
                Op::Equal => (left == right).into(),
                Op::NotEqual => (left != right).into(),
                Op::BitAnd => left & right,
                Op::BitXor => left ^ right,
                Op::BitOr => left | right,
                Op::And => (left != 0 && right != 0).into(),
                Op::Or => (left != 0 || right != 0).into(),
                Op::Xor => bail!(at, "directives have no `^^`"),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, matters: bool) -> Result<i64> {
        let Token { kind, text, at, .. } = self.next()?;
        self.depth += 1;
        ensure!(self.depth <= bounds::NESTING, at, "the expression nests over {} deep", bounds::NESTING);
        let value = match (kind, text) {
            (Kind::Number, _) => match integer(text) {
                Some((value, _)) => value as i64,
                None => bail!(at, "`{text}` is not an integer"),
            },
            (Kind::Word | Kind::FinalWord, _) => {
                ensure!(!(self.refuses_names && matters), at, "`{text}` is not a macro");
                0
            }
            (_, "+") => self.unary(matters)?,
            (_, "-") => self.unary(matters)?.wrapping_neg(),
            (_, "~") => !self.unary(matters)?,
            (_, "!") => (self.unary(matters)? == 0).into(),
            (_, "(") => {
                let value = self.binary(0, matters)?;
                ensure!(self.next()?.text == ")", at, "this `(` is not closed");
                value
            }
            _ => bail!(at, "unexpected `{text}` in a directive"),
        };
        self.depth -= 1;
        Ok(value)
    }
}
