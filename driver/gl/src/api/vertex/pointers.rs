//! Commands that say where vertex arrays are, and turn them on and off.

use super::{generic_slot, texture_coordinate_set};
use crate::caps::Ext;
use crate::draw::Component::{self, *};
use crate::draw::{ArrayAttribute, Conversion, VertexFormat, slot};
use crate::prelude::*;

/// `GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET`
pub const MAX_RELATIVE_OFFSET: GLuint = 2047;

/// The formats that one kind of array may have.
struct Allowed {
    components: &'static [Component],
    sizes: &'static [GLint],
}

const BGRA: GLint = GL_BGRA as GLint;
const COORDINATES: &[Component] = &[I16, I32, F16, F32, F64, PackedSigned, PackedUnsigned];
const COLORS: &[Component] = &[I8, U8, I16, U16, I32, U32, F16, F32, F64, PackedSigned, PackedUnsigned];

const POSITION: Allowed = Allowed { components: COORDINATES, sizes: &[2, 3, 4] };
const NORMAL: Allowed =
    Allowed { components: &[I8, I16, I32, F16, F32, F64, PackedSigned, PackedUnsigned], sizes: &[3] };
const COLOR: Allowed = Allowed { components: COLORS, sizes: &[3, 4, BGRA] };
const FOG_COORD: Allowed = Allowed { components: &[F16, F32, F64], sizes: &[1] };
const INDEX: Allowed = Allowed { components: &[U8, I16, I32, F32, F64], sizes: &[1] };
const TEX_COORD: Allowed = Allowed { components: COORDINATES, sizes: &[1, 2, 3, 4] };
const INTEGER: Allowed = Allowed { components: &[I8, U8, I16, U16, I32, U32], sizes: &[1, 2, 3, 4] };
const GENERIC: Allowed = Allowed {
    components: &[I8, U8, I16, U16, I32, U32, F16, F32, F64, Fixed, PackedSigned, PackedUnsigned],
    sizes: &[1, 2, 3, 4, BGRA],
};

impl Allowed {
    fn format(&self, gl: &Context, size: GLint, ty: GLenum, conversion: Conversion) -> Result<VertexFormat> {
        let is_offered = |component: &Component| match component {
            F16 => gl.caps.has(Ext::ARB_half_float_vertex),
            Fixed => gl.caps.has(Ext::ARB_ES2_compatibility),
            PackedSigned | PackedUnsigned => gl.caps.has(Ext::ARB_vertex_type_2_10_10_10_rev),
            _ => true,
        };
        let component = self.components.iter().copied().find(|&component| component as GLenum == ty);
        let component = component.filter(is_offered).ok_or(invalid_enum("this array cannot have that type"))?;
        require(self.sizes.contains(&size), invalid_value("this array cannot have that size"))?;
        let bgra = size == BGRA;
        let suits_bgra = (component == U8 || component.is_packed()) && conversion == Conversion::Normalized;
        require(!bgra || suits_bgra, invalid_operation("GL_BGRA takes normalized bytes or a packed type"))?;
        let is_whole = size >= 4 || self.sizes == [3];
        require(is_whole || !component.is_packed(), invalid_operation("a packed type has four components"))?;
        Ok(VertexFormat { component, size: size.min(4) as u8, bgra, conversion })
    }
}

fn require_array_object(gl: &Context) -> Result<()> {
    let is_missing = gl.caps.is_core() && gl.vertex_arrays.bound.name == 0;
    require(!is_missing, invalid_operation("no vertex array object is bound"))
}

fn point(gl: &mut Context, slot: usize, format: VertexFormat, stride: GLsizei, pointer: usize) -> Result<()> {
    let step = if count(stride)? == 0 { format.bytes() } else { stride as usize };
    require_array_object(gl)?;
    let array = &mut gl.vertex_arrays.bound;
    let is_client_memory = gl.buffers.array.is_none() && pointer != 0;
    require(array.name == 0 || !is_client_memory, invalid_operation("a vertex array object takes only buffers"))?;
    array.attributes[slot] =
        ArrayAttribute { format, binding: slot, relative_offset: 0, given_stride: stride, given_pointer: pointer };
    let binding = &mut array.bindings[slot];
    binding.buffer.clone_from(&gl.buffers.array);
    (binding.offset, binding.stride) = (pointer, step);
    Ok(())
}

