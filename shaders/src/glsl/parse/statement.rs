//! Statements.

use super::Parser;
use crate::glsl::ast::{Condition, Expr, Loop, Statement, StatementKind, Variables};
use crate::glsl::log::Result;

impl<'a> Parser<'a, '_> {
    /// `{ … }`
    pub(super) fn compound(&mut self) -> Result<Vec<Statement<'a>>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.eat("}") {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement<'a>> {
        let at = self.peek().at;
        Ok(Statement { kind: self.nested(Self::statement_kind)?, at })
    }

    fn statement_kind(&mut self) -> Result<StatementKind<'a>> {
        let parse: fn(&mut Self) -> Result<StatementKind<'a>> = match self.peek().syntax() {
            "{" => return Ok(StatementKind::Compound(self.compound()?)),
            "if" => Self::if_statement,
            "for" => Self::for_loop,
            "while" => Self::while_loop,
            "do" => Self::do_loop,
            "switch" => |parser| Ok(StatementKind::Switch(parser.bracketed()?, parser.compound()?)),
            "case" => {
                |parser| Ok(StatementKind::Case(Some(parser.expression()?))).and_then(|label| parser.close(label, ":"))
            }
            "default" => |parser| parser.close(StatementKind::Case(None), ":"),
            "break" => |parser| parser.close(StatementKind::Break, ";"),
            "continue" => |parser| parser.close(StatementKind::Continue, ";"),
            "discard" => |parser| parser.close(StatementKind::Discard, ";"),
            "return" => |parser| parser.expression_before(";").map(StatementKind::Return),
            _ => return self.simple_statement(),
        };
        self.advance();
        parse(self)
    }

    fn close<T>(&mut self, parsed: T, terminator: &str) -> Result<T> {
        self.expect(terminator).map(|()| parsed)
    }

    /// An expression or nothing, and then the terminator.
    fn expression_before(&mut self, terminator: &str) -> Result<Option<Expr<'a>>> {
        let expression = if self.sees(terminator) { None } else { Some(self.expression()?) };
        self.close(expression, terminator)
    }

    fn bracketed(&mut self) -> Result<Expr<'a>> {
        self.expect("(")?;
        let expression = self.expression()?;
        self.close(expression, ")")
    }

    fn simple_statement(&mut self) -> Result<StatementKind<'a>> {
        if self.sees_declaration() {
            return Ok(StatementKind::Declaration(self.declaration()?.into()));
        }
        Ok(self.expression_before(";")?.map_or(StatementKind::Compound(Vec::new()), StatementKind::Expr))
    }

    fn if_statement(&mut self) -> Result<StatementKind<'a>> {
        let condition = self.bracketed()?;
        let if_true = self.statement()?.into();
        let if_false = if self.eat("else") { Some(self.statement()?.into()) } else { None };
        Ok(StatementKind::If(condition, if_true, if_false))
    }

    fn for_loop(&mut self) -> Result<StatementKind<'a>> {
        self.expect("(")?;
        let start = Some(Statement { at: self.peek().at, kind: self.simple_statement()? });
        let condition = if self.sees(";") { None } else { Some(self.condition()?) };
        self.expect(";")?;
        let step = self.expression_before(")")?;
        Ok(StatementKind::Loop(Loop { start, condition, step, body: self.statement()? }.into()))
    }

    fn while_loop(&mut self) -> Result<StatementKind<'a>> {
        self.expect("(")?;
        let condition = Some(self.condition()?);
        self.expect(")")?;
        Ok(StatementKind::Loop(Loop { start: None, condition, step: None, body: self.statement()? }.into()))
    }

    fn do_loop(&mut self) -> Result<StatementKind<'a>> {
        let body = self.statement()?.into();
        self.expect("while")?;
        let condition = self.bracketed()?;
        self.close(StatementKind::DoWhile(body, condition), ";")
    }

    fn condition(&mut self) -> Result<Condition<'a>> {
        if !self.sees_declaration() {
            return Ok(Condition::Expr(self.expression()?));
        }
        let (qualifiers, ty, mut declarator) = (self.qualifiers()?, self.type_specifier()?, self.declarator()?);
        self.expect("=")?;
        declarator.initializer = Some(self.initializer()?);
        Ok(Condition::Variable(Variables { qualifiers, ty, declarators: vec![declarator] }))
    }
}
