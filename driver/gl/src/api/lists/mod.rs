//! Commands that make and call display lists.

use bytemuck::pod_read_unaligned;

use crate::lists::{self, Op};
use crate::prelude::*;

/// `glNewList`
pub fn new_list(gl: &mut Context, name: GLuint, mode: GLenum) -> Result<()> {
    require(name != 0, invalid_value("list is 0"))?;
    require(matches!(mode, GL_COMPILE | GL_COMPILE_AND_EXECUTE), invalid_enum("mode is not a way to compile"))?;
    lists::open(gl, name, mode == GL_COMPILE_AND_EXECUTE)
}

/// `glEndList`
pub fn end_list(gl: &mut Context) -> Result<()> {
    lists::close(gl)
}

/// `glGenLists`
pub fn gen_lists(gl: &mut Context, range: GLsizei) -> Result<GLuint> {
    Ok(if count(range)? == 0 { 0 } else { gl.share.lists.generate(range as u32).unwrap_or(0) })
}

/// `glDeleteLists`
pub fn delete_lists(gl: &mut Context, first: GLuint, range: GLsizei) -> Result<()> {
    gl.share.lists.delete(first, count(range)? as u32);
    Ok(())
}

/// `glIsList`
pub fn is_list(gl: &mut Context, name: GLuint) -> Result<bool> {
    Ok(gl.share.lists.exists(name))
}

/// `glListBase`
pub fn list_base(gl: &mut Context, base: GLuint) -> Result<()> {
    gl.change(Group::LIST).list.base = base;
    Ok(())
}

/// `glCallList`
pub fn call_list(gl: &mut Context, name: GLuint) -> Result<()> {
    lists::perform(gl, Op::Call(name))
}

/// `glCallLists`
pub fn call_lists(gl: &mut Context, n: GLsizei, ty: GLenum, offsets: In<u8>) -> Result<()> {
    lists::perform(gl, read_offsets(n, ty, offsets).map_or_else(Op::Error, Op::CallMany))
}

fn read_offsets(n: GLsizei, ty: GLenum, offsets: In<u8>) -> Result<Box<[GLuint]>> {
    fn number<T: Param>(bytes: &[u8]) -> GLuint {
        pod_read_unaligned::<T>(bytes).to_enum()
    }
    fn big_endian(bytes: &[u8]) -> GLuint {
        bytes.iter().fold(0, |high, &byte| high << 8 | GLuint::from(byte))
    }
    let (size, read): (usize, fn(&[u8]) -> GLuint) = match ty {
        GL_BYTE => (1, number::<i8>),
        GL_UNSIGNED_BYTE => (1, big_endian),
        GL_SHORT => (2, number::<i16>),
        GL_UNSIGNED_SHORT => (2, number::<u16>),
        GL_INT | GL_UNSIGNED_INT => (4, number::<u32>),
        GL_FLOAT => (4, number::<f32>),
        GL_2_BYTES => (2, big_endian),
        GL_3_BYTES => (3, big_endian),
        GL_4_BYTES => (4, big_endian),
        _ => return Err(invalid_enum("type is not a type of list offsets")),
    };
    require_room(count(n)? * size_of::<GLuint>())?;
    Ok(offsets.slice(count(n)? * size).chunks_exact(size).map(read).collect())
}
