//! Sequences that call every command in the registry with extreme numbers and wrong enumerants, among a scene's steps.
//!
//! A call starts from the arguments of a similar one in a scene, so that it gets past the first checks, and up to two
//! of them are spoiled. Pointers stay valid: a size that describes the program's memory is small or negative, and
//! commands that can work on buffers do so, with any size.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

use fastrand::Rng;

use crate::commands::{COMMANDS, Command, ENUMS, Param, Scalar};
use crate::grammar::{EXTREME_FLOATS, Grammar, pick};
use crate::{scene, script};

/// So many consecutive seeds call every command between them.
pub const SEEDS_FOR_ALL: usize = 4;
/// For a command of a version or of Khronos's extensions. Scoria has few of the others, which libglvnd ignores.
const CALLS_IF_STANDARD: usize = 16;
const CALLS_OTHERWISE: usize = 2;
const SCENE_STEPS: usize = 80;

const SMALL_INTEGERS: [&str; 9] = ["-2147483648", "-1", "0", "1", "2", "3", "8", "16", "33"];
const LARGE_INTEGERS: [&str; 7] =
    ["255", "1073741824", "2147483644", "2147483647", "4294967294", "4611686018427387904", "9223372036854775807"];

static GRAMMAR: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::new(&[scene::RULES, include_str!("../data/hostile.rules")].concat(), 0.05));

/// The arguments of the calls that scenes make of one command.
struct Examples {
    command: &'static Command,
    words: HashSet<&'static str>,
    calls: Vec<Vec<String>>,
}

static EXAMPLES: LazyLock<Vec<Examples>> = LazyLock::new(|| {
    let mut found = BTreeMap::new();
    let mut rng = Rng::with_seed(0);
    for step in (0..3000).map(|_| GRAMMAR.expand("<example>", &mut rng)) {
        for script::Call { command, arguments, .. } in script::calls(&step).expect("the rules give calls") {
            let new = || Examples { command, words: words(command.name), calls: Vec::new() };
            found.entry(command.name).or_insert_with(new).calls.push(arguments.into_iter().map(String::from).collect());
        }
    }
    found.into_values().collect()
});

pub fn generate(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let mut steps: Vec<String> = (0..SCENE_STEPS).map(|_| GRAMMAR.expand("<scene_step>", &mut rng)).collect();
    let commands = COMMANDS.iter().filter(|command| !command.is_alias);
    for command in commands.skip(seed as usize % SEEDS_FOR_ALL).step_by(SEEDS_FOR_ALL) {
        let similar = by_similarity(command);
        let calls = if command.is_standard { CALLS_IF_STANDARD } else { CALLS_OTHERWISE };
        steps.extend((0..calls).map(|_| step(command, &similar, &mut rng)));
        steps.extend((rng.bool()).then(|| GRAMMAR.expand("<recovery>", &mut rng)));
    }
    rng.shuffle(&mut steps);
    steps
}

/// The words of a command's name. `Texture` counts as `Tex`.
fn words(name: &'static str) -> HashSet<&'static str> {
    let starts = name.match_indices(|letter: char| letter.is_ascii_uppercase());
    starts.map(|(start, _)| &name[start..name.len().min(start + 3)]).collect()
}

fn by_similarity(command: &Command) -> Vec<&'static Examples> {
    let words = words(command.name);
    let mut examples: Vec<&Examples> = EXAMPLES.iter().collect();
    examples.sort_by_cached_key(|other| {
        let is_same = other.command.name == command.name;
        (Reverse((is_same, other.words.intersection(&words).count())), other.words.len())
    });
    examples
}

fn step(command: &Command, similar: &[&Examples], rng: &mut Rng) -> String {
    let spoiled = [(); 2].map(|()| rng.usize(..2 * command.params.len().max(1)));
    let (choice, similar) = (rng.usize(..), &similar[pick(rng, &[0, 0, 0, 0, 1, 2])..]);
    let mut call = command.name.to_owned();
    for (at, param) in command.params.iter().enumerate() {
        let example = similar.iter().find_map(|Examples { command, calls, .. }| {
            let is_alike = |other: &Param| (other.name, other.pointers) == (param.name, param.pointers);
            Some(calls[choice % calls.len()][command.params.iter().position(is_alike)?].as_str())
        });
        call += " ";
        call += &argument(command, param, example, spoiled.contains(&at), rng);
    }
    let shape = if command.name.contains("Draw") && command.params.iter().any(|param| param.name == "count") {
        "<arrays_in_buffers> <bind_all_buffers> CALL; <unbind_all_buffers>"
    } else if command.params.iter().any(may_be_offset) {
        "<bind_all_buffers> CALL; <unbind_all_buffers>"
    } else {
        "CALL;"
    };
    GRAMMAR.expand(&format!("<preparation> {shape}"), rng).trim().replace("CALL", &call)
}

fn may_be_offset(param: &Param) -> bool {
    let is_input = param.is_const && ["pointer", "indices", "bitmap"].contains(&param.name);
    param.pointers > 0 && (is_input || ["pixels", "img"].contains(&param.name))
}

/// Whether a large value would rightly take long, or reach past the program's memory.
fn must_be_small(command: &Command, param: &Param) -> bool {
    let has_memory = command.params.iter().any(|other| other.pointers > 0 && !may_be_offset(other));
    let is_size = param.ty.starts_with("GLsizei") || param.name.ends_with("stride") || param.name.ends_with("order");
    let is_repeated = ["instancecount", "primcount"].contains(&param.name) || command.name.starts_with("glDrawArrays");
    is_size && (has_memory || is_repeated) || command.name.starts_with("glPixelStore") && param.name == "param"
}

fn argument(command: &Command, param: &Param, example: Option<&str>, is_spoiled: bool, rng: &mut Rng) -> String {
    let is_float = matches!(param.scalar, Scalar::F32 | Scalar::F64);
    let number = |rng: &mut Rng| match () {
        _ if must_be_small(command, param) => pick(rng, &SMALL_INTEGERS[if is_spoiled { 0 } else { 2 }..]),
        _ if !is_spoiled => pick(rng, &["0", "1", "1", "2", "4"]),
        _ if is_float => pick(rng, &EXTREME_FLOATS),
        _ if param.ty == "GLenum" && rng.u8(..4) > 0 => pick(rng, ENUMS).0,
        _ if rng.bool() => pick(rng, &SMALL_INTEGERS),
        _ => pick(rng, &LARGE_INTEGERS),
    };
    let example = example.filter(|_| !is_spoiled && !must_be_small(command, param));
    match param.pointers {
        0 => example.unwrap_or_else(|| number(rng)).to_owned(),
        1 if may_be_offset(param) => if is_spoiled { number(rng) } else { "0" }.to_owned(),
        _ if !param.is_const => "out".to_owned(),
        _ if param.ty.starts_with("GLchar") => GRAMMAR.expand("<name_in_shaders>", rng),
        1 if param.ty == "void" => GRAMMAR.expand("<bytes>", rng),
        _ if param.name == "length" => "[-1]".to_owned(),
        _ if param.name == "count" => "[3 33]".to_owned(),
        _ => match example.filter(|example| example.starts_with('[')) {
            Some(example) => example.to_owned(),
            None => format!("[{}]", [(); 4].map(|()| number(rng)).join(" ")),
        },
    }
}
