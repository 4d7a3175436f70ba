//! Seeded random source: nothing panics, errors have their form, and whatever links is valid SPIR-V.

use std::collections::HashSet;

use fastrand::Rng;
use scoria_shaders::glsl::{self, LinkOptions, Outcome, Unit};

use crate::generator::Generator;
use crate::harness::*;
use crate::support::validate;

/// Each line is `STRING:LINE(COLUMN): error: …` or a warning, and there is an error exactly when there is no unit.
#[track_caller]
fn check_log(outcome: &Outcome<Unit>) {
    for line in outcome.log.lines() {
        let fields: Vec<&str> = line.splitn(6, [':', '(', ')']).collect();
        assert!(fields[..3].iter().all(|number| number.parse::<u32>().is_ok()), "{line}");
        assert!(matches!(fields[4], " error" | " warning") && fields[5].len() > 1, "{line}");
    }
    assert_eq!(outcome.log.contains("): error: "), outcome.output.is_none(), "{}", outcome.log);
}

#[test]
fn the_samples_are_valid() {
    for sample in [LIT, SPRITES] {
        validate(&to_spirv(&linked(sample)), &sample);
    }
}

#[test]
fn well_typed_shaders_are_valid() {
    for seed in 0..40 {
        let mut generator = Generator(Rng::with_seed(seed));
        let vertex = generator.shader("out vec4 passed[2];", "gl_Position = passed[u_int] = result;");
        let fragment = generator
            .shader("in vec4 passed[2]; out vec4 color;", "if (v_bool) discard; color = result + passed[v_int];");
        let sources = [(Vertex, vertex.as_str()), (Fragment, fragment.as_str())];
        validate(&to_spirv(&linked(&sources)), &sources);
    }
}

/// Words, and each other character by itself.
fn pieces(source: &str) -> Vec<&str> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    source
        .as_bytes()
        .chunk_by(|a, b| is_word(a) && is_word(b))
        .map(|piece| std::str::from_utf8(piece).unwrap())
        .collect()
}

#[test]
fn damaged_shaders_are_refused_or_valid() {
    let mut rng = Rng::with_seed(1);
    let mut validated = HashSet::new();
    for sample in [LIT, SPRITES] {
        let units: Vec<Unit> = sample.iter().map(|&(stage, source)| accepted(stage, source)).collect();
        let pool: Vec<&str> =
            sample.iter().flat_map(|(_, source)| pieces(source)).filter(|piece| *piece != " ").collect();
        for _ in 0..1500 {
            let victim = rng.usize(..sample.len());
            let mut text = pieces(sample[victim].1);
            let (at, other) = (rng.usize(..text.len()), pool[rng.usize(..pool.len())]);
            match rng.u8(..3) {
                0 => drop(text.drain(at..text.len().min(at + rng.usize(1..6)))),
                1 => text.insert(at, other),
                _ => text[at] = other,
            }
            let source = text.concat();
            let outcome = compile(sample[victim].0, &source);
            check_log(&outcome);
            let Some(damaged) = &outcome.output else { continue };
            let mut units: Vec<&Unit> = units.iter().collect();
            units[victim] = damaged;
            if let Some(program) = glsl::link(&units, &LinkOptions::default()).output {
                let spirv = to_spirv(&program);
                if validated.insert(spirv.to_bytes()) {
                    validate(&spirv, &source);
                }
            }
        }
    }
    assert!(validated.len() > 20, "only {} different programs linked", validated.len());
}

#[test]
fn noise_gets_a_well_formed_log() {
    let words = "#define #if #elif #else #endif #undef #line #version #extension #pragma defined ## ( ) ( ) , A B A( 1 0x 1e - / \
        \n \n \n \r \\ /* */ // { } [ ] ; struct float uniform layout = \0 \u{feff}";
    let words: Vec<&str> = words.split(' ').collect();
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let soup: String = (0..rng.usize(..24)).flat_map(|_| [words[rng.usize(..words.len())], " "]).collect();
        check_log(&compile(Vertex, soup));
        check_log(&compile(Fragment, (0..rng.usize(..40)).map(|_| rng.u8(..)).collect::<Vec<u8>>()));
    }
}

#[test]
fn integer_operators_bind_as_in_rust() {
    type Operator = (&'static str, u8, fn(i32, i32) -> i32);
    const OPERATORS: [Operator; 6] = [
        ("*", 4, i32::wrapping_mul),
        ("+", 3, i32::wrapping_add),
        ("-", 3, i32::wrapping_sub),
        ("&", 2, |a, b| a & b),
        ("^", 1, |a, b| a ^ b),
        ("|", 0, |a, b| a | b),
    ];
    /// Source with only the brackets that it needs, and its value.
    fn expression(rng: &mut Rng, depth: u32, lowest: u8) -> (String, i32) {
        if depth == 0 {
            let value = rng.i32(0..20);
            return (if rng.bool() { value.to_string() } else { format!("(zero + {value})") }, value);
        }
        let (symbol, precedence, apply) = OPERATORS[rng.usize(..OPERATORS.len())];
        let (left, right) = (expression(rng, depth - 1, precedence), expression(rng, depth - 1, precedence + 1));
        let text = format!("{} {symbol} {}", left.0, right.0);
        (if precedence < lowest { format!("({text})") } else { text }, apply(left.1, right.1))
    }
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let (text, value) = expression(&mut rng, 3, 0);
        let source = format!("#version 130\nuniform int zero;\nvoid main() {{ gl_Position = vec4({text}); }}");
        assert_eq!(position(&source)[0], value as f32, "{text}");
    }
}
