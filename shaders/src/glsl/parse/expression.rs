//! Expressions and literals.

use super::{Class, Parser, Token};
use crate::glsl::ast::{BinaryOperator, Expr, ExprKind, UnaryOperator};
use crate::glsl::bounds;
use crate::glsl::language::Feature;
use crate::glsl::log::{Position, Result, bail, ensure};
use crate::glsl::preprocess::integer;
use crate::ir::Scalar;

impl<'a> Parser<'a, '_> {
    pub(super) fn expression(&mut self) -> Result<Expr<'a>> {
        let first = self.assignment()?;
        if !self.eat(",") {
            return Ok(first);
        }
        let at = first.at;
        let mut items = self.list(Self::assignment)?;
        items.insert(0, first);
        node(at, ExprKind::Sequence(items))
    }

    pub(super) fn initializer(&mut self) -> Result<Expr<'a>> {
        let at = self.peek().at;
        if !self.eat("{") {
            return self.assignment();
        }
        self.language.require(Feature::INITIALIZER_LISTS, at)?;
        let mut items = vec![self.nested(Self::initializer)?];
        while self.eat(",") && !self.sees("}") {
            items.push(self.nested(Self::initializer)?);
        }
        self.expect("}")?;
        node(at, ExprKind::List(items))
    }

    pub(super) fn assignment(&mut self) -> Result<Expr<'a>> {
        let target = self.conditional()?;
        let operator = match self.peek().syntax() {
            "=" => None,
            symbol => match symbol.strip_suffix('=').and_then(BinaryOperator::from_symbol) {
                None => return Ok(target),
                operator => operator,
            },
        };
        let at = self.advance().at;
        let value = self.nested(Self::assignment)?;
        node(at, ExprKind::Assign(operator, target.into(), value.into()))
    }

    pub(super) fn conditional(&mut self) -> Result<Expr<'a>> {
        let condition = self.binary(0)?;
        if !self.sees("?") {
            return Ok(condition);
        }
        let at = self.advance().at;
        let if_true = self.nested(Self::expression)?;
        self.expect(":")?;
        let if_false = self.nested(Self::assignment)?;
        node(at, ExprKind::Conditional(condition.into(), if_true.into(), if_false.into()))
    }

    fn binary(&mut self, lowest_precedence: u8) -> Result<Expr<'a>> {
        let mut left = self.unary()?;
        while let Some(operator) = BinaryOperator::from_symbol(self.peek().syntax())
            && operator.precedence() >= lowest_precedence
        {
            let at = self.advance().at;
            let right = self.binary(operator.precedence() + 1)?;
            left = node(at, ExprKind::Binary(operator, left.into(), right.into()))?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr<'a>> {
        let operator = match self.peek().syntax() {
            "+" => UnaryOperator::Plus,
            "-" => UnaryOperator::Minus,
            "!" => UnaryOperator::Not,
            "~" => UnaryOperator::Complement,
            "++" | "--" => {
                let token = self.advance();
                return step(token, true, self.nested(Self::unary)?);
            }
            _ => return self.postfix(),
        };
        let at = self.advance().at;
        node(at, ExprKind::Unary(operator, self.nested(Self::unary)?.into()))
    }

    fn postfix(&mut self) -> Result<Expr<'a>> {
        let mut base = self.primary()?;
        loop {
            base = match self.peek().syntax() {
                "[" => {
                    let at = self.advance().at;
                    let index = self.nested(Self::expression)?;
                    self.expect("]")?;
                    node(at, ExprKind::Index(base.into(), index.into()))?
                }
                "." => {
                    self.advance();
                    let name = self.identifier()?;
                    if self.eat("(") {
                        ensure!(name.text == "length", name.at, "`{}` is not a method; only `length` is", name.text);
                        self.expect(")")?;
                        node(name.at, ExprKind::Length(base.into()))?
                    } else {
                        node(name.at, ExprKind::Field(base.into(), name.text))?
                    }
                }
                "++" | "--" => step(self.advance(), false, base)?,
                _ => return Ok(base),
            };
        }
    }

    fn primary(&mut self) -> Result<Expr<'a>> {
        let Token { class, text, at } = self.peek();
        let kind = match (class, text) {
            (Class::Type, _) => return self.call(),
            (Class::Identifier, _) if self.ahead(self.past_brackets(1)).syntax() == "(" => return self.call(),
            (Class::Identifier, _) => ExprKind::Name(text),
            (Class::Number, _) => self.number(text, at)?,
            (Class::Syntax, "true" | "false") => ExprKind::Literal(Scalar::Bool, (text == "true").into()),
            (Class::Syntax, "(") => {
                self.advance();
                let inner = self.nested(Self::expression)?;
                self.expect(")")?;
                return Ok(inner);
            }
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        node(at, kind)
    }

    fn call(&mut self) -> Result<Expr<'a>> {
        let callee = self.type_specifier()?;
        self.expect("(")?;
        if self.peek().text == "void" && self.ahead(1).syntax() == ")" {
            self.advance();
        }
        let arguments = if self.sees(")") { Vec::new() } else { self.nested(|parser| parser.list(Self::assignment))? };
        self.expect(")")?;
        node(callee.at, ExprKind::Call(callee.into(), arguments))
    }

    fn number(&mut self, text: &str, at: Position) -> Result<ExprKind<'a>> {
        if let Some((value, is_unsigned)) = integer(text) {
            if is_unsigned {
                self.language.require(Feature::UNSIGNED, at)?;
            }
            if u32::try_from(value).is_err() {
                ensure!(self.language.version < 130, at, "`{text}` does not fit in 32 bits");
                self.log.warn(at, format_args!("`{text}` does not fit in 32 bits"));
            }
            return Ok(ExprKind::Literal(if is_unsigned { Scalar::Uint } else { Scalar::Int }, value as u32));
        }
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        let (Ok(value), true) = (digits.parse::<f32>(), digits.contains(['.', 'e', 'E'])) else {
            bail!(at, "`{text}` is not a number")
        };
        // So many shaders do this that every driver takes it.
        if digits != text && self.language.version < 120 {
            self.log.warn(at, format_args!("the `f` of `{text}` needs GLSL 1.20"));
        }
        Ok(ExprKind::Literal(Scalar::Float, value.to_bits()))
    }
}

