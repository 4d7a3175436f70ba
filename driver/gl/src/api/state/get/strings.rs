//! `glGetString` and `glGetStringi`.

use std::ffi::CString;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::Profile;
use crate::prelude::*;

/// Programs keep these pointers after the context is gone, so each distinct string lives as long as the process.
fn lasting(text: &str) -> *const u8 {
    static STRINGS: Mutex<FxHashMap<String, CString>> = Mutex::new(FxHashMap::with_hasher(rustc_hash::FxBuildHasher));
    STRINGS.lock().entry(text.to_owned()).or_insert_with(|| CString::new(text).unwrap_or_default()).as_ptr().cast()
}

fn version(gl: &Context) -> String {
    let (major, minor) = gl.caps.version;
    let profile = match gl.options.profile {
        _ if gl.caps.version < (3, 2) => "",
        Profile::Compatibility => " (Compatibility Profile)",
        Profile::Core => " (Core Profile)",
    };
    format!("{major}.{minor}{profile} Scoria {}", env!("CARGO_PKG_VERSION"))
}

/// `glGetString`
pub fn get_string(gl: &mut Context, name: GLenum) -> Result<*const u8> {
    let (legacy, glsl) = (!gl.caps.is_core(), gl.caps.glsl.max_version);
    Ok(match name {
        GL_VENDOR => lasting("Scoria"),
        GL_RENDERER => lasting(&format!("scoria ({})", gl.device.info().name)),
        GL_VERSION => lasting(&version(gl)),
        GL_SHADING_LANGUAGE_VERSION => lasting(&format!("{}.{:02}", glsl / 100, glsl % 100)),
        // The last name ends in a space too: some programs search for a name and the space after it.
        GL_EXTENSIONS if legacy => lasting(&(gl.caps.extension_names.join(" ") + " ")),
        GL_PROGRAM_ERROR_STRING_ARB if legacy => gl.programs.assembly.error_string.as_ptr().cast(),
        _ => return Err(invalid_enum("name is not a string of this context")),
    })
}

/// `glGetStringi`
pub fn get_string_indexed(gl: &mut Context, name: GLenum, index: GLuint) -> Result<*const u8> {
    require(name == GL_EXTENSIONS, invalid_enum("name is not GL_EXTENSIONS"))?;
    let extension = gl.caps.extension_names.get(index as usize);
    extension.map(|name| lasting(name)).ok_or(invalid_value("index is not below GL_NUM_EXTENSIONS"))
}
