//! Statements. Scopes end here, so a compound statement's code joins that of its parent.

use std::mem;

use rustc_hash::FxHashSet;

use super::Checker;
use super::qualifiers::Qualifiers;
use crate::glsl::ast::{self, Condition, StatementKind};
use crate::glsl::language::Feature;
use crate::glsl::log::{Position, Result, bail, ensure};
use crate::glsl::types::Type;
use crate::glsl::unit::{ExprId, Statement, StatementId};
use crate::ir::Stage;

type Code = Vec<StatementId>;

impl<'a> Checker<'a, '_> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement<'a>]) -> Result<Code> {
        let mut code = Code::new();
        for statement in statements {
            self.statement_or_log(statement, &mut code)?;
        }
        Ok(code)
    }

    fn statement_or_log(&mut self, statement: &ast::Statement<'a>, code: &mut Code) -> Result<()> {
        match self.statement(statement, code) {
            Err(error) if !matches!(statement.kind, StatementKind::Declaration(_)) && !self.log.is_full() => {
                self.log.error(error)
            }
            result => result?,
        }
        Ok(())
    }

    fn branch(&mut self, statement: &ast::Statement<'a>) -> Result<Code> {
        self.scoped(|checker| checker.statements(std::slice::from_ref(statement)))
    }

    /// One side of an `if`. A side that a constant condition rules out is checked and then forgotten, so the functions
    /// that it calls need no definition, and the uniforms that it reads are not active.
    fn side(&mut self, condition: ExprId, runs_if: bool, statement: Option<&ast::Statement<'a>>) -> Result<Code> {
        let (calls, globals) = (self.body.calls.len(), self.body.globals.len());
        let mut code = statement.map_or(Ok(Code::new()), |statement| self.branch(statement))?;
        if self.unit[condition].value.as_deref() == Some(&[(!runs_if).into()]) {
            self.body.calls.truncate(calls);
            self.body.globals.truncate(globals);
            code.clear();
        }
        Ok(code)
    }

    fn statement(&mut self, statement: &ast::Statement<'a>, code: &mut Code) -> Result<()> {
        let at = statement.at;
        let checked = match &statement.kind {
            StatementKind::Declaration(declaration) => return self.declaration(declaration, code),
            StatementKind::Compound(statements) => {
                code.extend(self.scoped(|checker| checker.statements(statements))?);
                return Ok(());
            }
            StatementKind::Expr(expression) => Statement::Expr(self.expression(expression)?),
            StatementKind::If(condition, if_true, if_false) => {
                let condition = self.condition(condition)?;
                Statement::If(
                    condition,
                    self.side(condition, true, Some(if_true))?,
                    self.side(condition, false, if_false.as_deref())?,
                )
            }
            StatementKind::Switch(selector, body) => self.switch(selector, body)?,
            StatementKind::Case(_) => bail!(at, "a label must be directly inside a `switch`"),
            StatementKind::Loop(source) => self.scoped(|checker| checker.for_loop(source, code))?,
            StatementKind::DoWhile(body, condition) => {
                let body = self.in_loop(|checker| checker.branch(body))?;
                Statement::Loop { test_before: None, body, step: None, test_after: Some(self.condition(condition)?) }
            }
            StatementKind::Break if self.flow.in_loop || self.flow.in_switch => Statement::Break,
            StatementKind::Break => bail!(at, "`break` must be inside a loop or a `switch`"),
            StatementKind::Continue if self.flow.in_loop => Statement::Continue,
            StatementKind::Continue => bail!(at, "`continue` must be inside a loop"),
            StatementKind::Discard if self.language.stage == Stage::Fragment => Statement::Discard,
            StatementKind::Discard => bail!(at, "only a fragment shader can `discard`"),
            StatementKind::Return(value) => Statement::Return(self.returned(value.as_ref(), at)?),
        };
        code.push(self.unit.add(checked));
        Ok(())
    }

    fn in_loop<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.flow.in_loop, true);
        let result = check(self);
        self.flow.in_loop = outer;
        result
    }

    fn for_loop(&mut self, source: &ast::Loop<'a>, code: &mut Code) -> Result<Statement> {
        if let Some(start) = &source.start {
            self.statement(start, code)?;
        }
        let test_before = match &source.condition {
            None => None,
            Some(Condition::Expr(condition)) => Some(self.condition(condition)?),
            Some(Condition::Variable(declaration)) => Some(self.condition_variable(declaration)?),
        };
        let step = source.step.as_ref().map(|step| self.expression(step)).transpose()?;
        // From GLSL 1.30 the body's braces open no scope: it cannot redeclare the loop's variables.
        let body = self.in_loop(|checker| match &source.body.kind {
            StatementKind::Compound(statements) if checker.language.version >= 130 => checker.statements(statements),
            _ => checker.statements(std::slice::from_ref(&source.body)),
        })?;
        Ok(Statement::Loop { test_before, body, step, test_after: None })
    }

    fn condition_variable(&mut self, declaration: &ast::Variables<'a>) -> Result<ExprId> {
        let (qualifiers, at) = (Qualifiers::gather(&declaration.qualifiers, &self.language)?, declaration.ty.at);
        let (storage, ty) = (self.storage(&qualifiers, at)?, self.qualified_type(&declaration.ty, &qualifiers)?);
        let declarator = &declaration.declarators[0];
        let test = match self.variable(declarator, &ty, storage, &qualifiers)? {
            Some(assignment) => assignment,
            None => self.name(declarator.name)?,
        };
        self.check_condition(test, at)
    }

    fn switch(&mut self, selector: &ast::Expr<'a>, body: &[ast::Statement<'a>]) -> Result<Statement> {
        let id = self.value(selector)?;
        let ty = self.unit[id].ty.clone();
        ensure!(ty.is_scalar() && ty.is_integer(), selector.at, "`switch` takes an integer, not `{ty}`");
        let is_label = |statement: &ast::Statement| matches!(statement.kind, StatementKind::Case(_));
        if let (Some(first), Some(last)) = (body.first(), body.last()) {
            ensure!(is_label(first), first.at, "a `switch` must start with a label");
            ensure!(!is_label(last), last.at, "the last label of a `switch` needs a statement");
        }

        let outer = mem::replace(&mut self.flow.in_switch, true);
        let (mut code, mut labels, mut seen) = (Code::new(), Vec::new(), FxHashSet::default());
        let checked = self.scoped(|checker| {
            body.iter().try_for_each(|statement| {
                let StatementKind::Case(label) = &statement.kind else {
                    return checker.statement_or_log(statement, &mut code);
                };
                let label = label.as_ref().map(|label| checker.label(label, &ty)).transpose()?;
                ensure!(seen.insert(label), statement.at, "this `switch` already has this label");
                labels.extend(label);
                code.push(checker.unit.add(Statement::Case(label)));
                Ok(())
            })
        });
        self.flow.in_switch = outer;
        checked.map(|()| Statement::Switch { selector: id, labels, body: code })
    }

    fn label(&mut self, label: &ast::Expr<'a>, selector: &Type) -> Result<u32> {
        let id = self.value(label)?;
        match self.constant_integer(id) {
            Some(value) if self.unit[id].ty == *selector => Ok(value as u32),
            _ => bail!(label.at, "this label must be a constant `{selector}`"),
        }
    }

    fn returned(&mut self, value: Option<&ast::Expr<'a>>, at: Position) -> Result<Option<ExprId>> {
        self.flow.has_return = true;
        let result = self.flow.result.clone().unwrap_or(Type::Void);
        let Some(value) = value else {
            ensure!(result == Type::Void, at, "`return` needs a `{result}`");
            return Ok(None);
        };
        ensure!(result != Type::Void, at, "a `void` function cannot return a value");
        let id = self.value(value)?;
        let converted = self.convert(id, &result, value.at)?;
        if converted != id {
            self.language.require(Feature::RETURN_CONVERSIONS, value.at)?;
        }
        Ok(Some(converted))
    }
}