fn step<'a>(token: Token, is_prefix: bool, target: Expr<'a>) -> Result<Expr<'a>> {
    let operator = if token.text == "++" { BinaryOperator::Add } else { BinaryOperator::Subtract };
    node(token.at, ExprKind::Step { operator, is_prefix, target: target.into() })
}

fn node(at: Position, kind: ExprKind) -> Result<Expr> {
    let highest = |items: &[Expr]| items.iter().map(|item| item.height).max().unwrap_or(0);
    let below = match &kind {
        ExprKind::Name(_) | ExprKind::Literal(..) => 0,
        ExprKind::Unary(_, a) | ExprKind::Step { target: a, .. } | ExprKind::Field(a, _) | ExprKind::Length(a) => {
            a.height
        }
        ExprKind::Binary(_, a, b) | ExprKind::Assign(_, a, b) | ExprKind::Index(a, b) => a.height.max(b.height),
        ExprKind::Conditional(a, b, c) => a.height.max(b.height).max(c.height),
        ExprKind::Sequence(items) | ExprKind::List(items) => highest(items),
        ExprKind::Call(callee, arguments) => {
            callee.dimensions.iter().flatten().map(|size| size.height).fold(highest(arguments), u32::max)
        }
    };
    ensure!(
        below < bounds::EXPRESSION_HEIGHT,
        at,
        "the expression is over {} operations deep",
        bounds::EXPRESSION_HEIGHT
    );
    Ok(Expr { kind, at, height: below + 1 })
}
