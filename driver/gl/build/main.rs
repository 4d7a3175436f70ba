//! Generates the C entry points, from the registry and the handlers under `src/api`.

mod emit;
mod handlers;
mod policy;
mod record;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-changed=src/api");
    let handlers = handlers::find(Path::new("src/api"), "crate::api")?;
    let source = emit::entry_points(&scoria_registry::Registry::gl(), &handlers);
    fs::write(PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("entry_points.rs"), source)
}
