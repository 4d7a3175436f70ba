//! Puts the vendor library inside the `scoria` command, because `cargo install` copies nothing but executables.
//!
//! The command depends on the library's package, so cargo builds the library first, and only once. Stable cargo tells
//! no build script where that file is, but it tells the compiler where all dependencies are, and a macro runs there.

use std::env;
use std::path::Path;

use proc_macro::TokenStream;

/// `built_library!("libname.so")` gives that dependency's bytes, or none in a run that only checks the code.
#[proc_macro]
pub fn built_library(file_name: TokenStream) -> TokenStream {
    let file_name = file_name.to_string().replace('"', "");
    let arguments: Vec<String> = env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let values = |option: &'static str| arguments.iter().filter_map(move |argument| argument.strip_prefix(option));

    let makes_a_program = values("--emit=").flat_map(|kinds| kinds.split(',')).any(|kind| kind == "link");
    let mut candidates = values("dependency=").map(|folder| Path::new(folder).join(&file_name));
    let code = match candidates.find(|path| path.exists()) {
        _ if !makes_a_program => "&[]".to_owned(),
        Some(path) => format!("include_bytes!({:?})", path.to_string_lossy()),
        None => format!("compile_error!(\"{file_name} is not among the dependencies that cargo built\")"),
    };
    code.parse().expect("the code is an expression")
}
