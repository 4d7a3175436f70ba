//! The commands of OpenGL and GLX under their C names, loaded from `libGL.so.1`.
//!
//! Booleans are `bool`, and pointers are [`Reads`] or [`Writes`]. The functions are not marked `unsafe`, although
//! nothing checks the length of what they are given: a test that gets one wrong harms only its own process.

#![allow(non_snake_case, clippy::type_complexity)]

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
    // SAFETY: libglvnd's constructors have no preconditions.
    static LIBGL: LazyLock<Library> =
        LazyLock::new(|| unsafe { Library::new("libGL.so.1") }.expect("libGL.so.1 loads"));
    type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *const c_void;
    // SAFETY: this is the signature of glXGetProcAddressARB, and `name` ends in NUL.
    let address =
        unsafe { LIBGL.get::<GetProcAddress>(b"glXGetProcAddressARB").expect("libGL has GLX")(name.as_ptr()) };
    assert!(!address.is_null(), "libGL.so.1 does not know {name:?}");
    address
}
