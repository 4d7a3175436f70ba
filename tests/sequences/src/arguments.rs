//! Turns the arguments of a call from text into numbers and memory.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

use crate::commands::{Number, Param, Scalar, enumerant};

/// Sizes in 64-bit words, which align any type. Each exceeds what the generators let a command use.
const LITERAL_WORDS: usize = 8 << 10;
const DATA_WORDS: usize = 1 << 19;
const ANSWER_WORDS: usize = 1 << 20;
/// As much of an answer as is compared: a whole picture.
const OBSERVED_WORDS: usize = 2 << 10;

pub struct Memory {
    pub variables: HashMap<String, i64>,
    /// These two last as long as the player, since GL keeps some pointers.
    data: HashMap<String, Vec<u64>>,
    answer: Vec<u64>,
    literals: Vec<Vec<u64>>,
}

impl Memory {
    pub fn new() -> Self {
        Self { variables: HashMap::new(), data: HashMap::new(), answer: vec![0; ANSWER_WORDS], literals: Vec::new() }
    }

    /// The arguments of one call. Their pointers last until the next.
    pub fn arguments(&mut self, words: &[&str], params: &[Param]) -> Result<Vec<Number>> {
        self.literals.clear();
        words.iter().zip(params).map(|(word, param)| self.argument(word, param)).collect()
    }

    /// What the last call wrote to `out`.
    pub fn answer(&self, scalar: Scalar) -> Vec<f64> {
        scalar.decode(&self.answer[..OBSERVED_WORDS].iter().flat_map(|word| word.to_ne_bytes()).collect::<Vec<u8>>())
    }

    fn argument(&mut self, word: &str, param: &Param) -> Result<Number> {
        let address = if let Some(text) = word.strip_prefix('"') {
            let text = self.literal(text.trim_end_matches('"').replace("\\n", "\n").as_bytes());
            if param.pointers > 1 { self.literal(&text.to_ne_bytes().repeat(64)) } else { text }
        } else if let Some(items) = word.strip_prefix('[') {
            let items = items.trim_end_matches(']').split_whitespace();
            let items = items.map(|item| Ok(param.scalar.encode(self.number(item)?))).collect::<Result<Vec<_>>>()?;
            self.literal(&items.concat())
        } else if word == "out" || word.starts_with('&') {
            self.answer[..OBSERVED_WORDS].fill(0);
            self.answer.as_mut_ptr().expose_provenance()
        } else if let Some((kind, seed)) = word.split_once(':') {
            if !self.data.contains_key(word) {
                self.data.insert(word.to_owned(), random_data(kind, seed.parse()?)?);
            }
            self.data[word].as_ptr().expose_provenance()
        } else {
            return self.number(word);
        };
        Ok((address as i64).into())
    }

    fn number(&self, word: &str) -> Result<Number> {
        if let Some(name) = word.strip_prefix('$') {
            return Ok((*self.variables.get(name).with_context(|| format!("{word} has not been set"))?).into());
        }
        if word.starts_with("GL_") {
            let bits = word.split('+').try_fold(0, |bits, name| Some(bits | enumerant(name)?));
            return Ok(bits.with_context(|| format!("{word} is not an enumerant"))?.into());
        }
        let number = word.parse::<i64>().map(Number::from).or_else(|_| word.parse::<f64>().map(Number::from));
        number.with_context(|| format!("{word} is not a number"))
    }

    fn literal(&mut self, bytes: &[u8]) -> usize {
        let mut words = vec![0; LITERAL_WORDS + bytes.len() / 8];
        words.iter_mut().zip(packed(bytes)).for_each(|(word, value)| *word = value);
        self.literals.push_mut(words).as_ptr().expose_provenance()
    }
}

fn packed(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.chunks(8).map(|chunk| u64::from_ne_bytes(std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0))))
}

fn random_data(kind: &str, seed: u64) -> Result<Vec<u64>> {
    const PERIOD: usize = 4096;
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut bytes = Vec::new();
    while bytes.len() < 8 * PERIOD {
        match kind {
            "bytes" => bytes.extend(rng.u64(..).to_ne_bytes()),
            "floats" => bytes.extend((rng.f32() * 2.0 - 1.0).to_ne_bytes()),
            "doubles" => bytes.extend((rng.f64() * 2.0 - 1.0).to_ne_bytes()),
            "u16" => bytes.extend(rng.u16(..200).to_ne_bytes()),
            "u32" => bytes.extend(rng.u32(..200).to_ne_bytes()),
            _ => bail!("{kind} is not a kind of data"),
        }
    }
    Ok(packed(&bytes).collect::<Vec<_>>().repeat(DATA_WORDS / PERIOD))
}
