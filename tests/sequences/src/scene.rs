//! Sequences whose every result is defined, so that all ways of playing them must agree.

use std::sync::LazyLock;

use fastrand::Rng;

use crate::grammar::Grammar;

pub const RULES: &str = concat!(
    include_str!("../data/scene.rules"),
    include_str!("../data/state.rules"),
    include_str!("../data/vertices.rules"),
    include_str!("../data/images.rules"),
    include_str!("../data/programs.rules"),
);

const STEPS: usize = 100;

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(RULES, 0.0));

pub fn generate(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    (0..STEPS).map(|_| GRAMMAR.expand("<step>", &mut rng)).collect()
}
