//! Writes the tables of `src/commands.rs`, and a function to call through for each distinct signature.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

use scoria_registry::{Command, Registry, Type};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut registry = Registry::gl();
    let mut callers = BTreeMap::new();
    let commands: String = registry.commands.values().filter_map(|command| row(command, &mut callers)).collect();
    let callers: String = callers.iter().map(|(code, number)| format!("unsafe fn call{number}{code}\n")).collect();
    registry.enums.sort_by(|a, b| a.name.cmp(&b.name));
    let enums: String = registry.enums.iter().map(|item| format!("({:?}, {}),\n", item.name, item.value)).collect();
    let source = format!(
        "{callers} pub static COMMANDS: &[Command] = &[{commands}]; pub static ENUMS: &[(&str, u64)] = &[{enums}];"
    );
    fs::write(PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("tables.rs"), source)
}

/// The type, or what it points to, in Rust. Callbacks and the types of foreign extensions have none.
fn primitive(ty: &Type) -> Option<&'static str> {
    Some(match ty.base.trim_end_matches("ARB").trim_end_matches("EXT") {
        "void" | "GLubyte" | "GLboolean" | "GLchar" => "u8",
        "GLbyte" => "i8",
        "GLshort" => "i16",
        "GLushort" => "u16",
        "GLint" | "GLsizei" => "i32",
        "GLuint" | "GLenum" | "GLbitfield" | "GLhandle" => "u32",
        "GLint64" | "GLuint64" => "i64",
        "GLintptr" | "GLsizeiptr" | "GLsync" => "isize",
        "GLfloat" | "GLclampf" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        _ => return None,
    })
}

fn passed_as(ty: &Type) -> Option<&'static str> {
    if ty.pointers > 0 { Some("isize") } else { primitive(ty) }
}

fn row(command: &Command, callers: &mut BTreeMap<String, usize>) -> Option<String> {
    let (mut params, mut types, mut arguments) = (String::new(), String::new(), String::new());
    for (at, param) in command.params.iter().enumerate() {
        let (name, Type { base, pointers, is_const }, passed) = (&param.name, &param.ty, passed_as(&param.ty)?);
        let scalar = if *pointers > 1 { "isize" } else { primitive(&param.ty)? }.to_uppercase();
        params += &format!(
            "Param {{ name: {name:?}, ty: {base:?}, scalar: Scalar::{scalar}, pointers: {pointers}, is_const: {is_const} }},"
        );
        types += &format!("{passed},");
        arguments += &format!("a[{at}].{} as {passed},", if passed.starts_with('f') { "float" } else { "integer" });
    }
    let call =
        |result| format!("std::mem::transmute::<usize, unsafe extern \"C\" fn({types}){result}>(f)({arguments})");
    let body = match command.result.is_void() {
        true => format!("{}; 0", call(String::new())),
        false => format!("{} as i64", call(format!(" -> {}", passed_as(&command.result)?))),
    };
    let next = callers.len();
    let caller = callers.entry(format!("(f: usize, a: &[Number]) -> i64 {{ {body} }}")).or_insert(next);
    let is_standard = command.version.is_some()
        || command.extensions.iter().any(|name| name.starts_with("GL_ARB") || name.starts_with("GL_KHR"));
    let (name, is_alias) = (&command.name, command.alias.is_some());
    let flags = format!("is_alias: {is_alias}, is_standard: {is_standard}");
    Some(format!("Command {{ name: {name:?}, {flags}, params: &[{params}], caller: call{caller} }},\n"))
}
