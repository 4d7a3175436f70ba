//! Interface blocks, and declarations that only set a layout.

use rustc_hash::FxHashSet;

use super::Checker;
use super::qualifiers::{Kinds, Qualifiers};
use super::scope::{Symbol, check_unreserved};
use super::specifiers::check_size;
use crate::glsl::ast::{self, Name, StorageWord};
use crate::glsl::language::Feature;
use crate::glsl::log::{Result, bail, ensure};
use crate::glsl::types::Type;
use crate::glsl::unit::{Block, BlockId, Packing, Storage, Variable, VariableId};
use crate::ir::Stage;

/// What `layout(…) uniform;` has set.
#[derive(Default)]
pub struct BlockDefaults {
    packing: Packing,
    row_major: bool,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn layout_defaults(&mut self, list: &[ast::Qualifier<'a>]) -> Result<()> {
        let (qualifiers, at) = (Qualifiers::gather(list, &self.language)?, list[0].word.at);
        ensure!(qualifiers.has(!Kinds::STORAGE), at, "the declaration has no type");
        match (self.storage(&qualifiers, at)?, self.language.stage) {
            (Storage::Uniform, _) => {
                qualifiers.allow(Kinds::STORAGE | Kinds::PACKING | Kinds::MATRIX_ORDER, "all uniform blocks")?;
                let defaults = &mut self.block_defaults;
                defaults.packing = qualifiers.packing.unwrap_or(defaults.packing);
                defaults.row_major = qualifiers.row_major.unwrap_or(defaults.row_major);
                Ok(())
            }
            (Storage::Input, Stage::Geometry) => self.geometry_input_layout(&qualifiers, at),
            (Storage::Output, Stage::Geometry) => self.geometry_output_layout(&qualifiers, at),
            _ => bail!(at, "only uniform blocks and a geometry shader's `in` and `out` have layouts of their own"),
        }
    }

    pub(super) fn block(&mut self, declaration: &ast::Block<'a>) -> Result<()> {
        let Name { text, at } = declaration.name;
        let qualifiers = Qualifiers::gather(&declaration.qualifiers, &self.language)?;
        let block = self.block_head(declaration, &qualifiers)?;
        if text == Block::PER_VERTEX {
            return self.redeclare_per_vertex(declaration, block);
        }
        self.spend(self.unit.blocks.len() as u64, at)?;
        let is_repeated =
            self.unit.blocks.iter().any(|earlier| earlier.name == text && earlier.storage == block.storage);
        ensure!(!is_repeated, at, "block `{text}` is already declared");
        self.declare(declaration.name, Symbol::BlockName)?;
        let id = self.unit.add(block);
        self.block_members(id, declaration, qualifiers.row_major.unwrap_or(self.block_defaults.row_major))?;
        match &declaration.instance {
            Some(instance) => self.declare(instance.name, Symbol::Instance(id)),
            None => Ok(()),
        }
    }

    /// All of a block but its members.
    fn block_head(&mut self, declaration: &ast::Block<'a>, qualifiers: &Qualifiers) -> Result<Block> {
        let Name { text, at } = declaration.name;
        let (storage, stage) = (self.storage(qualifiers, at)?, self.language.stage);
        let (feature, allowed) = match (qualifiers.storage, stage) {
            (Some(StorageWord::Uniform), _) => {
                (Feature::UNIFORM_BLOCKS, Kinds::PACKING | Kinds::MATRIX_ORDER | Kinds::BINDING)
            }
            (Some(StorageWord::In), Stage::Vertex) => bail!(at, "a vertex shader's inputs cannot be a block"),
            (Some(StorageWord::Out), Stage::Fragment) => bail!(at, "a fragment shader's outputs cannot be a block"),
            (Some(StorageWord::In | StorageWord::Out), _) => (Feature::INTERFACE_BLOCKS, Kinds::empty()),
            _ => bail!(at, "block `{text}` must be `uniform`, `in` or `out`"),
        };
        self.language.require(feature, at)?;
        qualifiers.allow(allowed | Kinds::STORAGE, "this block")?;

        let mut block = Block { binding: qualifiers.binding, ..Block::new(text, storage) };
        if let Some(instance) = &declaration.instance {
            self.language.require(Feature::INTERFACE_BLOCKS, instance.name.at)?;
            block.instance = Some(instance.name.text.into());
            if let Type::Array(_, length) = self.with_dimensions(Type::FLOAT, &instance.dimensions, instance.name.at)? {
                block.array = Some(length);
            }
        }
        if storage == Storage::Uniform {
            block.packing = qualifiers.packing.unwrap_or(self.block_defaults.packing);
            ensure!(block.array != Some(None), at, "the array of block `{text}` needs a size");
            let bindings = self.unit.limits.uniform_buffer_bindings;
            let fits = block.binding.is_none_or(|first| first + block.instances().unwrap_or(1) <= bindings);
            ensure!(fits, at, "there are only {bindings} uniform buffer bindings");
        } else if storage == Storage::Input && stage == Stage::Geometry {
            let Some(length) = block.array else { bail!(at, "geometry input `{text}` must be an array") };
            block.array = Some(self.input_array_length(declaration.name, length)?);
        }
        Ok(block)
    }

    fn block_members(&mut self, block: BlockId, declaration: &ast::Block<'a>, row_major: bool) -> Result<()> {
        let (storage, instances) = (self.unit[block].storage, self.unit[block].instances());
        let mut names = FxHashSet::default();
        for member in &declaration.members {
            let (qualifiers, base) = self.member_type(member, storage)?;
            for declarator in &member.declarators {
                let name @ Name { text, at } = declarator.name;
                check_unreserved(name)?;
                ensure!(names.insert(text), at, "two members are named `{text}`");
                let ty = self.with_dimensions(base.clone(), &declarator.dimensions, at)?;
                ensure!(ty != Type::Void, at, "`{text}` cannot be `void`");
                let in_every_instance = ty.clone().array(instances);
                check_size(&in_every_instance, at)?;
                self.spend(in_every_instance.leaves(), at)?;
                let has_matrix = storage == Storage::Uniform && ty.contains(|ty| matches!(ty, Type::Matrix { .. }));
                let variable = Variable {
                    is_invariant: qualifiers.has(Kinds::INVARIANT),
                    is_row_major: has_matrix && qualifiers.row_major.unwrap_or(row_major),
                    interpolation: qualifiers.interpolation,
                    ..Variable::new(text, ty, storage)
                };
                let id = self.add_member(block, variable);
                self.check_variable_type(&self.unit[id], at)?;
                if declaration.instance.is_none() {
                    self.declare(name, Symbol::Variable(id))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn member_type(
        &mut self,
        member: &ast::Variables<'a>,
        storage: Storage,
    ) -> Result<(Qualifiers<'a>, Type)> {
        let (qualifiers, at) = (Qualifiers::gather(&member.qualifiers, &self.language)?, member.ty.at);
        let (word, allowed) = match storage {
            Storage::Input => (StorageWord::In, Kinds::VARYING),
            Storage::Output => (StorageWord::Out, Kinds::VARYING),
            _ => (StorageWord::Uniform, Kinds::MATRIX_ORDER),
        };
        qualifiers.allow(allowed | Kinds::STORAGE | Kinds::PRECISION, "a member of this block")?;
        ensure!(qualifiers.storage.is_none_or(|own| own == word), at, "a member's storage must be its block's");
        self.check_member_specifier(&member.ty)?;
        let ty = self.qualified_type(&member.ty, &qualifiers)?;
        Ok((qualifiers, ty))
    }

    pub(super) fn add_member(&mut self, block: BlockId, variable: Variable) -> VariableId {
        let id = self.unit.add(Variable { block: Some(block), ..variable });
        self.unit[block].members.push(id);
        id
    }

    pub(super) fn find_member(&self, block: BlockId, name: &str) -> Option<VariableId> {
        self.unit[block].members.iter().copied().find(|&member| self.unit[member].name == name)
    }
}
