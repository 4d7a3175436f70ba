//! Writes a binding for each command of OpenGL, GLX and EGL; `src/bindings.rs` describes their form.

use std::path::PathBuf;
use std::{env, fs, io};

use scoria_registry::{Command, Param, Registry, Type};

/// Extensions of other authors are left out, to keep the build short.
const AUTHORS: [&str; 8] = ["ARB", "KHR", "EXT", "MESA", "NV", "ATI", "SGI", "SGIX"];

/// Of the extensions that concern EGL, only these are bound.
const EGL_EXTENSIONS: [&str; 9] = [
    "EGL_EXT_device_base",
    "EGL_EXT_platform_base",
    "EGL_EXT_swap_buffers_with_damage",
    "EGL_KHR_debug",
    "EGL_KHR_fence_sync",
    "EGL_KHR_image_base",
    "EGL_KHR_swap_buffers_with_damage",
    "EGL_KHR_wait_sync",
    "GL_OES_EGL_image",
];

/// Types of extensions that Scoria will never have.
const FOREIGN_TYPES: [&str; 12] = [
    "_cl_",
    "GLeglClientBuffer",
    "vdpau",
    "GLhalf",
    "GLclampx",
    "GLVULKAN",
    "Video",
    "Hyperpipe",
    "DM",
    "VL",
    "Status",
    "Colormap",
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let registries = [Registry::gl(), Registry::glx(), Registry::egl()];
    let commands =
        registries.iter().flat_map(|registry| registry.commands.values()).filter(|command| is_wanted(command));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("bindings.rs"), commands.map(binding).collect::<String>())
}

fn is_wanted(command: &Command) -> bool {
    let is_known = |name: &String| match name.contains("EGL_") {
        true => EGL_EXTENSIONS.contains(&name.as_str()),
        false => name.split('_').nth(1).is_some_and(|author| AUTHORS.contains(&author)),
    };
    let mut types = command.params.iter().map(|param| &param.ty).chain([&command.result]);
    (command.version.is_some() || command.extensions.iter().any(is_known))
        && !types.any(|ty| FOREIGN_TYPES.iter().any(|part| ty.base.contains(part)))
}

fn binding(command: &Command) -> String {
    let (params, arguments): (Vec<String>, Vec<String>) = command.params.iter().map(parameter).unzip();
    let (result, conversion) =
        if is_boolean(&command.result) { (" -> bool".to_owned(), " != 0") } else { (command.rust_result(), "") };
    format!(
        "#[inline] pub fn {name}({params}){result} {{
    static ENTRY: Entry<unsafe extern \"C\" fn({c_params}){c_result}> = Entry::new(c\"{name}\");
    // SAFETY: the registry gives the signature, and the test answers for its pointers.
    unsafe {{ ENTRY.get()({arguments}){conversion} }}
}}\n",
        name = command.name,
        params = params.join(", "),
        c_params = command.rust_params(),
        c_result = command.rust_result(),
        arguments = arguments.join(", "),
    )
}

/// The parameter's declaration, and the expression that turns it into the C argument.
fn parameter(Param { name, ty, .. }: &Param) -> (String, String) {
    let c_type = ty.rust();
    let (declared, conversion) = match c_type.split_once(' ') {
        // Xlib and GLX leave `const` off much that they only read.
        Some((_, pointee)) if ty.is_const || ["Display", "XVisualInfo"].contains(&pointee) => {
            (format!("impl Reads<{pointee}>"), ".address() as _")
        }
        Some((_, pointee)) if name.starts_with("attrib") => (format!("impl Reads<{pointee}>"), ".address() as _"),
        Some((_, pointee)) => (format!("impl Writes<{pointee}>"), ".address()"),
        None if is_boolean(ty) => ("bool".to_owned(), ".into()"),
        None if may_hold_enum(name, ty) => ("impl IntOrEnum".to_owned(), ".to_i32()"),
        None => (c_type.clone(), ""),
    };
    (format!("{name}: {declared}"), format!("{name}{conversion}"))
}

fn is_boolean(ty: &Type) -> bool {
    ty.pointers == 0 && ["GLboolean", "Bool", "EGLBoolean"].contains(&ty.base.as_str())
}

fn may_hold_enum(name: &str, ty: &Type) -> bool {
    let names = ["param", "internalformat", "attrib", "attribute", "name", "render_type"];
    ["GLint", "int"].contains(&ty.base.as_str()) && names.contains(&name)
}