/// `glVertexPointer`
pub fn vertex_pointer(gl: &mut Context, size: GLint, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::POSITION, POSITION.format(gl, size, ty, Conversion::Scaled)?, stride, pointer.address())
}

/// `glNormalPointer`
pub fn normal_pointer(gl: &mut Context, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::NORMAL, NORMAL.format(gl, 3, ty, Conversion::Normalized)?, stride, pointer.address())
}

/// `glColorPointer`
pub fn color_pointer(gl: &mut Context, size: GLint, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::COLOR, COLOR.format(gl, size, ty, Conversion::Normalized)?, stride, pointer.address())
}

/// `glSecondaryColorPointer`
pub fn secondary_color_pointer(
    gl: &mut Context,
    size: GLint,
    ty: GLenum,
    stride: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    point(gl, slot::SECONDARY_COLOR, COLOR.format(gl, size, ty, Conversion::Normalized)?, stride, pointer.address())
}

/// `glFogCoordPointer`
pub fn fog_coord_pointer(gl: &mut Context, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::FOG_COORD, FOG_COORD.format(gl, 1, ty, Conversion::Scaled)?, stride, pointer.address())
}

/// `glIndexPointer`
pub fn index_pointer(gl: &mut Context, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::COLOR_INDEX, INDEX.format(gl, 1, ty, Conversion::Scaled)?, stride, pointer.address())
}

/// `glEdgeFlagPointer`
pub fn edge_flag_pointer(gl: &mut Context, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    point(gl, slot::EDGE_FLAG, INDEX.format(gl, 1, GL_UNSIGNED_BYTE, Conversion::Scaled)?, stride, pointer.address())
}

/// `glTexCoordPointer`
pub fn tex_coord_pointer(gl: &mut Context, size: GLint, ty: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    let slot = slot::TEX_COORD + gl.vertex_arrays.client_active_texture;
    point(gl, slot, TEX_COORD.format(gl, size, ty, Conversion::Scaled)?, stride, pointer.address())
}

// EXT_vertex_array's forms also take a count of elements that will not change, which is only a hint.

/// `glVertexPointerEXT`
pub fn vertex_pointer_ext(
    gl: &mut Context,
    size: GLint,
    ty: GLenum,
    stride: GLsizei,
    hint: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    count(hint).and_then(|_| vertex_pointer(gl, size, ty, stride, pointer))
}

/// `glNormalPointerEXT`
pub fn normal_pointer_ext(gl: &mut Context, ty: GLenum, stride: GLsizei, hint: GLsizei, pointer: In<u8>) -> Result<()> {
    count(hint).and_then(|_| normal_pointer(gl, ty, stride, pointer))
}

/// `glColorPointerEXT`
pub fn color_pointer_ext(
    gl: &mut Context,
    size: GLint,
    ty: GLenum,
    stride: GLsizei,
    hint: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    count(hint).and_then(|_| color_pointer(gl, size, ty, stride, pointer))
}

/// `glIndexPointerEXT`
pub fn index_pointer_ext(gl: &mut Context, ty: GLenum, stride: GLsizei, hint: GLsizei, pointer: In<u8>) -> Result<()> {
    count(hint).and_then(|_| index_pointer(gl, ty, stride, pointer))
}

/// `glEdgeFlagPointerEXT`
pub fn edge_flag_pointer_ext(gl: &mut Context, stride: GLsizei, hint: GLsizei, pointer: In<u8>) -> Result<()> {
    count(hint).and_then(|_| edge_flag_pointer(gl, stride, pointer))
}

/// `glTexCoordPointerEXT`
pub fn tex_coord_pointer_ext(
    gl: &mut Context,
    size: GLint,
    ty: GLenum,
    stride: GLsizei,
    hint: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    count(hint).and_then(|_| tex_coord_pointer(gl, size, ty, stride, pointer))
}

