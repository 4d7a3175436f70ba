//! Expands the rules under `data/` into random text.
//!
//! A rule is `name: one | another`. In a choice, `<name>` is a rule, `<name*2..5>` is that rule so many times, `<0..9>`
//! is an integer and `<0.0..1.0>` a float. A choice that starts with `3*` is three times as likely.

use std::collections::HashMap;

use fastrand::Rng;

use crate::script;

pub const EXTREME_FLOATS: [&str; 9] = ["NaN", "inf", "-inf", "3e38", "-3e38", "1e-45", "4294967296.0", "-0.0", "-1.0"];

pub struct Grammar {
    rules: HashMap<String, Vec<String>>,
    /// The share of floats that ignore their range.
    extreme_floats: f32,
}

impl Grammar {
    /// A later rule replaces an earlier one of its name.
    pub fn new(text: &str, extreme_floats: f32) -> Self {
        let rule = |line: String| {
            let (name, choices) = line.split_once(':').unwrap_or_else(|| panic!("`{line}` is not a rule"));
            (name.to_owned(), choices.split('|').flat_map(weighted).map(str::to_owned).collect())
        };
        Self { rules: script::steps(text).into_iter().map(rule).collect(), extreme_floats }
    }

    pub fn expand(&self, text: &str, rng: &mut Rng) -> String {
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('<') {
            let (reference, after) = after.split_once('>').unwrap_or_else(|| panic!("`{text}` lacks a `>`"));
            expanded.extend([before, &self.resolve(reference, rng)]);
            rest = after;
        }
        expanded + rest
    }

    fn resolve(&self, reference: &str, rng: &mut Rng) -> String {
        if let Some((name, times)) = reference.split_once('*') {
            let times = self.resolve(times, rng).parse().expect("a number of repeats");
            return (0..times).map(|_| self.resolve(name, rng)).collect::<Vec<_>>().join(" ");
        }
        let Some((low, high)) = reference.split_once("..") else {
            let choices = self.rules.get(reference).unwrap_or_else(|| panic!("there is no rule `{reference}`"));
            return self.expand(&choices[rng.usize(..choices.len())], rng);
        };
        if let (Ok(low), Ok(high)) = (low.parse::<i64>(), high.parse()) {
            return rng.i64(low..=high).to_string();
        }
        if rng.f32() < self.extreme_floats {
            return pick(rng, &EXTREME_FLOATS).to_owned();
        }
        let [low, high] = [low, high].map(|bound| bound.parse::<f64>().expect("a bound"));
        format!("{:.3}", low + rng.f64() * (high - low))
    }
}

fn weighted(choice: &str) -> impl Iterator<Item = &str> {
    let weight = choice.split_once('*').and_then(|(weight, rest)| Some((weight.trim().parse().ok()?, rest)));
    let (weight, choice) = weight.unwrap_or((1, choice));
    std::iter::repeat_n(choice.trim(), weight)
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
