//! A program's attributes, fragment outputs and captured varyings, and the list of its uniforms.

use shaders::glsl::{self, FragmentOutputBinding, Variable};

use super::{if_linked, linked, name_from, reported_name};
use crate::prelude::*;
use crate::programs::types::type_enum;

fn own_name(name: In<u8>) -> Result<String> {
    require(!name.c_str().starts_with(b"gl_"), invalid_operation("names that start with gl_ are reserved"))?;
    Ok(name_from(name).into_owned())
}

fn or_minus_one(location: Option<u32>) -> GLint {
    location.map_or(-1, |location| location as GLint)
}

/// `glBindAttribLocation`
pub fn bind_attrib_location(gl: &mut Context, program: GLuint, index: GLuint, name: In<u8>) -> Result<()> {
    let mut objects = gl.share.programs.glsl();
    let (bindings, name) = (&mut objects.program(program)?.options.attributes, own_name(name)?);
    require(index < gl.caps.glsl.limits.vertex_attribs, invalid_value("index is not below GL_MAX_VERTEX_ATTRIBS"))?;
    bindings.retain(|(bound, _)| *bound != name);
    bindings.push((name, index));
    Ok(())
}

/// `glGetAttribLocation`
pub fn get_attrib_location(gl: &mut Context, program: GLuint, name: In<u8>) -> Result<GLint> {
    Ok(or_minus_one(linked(gl, program)?.attribute_location(&name_from(name))))
}

/// `glBindFragDataLocation`
pub fn bind_frag_data_location(gl: &mut Context, program: GLuint, location: GLuint, name: In<u8>) -> Result<()> {
    bind_frag_data_location_indexed(gl, program, location, 0, name)
}

/// `glBindFragDataLocationIndexed`
pub fn bind_frag_data_location_indexed(
    gl: &mut Context,
    program: GLuint,
    location: GLuint,
    index: GLuint,
    name: In<u8>,
) -> Result<()> {
    let mut objects = gl.share.programs.glsl();
    let (bindings, name) = (&mut objects.program(program)?.options.outputs, own_name(name)?);
    let limits = &gl.caps.glsl.limits;
    let locations = [limits.draw_buffers, limits.dual_source_draw_buffers];
    let locations = *locations.get(index as usize).ok_or(invalid_value("index is not 0 or 1"))?;
    require(location < locations, invalid_value("colorNumber is not below the number of draw buffers"))?;
    bindings.retain(|bound| bound.name != name);
    bindings.push(FragmentOutputBinding { name, location, index });
    Ok(())
}

/// `glGetFragDataLocation`
pub fn get_frag_data_location(gl: &mut Context, program: GLuint, name: In<u8>) -> Result<GLint> {
    Ok(or_minus_one(linked(gl, program)?.output_location(&name_from(name)).map(|(location, _)| location)))
}

/// `glGetFragDataIndex`
pub fn get_frag_data_index(gl: &mut Context, program: GLuint, name: In<u8>) -> Result<GLint> {
    Ok(or_minus_one(linked(gl, program)?.output_location(&name_from(name)).map(|(_, index)| index)))
}

/// `glTransformFeedbackVaryings`
pub fn transform_feedback_varyings(
    gl: &mut Context,
    program: GLuint,
    number: GLsizei,
    names: In<usize>,
    mode: GLenum,
) -> Result<()> {
    require(matches!(mode, GL_INTERLEAVED_ATTRIBS | GL_SEPARATE_ATTRIBS), invalid_enum("bufferMode is unknown"))?;
    let (number, separately) = (count(number)?, mode == GL_SEPARATE_ATTRIBS);
    let fits = !separately || number <= gl.caps.glsl.limits.feedback_separate_attribs as usize;
    require(fits, invalid_value("count is above GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS"))?;
    let mut objects = gl.share.programs.glsl();
    let options = &mut objects.program(program)?.options;
    options.captured = names.pointers(number).map(|name| name_from(name).into_owned()).collect();
    options.capture_separately = separately;
    Ok(())
}

/// `glGetUniformLocation`
pub fn get_uniform_location(gl: &mut Context, program: GLuint, name: In<u8>) -> Result<GLint> {
    Ok(linked(gl, program)?.uniform_location(&name_from(name)).map_or(-1, |location| location as GLint))
}

/// `glGetActiveAttrib`
pub fn get_active_attrib(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    size: Out<GLint>,
    ty: Out<GLenum>,
    name: Out<u8>,
) -> Result<()> {
    let variable = active(gl, program, |interface| Some(&interface.attributes.get(index as usize)?.variable))?;
    name.write_text(variable.name.as_bytes(), count(capacity)?, length);
    describe(&variable, size, ty)
}

/// `glGetActiveUniform`
pub fn get_active_uniform(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    size: Out<GLint>,
    ty: Out<GLenum>,
    name: Out<u8>,
) -> Result<()> {
    let variable = active(gl, program, |interface| Some(&interface.uniforms.get(index as usize)?.variable))?;
    name.write_text(reported_name(&variable).as_bytes(), count(capacity)?, length);
    describe(&variable, size, ty)
}

/// `glGetActiveUniformName`
pub fn get_active_uniform_name(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    name: Out<u8>,
) -> Result<()> {
    get_active_uniform(gl, program, index, capacity, length, Out::of(&mut []), Out::of(&mut []), name)
}

/// `glGetTransformFeedbackVarying`
pub fn get_transform_feedback_varying(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    size: Out<GLsizei>,
    ty: Out<GLenum>,
    name: Out<u8>,
) -> Result<()> {
    let variable = active(gl, program, |interface| interface.captured.get(index as usize))?;
    name.write_text(variable.name.as_bytes(), count(capacity)?, length);
    describe(&variable, size, ty)
}

fn active(gl: &Context, program: GLuint, find: impl FnOnce(&glsl::Program) -> Option<&Variable>) -> Result<Variable> {
    let variable = if_linked(gl, program)?.and_then(|executable| find(&executable.interface).cloned());
    variable.ok_or(invalid_value("the program has no active variable with that index"))
}

fn describe(variable: &Variable, size: Out<GLint>, ty: Out<GLenum>) -> Result<()> {
    size.set(variable.elements() as GLint);
    ty.set(type_enum(variable.ty));
    Ok(())
}