/// `glVertexAttribPointer`
pub fn attrib_pointer(
    gl: &mut Context,
    index: GLuint,
    size: GLint,
    ty: GLenum,
    normalized: bool,
    stride: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    let slot = generic_slot(index)?;
    point(gl, slot, GENERIC.format(gl, size, ty, Conversion::normalized_if(normalized))?, stride, pointer.address())
}

/// `glVertexAttribIPointer`
pub fn attrib_integer_pointer(
    gl: &mut Context,
    index: GLuint,
    size: GLint,
    ty: GLenum,
    stride: GLsizei,
    pointer: In<u8>,
) -> Result<()> {
    point(gl, generic_slot(index)?, INTEGER.format(gl, size, ty, Conversion::Integer)?, stride, pointer.address())
}

fn set_format(gl: &mut Context, index: GLuint, format: Result<VertexFormat>, offset: GLuint) -> Result<()> {
    require_array_object(gl)?;
    let attribute = &mut gl.vertex_arrays.bound.attributes[generic_slot(index)?];
    require(offset <= MAX_RELATIVE_OFFSET, invalid_value("relativeoffset is too large"))?;
    (attribute.format, attribute.relative_offset) = (format?, offset as usize);
    Ok(())
}

/// `glVertexAttribFormat`
pub fn attrib_format(
    gl: &mut Context,
    index: GLuint,
    size: GLint,
    ty: GLenum,
    normalized: bool,
    offset: GLuint,
) -> Result<()> {
    set_format(gl, index, GENERIC.format(gl, size, ty, Conversion::normalized_if(normalized)), offset)
}

/// `glVertexAttribIFormat`
pub fn attrib_integer_format(gl: &mut Context, index: GLuint, size: GLint, ty: GLenum, offset: GLuint) -> Result<()> {
    set_format(gl, index, INTEGER.format(gl, size, ty, Conversion::Integer), offset)
}

/// `glVertexAttribBinding`
pub fn attrib_binding(gl: &mut Context, index: GLuint, binding: GLuint) -> Result<()> {
    require_array_object(gl)?;
    gl.vertex_arrays.bound.attributes[generic_slot(index)?].binding = generic_slot(binding)?;
    Ok(())
}

/// `glBindVertexBuffer`
pub fn bind_vertex_buffer(
    gl: &mut Context,
    index: GLuint,
    name: GLuint,
    offset: GLintptr,
    stride: GLsizei,
) -> Result<()> {
    require_array_object(gl)?;
    let (slot, offset, stride) = (generic_slot(index)?, count(offset)?, count(stride)?);
    let buffer = crate::objects::buffer_to_bind(gl, name)?;
    let binding = &mut gl.vertex_arrays.bound.bindings[slot];
    // With no buffer, the offset must not pass for an address.
    (binding.offset, binding.stride) = (if buffer.is_some() { offset } else { 0 }, stride);
    binding.buffer = buffer;
    Ok(())
}

/// `glVertexBindingDivisor`
pub fn binding_divisor(gl: &mut Context, index: GLuint, divisor: GLuint) -> Result<()> {
    require_array_object(gl)?;
    gl.vertex_arrays.bound.bindings[generic_slot(index)?].divisor = divisor;
    Ok(())
}

/// `glVertexAttribDivisor`
pub fn attrib_divisor(gl: &mut Context, index: GLuint, divisor: GLuint) -> Result<()> {
    generic_slot(index)?;
    attrib_binding(gl, index, index)?;
    binding_divisor(gl, index, divisor)
}

/// The slot of the conventional array that `glEnableClientState` calls `array`.
pub fn client_state_slot(gl: &Context, array: GLenum) -> Option<usize> {
    Some(match array {
        GL_VERTEX_ARRAY => slot::POSITION,
        GL_NORMAL_ARRAY => slot::NORMAL,
        GL_COLOR_ARRAY => slot::COLOR,
        GL_SECONDARY_COLOR_ARRAY => slot::SECONDARY_COLOR,
        GL_FOG_COORD_ARRAY => slot::FOG_COORD,
        GL_INDEX_ARRAY => slot::COLOR_INDEX,
        GL_EDGE_FLAG_ARRAY => slot::EDGE_FLAG,
        GL_TEXTURE_COORD_ARRAY => slot::TEX_COORD + gl.vertex_arrays.client_active_texture,
        _ => return None,
    })
}

