//! Vertex array objects.

use std::mem;
use std::sync::Arc;

use super::format::{Component, Conversion, VertexFormat};
use super::vertex::{Slots, slot};
use crate::objects::{Buffer, Label, Names};
use crate::prelude::*;

/// How an attribute is laid out in a vertex.
#[derive(Clone, Copy)]
pub struct ArrayAttribute {
    pub format: VertexFormat,
    /// The slot of the binding that feeds it.
    pub binding: usize,
    pub relative_offset: usize,
    /// The stride as the program gave it, kept only for queries.
    pub given_stride: GLsizei,
    pub given_pointer: usize,
}

/// Where vertices come from.
#[derive(Clone, Default)]
pub struct ArrayBinding {
    pub buffer: Option<Arc<Buffer>>,
    /// An offset into the buffer or, without one, an address.
    pub offset: usize,
    pub stride: usize,
    pub divisor: u32,
}

/// Attributes and bindings are both indexed by slot; generic ones start at `slot::GENERIC`.
#[derive(Clone)]
pub struct VertexArray {
    pub name: GLuint,
    pub label: Arc<Label>,
    pub enabled: Slots,
    pub attributes: [ArrayAttribute; slot::COUNT],
    pub bindings: [ArrayBinding; slot::COUNT],
    pub elements: Option<Arc<Buffer>>,
}

impl VertexArray {
    fn new(name: GLuint) -> Box<Self> {
        let attributes = std::array::from_fn(|at| {
            let (component, size) = match at {
                slot::NORMAL | slot::SECONDARY_COLOR => (Component::F32, 3),
                slot::FOG_COORD | slot::COLOR_INDEX => (Component::F32, 1),
                slot::EDGE_FLAG => (Component::U8, 1),
                _ => (Component::F32, 4),
            };
            let format = VertexFormat { component, size, bgra: false, conversion: Conversion::Scaled };
            ArrayAttribute { format, binding: at, relative_offset: 0, given_stride: 0, given_pointer: 0 }
        });
        let bindings =
            attributes.map(|attribute| ArrayBinding { stride: attribute.format.bytes(), ..Default::default() });
        Box::new(Self { name, label: Arc::default(), enabled: Slots(0), attributes, bindings, elements: None })
    }

    /// The enabled array that feeds the input `slot`. Generic attribute 0 takes the place of the position.
    #[inline]
    pub fn source(&self, slot: usize) -> Option<(&ArrayAttribute, &ArrayBinding)> {
        let array = if slot == slot::POSITION && self.enabled.has(slot::GENERIC) { slot::GENERIC } else { slot };
        let attribute = &self.attributes[array];
        self.enabled.has(array).then(|| (attribute, &self.bindings[attribute.binding]))
    }

    /// The inputs that arrays feed.
    #[inline]
    pub fn fed(&self) -> Slots {
        Slots(self.enabled.0 & !(1 << slot::GENERIC) | u32::from(self.enabled.has(slot::GENERIC)))
    }

    /// The buffer that holds the array at `slot`.
    pub fn buffer(&self, slot: usize) -> Option<&Arc<Buffer>> {
        self.bindings[self.attributes[slot].binding].buffer.as_ref()
    }
}

pub struct VertexArrays {
    pub bound: Box<VertexArray>,
    /// Holds `None` for the bound object, and the default object under name 0.
    pub names: Names<Option<Box<VertexArray>>>,
    pub client_active_texture: usize,
    /// The first vertex and the count that `glLockArraysEXT` took.
    pub locked: Option<(GLint, GLsizei)>,
}

impl Default for VertexArrays {
    fn default() -> Self {
        let mut names = Names::default();
        _ = names.get_or_create(0, true, || None);
        Self { bound: VertexArray::new(0), names, client_active_texture: 0, locked: None }
    }
}

impl VertexArrays {
    pub fn create(&mut self, count: usize) -> Result<Vec<GLuint>> {
        self.names.create(count, |name| Some(VertexArray::new(name)))
    }

    pub fn bind(&mut self, name: GLuint) -> Result<()> {
        if let Some(next) = self.names.get_or_create(name, false, || Some(VertexArray::new(name)))?.take() {
            let previous = mem::replace(&mut self.bound, next);
            if let Some(place) = self.names.get_mut(previous.name) {
                *place = Some(previous);
            }
        }
        Ok(())
    }

    /// The object of that name, if it has ever been bound.
    pub fn get(&self, name: GLuint) -> Option<&VertexArray> {
        let object = self.names.get(name).filter(|_| name != 0)?;
        Some(object.as_ref().unwrap_or(&self.bound))
    }
}

/// What `GL_CLIENT_VERTEX_ARRAY_BIT` saves.
#[derive(Clone)]
pub struct SavedArrays {
    array: Box<VertexArray>,
    array_buffer: Option<Arc<Buffer>>,
    client_active_texture: usize,
}

pub fn save_arrays(gl: &Context) -> SavedArrays {
    SavedArrays {
        array: gl.vertex_arrays.bound.clone(),
        array_buffer: gl.buffers.array.clone(),
        client_active_texture: gl.vertex_arrays.client_active_texture,
    }
}

pub fn restore_arrays(gl: &mut Context, saved: SavedArrays) {
    let arrays = &mut gl.vertex_arrays;
    arrays.client_active_texture = saved.client_active_texture;
    // Popping must not bring a deleted object back.
    gl.buffers.array = saved.array_buffer.filter(|buffer| !buffer.is_deleted());
    if arrays.bind(saved.array.name).is_ok() {
        arrays.bound = saved.array;
    }
}
