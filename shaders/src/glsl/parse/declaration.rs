//! Declarations, with their qualifiers and types.

use super::{Class, Parser, words};
use crate::glsl::ast::{
    BaseType, Block, Declaration, Declarator, Dimensions, Expr, Function, Name, Qualifier, QualifierKind, StorageWord,
    TypeSpecifier, Variables,
};
use crate::glsl::log::{Result, ensure};
use crate::ir::InterpolationMode;

/// A layout comes without its list.
fn qualifier_kind<'a>(keyword: &str) -> Option<QualifierKind<'a>> {
    Some(match keyword {
        "invariant" => QualifierKind::Invariant,
        "smooth" => QualifierKind::Interpolation(InterpolationMode::Smooth),
        "flat" => QualifierKind::Interpolation(InterpolationMode::Flat),
        "noperspective" => QualifierKind::Interpolation(InterpolationMode::NoPerspective),
        "layout" => QualifierKind::Layout(Vec::new()),
        "centroid" => QualifierKind::Centroid,
        "const" => QualifierKind::Const,
        "attribute" => QualifierKind::Storage(StorageWord::Attribute),
        "varying" => QualifierKind::Storage(StorageWord::Varying),
        "uniform" => QualifierKind::Storage(StorageWord::Uniform),
        "in" => QualifierKind::Storage(StorageWord::In),
        "out" => QualifierKind::Storage(StorageWord::Out),
        "inout" => QualifierKind::Storage(StorageWord::InOut),
        "lowp" | "mediump" | "highp" => QualifierKind::Precision,
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    pub(super) fn sees_declaration(&self) -> bool {
        let token = self.peek();
        match token.class {
            Class::Type => self.ahead(self.past_brackets(1)).syntax() != "(",
            Class::Identifier => self.ahead(self.past_brackets(1)).class == Class::Identifier,
            _ => matches!(token.syntax(), "struct" | "precision") || qualifier_kind(token.syntax()).is_some(),
        }
    }

    pub(super) fn declaration(&mut self) -> Result<Declaration<'a>> {
        let starts_invariant_list = self.sees("invariant")
            && self.ahead(1).class == Class::Identifier
            && matches!(self.ahead(2).syntax(), ";" | ",");
        let declaration = if starts_invariant_list {
            self.advance();
            Declaration::Invariant(self.list(Self::identifier)?)
        } else if self.eat("precision") {
            if !(self.eat("lowp") || self.eat("mediump") || self.eat("highp")) {
                return Err(self.unexpected("`lowp`, `mediump` or `highp`"));
            }
            Declaration::Precision(self.type_specifier()?)
        } else {
            let qualifiers = self.qualifiers()?;
            if !qualifiers.is_empty() && self.sees(";") {
                Declaration::Defaults(qualifiers)
            } else if self.peek().class == Class::Identifier && self.ahead(1).syntax() == "{" {
                Declaration::Block(self.block(qualifiers)?)
            } else {
                let ty = self.type_specifier()?;
                if self.ahead(1).syntax() == "(" && !self.sees(";") {
                    return self.function(qualifiers, ty).map(Declaration::Function);
                }
                let declarators = if self.sees(";") { Vec::new() } else { self.list(Self::initialized_declarator)? };
                Declaration::Variables(Variables { qualifiers, ty, declarators })
            }
        };
        self.expect(";")?;
        Ok(declaration)
    }

    pub(super) fn qualifiers(&mut self) -> Result<Vec<Qualifier<'a>>> {
        let mut qualifiers = Vec::new();
        while let Some(mut kind) = qualifier_kind(self.peek().syntax()) {
            let word = self.advance().name();
            if let QualifierKind::Layout(items) = &mut kind {
                self.expect("(")?;
                *items = self.list(Self::layout_item)?;
                self.expect(")")?;
            }
            qualifiers.push(Qualifier { kind, word });
        }
        Ok(qualifiers)
    }

    fn layout_item(&mut self) -> Result<(Name<'a>, Option<Expr<'a>>)> {
        Ok((self.identifier()?, if self.eat("=") { Some(self.conditional()?) } else { None }))
    }

    pub(super) fn type_specifier(&mut self) -> Result<TypeSpecifier<'a>> {
        let token = self.peek();
        let base = if token.class == Class::Type
            && let Some((ty, _)) = words::built_in_type(token.text)
        {
            self.advance();
            BaseType::BuiltIn(ty)
        } else if token.class == Class::Identifier {
            BaseType::Named(self.advance().text)
        } else if self.eat("struct") {
            let name = if self.sees("{") { None } else { Some(self.identifier()?) };
            BaseType::Struct(name, self.nested(Self::members)?)
        } else {
            return Err(self.unexpected("a type"));
        };
        Ok(TypeSpecifier { base, dimensions: self.dimensions()?, at: token.at })
    }

    fn dimensions(&mut self) -> Result<Dimensions<'a>> {
        let mut dimensions = Vec::new();
        while self.eat("[") {
            dimensions.push(if self.sees("]") { None } else { Some(self.nested(Self::conditional)?) });
            self.expect("]")?;
        }
        Ok(dimensions)
    }

    pub(super) fn declarator(&mut self) -> Result<Declarator<'a>> {
        Ok(Declarator { name: self.identifier()?, dimensions: self.dimensions()?, initializer: None })
    }

    fn initialized_declarator(&mut self) -> Result<Declarator<'a>> {
        let declarator = self.declarator()?;
        Ok(Declarator { initializer: if self.eat("=") { Some(self.initializer()?) } else { None }, ..declarator })
    }

    /// The braces of a struct or a block.
    fn members(&mut self) -> Result<Vec<Variables<'a>>> {
        self.expect("{")?;
        let mut members = Vec::new();
        while members.is_empty() || !self.eat("}") {
            let (qualifiers, ty) = (self.qualifiers()?, self.type_specifier()?);
            members.push(Variables { qualifiers, ty, declarators: self.list(Self::declarator)? });
            self.expect(";")?;
        }
        Ok(members)
    }

    fn block(&mut self, qualifiers: Vec<Qualifier<'a>>) -> Result<Block<'a>> {
        let (name, members) = (self.identifier()?, self.members()?);
        let instance = if self.sees(";") { None } else { Some(self.declarator()?) };
        Ok(Block { qualifiers, name, members, instance })
    }

    fn function(&mut self, qualifiers: Vec<Qualifier<'a>>, result: TypeSpecifier<'a>) -> Result<Function<'a>> {
        let name = self.identifier()?;
        self.expect("(")?;
        if self.peek().text == "void" && self.ahead(1).syntax() == ")" {
            self.advance();
        }
        let parameters = if self.sees(")") { Vec::new() } else { self.list(Self::parameter)? };
        self.expect(")")?;
        if self.eat(";") {
            return Ok(Function { qualifiers, result, name, parameters, body: None });
        }
        ensure!(self.depth == 0, name.at, "`{}` is defined inside another function", name.text);
        Ok(Function { qualifiers, result, name, parameters, body: Some(self.compound()?) })
    }

    fn parameter(&mut self) -> Result<Variables<'a>> {
        let (qualifiers, ty) = (self.qualifiers()?, self.type_specifier()?);
        let declarators = if self.peek().class == Class::Identifier { vec![self.declarator()?] } else { Vec::new() };
        Ok(Variables { qualifiers, ty, declarators })
    }
}
