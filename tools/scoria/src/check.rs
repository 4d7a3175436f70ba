//! Finds what would keep a program from Scoria, since libglvnd turns to Mesa without a word.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::process::ExitCode;
use std::ptr;

use anyhow::{Result, anyhow, ensure};
use libloading::os::unix::{Library, RTLD_NOW};

use crate::library::SONAME;

/// Prints the cause, if there is one, for the launcher to pass on.
pub fn report() -> ExitCode {
    check().inspect_err(|error| println!("{error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn check() -> Result<()> {
    let scoria = load(SONAME, "rebuild it with `cargo build --release`")?;
    // SAFETY: the symbol is not used.
    ensure!(unsafe { scoria.get::<*const c_void>(b"__glx_Main") }.is_ok(), "{SONAME} is not a GLX vendor library");
    scoria_gpu::Device::shared().map_err(|error| {
        anyhow!(
            "no usable Vulkan device: {error}\n\
             Install the Vulkan loader and a Vulkan 1.3 driver. On Debian: apt-get install libvulkan1 mesa-vulkan-drivers"
        )
    })?;
    check_vendor(load("libGLX.so.0", "Scoria needs libglvnd. On Debian: apt-get install libgl1")?)
}

/// The library stays loaded, since GL and Vulkan libraries do not expect to be unloaded.
fn load(name: &str, remedy: &str) -> Result<&'static Library> {
    // SAFETY: these libraries' constructors have no preconditions.
    let library = unsafe { Library::open(Some(name), RTLD_NOW) };
    Ok(Box::leak(Box::new(library.map_err(|error| anyhow!("cannot load {name}: {error}\n{remedy}"))?)))
}

/// Asks libglvnd which vendor it took for the display.
fn check_vendor(glx: &Library) -> Result<()> {
    const GLX_VENDOR: c_int = 1;
    type OpenDisplay = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    type QueryExtension = unsafe extern "C" fn(*mut c_void, &mut c_int, &mut c_int) -> c_int;
    type GetClientString = unsafe extern "C" fn(*mut c_void, c_int) -> *const c_char;

    let xlib = load("libX11.so.6", "On Debian: apt-get install libx11-6")?;
    // SAFETY: these are the functions' signatures; the display is open, and the string is null or ends in NUL.
    let vendor = unsafe {
        let display = xlib.get::<OpenDisplay>(b"XOpenDisplay")?(ptr::null());
        if display.is_null() {
            // The program may start a server of its own, as xvfb-run does. If not, it will report this itself.
            return Ok(());
        }
        let has_glx = glx.get::<QueryExtension>(b"glXQueryExtension")?(display, &mut 0, &mut 0) != 0;
        ensure!(has_glx, "the X server lacks the GLX extension, which libglvnd needs; start it with +extension GLX");
        let vendor = glx.get::<GetClientString>(b"glXGetClientString")?(display, GLX_VENDOR);
        if vendor.is_null() { "nobody".into() } else { CStr::from_ptr(vendor).to_string_lossy() }
    };
    ensure!(
        vendor.to_lowercase().contains("scoria"),
        "libglvnd did not take Scoria for this display; GLX is answered by {vendor}.\n\
         Scoria needs libglvnd 1.0 or later. On Debian: apt-get install libgl1"
    );
    Ok(())
}
