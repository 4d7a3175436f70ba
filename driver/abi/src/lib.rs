//! OpenGL's C types and enumerants.

// Khronos spells a few names in mixed case, such as GL_FLOAT_MAT2x3.
#![allow(non_upper_case_globals)]

use std::ffi::{c_char, c_void};

pub type GLboolean = u8;
pub type GLbyte = i8;
pub type GLubyte = u8;
pub type GLshort = i16;
pub type GLushort = u16;
pub type GLint = i32;
pub type GLuint = u32;
pub type GLint64 = i64;
pub type GLuint64 = u64;
pub type GLfixed = i32;
pub type GLsizei = i32;
pub type GLenum = u32;
pub type GLbitfield = u32;
pub type GLintptr = isize;
pub type GLsizeiptr = isize;
pub type GLfloat = f32;
pub type GLclampf = f32;
pub type GLdouble = f64;
pub type GLclampd = f64;
pub type GLchar = c_char;
/// An opaque pointer in C, which nobody follows.
pub type GLsync = usize;
/// An `EGLImage`, which is looked up and never followed.
pub type GLeglImageOES = usize;
pub type GLDEBUGPROC =
    Option<unsafe extern "C" fn(GLenum, GLenum, GLuint, GLenum, GLsizei, *const GLchar, *const c_void)>;

pub type GLcharARB = GLchar;
pub type GLhandleARB = GLuint;
pub type GLintptrARB = GLintptr;
pub type GLsizeiptrARB = GLsizeiptr;
pub type GLint64EXT = GLint64;
pub type GLuint64EXT = GLuint64;
pub type GLDEBUGPROCARB = GLDEBUGPROC;
pub type GLDEBUGPROCKHR = GLDEBUGPROC;

include!(concat!(env!("OUT_DIR"), "/gl.rs"));

/// GLX's enumerants.
pub mod glx {
    include!(concat!(env!("OUT_DIR"), "/glx.rs"));
}

/// EGL's enumerants.
pub mod egl {
    include!(concat!(env!("OUT_DIR"), "/egl.rs"));

    // The registry spells these as casts.
    pub const EGL_DONT_CARE: u32 = u32::MAX;
    pub const EGL_UNKNOWN: u32 = u32::MAX;

    // Newer than the registry that `khronos_api` has.
    pub const EGL_PLATFORM_XCB_EXT: u32 = 0x31DC;
    pub const EGL_PLATFORM_XCB_SCREEN_EXT: u32 = 0x31DE;
    pub const EGL_RENDERER_EXT: u32 = 0x335F;
}

/// The name that a version of OpenGL gives to `value`, for messages.
pub fn enum_name(value: GLenum) -> Option<&'static str> {
    const NAMES: &str = include!(concat!(env!("OUT_DIR"), "/names.rs"));
    let prefix = format!("{value} ");
    NAMES.lines().find_map(|line| line.strip_prefix(&prefix))
}
