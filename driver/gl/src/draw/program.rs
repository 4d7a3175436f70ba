//! Vulkan programs for combinations of stages and state.

use std::hash::Hash;
use std::mem;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use shaders::fixed::{self, FragmentKey, VertexKey};
use shaders::ir::Io;
use shaders::{Assembled, Binding, Dimension, StateVar, Variant};

use super::expand::Expander;
use super::vertex::{Slots, Value};
use crate::prelude::*;
use crate::profile::{SpanKind, span};
use crate::programs::{self, StageCode};

/// The code of every stage, with fixed function filled in.
#[derive(Clone)]
pub struct StageSet {
    pub vertex: StageCode,
    pub geometry: Option<StageCode>,
    pub fragment: StageCode,
}

impl StageSet {
    pub fn shaders(&self) -> shaders::Stages<'_> {
        let geometry = self.geometry.as_ref().map(|stage| &*stage.shader);
        shaders::Stages { vertex: &self.vertex.shader, geometry, fragment: &self.fragment.shader }
    }

    pub fn last_vertex_stage(&self) -> &shaders::ir::Shader {
        &self.geometry.as_ref().unwrap_or(&self.vertex).shader
    }

    pub fn counts_vertices(&self) -> bool {
        let shaders = self.shaders();
        shaders.vertex.reads(Io::VertexId) || shaders.geometry.unwrap_or(shaders.fragment).reads(Io::PrimitiveId)
    }

    pub fn ids(&self) -> [u64; 3] {
        [self.vertex.id, self.geometry.as_ref().map_or(0, |stage| stage.id), self.fragment.id]
    }
}

/// The ids of the stages, and the variant.
pub type ProgramKey = ([u64; 3], Variant);

pub struct DrawProgram {
    pub stages: StageSet,
    pub variant: Variant,
    /// How to feed it. The code has been taken out.
    pub layout: Assembled,
    /// It reads `gl_VertexID` or `gl_PrimitiveID`, which merging or reordering vertices would change.
    pub counts_vertices: bool,
    /// It reads material that `glColorMaterial` may tie to the current colour.
    pub reads_material: bool,
    /// The device has an attribute and a varying to spare for the index of a vertex's record.
    pub may_merge: bool,
    pub single: gpu::Program,
    merged: OnceLock<gpu::Program>,
}

impl DrawProgram {
    fn new(device: &Arc<gpu::Device>, stages: &StageSet, variant: &Variant) -> Result<Self> {
        let _compile = span(SpanKind::Compile);
        let shaders = stages.shaders();
        let assembled = programs::assemble(&shaders, variant);
        let is_material = |var: &StateVar| {
            matches!(var, StateVar::Material(..) | StateVar::LightProduct(..) | StateVar::SceneColor(_))
        };
        let limits = &device.info().limits;
        let has_spare_attribute =
            assembled.inputs.count_ones() + u32::from(variant.edge_mask) < limits.vertex_attributes;
        // The position takes a location's worth too.
        let has_spare_varying = 4 * (assembled.varying_locations + 1) < limits.vertex_output_components;
        Ok(Self {
            stages: stages.clone(),
            variant: variant.clone(),
            counts_vertices: variant.expansion.is_none() && stages.counts_vertices(),
            reads_material: assembled.draw_state.iter().any(is_material),
            may_merge: has_spare_attribute && has_spare_varying,
            single: create(device, stages, &assembled)?,
            merged: OnceLock::new(),
            layout: Assembled { vertex: Vec::new(), geometry: None, fragment: Vec::new(), ..assembled },
        })
    }

    pub fn inputs(&self) -> Slots {
        Slots(self.layout.inputs)
    }

    /// The format in which the input `slot` reads a whole `Value`.
    pub fn value_format(&self, slot: usize) -> gpu::Format {
        match (Slots(self.layout.int_inputs).has(slot), Slots(self.layout.uint_inputs).has(slot)) {
            (true, _) => gpu::Format::Rgba32Sint,
            (_, true) => gpu::Format::Rgba32Uint,
            _ => gpu::Format::Rgba32Float,
        }
    }

    /// The twin in which each vertex chooses its own record of the draw block.
    pub fn merged(&self, device: &Arc<gpu::Device>) -> Result<&gpu::Program> {
        if let Some(program) = self.merged.get() {
            return Ok(program);
        }
        let _compile = span(SpanKind::Compile);
        let variant = Variant { per_vertex_records: true, ..self.variant.clone() };
        let program = create(device, &self.stages, &programs::assemble(&self.stages.shaders(), &variant))?;
        program.set_name(&self.single.name());
        Ok(self.merged.get_or_init(|| program))
    }

    pub fn set_name(&self, name: &str) {
        [Some(&self.single), self.merged.get()].into_iter().flatten().for_each(|program| program.set_name(name));
    }
}

