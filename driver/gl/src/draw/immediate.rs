//! The vertices between `glBegin` and `glEnd`.
//!
//! State cannot change in between, so `glBegin` learns which attributes the draw uses and each vertex copies just those.

use std::mem;

use super::fetch::{MOST_COPIED_BYTES, TOO_LARGE_TO_COPY};
use super::gathered::{self, Geometry};
use super::primitive::Primitive;
use super::setup;
use super::vertex::{Packed, Slots, Value, slot};
use crate::context::Mode;
use crate::prelude::*;

const NOT_BEGUN: GlError = invalid_operation("there was no glBegin");

#[derive(Default)]
pub struct OpenPrimitive {
    primitive: Option<Primitive>,
    slots: Slots,
    values: Vec<Value>,
    /// See [`Geometry::records`].
    records: Vec<(u32, Vec<Value>)>,
    /// It has outgrown memory or the limit, and takes no more vertices.
    is_dropped: bool,
}

#[inline]
pub fn begin(gl: &mut Context, mode: GLenum) -> Result<()> {
    require(!gl.is_in_primitive(), invalid_operation("the last glBegin has had no glEnd"))?;
    let primitive = Primitive::from_gl(gl, mode)?;
    gl.drawing.open.slots = gathered::wanted_slots(gl, primitive, Slots::ALL)?;
    gl.drawing.open.primitive = Some(primitive);
    gl.mode |= Mode::IN_PRIMITIVE;
    Ok(())
}

#[inline]
pub fn attrib(gl: &mut Context, slot: usize, value: Value) {
    gl.current[slot % slot::COUNT] = value;
}

#[inline]
pub fn vertex(gl: &mut Context, position: Value) -> Result<()> {
    gl.current[slot::POSITION] = position;
    if !gl.is_in_primitive() {
        return Ok(());
    }
    if gl.dirty.contains(Dirty::MATERIAL) {
        change_material(gl)?;
    }
    let open = &mut gl.drawing.open;
    if open.values.capacity() - open.values.len() < slot::COUNT {
        open.grow()?;
    }
    open.slots.iter().for_each(|slot| open.values.push(gl.current[slot]));
    Ok(())
}

impl OpenPrimitive {
    #[cold]
    fn grow(&mut self) -> Result<()> {
        let wanted = (2 * self.values.capacity()).max(8 * slot::COUNT);
        self.is_dropped = self.is_dropped
            || wanted * size_of::<Value>() > MOST_COPIED_BYTES
            || self.values.try_reserve_exact(wanted - self.values.len()).is_err();
        if self.is_dropped {
            (self.values, self.records) = Default::default();
        }
        require(!self.is_dropped, TOO_LARGE_TO_COPY)
    }
}

/// The vertices since `glBegin`.
pub fn vertex_count(gl: &Context) -> usize {
    gl.drawing.open.values.len() / gl.drawing.open.slots.size()
}

#[cold]
fn change_material(gl: &mut Context) -> Result<()> {
    // A vertex shader sees the new material only after `glEnd`.
    let has_shader = gl.programs.executable().is_some_and(|executable| executable.stages.vertex.is_some());
    if has_shader || gl.legacy.diverts_draws() {
        return Ok(());
    }
    let count = vertex_count(gl) as u32;
    let earlier = gl.drawing.record.clone();
    setup::refresh_record(gl);
    let super::Drawing { open, record, .. } = &mut gl.drawing;
    if count > 0 && *record != earlier {
        if open.records.is_empty() {
            open.records.push((0, earlier));
        }
        open.records.try_reserve(1)?;
        open.records.push((count, record.clone()));
    }
    Ok(())
}

#[inline]
pub fn end(gl: &mut Context) -> Result<()> {
    let primitive = gl.drawing.open.primitive.take().ok_or(NOT_BEGUN)?;
    gl.mode -= Mode::IN_PRIMITIVE;
    gl.drawing.open.is_dropped = false;
    let (mut values, mut records) = (mem::take(&mut gl.drawing.open.values), mem::take(&mut gl.drawing.open.records));
    if records.is_empty() && gl.dirty.contains(Dirty::MATERIAL) && !gl.legacy.diverts_draws() {
        // A material set after the last vertex is not for these.
        records.push((0, gl.drawing.record.clone()));
    }
    let vertices = Packed { slots: gl.drawing.open.slots, values: &values };
    let pieces = [(primitive, 0..vertices.count())];
    let result = gathered::draw(gl, &Geometry { records: &records, ..Geometry::new(vertices, None, &pieces) });
    values.clear();
    gl.drawing.open.values = values;
    gl.legacy.forget_materials();
    result
}

/// `glPrimitiveRestartNV`
pub fn restart(gl: &mut Context) -> Result<()> {
    let primitive = gl.drawing.open.primitive.ok_or(NOT_BEGUN)?;
    end(gl)?;
    begin(gl, primitive.to_gl())
}
