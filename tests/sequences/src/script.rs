//! The text form of a sequence: a step on each line, and a `;` after each of its calls.
//!
//! | argument | means |
//! |---|---|
//! | `3`, `-0.5`, `NaN`, `GL_FOG_BIT+GL_LINE_BIT` | a number; for a pointer, an offset into a buffer |
//! | `[1 0 0 1]`, `"text"` | those values, followed by many zeros |
//! | `bytes:7`, `floats:7`, `doubles:7`, `u16:7`, `u32:7` | random data: floats within ±1, `u16` and `u32` below 200 |
//! | `out` | room for an answer |
//! | `$name` | what `name = glCommand …` returned, or what was written to the argument `&name` |

use anyhow::{Context, Result, ensure};

use crate::commands::Command;

pub struct Call<'a> {
    pub result: Option<&'a str>,
    pub command: &'static Command,
    pub arguments: Vec<&'a str>,
}

/// The steps of a file, in which `#` starts a comment and an indented line goes on with the last step.
pub fn steps(text: &str) -> Vec<String> {
    let mut steps: Vec<String> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with('#')) {
        match steps.last_mut() {
            Some(step) if line.starts_with(' ') => step.extend([" ", line.trim()]),
            _ => steps.push(line.to_owned()),
        }
    }
    steps
}

pub fn calls(step: &str) -> Result<Vec<Call<'_>>> {
    let words = words(step).with_context(|| format!("a string or an array has no end in `{step}`"))?;
    words.split(|&word| word == ";").filter(|words| !words.is_empty()).map(call).collect()
}

fn call<'a>(words: &[&'a str]) -> Result<Call<'a>> {
    let (result, name, arguments) = match words {
        [result, "=", name, arguments @ ..] => (Some(*result), name, arguments),
        _ => (None, &words[0], &words[1..]),
    };
    let command = Command::named(name).with_context(|| format!("{name} is not a command"))?;
    let count = command.params.len();
    ensure!(arguments.len() == count, "{name} takes {count} arguments, not {arguments:?}");
    Ok(Call { result, command, arguments: arguments.to_vec() })
}

fn words(step: &str) -> Option<Vec<&str>> {
    let (mut words, mut rest) = (Vec::new(), step.trim());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            ';' => 1,
            '"' => rest[1..].find('"')? + 2,
            '[' => rest.find(']')? + 1,
            _ => rest.find([' ', ';']).unwrap_or(rest.len()),
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Some(words)
}
