//! Expressions, evaluated from left to right.

use smallvec::SmallVec;

use super::{Lowered, Lowering};
use crate::glsl::types::Type;
use crate::glsl::unit::{Direction, Expr, ExprId, ExprKind, FunctionId};
use crate::ir::{TooLarge, Value};

pub type Values = SmallVec<[Value; 4]>;

impl Lowering<'_> {
    /// Evaluates an expression whose result is not needed.
    pub(super) fn effects(&mut self, id: ExprId) -> Lowered<()> {
        if self.unit[id].is_pure { Ok(()) } else { self.expression(id).map(drop) }
    }

    pub(super) fn value(&mut self, id: ExprId) -> Lowered<Value> {
        Ok(self.expression(id)?.expect("the checker lets no operand be void"))
    }

    pub(super) fn values(&mut self, ids: &[ExprId]) -> Lowered<Values> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn expression(&mut self, id: ExprId) -> Lowered<Option<Value>> {
        if self.builder.is_too_large() {
            return Err(TooLarge);
        }
        let unit = self.unit;
        let Expr { kind, ty, value, .. } = &unit[id];
        if let Some(words) = value {
            return Ok(Some(self.builder.constant(ty.lower(), words)));
        }
        Ok(Some(match *kind {
            ExprKind::Constant => unreachable!("a constant has a value"),
            ExprKind::Variable(_)
            | ExprKind::InstanceMember(..)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Swizzle(..) => {
                let operand = self.operand(id)?;
                self.read(&operand)
            }
            ExprKind::Operation(operation, ref operands) => {
                let operands = self.values(operands)?;
                operation.apply(&mut self.builder, &operands, ty)
            }
            ExprKind::Assign { target, operation, value, gives_old } => {
                let (target, mut new) = (self.operand(target)?, self.value(value)?);
                let mut result = new;
                if let Some(operation) = operation {
                    let old = self.read(&target);
                    new = operation.apply(&mut self.builder, &[old, new], ty);
                    result = if gives_old { old } else { new };
                }
                self.write(&target, new);
                result
            }
            ExprKind::Conditional(condition, if_true, if_false) => {
                return self.conditional(condition, [if_true, if_false], ty);
            }
            ExprKind::Sequence(ref items) => {
                items[..items.len() - 1].iter().try_for_each(|&item| self.effects(item))?;
                return self.expression(items[items.len() - 1]);
            }
            ExprKind::Call(function, ref arguments) => return self.call(function, arguments),
            ExprKind::BuiltIn(action, ref arguments) => return self.built_in(action, arguments, ty),
        }))
    }

    fn conditional(&mut self, condition: ExprId, branches: [ExprId; 2], ty: &Type) -> Lowered<Option<Value>> {
        let result = (*ty != Type::Void).then(|| self.builder.local(ty.lower()));
        let condition = self.value(condition)?;
        self.builder.begin_if(condition);
        for (index, branch) in branches.into_iter().enumerate() {
            if index == 1 {
                self.builder.begin_else();
            }
            if let (Some(value), Some(result)) = (self.expression(branch)?, &result) {
                self.builder.store(result, value);
            }
        }
        self.builder.end_if();
        Ok(result.map(|result| self.builder.load(&result)))
    }

    fn call(&mut self, id: FunctionId, arguments: &[ExprId]) -> Lowered<Option<Value>> {
        let unit = self.unit;
        let definition = self.executable.calls.definition(self.unit_index, id).expect("the linker resolved every call");
        let function = self.functions[&definition];
        let (mut values, mut copies_back) = (Vec::new(), Vec::new());
        for (index, (&argument, parameter)) in arguments.iter().zip(&unit[id].signature.parameters).enumerate() {
            let operand = self.operand(argument)?;
            values.push((parameter.direction != Direction::Out).then(|| self.read(&operand)));
            if parameter.direction != Direction::In {
                copies_back.push((index, operand, unit[argument].ty.scalar()));
            }
        }
        let result = self.builder.call(function, &values);
        for (index, operand, scalar) in copies_back {
            let value = self.builder.load(&self.builder.parameter(function, index));
            let value = scalar.map_or(value, |scalar| self.builder.convert(value, scalar));
            self.write(&operand, value);
        }
        Ok(result)
    }
}
