//! The commands of OpenGL, GLX and EGL under their C names, loaded from `libGL.so.1` and `libEGL.so.1`.
//!
//! Booleans are `bool`, and pointers are [`Reads`] or [`Writes`]. The functions are not marked `unsafe`, although
//! nothing checks the length of what they are given: a test that gets one wrong harms only its own process.

#![allow(non_camel_case_types, non_snake_case, clippy::type_complexity, clippy::upper_case_acronyms)]

use std::ffi::{CStr, c_char, c_ulong, c_void};
use std::sync::{LazyLock, OnceLock};

use libloading::Library;
use scoria_abi::*;
pub use x11_dl::xlib::XVisualInfo;
use x11_dl::xlib::{Bool, Display, Font, Pixmap, Window};

use crate::pointers::{IntOrEnum, Reads, Writes};

// Handles are numbers here, so that tests can forge them and pass them between threads.
pub type GLXContext = usize;
pub type GLXFBConfig = usize;
type GLXFBConfigSGIX = GLXFBConfig;
type __GLXextFuncPtr = usize;
pub type GLXDrawable = c_ulong;
type GLXContextID = c_ulong;
type GLXPixmap = GLXDrawable;
type GLXWindow = GLXDrawable;
type GLXPbuffer = GLXDrawable;
type GLXPbufferSGIX = GLXDrawable;

pub type EGLConfig = usize;
pub type EGLContext = usize;
pub type EGLDisplay = usize;
pub type EGLImage = usize;
pub type EGLSurface = usize;
type EGLSync = usize;
type EGLClientBuffer = usize;
type EGLDeviceEXT = usize;
type EGLImageKHR = EGLImage;
type EGLSyncKHR = EGLSync;
type EGLLabelKHR = usize;
type EGLObjectKHR = usize;
type EGLNativeDisplayType = usize;
type EGLNativePixmapType = Pixmap;
type EGLNativeWindowType = Window;
type __eglMustCastToProperFunctionPointerType = usize;
type EGLDEBUGPROCKHR = Option<extern "C" fn(u32, *const c_char, u32, EGLLabelKHR, EGLLabelKHR, *const c_char)>;
// The integers are unsigned here, like the enumerants that they mostly hold.
type EGLint = u32;
type EGLAttrib = usize;
type EGLenum = u32;
type EGLBoolean = u32;
type EGLTime = u64;
type EGLTimeKHR = EGLTime;

include!(concat!(env!("OUT_DIR"), "/bindings.rs"));

/// A command's address, looked up at its first call. `F` is its function pointer type.
struct Entry<F> {
    name: &'static CStr,
    function: OnceLock<F>,
}

impl<F: Copy> Entry<F> {
    const fn new(name: &'static CStr) -> Self {
        Self { name, function: OnceLock::new() }
    }

    #[inline]
    fn get(&self) -> F {
        // SAFETY: `F` is the function pointer type that the registry gives for this name.
        *self.function.get_or_init(|| unsafe { std::mem::transmute_copy(&address_of(self.name)) })
    }
}

fn address_of(name: &CStr) -> *const c_void {
    static LIBGL: LazyLock<Library> = LazyLock::new(|| load("libGL.so.1"));
    static LIBEGL: LazyLock<Library> = LazyLock::new(|| load("libEGL.so.1"));
    let is_egl = name.to_bytes().starts_with(b"egl");
    let (library, getter) = if is_egl { (&*LIBEGL, "eglGetProcAddress") } else { (&*LIBGL, "glXGetProcAddressARB") };
    type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *const c_void;
    // SAFETY: both functions have this signature, and `name` ends in NUL.
    let address = unsafe {
        match library.get::<*const c_void>(name.to_bytes_with_nul()) {
            // Asking libEGL for an address would clear the error that a test is about to read.
            Ok(exported) if is_egl => *exported,
            _ => library.get::<GetProcAddress>(getter.as_bytes()).expect("libglvnd exports it")(name.as_ptr()),
        }
    };
    assert!(!address.is_null(), "libglvnd does not know {name:?}");
    address
}

fn load(name: &str) -> Library {
    // SAFETY: libglvnd's constructors have no preconditions.
    unsafe { Library::new(name) }.unwrap_or_else(|error| panic!("{name} does not load: {error}"))
}
