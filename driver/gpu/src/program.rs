//! Shader stages with their resource layout. A program owns the pipelines made from it.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::pipeline::PipelineKey;
use crate::{BufferSlice, Device, Error, Features, ImageView, Result, Sampler, TexelView};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Stages: u8 {
        // Vulkan's values.
        const VERTEX = 1;
        const GEOMETRY = 8;
        const FRAGMENT = 16;
    }
}

impl Stages {
    pub(crate) fn raw(self) -> vk::ShaderStageFlags {
        vk::ShaderStageFlags::from_raw(self.bits().into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BindingKind {
    Uniforms,
    Texture,
    TexelBuffer,
}

impl BindingKind {
    pub(crate) fn raw(self) -> vk::DescriptorType {
        match self {
            BindingKind::Uniforms => vk::DescriptorType::UNIFORM_BUFFER,
            BindingKind::Texture => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            BindingKind::TexelBuffer => vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingSlot {
    pub kind: BindingKind,
    pub stages: Stages,
}

/// What a draw puts in a [`BindingSlot`].
#[derive(Clone, Copy, Debug)]
pub enum Binding<'a> {
    Unused,
    Uniforms(&'a BufferSlice),
    Texture(&'a ImageView, &'a Sampler),
    TexelBuffer(&'a TexelView),
}

/// SPIR-V stages whose entry points are named `main`.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProgramDesc<'a> {
    pub vertex: &'a [u32],
    pub geometry: Option<&'a [u32]>,
    pub fragment: Option<&'a [u32]>,
    /// A slot's position is its binding number in set 0. A slot with no stages is a gap, whose binding is ignored.
    pub bindings: &'a [BindingSlot],
}

#[derive(Clone)]
pub struct Program(pub(crate) Arc<Shared>);
crate::identity!(Program);

pub(crate) struct Shared {
    pub device: Arc<Device>,
    pub modules: ArrayVec<(Stages, vk::ShaderModule), 3>,
    pub slots: Box<[BindingSlot]>,
    pub layout: Layout,
    pub pipelines: Mutex<FxHashMap<PipelineKey, vk::Pipeline>>,
    /// Whoever holds both locks took `pipelines` first.
    pub name: Mutex<String>,
}

impl Program {
    pub fn new(device: &Arc<Device>, desc: &ProgramDesc) -> Result<Program> {
        let _visit = device.visit_to_shade()?;
        if desc.geometry.is_some() && !device.has(Features::GEOMETRY_SHADER) {
            return Err(Error::Unsupported("geometry shaders"));
        }
        let mut program = Shared {
            device: device.clone(),
            modules: ArrayVec::new(),
            slots: desc.bindings.into(),
            layout: device.layout(desc.bindings)?,
            pipelines: Mutex::default(),
            name: Mutex::default(),
        };
        let stages =
            [(Stages::VERTEX, Some(desc.vertex)), (Stages::GEOMETRY, desc.geometry), (Stages::FRAGMENT, desc.fragment)];
        for (stage, code) in stages {
            let Some(code) = code else { continue };
            let info = vk::ShaderModuleCreateInfo::default().code(code);
            // SAFETY: the code comes from our SPIR-V writer, whose output the tests validate.
            program.modules.push((stage, unsafe { device.raw.create_shader_module(&info, None) }?));
        }
        Ok(Program(Arc::new(program)))
    }

    pub(crate) fn has_stage(&self, stage: Stages) -> bool {
        self.0.modules.iter().any(|module| module.0 == stage)
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // SAFETY: work that uses a pipeline holds its program.
        self.device.destroy(|device| unsafe {
            self.pipelines.get_mut().values().for_each(|&pipeline| device.destroy_pipeline(pipeline, None));
            self.modules.iter().for_each(|&(_, module)| device.destroy_shader_module(module, None));
        });
    }
}

/// Programs with the same slots share a layout, so their descriptors survive a change of program.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub set: vk::DescriptorSetLayout,
    pub pipeline: vk::PipelineLayout,
    pub is_pushed: bool,
}

#[derive(Default)]
pub(crate) struct Layouts(Mutex<FxHashMap<Box<[BindingSlot]>, Layout>>);

impl Layouts {
    /// # Safety
    /// No program is left.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        for (_, layout) in self.0.lock().drain() {
            // SAFETY: the caller's promise.
            unsafe {
                device.destroy_pipeline_layout(layout.pipeline, None);
                device.destroy_descriptor_set_layout(layout.set, None);
            }
        }
    }
}

impl Device {
    fn layout(&self, slots: &[BindingSlot]) -> Result<Layout> {
        let mut layouts = self.layouts.0.lock();
        if let Some(&layout) = layouts.get(slots) {
            return Ok(layout);
        }
        let binding = |(number, slot): (u32, &BindingSlot)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(number)
                .descriptor_type(slot.kind.raw())
                .descriptor_count(1)
                .stage_flags(slot.stages.raw())
        };
        let bindings: Vec<_> = (0..).zip(slots).filter(|(_, slot)| !slot.stages.is_empty()).map(binding).collect();
        let is_pushed = (1..=self.internals.push_descriptors as usize).contains(&bindings.len());
        let mut info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        if is_pushed {
            info.flags = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR;
        }
        // SAFETY: the infos outlive the calls. Layouts are kept for as long as the device.
        let layout = unsafe {
            let set = self.raw.create_descriptor_set_layout(&info, None)?;
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(std::slice::from_ref(&set));
            let pipeline = self.raw.create_pipeline_layout(&info, None);
            let pipeline = pipeline.inspect_err(|_| self.raw.destroy_descriptor_set_layout(set, None))?;
            Layout { set, pipeline, is_pushed }
        };
        layouts.insert(slots.into(), layout);
        Ok(layout)
    }
}
