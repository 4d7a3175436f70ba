//! Writes a linked stage as IR: its functions and statements here, and its expressions and variables beside.

mod built_in;
mod expressions;
mod places;
mod tables;

use rustc_hash::FxHashMap;

use self::places::VariableKey;
use self::tables::Table;
use super::language::stage_name;
use super::link::{Executable, FunctionRef};
use super::log::{Error, Result};
use super::types::Type;
use super::unit::{ExprId, Statement, StatementId, Unit};
use crate::ir::{Builder, Function, Place, Shader, TooLarge};

type Lowered<T> = std::result::Result<T, TooLarge>;

/// Constant tables may be appended to `slots`, the program's own uniforms.
pub fn lower(executable: &Executable, slots: &mut Vec<[u32; 4]>) -> Result<Shader> {
    let lowering = Lowering {
        builder: Builder::new(executable.stage),
        executable,
        unit: executable.units[0],
        unit_index: 0,
        functions: FxHashMap::default(),
        places: FxHashMap::default(),
        tables: Vec::new(),
        slots,
    };
    lowering
        .stage()
        .map_err(|error| Error::new(None, format!("in the {} stage, {error}", stage_name(executable.stage))))
}

struct Lowering<'e> {
    builder: Builder,
    executable: &'e Executable<'e>,
    /// Of the function being written.
    unit: &'e Unit,
    unit_index: usize,
    functions: FxHashMap<FunctionRef, Function>,
    places: FxHashMap<VariableKey, Place>,
    tables: Vec<Table>,
    slots: &'e mut Vec<[u32; 4]>,
}

impl Lowering<'_> {
    fn stage(mut self) -> Lowered<Shader> {
        let Executable { calls, layout, .. } = self.executable;
        self.builder.layout = layout.clone();
        for &function in &calls.reachable {
            self.declare(function);
        }
        for &function in &calls.reachable {
            (self.unit, self.unit_index) = (self.executable.units[function.unit], function.unit);
            self.builder.begin_function(self.functions[&function]);
            self.statements(&function.body(&self.executable.units).statements)?;
            self.builder.end_function();
        }
        self.fill_tables();
        for entry in &calls.entries {
            self.builder.call(self.functions[entry], &[]);
        }
        self.builder.try_finish()
    }

    fn declare(&mut self, function: FunctionRef) {
        let units = &self.executable.units;
        let signature = function.function(units).map(|function| &function.signature);
        let parameters: Vec<_> =
            signature.iter().flat_map(|signature| signature.parameter_types()).map(Type::lower).collect();
        let result = signature.map(|signature| &signature.result).filter(|result| **result != Type::Void);
        let declared = self.builder.declare_function(&parameters, result.map(Type::lower));
        self.functions.insert(function, declared);
        for (index, &parameter) in function.body(units).parameters.iter().enumerate() {
            self.places.insert(VariableKey::Local(function.unit, parameter), self.builder.parameter(declared, index));
        }
    }

    fn statements(&mut self, statements: &[StatementId]) -> Lowered<()> {
        statements.iter().try_for_each(|&statement| self.statement(statement))
    }

    fn statement(&mut self, id: StatementId) -> Lowered<()> {
        let unit = self.unit;
        match &unit[id] {
            Statement::Expr(expression) => self.effects(*expression)?,
            Statement::If(condition, if_true, if_false) => {
                let condition = self.value(*condition)?;
                self.builder.begin_if(condition);
                self.statements(if_true)?;
                if !if_false.is_empty() {
                    self.builder.begin_else();
                    self.statements(if_false)?;
                }
                self.builder.end_if();
            }
            Statement::Loop { test_before, body, step, test_after } => {
                self.builder.begin_loop();
                self.break_unless(*test_before)?;
                self.statements(body)?;
                self.builder.begin_continuing();
                step.map_or(Ok(()), |step| self.effects(step))?;
                self.break_unless(*test_after)?;
                self.builder.end_loop();
            }
            Statement::Switch { selector, labels, body } => {
                let selector = self.value(*selector)?;
                self.builder.begin_switch(selector, labels);
                self.statements(body)?;
                self.builder.end_switch();
            }
            Statement::Case(label) => self.builder.case(*label),
            Statement::Break => self.builder.break_(),
            Statement::Continue => self.builder.continue_(),
            Statement::Discard => self.builder.discard(),
            Statement::Return(value) => {
                let value = value.map(|value| self.value(value)).transpose()?;
                self.builder.return_(value);
            }
        }
        Ok(())
    }

    fn break_unless(&mut self, condition: Option<ExprId>) -> Lowered<()> {
        let Some(condition) = condition else { return Ok(()) };
        let holds = self.value(condition)?;
        let fails = self.builder.not(holds);
        self.builder.begin_if(fails);
        self.builder.break_();
        self.builder.end_if();
        Ok(())
    }
}
