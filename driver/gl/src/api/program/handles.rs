//! The commands of `GL_ARB_shader_objects` that take a shader and a program alike.

use super::{link, shader};
use crate::prelude::*;
use crate::programs::{Object, Program, Shader};

/// `glDeleteObjectARB`
pub fn delete_object(gl: &mut Context, object: GLuint) -> Result<()> {
    if object == 0 { Ok(()) } else { gl.share.programs.glsl().delete(object) }
}

/// `glGetHandleARB`
pub fn get_handle(gl: &mut Context, pname: GLenum) -> Result<GLuint> {
    require(pname == GL_PROGRAM_OBJECT_ARB, invalid_enum("pname is not GL_PROGRAM_OBJECT_ARB"))?;
    Ok(gl.programs.current_name())
}

/// `glGetObjectParameter{f,i}vARB`
pub fn get_object_parameter<T: Param>(gl: &mut Context, object: GLuint, pname: GLenum, value: Out<T>) -> Result<()> {
    let found = match (gl.share.programs.glsl().object(object)?, pname) {
        (Object::Shader(_), GL_OBJECT_TYPE_ARB) => GL_SHADER_OBJECT_ARB as GLint,
        (Object::Program(_), GL_OBJECT_TYPE_ARB) => GL_PROGRAM_OBJECT_ARB as GLint,
        (Object::Program(_), GL_SHADER_TYPE | GL_COMPILE_STATUS | GL_SHADER_SOURCE_LENGTH) => {
            return Err(invalid_operation("pname is for shaders, and the object is a program"));
        }
        (Object::Program(program), _) => link::parameter(program, pname)?,
        (
            Object::Shader(_),
            GL_LINK_STATUS | GL_VALIDATE_STATUS | GL_ATTACHED_SHADERS..=GL_ACTIVE_UNIFORM_MAX_LENGTH,
        )
        | (Object::Shader(_), GL_ACTIVE_ATTRIBUTES | GL_ACTIVE_ATTRIBUTE_MAX_LENGTH) => {
            return Err(invalid_operation("pname is for programs, and the object is a shader"));
        }
        (Object::Shader(shader), _) => shader::parameter(shader, pname)?,
    };
    value.set(T::from_i32(found));
    Ok(())
}

/// `glGetInfoLogARB`
pub fn get_info_log(
    gl: &mut Context,
    object: GLuint,
    capacity: GLsizei,
    length: Out<GLsizei>,
    out: Out<u8>,
) -> Result<()> {
    let (capacity, mut objects) = (count(capacity)?, gl.share.programs.glsl());
    let (Object::Shader(Shader { log, .. }) | Object::Program(Program { log, .. })) = objects.object(object)?;
    out.write_text(log.as_bytes(), capacity, length);
    Ok(())
}
