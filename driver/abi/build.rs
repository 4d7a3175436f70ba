//! Writes the enumerants of OpenGL, GLX and EGL as Rust constants.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

use scoria_registry::Registry;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let gl = Registry::gl();
    fs::write(out.join("gl.rs"), constants(&gl))?;
    fs::write(out.join("names.rs"), names(&gl))?;
    fs::write(out.join("egl.rs"), constants(&Registry::egl()))?;
    fs::write(out.join("glx.rs"), constants(&Registry::glx()))
}

fn constants(registry: &Registry) -> String {
    let lines = registry.enums.iter().map(|item| {
        let ty = if item.value > u64::from(u32::MAX) { "u64" } else { "u32" };
        format!("pub const {}: {ty} = {:#x};\n", item.name, item.value)
    });
    lines.collect()
}

/// One line of `VALUE NAME` for each value. A single string needs no relocations when the library loads.
fn names(registry: &Registry) -> String {
    let mut names: BTreeMap<u64, &str> = BTreeMap::new();
    for item in registry.enums.iter().filter(|item| item.in_a_version && !item.name.contains("_BIT")) {
        names.entry(item.value).or_insert(&item.name);
    }
    let lines: String = names.iter().map(|(value, name)| format!("{value} {name}\n")).collect();
    format!("{lines:?}")
}
