//! GLSL and ARB assembly programs in one call each.

use std::ffi::CString;

use crate::*;

/// A shader after `glCompileShader`, whether or not it compiled.
pub fn compile_shader(stage: GLenum, source: impl AsRef<[u8]>) -> GLuint {
    let source = source.as_ref();
    let shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source.as_ptr().cast::<GLchar>(), &(source.len() as i32));
    glCompileShader(shader);
    shader
}

/// An unlinked program with these shaders, which must compile.
#[track_caller]
pub fn attach_shaders(shaders: &[(GLenum, &str)]) -> GLuint {
    let program = glCreateProgram();
    for &(stage, source) in shaders {
        let shader = compile_shader(stage, source);
        assert_eq!(shader_parameter(shader, GL_COMPILE_STATUS), 1, "{}", shader_log(shader));
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    program
}

/// Links the program, which must succeed, and makes it current.
#[track_caller]
pub fn link_and_use(program: GLuint) -> GLuint {
    glLinkProgram(program);
    assert_eq!(program_parameter(program, GL_LINK_STATUS), 1, "{}", program_log(program));
    glUseProgram(program);
    program
}

/// Compiles, links and uses a program. An empty source leaves that stage to fixed function.
#[track_caller]
pub fn use_program(vertex: &str, fragment: &str) -> GLuint {
    let mut shaders = vec![(GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment)];
    shaders.retain(|(_, source)| !source.is_empty());
    link_and_use(attach_shaders(&shaders))
}

/// The location of an active uniform.
#[track_caller]
pub fn uniform(program: GLuint, name: &str) -> GLint {
    let location = glGetUniformLocation(program, &CString::new(name).unwrap());
    assert!(location >= 0, "{name} is not active");
    location
}

pub fn shader_parameter(shader: GLuint, name: GLenum) -> i32 {
    let mut value = -1;
    glGetShaderiv(shader, name, &mut value);
    value
}

pub fn program_parameter(program: GLuint, name: GLenum) -> i32 {
    let mut value = -1;
    glGetProgramiv(program, name, &mut value);
    value
}

/// The text from a query that takes a capacity, a place for the length, and a buffer.
pub fn read_text(query: impl FnOnce(GLsizei, &mut GLsizei, &mut [u8])) -> String {
    let (mut length, mut buffer) = (0, [0; 8192]);
    query(buffer.len() as GLsizei, &mut length, &mut buffer);
    String::from_utf8_lossy(&buffer[..length as usize]).into_owned()
}

pub fn shader_log(shader: GLuint) -> String {
    read_text(|capacity, length, text| glGetShaderInfoLog(shader, capacity, length, text))
}

pub fn program_log(program: GLuint) -> String {
    read_text(|capacity, length, text| glGetProgramInfoLog(program, capacity, length, text))
}

/// Loads, binds and enables an ARB vertex or fragment program.
#[track_caller]
pub fn use_assembly(target: GLenum, source: &str) -> GLuint {
    let program = generate(|count, name| glGenProgramsARB(count, name));
    glBindProgramARB(target, program);
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, source.len() as GLsizei, source);
    assert_eq!(glGetError(), GL_NO_ERROR, "{}", get_string(GL_PROGRAM_ERROR_STRING_ARB));
    glEnable(target);
    program
}
