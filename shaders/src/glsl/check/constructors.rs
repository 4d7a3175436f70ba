//! Constructors and initializer lists.

use super::Checker;
use super::specifiers::check_size;
use crate::glsl::ast;
use crate::glsl::language::Feature;
use crate::glsl::log::{Position, Result, bail, ensure};
use crate::glsl::operation::Operation;
use crate::glsl::types::Type;
use crate::glsl::unit::{ExprId, Operands};

impl<'a> Checker<'a, '_> {
    pub(super) fn construct(&mut self, ty: Type, arguments: &[ast::Expr<'a>], at: Position) -> Result<ExprId> {
        if ty.is_array() {
            self.language.require(Feature::ARRAY_VALUES, at)?;
        }
        if ty.is_array() || ty.is_struct() {
            return self.aggregate(&ty, arguments, at);
        }
        ensure!(ty.scalar().is_some(), at, "`{ty}` has no constructor");
        let operands = self.values(arguments)?;
        self.check_components(&ty, &operands, at)?;
        Ok(self.operate(Operation::Construct, operands, ty))
    }

    fn check_components(&self, ty: &Type, operands: &[ExprId], at: Position) -> Result<()> {
        let is_matrix = |ty: &Type| matches!(ty, Type::Matrix { .. });
        let (needed, mut given) = (ty.components(), 0);
        for argument in operands.iter().map(|&id| &self.unit[id].ty) {
            ensure!(argument.scalar().is_some(), at, "`{ty}` cannot be made from `{argument}`");
            ensure!(given < needed, at, "too many arguments for `{ty}`");
            if is_matrix(ty) && is_matrix(argument) {
                ensure!(operands.len() == 1, at, "a matrix made from a matrix takes no other arguments");
                return self.language.require(Feature::MATRIX_FROM_MATRIX, at);
            }
            given += argument.components();
        }
        ensure!(given >= needed || given == 1, at, "`{ty}` needs {needed} components, but has {given}");
        Ok(())
    }

    /// The value, converted to `ty`. An array without a size takes the initializer's.
    pub(super) fn initializer(&mut self, initializer: &ast::Expr<'a>, ty: &Type) -> Result<ExprId> {
        if let ast::ExprKind::List(items) = &initializer.kind {
            return self.aggregate(ty, items, initializer.at);
        }
        let id = self.value(initializer)?;
        match (ty, &self.unit[id].ty) {
            (Type::Array(wanted, None), Type::Array(element, _)) if wanted == element => Ok(id),
            _ => self.convert(id, ty, initializer.at),
        }
    }

    /// A value made from one item for each element, member, column or component.
    fn aggregate(&mut self, ty: &Type, items: &[ast::Expr<'a>], at: Position) -> Result<ExprId> {
        let ty = match ty {
            Type::Array(element, None) => Type::Array(element.clone(), Some(items.len().max(1) as u32)),
            sized => sized.clone(),
        };
        check_size(&ty, at)?;
        self.spend(ty.leaves(), at)?;
        ensure!(!ty.contains(Type::is_sampler), at, "`{ty}` holds a sampler, so it has no constructor");
        let parts: Vec<Type> = match (&ty, ty.indexed()) {
            (Type::Struct(structure), _) => structure.fields.iter().map(|(_, ty)| ty.clone()).collect(),
            (_, Some((element, Some(count)))) => vec![element; count as usize],
            _ => bail!(at, "`{ty}` cannot be made from a list"),
        };
        ensure!(items.len() == parts.len(), at, "`{ty}` needs {} values, but has {}", parts.len(), items.len());
        let operands: Operands =
            items.iter().zip(&parts).map(|(item, part)| self.initializer(item, part)).collect::<Result<_>>()?;
        Ok(self.operate(Operation::Construct, operands, ty))
    }
}
