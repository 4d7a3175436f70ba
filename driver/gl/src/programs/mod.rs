//! GLSL shader and program objects, ARB assembly programs, and which of them a draw uses.

mod active;
mod assembly;
pub mod binary;
mod executable;
mod objects;
mod slots;
pub mod types;

use std::sync::Arc;

pub use active::{Active, StageCode, active, assemble};
pub use assembly::{Assembly, AssemblyCode, AssemblyState, AssemblyTarget};
pub use executable::{Executable, Location, Source};
pub use objects::{Compiled, Current, Object, Objects, Program, Shader};
use parking_lot::{Mutex, MutexGuard};
use shaders::SamplerSource;
use shaders::arb::Target;
pub use slots::{Slot, Slots};

use crate::objects::{Label, Table};
use crate::prelude::*;

/// A share group's programs.
#[derive(Default)]
pub struct Shared {
    glsl: Arc<Mutex<Objects>>,
    pub assembly: Table<Assembly>,
}

impl Shared {
    /// The GLSL objects. Let go of them before compiling or linking, and before dropping a [`Current`].
    pub fn glsl(&self) -> MutexGuard<'_, Objects> {
        self.glsl.lock()
    }

    /// Passes on the label of a `GL_SHADER` or a `GL_PROGRAM`, if `name` is one.
    pub fn with_label<R>(&self, identifier: GLenum, name: GLuint, action: impl FnOnce(&Label) -> R) -> Option<R> {
        match (identifier, self.glsl().object(name).ok()?) {
            (GL_SHADER, Object::Shader(Shader { label, .. }))
            | (GL_PROGRAM, Object::Program(Program { label, .. })) => Some(action(label)),
            _ => None,
        }
    }
}

/// The programs that a context has bound.
#[derive(Default)]
pub struct ProgramState {
    pub current: Option<Current>,
    pub assembly: AssemblyState,
}

impl ProgramState {
    /// `GL_CURRENT_PROGRAM`.
    pub fn current_name(&self) -> GLuint {
        self.current.as_ref().map_or(0, |current| current.name)
    }

    #[inline]
    pub fn executable(&self) -> Option<&Arc<Executable>> {
        self.current.as_ref().map(|current| &current.executable)
    }

    /// Fills `slots` with the first of the current program's own uniforms.
    #[inline]
    pub fn copy_uniforms(&self, slots: &mut [Slot]) {
        if let Some(executable) = self.executable() {
            executable.uniforms.copy_to(slots);
        }
    }

    pub fn uniform(&self, slot: u32) -> Slot {
        self.executable().map_or([0; 4], |executable| executable.uniforms.get(slot as usize))
    }

    /// The texture unit that a sampler reads.
    pub fn sampler_unit(&self, source: SamplerSource) -> usize {
        match source {
            SamplerSource::Unit(unit) => unit as usize,
            SamplerSource::Uniform(slot) => self.uniform(slot)[0] as usize,
        }
    }

    /// The binding point of one of the current program's uniform blocks.
    pub fn block_binding(&self, block: u32) -> usize {
        self.executable().map_or(0, |executable| executable.block_binding(block as usize) as usize)
    }

    pub fn env_parameter(&self, target: Target, index: u16) -> [f32; 4] {
        self.assembly[target].env.get(index.into()).map(f32::from_bits)
    }

    pub fn local_parameter(&self, target: Target, index: u16) -> [f32; 4] {
        self.assembly[target].bound.locals().get(index.into()).map(f32::from_bits)
    }
}
