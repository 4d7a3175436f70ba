//! Writes one `extern "C"` function for each command, and the tables that describe them.

use std::collections::BTreeMap;

use scoria_registry::{Command, Param, Registry};

use crate::handlers::Handler;
use crate::policy::{Policy, Rules};
use crate::record::recording;

pub fn entry_points(registry: &Registry, handlers: &[Handler]) -> String {
    let mut handled: BTreeMap<&str, &Handler> = BTreeMap::new();
    for handler in handlers {
        for name in &handler.commands {
            assert!(registry.commands.contains_key(name), "{}: the registry has no {name}", handler.path);
            assert!(handled.insert(name, handler).is_none(), "{name} has two handlers");
        }
    }

    let mut rules = Rules::default();
    let (mut functions, mut commands, mut addresses) = (String::new(), String::new(), String::new());
    let mut indices: BTreeMap<&str, usize> = BTreeMap::new();
    for (index, (&name, handler)) in handled.iter().enumerate() {
        let (command, policy) = (&registry.commands[name], rules.policy(name));
        functions += &entry_point(command, index, handler, &policy);
        commands += &description(command, &policy);
        addresses += &format!("{index} => {name} as *const c_void,\n");
        indices.insert(name, index);
    }
    for command in registry.commands.values() {
        if let Some(&index) = command.alias.as_deref().and_then(|alias| indices.get(alias)) {
            indices.entry(&command.name).or_insert(index);
        }
    }
    let names: String = indices.iter().map(|(name, index)| format!("({name:?}, {index}),\n")).collect();
    format!(
        "{functions}
        pub static COMMANDS: [Description; {}] = [\n{commands}];
        pub static NAMES: [(&str, u16); {}] = [\n{names}];
        pub fn address(index: u16) -> *const c_void {{ match index {{\n{addresses}_ => std::ptr::null() }} }}",
        handled.len(),
        indices.len()
    )
}

fn description(command: &Command, policy: &Policy) -> String {
    let refusals = [
        (!policy.allowed_in_primitive, ".union(Mode::IN_PRIMITIVE)"),
        (!policy.allowed_when_lost, ".union(Mode::LOST)"),
        (command.removed, ".union(Mode::CORE)"),
    ];
    let refused_in: String = refusals.iter().filter(|(applies, _)| *applies).map(|(_, mode)| *mode).collect();
    let (name, Policy { listed, is_way_out, waits_for_query, .. }) = (&command.name, policy);
    format!(
        "Description {{ name: {name:?}, listed: {listed}, refused_in: Mode::empty(){refused_in},
            is_way_out: {is_way_out}, waits_for_query: {waits_for_query} }},\n"
    )
}

fn entry_point(command: &Command, index: usize, handler: &Handler, policy: &Policy) -> String {
    let (plain, gathered) = command.params.split_at(handler.gathers_from.unwrap_or(command.params.len()));
    let mut conversions: String = command.params.iter().map(conversion).collect();
    let mut arguments: Vec<&str> = plain.iter().map(|param| param.name.as_str()).collect();
    if let Some(first) = gathered.first() {
        let scalars: Vec<&str> = gathered.iter().map(|param| param.name.as_str()).collect();
        let array =
            if first.ty.pointers > 0 { format!("{}.array()", first.name) } else { format!("[{}]", scalars.join(", ")) };
        conversions += &format!("let gathered = {array}; ");
        arguments.push("gathered");
    }
    let call = format!("{}{}(gl, {})", handler.path, generic_arguments(command, handler), arguments.join(", "));

    let (prologue, body, epilogue) = if command.result.is_void() {
        let pointers: Vec<&Param> = plain.iter().filter(|param| param.ty.pointers > 0).collect();
        let recording = if policy.recorded { recording(command, &pointers, &call) } else { String::new() };
        (String::new(), format!("{recording} {call}"), "")
    } else {
        let prologue = format!("let mut result = {} as {};", failure_value(command), command.result.rust());
        (prologue, format!("result = {call}? as _; Ok(())"), "result")
    };
    let (name, params, result) = (&command.name, command.rust_params(), command.rust_result());
    let run = if policy.hot { format!("run_inlined::<{}>", !policy.is_attribute) } else { "run".into() };
    format!(
        "unsafe extern \"C\" fn {name}({params}){result} {{
    const COMMAND: Command = Command({index});
    {prologue}
    if let Some(other) = {run}(COMMAND, &mut |gl| {{ {conversions}{body} }}) {{
        return transmute::<NonNull<c_void>, unsafe extern \"C\" fn({params}){result}>(other)({});
    }}
    {epilogue}
}}\n",
        command.rust_arguments()
    )
}

/// Rebinds a C parameter as the type that handlers take.
fn conversion(Param { name, ty, .. }: &Param) -> String {
    let element = match ty.base.as_str() {
        _ if ty.pointers > 1 => "usize",
        "void" | "GLchar" | "GLcharARB" => "u8",
        base => base,
    };
    match ty.pointers {
        0 if element == "GLboolean" => format!("let {name} = {name} != 0; "),
        0 => String::new(),
        _ => format!("let {name} = {}::<{element}>::from_raw({name}.cast()); ", if ty.is_const { "In" } else { "Out" }),
    }
}

fn generic_arguments(command: &Command, handler: &Handler) -> String {
    if handler.const_generics == 0 {
        return String::new();
    }
    let mut generics: Vec<&str> = match handler.takes_named {
        true => vec![if command.name.contains("Named") { "true" } else { "false" }],
        // A single digit repeats: glUniformMatrix4fv is 4 by 4.
        false => command.name.matches(|c: char| c.is_ascii_digit()).cycle().take(handler.const_generics).collect(),
    };
    generics.extend(std::iter::repeat_n("_", handler.type_generics));
    format!("::<{}>", generics.join(", "))
}

/// What a command returns when it raises an error.
fn failure_value(command: &Command) -> &'static str {
    match command.name.as_str() {
        "glClientWaitSync" => "GL_WAIT_FAILED",
        "glGetUniformBlockIndex" => "GL_INVALID_INDEX",
        "glGetFragDataIndex" => "-1",
        name if name.contains("Location") => "-1",
        _ => "0",
    }
}
