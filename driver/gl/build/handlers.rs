//! Finds the functions that handle commands: those whose doc comment starts with the commands' names.

use std::path::Path;
use std::{fs, io};

pub struct Handler {
    pub path: String,
    pub commands: Vec<String>,
    /// How many const generics it takes from the digits in a command's name.
    pub const_generics: usize,
    /// Its one const generic says whether the command names its object, as those of direct state access do.
    pub takes_named: bool,
    pub type_generics: usize,
    /// The index of the C parameter from which on the arguments make one array.
    pub gathers_from: Option<usize>,
}

pub fn find(folder: &Path, module: &str) -> io::Result<Vec<Handler>> {
    let mut handlers = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let inner = if stem == "mod" { module.to_owned() } else { format!("{module}::{stem}") };
        if path.is_dir() {
            handlers.extend(find(&path, &inner)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            handlers.extend(in_source(&fs::read_to_string(&path)?, &inner));
        }
    }
    Ok(handlers)
}

fn in_source(source: &str, module: &str) -> Vec<Handler> {
    let lines: Vec<&str> = source.lines().collect();
    let functions = (0..lines.len()).filter(|&at| lines[at].starts_with("pub fn "));
    let handler = |at: usize| {
        let preamble = lines[..at].iter().rev().take_while(|line| line.starts_with("///") || line.starts_with("#["));
        let doc = &lines[at - preamble.count()..at];
        let commands: Vec<String> = doc.iter().map_while(|line| command_names(line)).flatten().collect();
        let end = at + lines[at..].iter().position(|line| line.contains('{'))?;
        (!commands.is_empty()).then(|| parse_signature(&lines[at..=end].concat(), module, commands))
    };
    functions.filter_map(handler).collect()
}

/// The names on a doc line that holds nothing else.
fn command_names(line: &str) -> Option<Vec<String>> {
    let pieces: Vec<&str> = line.strip_prefix("/// ")?.split('`').collect();
    let only_names = pieces.iter().step_by(2).all(|between| between.trim_matches([',', ' ']).is_empty());
    let patterns = pieces.iter().skip(1).step_by(2);
    only_names.then(|| patterns.flat_map(|pattern| expand(pattern)).collect())
}

/// Expands braces as a shell does: `a{1,2}` gives `a1` and `a2`.
pub fn expand(pattern: &str) -> Vec<String> {
    let Some((before, rest)) = pattern.split_once('{') else { return vec![pattern.to_owned()] };
    let (choices, after) = rest.split_once('}').unwrap_or_else(|| panic!("unclosed brace in {pattern}"));
    choices.split(',').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

fn parse_signature(signature: &str, module: &str, commands: Vec<String>) -> Handler {
    let (head, rest) = signature["pub fn ".len()..].split_once('(').expect("a function has parameters");
    let (name, generics) = head.split_once('<').unwrap_or((head, ""));
    let generics: Vec<&str> = generics.split([',', '>']).map(str::trim).filter(|generic| !generic.is_empty()).collect();
    let const_generics = generics.iter().filter(|generic| generic.starts_with("const ")).count();
    let params = rest.split(") ->").next().unwrap_or_default();
    let types: Vec<&str> = params.split(": ").skip(2).collect();
    Handler {
        path: format!("{module}::{name}"),
        commands,
        const_generics,
        takes_named: generics.contains(&"const NAMED: bool"),
        type_generics: generics.len() - const_generics,
        gathers_from: types.last().is_some_and(|ty| ty.starts_with('[')).then(|| types.len() - 1),
    }
}