fn switch(gl: &mut Context, slot: usize, on: bool) {
    let enabled = &mut gl.vertex_arrays.bound.enabled.0;
    *enabled = *enabled & !(1 << slot) | u32::from(on) << slot;
}

pub fn set_client_state(gl: &mut Context, array: GLenum, on: bool) -> Result<()> {
    if array == GL_PRIMITIVE_RESTART_NV && gl.caps.has(Ext::NV_primitive_restart) {
        gl.state.restart.enabled = on;
        return Ok(());
    }
    switch(gl, client_state_slot(gl, array).ok_or(invalid_enum("array is not a vertex array"))?, on);
    Ok(())
}

/// `glEnableClientState`
pub fn enable_client_state(gl: &mut Context, array: GLenum) -> Result<()> {
    set_client_state(gl, array, true)
}

/// `glDisableClientState`
pub fn disable_client_state(gl: &mut Context, array: GLenum) -> Result<()> {
    set_client_state(gl, array, false)
}

/// `glEnableVertexAttribArray`
pub fn enable_attrib_array(gl: &mut Context, index: GLuint) -> Result<()> {
    generic_slot(index).map(|slot| switch(gl, slot, true))
}

/// `glDisableVertexAttribArray`
pub fn disable_attrib_array(gl: &mut Context, index: GLuint) -> Result<()> {
    generic_slot(index).map(|slot| switch(gl, slot, false))
}

/// `glClientActiveTexture`
pub fn client_active_texture(gl: &mut Context, texture: GLenum) -> Result<()> {
    gl.vertex_arrays.client_active_texture = texture_coordinate_set(texture)?;
    Ok(())
}

/// `glInterleavedArrays`
pub fn interleaved_arrays(gl: &mut Context, layout: GLenum, stride: GLsizei, pointer: In<u8>) -> Result<()> {
    // The sizes of the texture coordinates, colour, normal and position, in that order in memory; 0 where absent.
    let (sizes, color) = match layout {
        GL_V2F => ([0, 0, 0, 2], F32),
        GL_V3F => ([0, 0, 0, 3], F32),
        GL_C4UB_V2F => ([0, 4, 0, 2], U8),
        GL_C4UB_V3F => ([0, 4, 0, 3], U8),
        GL_C3F_V3F => ([0, 3, 0, 3], F32),
        GL_N3F_V3F => ([0, 0, 3, 3], F32),
        GL_C4F_N3F_V3F => ([0, 4, 3, 3], F32),
        GL_T2F_V3F => ([2, 0, 0, 3], F32),
        GL_T4F_V4F => ([4, 0, 0, 4], F32),
        GL_T2F_C4UB_V3F => ([2, 4, 0, 3], U8),
        GL_T2F_C3F_V3F => ([2, 3, 0, 3], F32),
        GL_T2F_N3F_V3F => ([2, 0, 3, 3], F32),
        GL_T2F_C4F_N3F_V3F => ([2, 4, 3, 3], F32),
        GL_T4F_C4F_N3F_V4F => ([4, 4, 3, 4], F32),
        _ => return Err(invalid_enum("format is not an interleaved layout")),
    };
    let slots = [slot::TEX_COORD + gl.vertex_arrays.client_active_texture, slot::COLOR, slot::NORMAL, slot::POSITION];
    let formats: [VertexFormat; 4] = std::array::from_fn(|at| {
        let component = if slots[at] == slot::COLOR { color } else { F32 };
        VertexFormat { component, size: sizes[at], bgra: false, conversion: Conversion::normalized_if(component == U8) }
    });
    let stride =
        if count(stride)? == 0 { formats.iter().map(|format| format.bytes() as GLsizei).sum() } else { stride };
    let mut address = pointer.address();
    for (slot, format) in slots.into_iter().zip(formats) {
        if format.size > 0 {
            point(gl, slot, format, stride, address)?;
        }
        switch(gl, slot, format.size > 0);
        address = address.wrapping_add(format.bytes());
    }
    for unused in [slot::EDGE_FLAG, slot::COLOR_INDEX, slot::SECONDARY_COLOR, slot::FOG_COORD] {
        switch(gl, unused, false);
    }
    Ok(())
}