fn create(device: &Arc<gpu::Device>, stages: &StageSet, code: &Assembled) -> Result<gpu::Program> {
    use gpu::{BindingKind, BindingSlot, Stages};
    let geometry = stages.geometry.as_ref().map(|code| (Stages::GEOMETRY, code));
    let present = || {
        [Some((Stages::VERTEX, &stages.vertex)), geometry, Some((Stages::FRAGMENT, &stages.fragment))]
            .into_iter()
            .flatten()
    };
    let uniforms = |is_used: &dyn Fn(&StageCode) -> bool| BindingSlot {
        kind: BindingKind::Uniforms,
        stages: present().filter(|(_, code)| is_used(code)).map(|(stage, _)| stage).collect(),
    };
    let sampler_stages: Vec<Stages> =
        present().flat_map(|(stage, code)| code.shader.samplers.iter().map(move |_| stage)).collect();
    let slot = |binding: &Binding| match *binding {
        Binding::DrawBlock => uniforms(&|_| code.draw_slots() > 0),
        Binding::SceneBlock => uniforms(&|_| !code.scene_state.is_empty()),
        Binding::UniformBlock(block) => uniforms(&|stage| stage.blocks >> block & 1 != 0),
        Binding::Sampler(index, sampler) => {
            let is_buffer = sampler.ty.dimension == Dimension::Buffer;
            let kind = if is_buffer { BindingKind::TexelBuffer } else { BindingKind::Texture };
            BindingSlot { kind, stages: sampler_stages[index as usize] }
        }
        Binding::WhiteBorder(index) => {
            BindingSlot { kind: BindingKind::Texture, stages: sampler_stages[index as usize] }
        }
        Binding::PixelSource | Binding::Destination(_) => {
            BindingSlot { kind: BindingKind::Texture, stages: Stages::FRAGMENT }
        }
    };
    let bindings: Vec<BindingSlot> = code.bindings.iter().map(slot).collect();
    // The linker keeps a program within the limits, but not with all that state may add to it.
    let limits = &device.info().limits;
    let is_fragment_texture =
        |slot: &&BindingSlot| slot.kind != BindingKind::Uniforms && slot.stages == Stages::FRAGMENT;
    let fits = bindings.iter().filter(is_fragment_texture).count() <= limits.stage_samplers as usize
        && code.inputs.count_ones() <= limits.vertex_attributes
        && code.scene_state.len().max(code.draw_slots() as usize) * size_of::<Value>() <= limits.uniform_buffer_size;
    require(
        fits,
        invalid_operation("in this state, the shaders need more inputs, uniforms or textures than the device has"),
    )?;
    let (vertex, geometry, fragment) = (&code.vertex, code.geometry.as_deref(), Some(&*code.fragment));
    Ok(gpu::Program::new(device, &gpu::ProgramDesc { vertex, geometry, fragment, bindings: &bindings })?)
}

/// What the contexts of a share group have built lately.
#[derive(Default)]
pub struct ProgramCache {
    vertex: Recent<Option<VertexKey>, StageCode>,
    fragment: Recent<FragmentKey, StageCode>,
    programs: Recent<ProgramKey, Arc<DrawProgram>>,
    expanders: Recent<[u64; 3], Option<Arc<Expander>>>,
}

impl ProgramCache {
    /// Without a key, the stage of pixel rectangles.
    pub fn fixed_vertex(&mut self, key: Option<VertexKey>) -> Result<StageCode> {
        self.vertex
            .get(key, |key| Ok(StageCode::new(Arc::new(key.as_ref().map_or_else(fixed::pixel_vertex, fixed::vertex)))))
    }

    pub fn fixed_fragment(&mut self, key: FragmentKey) -> Result<StageCode> {
        self.fragment.get(key, |key| Ok(StageCode::new(Arc::new(fixed::fragment(key)))))
    }

    /// `None` if the stages cannot be expanded.
    pub fn expander(&mut self, device: &gpu::Device, stages: &StageSet) -> Result<Option<Arc<Expander>>> {
        self.expanders.get(stages.ids(), |_| Ok(Expander::new(device, stages)))
    }

    pub fn built(&self, key: &ProgramKey) -> Option<Arc<DrawProgram>> {
        self.programs.young.get(key).cloned()
    }

    pub fn program(
        &mut self,
        device: &Arc<gpu::Device>,
        stages: &StageSet,
        key: ProgramKey,
    ) -> Result<Arc<DrawProgram>> {
        self.programs.get(key, |(_, variant)| DrawProgram::new(device, stages, variant).map(Arc::new))
    }
}

/// A map that forgets an entry once many others have been used since, as those of deleted programs will be.
struct Recent<K, V> {
    young: FxHashMap<K, V>,
    old: FxHashMap<K, V>,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { young: FxHashMap::default(), old: FxHashMap::default() }
    }
}

impl<K: Hash + Eq, V: Clone> Recent<K, V> {
    const GENERATION: usize = 2048;

    fn get(&mut self, key: K, make: impl FnOnce(&K) -> Result<V>) -> Result<V> {
        if let Some(value) = self.young.get(&key) {
            return Ok(value.clone());
        }
        let value = self.old.remove(&key).map_or_else(|| make(&key), Ok)?;
        if self.young.len() == Self::GENERATION {
            self.old = mem::take(&mut self.young);
        }
        self.young.insert(key, value.clone());
        Ok(value)
    }
}
