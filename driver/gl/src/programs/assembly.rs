//! The program objects of `GL_ARB_vertex_program` and `GL_ARB_fragment_program`.

use std::ffi::CString;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use shaders::arb::{ENV_PARAMETERS, LOCAL_PARAMETERS, Resources, Target};

use super::{Slots, StageCode};
use crate::prelude::*;

pub struct Assembly {
    pub name: GLuint,
    pub target: Target,
    code: Mutex<Option<Arc<AssemblyCode>>>,
    /// Many programs have none, and they take 16 KiB.
    locals: OnceLock<Slots>,
}

/// The last valid program string, and what it compiled to.
pub struct AssemblyCode {
    pub text: Vec<u8>,
    pub stage: StageCode,
    pub resources: Resources,
}

impl Assembly {
    pub fn new(name: GLuint, target: Target) -> Arc<Self> {
        Arc::new(Self { name, target, code: Mutex::default(), locals: OnceLock::new() })
    }

    pub fn code(&self) -> Option<Arc<AssemblyCode>> {
        self.code.lock().clone()
    }

    pub fn set_code(&self, code: AssemblyCode) {
        *self.code.lock() = Some(Arc::new(code));
    }

    pub fn locals(&self) -> &Slots {
        self.locals.get_or_init(|| Slots::zeroed(LOCAL_PARAMETERS))
    }
}

/// What a context has for each of the two targets.
pub struct AssemblyTarget {
    pub bound: Arc<Assembly>,
    /// The program named 0.
    pub default: Arc<Assembly>,
    pub env: Slots,
}

pub struct AssemblyState {
    targets: [AssemblyTarget; 2],
    /// `GL_PROGRAM_ERROR_POSITION_ARB`.
    pub error_position: GLint,
    /// `GL_PROGRAM_ERROR_STRING_ARB`.
    pub error_string: CString,
}

impl Default for AssemblyState {
    fn default() -> Self {
        let targets = [Target::Vertex, Target::Fragment].map(|target| {
            let default = Assembly::new(0, target);
            AssemblyTarget { bound: default.clone(), default, env: Slots::zeroed(ENV_PARAMETERS) }
        });
        Self { targets, error_position: -1, error_string: CString::default() }
    }
}

impl Index<Target> for AssemblyState {
    type Output = AssemblyTarget;

    fn index(&self, target: Target) -> &AssemblyTarget {
        &self.targets[target as usize]
    }
}

impl IndexMut<Target> for AssemblyState {
    fn index_mut(&mut self, target: Target) -> &mut AssemblyTarget {
        &mut self.targets[target as usize]
    }
}
