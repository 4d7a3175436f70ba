//! Resolves calls between a stage's shaders, and finds what `main` reaches.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::glsl::language::stage_name;
use crate::glsl::log::{Result, bail, ensure};
use crate::glsl::types::type_list;
use crate::glsl::unit::{Body, Function, FunctionId, Unit};
use crate::ir::Stage;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionRef {
    pub unit: usize,
    /// `None` stands for the unit's global initializers.
    pub id: Option<FunctionId>,
}

impl FunctionRef {
    pub fn function<'u>(self, units: &[&'u Unit]) -> Option<&'u Function> {
        self.id.map(|id| &units[self.unit][id])
    }

    pub fn body<'u>(self, units: &[&'u Unit]) -> &'u Body {
        self.function(units).and_then(|function| function.body.as_ref()).unwrap_or(&units[self.unit].initializer)
    }
}

pub struct CallGraph {
    /// For each function of each unit, its definition.
    definitions: Vec<Vec<Option<FunctionRef>>>,
    /// What the stage runs, in order: the initializers, then `main`.
    pub entries: Vec<FunctionRef>,
    pub reachable: Vec<FunctionRef>,
}

/// `name(types)`
fn describe(function: &Function) -> String {
    format!("{}({})", function.name, type_list(function.signature.parameter_types()))
}

impl CallGraph {
    pub(super) fn new(stage: Stage, units: &[&Unit]) -> Result<Self> {
        let mut defined = FxHashMap::default();
        let mut bodies = Vec::new();
        for (unit, functions) in units.iter().map(|unit| &unit.functions).enumerate() {
            for (function, id) in functions.iter().zip(0..).filter(|(function, _)| function.body.is_some()) {
                let definition = FunctionRef { unit, id: Some(FunctionId(id)) };
                let is_new = defined.insert(describe(function), (definition, &function.signature)).is_none();
                ensure!(is_new, None, "two {} shaders define `{}`", stage_name(stage), describe(function));
                bodies.push(definition);
            }
        }
        let Some(&(main, _)) = defined.get("main()") else {
            bail!(None, "the {} stage has no `main`", stage_name(stage))
        };
        let resolve = |function: &Function| {
            let (definition, signature) = defined.get(&describe(function))?;
            (**signature == function.signature).then_some(*definition)
        };
        let definitions = units.iter().map(|unit| unit.functions.iter().map(resolve).collect()).collect();
        let initializers = (0..units.len()).filter(|&unit| !units[unit].initializer.statements.is_empty());
        let entries = initializers.map(|unit| FunctionRef { unit, id: None }).chain([main]).collect();

        let mut graph = Self { definitions, entries, reachable: Vec::new() };
        graph.reachable = graph.walk(&graph.entries, units)?;
        for function in &graph.reachable {
            let missing = function.body(units).calls.iter().find(|&&id| graph.definition(function.unit, id).is_none());
            if let Some(&id) = missing {
                bail!(
                    None,
                    "no {} shader defines `{}` as it is declared",
                    stage_name(stage),
                    describe(&units[function.unit][id])
                );
            }
        }
        // Recursion is an error even where nothing calls it.
        graph.walk(&bodies, units)?;
        Ok(graph)
    }

    pub fn definition(&self, unit: usize, id: FunctionId) -> Option<FunctionRef> {
        self.definitions[unit][id.0 as usize]
    }

    /// Lists all that `roots` reach, depth first, and refuses cycles.
    fn walk(&self, roots: &[FunctionRef], units: &[&Unit]) -> Result<Vec<FunctionRef>> {
        let (mut reached, mut seen, mut open) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        // With whether its callees are done.
        let mut pending: Vec<_> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((caller, is_done)) = pending.pop() {
            if is_done {
                open.remove(&caller);
            } else if let (true, Some(function)) = (open.contains(&caller), caller.function(units)) {
                bail!(None, "`{}` calls itself, and GLSL has no recursion", describe(function));
            } else if seen.insert(caller) {
                reached.push(caller);
                open.insert(caller);
                pending.push((caller, true));
                let callees = caller.body(units).calls.iter().filter_map(|&id| self.definition(caller.unit, id));
                pending.extend(callees.map(|callee| (callee, false)));
            }
        }
        Ok(reached)
    }
}
