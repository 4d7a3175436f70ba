//! Mapping buffers, and the queries of their state.

use super::{find, range_within};
use crate::caps::Ext;
use crate::objects::{Buffer, Mapping};
use crate::prelude::*;

const READ_WRITE: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
const DISCARDING: GLbitfield = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
const LASTING: GLbitfield = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;

fn map(gl: &mut Context, buffer: &Buffer, range: std::ops::Range<usize>, access: GLbitfield) -> Result<usize> {
    let info = buffer.info();
    require(info.mapping.is_none(), invalid_operation("the buffer is mapped already"))?;
    let is_permitted = access & (READ_WRITE | LASTING) & !info.flags == 0;
    require(is_permitted, invalid_operation("the buffer's storage flags do not allow that access"))?;
    buffer.map(gl, range, access)
}

/// `glMapBuffer`, `glMapNamedBuffer`
pub fn map_buffer<const NAMED: bool>(gl: &mut Context, target: GLenum, access: GLenum) -> Result<usize> {
    let access = match access {
        GL_READ_ONLY => GL_MAP_READ_BIT,
        GL_WRITE_ONLY => GL_MAP_WRITE_BIT,
        GL_READ_WRITE => READ_WRITE,
        _ => return Err(invalid_enum("access is not a kind of access")),
    };
    let buffer = find::<NAMED>(gl, target)?;
    map(gl, &buffer, 0..buffer.size(), access)
}

/// `glMapBufferRange`, `glMapNamedBufferRange`
pub fn map_buffer_range<const NAMED: bool>(
    gl: &mut Context,
    target: GLenum,
    offset: GLintptr,
    length: GLsizeiptr,
    access: GLbitfield,
) -> Result<usize> {
    let buffer = find::<NAMED>(gl, target)?;
    let range = range_within(offset, length, buffer.size())?;
    let lasting = if gl.caps.has(Ext::ARB_buffer_storage) { LASTING } else { 0 };
    let known = READ_WRITE | DISCARDING | GL_MAP_FLUSH_EXPLICIT_BIT | lasting;
    let has = |bits: GLbitfield| access & bits != 0;
    require(!has(!known), invalid_value("access has an unknown bit"))?;
    require(!range.is_empty(), invalid_operation("length is zero"))?;
    require(has(READ_WRITE), invalid_operation("access asks neither to read nor to write"))?;
    require(!(has(GL_MAP_READ_BIT) && has(DISCARDING)), invalid_operation("a mapping that reads cannot discard"))?;
    require(has(GL_MAP_WRITE_BIT) || !has(GL_MAP_FLUSH_EXPLICIT_BIT), invalid_operation("only writes can be flushed"))?;
    map(gl, &buffer, range, access)
}

fn mapping(buffer: &Buffer) -> Result<Mapping> {
    buffer.info().mapping.ok_or(invalid_operation("the buffer is not mapped"))
}

/// `glFlushMappedBufferRange`, `glFlushMappedNamedBufferRange`
pub fn flush_mapped_range<const NAMED: bool>(
    gl: &mut Context,
    target: GLenum,
    offset: GLintptr,
    length: GLsizeiptr,
) -> Result<()> {
    let buffer = find::<NAMED>(gl, target)?;
    range_within(offset, length, usize::MAX)?;
    let Mapping { range, access, .. } = mapping(&buffer)?;
    require(access & GL_MAP_FLUSH_EXPLICIT_BIT != 0, invalid_operation("the mapping lacks GL_MAP_FLUSH_EXPLICIT_BIT"))?;
    let part = range_within(offset, length, range.len())?;
    buffer.flush_mapped(gl, range.start + part.start..range.start + part.end)
}

/// `glUnmapBuffer`, `glUnmapNamedBuffer`
pub fn unmap_buffer<const NAMED: bool>(gl: &mut Context, target: GLenum) -> Result<bool> {
    let buffer = find::<NAMED>(gl, target)?;
    let Mapping { range, access, .. } = mapping(&buffer)?;
    if access & (GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT) == GL_MAP_WRITE_BIT {
        buffer.flush_mapped(gl, range)?;
    }
    buffer.unmap();
    Ok(true)
}

/// `glGetBufferPointerv`, `glGetNamedBufferPointerv`
pub fn get_buffer_pointer<const NAMED: bool>(
    gl: &mut Context,
    target: GLenum,
    pname: GLenum,
    out: Out<usize>,
) -> Result<()> {
    require(pname == GL_BUFFER_MAP_POINTER, invalid_enum("pname is not GL_BUFFER_MAP_POINTER"))?;
    out.set(find::<NAMED>(gl, target)?.info().mapping.map_or(0, |mapping| mapping.address));
    Ok(())
}

/// `glGetBufferParameter{i,i64}v`, `glGetNamedBufferParameter{i,i64}v`
pub fn get_buffer_parameter<const NAMED: bool, T: Param>(
    gl: &mut Context,
    target: GLenum,
    pname: GLenum,
    out: Out<T>,
) -> Result<()> {
    let info = find::<NAMED>(gl, target)?.info();
    let is_mapped = info.mapping.is_some();
    let Mapping { range, access, .. } = info.mapping.unwrap_or_default();
    let (has_ranges, has_storage) = (gl.caps.has(Ext::ARB_map_buffer_range), gl.caps.has(Ext::ARB_buffer_storage));
    let value: usize = match pname {
        GL_BUFFER_SIZE => info.size,
        GL_BUFFER_USAGE => info.usage as usize,
        GL_BUFFER_MAPPED => is_mapped.into(),
        GL_BUFFER_ACCESS => match access & READ_WRITE {
            GL_MAP_READ_BIT => GL_READ_ONLY as usize,
            GL_MAP_WRITE_BIT => GL_WRITE_ONLY as usize,
            _ => GL_READ_WRITE as usize,
        },
        GL_BUFFER_ACCESS_FLAGS if has_ranges => access as usize,
        GL_BUFFER_MAP_OFFSET if has_ranges => range.start,
        GL_BUFFER_MAP_LENGTH if has_ranges => range.len(),
        GL_BUFFER_IMMUTABLE_STORAGE if has_storage => info.immutable.into(),
        GL_BUFFER_STORAGE_FLAGS if has_storage => info.flags as usize,
        _ => return Err(invalid_enum("pname is not a property of a buffer")),
    };
    out.set(T::from_f64(value as f64));
    Ok(())
}
