//! Source and destination registers, with their swizzles and masks.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::lexer::Token;
use super::parser::{Parser, Symbol};
use super::{LIMITS, Result, Target};
use crate::StateVar;
use crate::ir::code::{Instruction, Op, Uniform};
use crate::ir::{Io, Math, Shape, Value};

type Lanes = SmallVec<[u8; 4]>;

#[derive(Clone, Copy)]
pub enum Register {
    Temporary(usize),
    Result(Io),
}

pub struct Destination {
    pub register: Register,
    mask: Lanes,
}

#[derive(Clone, Copy)]
pub struct Source {
    pub value: Value,
    pub temporary: Option<usize>,
}

impl Parser<'_> {
    pub fn destination(&mut self) -> Result<Destination> {
        let start = self.lexer;
        let symbol =
            if start.token == Token::Word("result") { Symbol::Result(self.result_binding()?) } else { self.symbol()? };
        let register = match symbol {
            Symbol::Temporary(index) => Register::Temporary(index),
            Symbol::Result(io) => Register::Result(io),
            _ => return start.expected("a temporary or a result"),
        };
        let in_order = |lanes: &[u8]| lanes.is_sorted_by(|a, b| a < b);
        let mask = self.suffix("a write mask", in_order)?.unwrap_or(Lanes::from([0, 1, 2, 3]));
        Ok(Destination { register, mask })
    }

    pub fn write(&mut self, Destination { register, mask }: Destination, value: Value) {
        let b = &mut self.b;
        let register = match register {
            Register::Temporary(index) => &mut self.temporaries[index].value,
            Register::Result(io) => self.results.entry(io).or_insert_with(|| b.vector(&[0.0, 0.0, 0.0, 1.0])),
        };
        let value = b.splat(value, 4);
        let value = b.swizzle(value, &mask);
        *register = b.insert(*register, &mask, value);
    }

    /// `A0.x`
    pub fn address_register(&mut self) -> Result<()> {
        let start = self.lexer;
        match self.symbol()? {
            Symbol::Address => self.lexer.field(&[("x", ())]),
            _ => start.expected("an address register"),
        }
    }

    /// A signed and swizzled register. A `scalar` one names a single component.
    pub fn source(&mut self, scalar: bool) -> Result<Source> {
        let negative = self.lexer.sign();
        let mut source = self.source_register()?;
        let what = if scalar { "one component" } else { "a swizzle of one or four components" };
        match self.suffix(what, |lanes| lanes.len() == 1 || (lanes.len() == 4 && !scalar))? {
            Some(lanes) => source.value = self.b.swizzle(source.value, &lanes),
            None if scalar => return self.lexer.expected("a dot and one component"),
            None => {}
        }
        if negative {
            source.value = self.b.negate(source.value);
        }
        source.value = self.b.splat(source.value, if scalar { 1 } else { 4 });
        Ok(source)
    }

    /// The operands of `SWZ`.
    pub fn extended_swizzle(&mut self) -> Result<Source> {
        let source = self.source_register()?;
        let (mut components, mut letters) = (Vec::new(), String::new());
        for _ in 0..4 {
            self.lexer.symbol(b',')?;
            let negative = self.lexer.sign();
            let component = match self.lexer.token {
                Token::Number("0") => Some(self.b.float(0.0)),
                Token::Number("1") => Some(self.b.float(1.0)),
                Token::Word(letter) if letter.len() == 1 => {
                    letters.push_str(letter);
                    self.lanes(&letters).map(|lanes| self.b.swizzle(source.value, &lanes[lanes.len() - 1..]))
                }
                _ => None,
            };
            let Some(component) = component else { return self.lexer.expected("0, 1 or a component") };
            self.lexer.advance();
            components.push(if negative { self.b.negate(component) } else { component });
        }
        Ok(Source { value: self.b.concat(&components), ..source })
    }

    fn suffix(&mut self, what: &str, valid: impl Fn(&[u8]) -> bool) -> Result<Option<Lanes>> {
        if !self.lexer.take_symbol(b'.') {
            return Ok(None);
        }
        let Some(lanes) = self.lanes(self.lexer.word(what)?).filter(|lanes| valid(lanes)) else {
            return self.lexer.expected(what);
        };
        self.lexer.advance();
        Ok(Some(lanes))
    }

    /// The letters all come from one set of names.
    fn lanes(&self, letters: &str) -> Option<Lanes> {
        let sets: &[&str] = if self.target == Target::Fragment { &["xyzw", "rgba"] } else { &["xyzw"] };
        sets.iter().find_map(|set| letters.chars().map(|letter| set.find(letter).map(|lane| lane as u8)).collect())
    }

    fn source_register(&mut self) -> Result<Source> {
        let start = self.lexer;
        let symbol = match start.token {
            Token::Word(word) if word == self.attribute_keyword() => Symbol::Attribute(self.attribute_binding()?),
            Token::Word("state" | "program") | Token::Number(_) | Token::Symbol(b'{') => {
                Symbol::Parameter(self.parameter_binding(false)?[0])
            }
            _ => self.symbol()?,
        };
        let value = match symbol {
            Symbol::Temporary(index) => {
                return Ok(Source { value: self.temporaries[index].value, temporary: Some(index) });
            }
            Symbol::Attribute(io) => self.attribute(io),
            Symbol::Parameter(var) => self.parameter(var),
            Symbol::Array(vars) => self.element(vars)?,
            Symbol::Result(_) | Symbol::Address => return start.expected("a register that can be read"),
        };
        Ok(Source { value, temporary: None })
    }

    fn attribute(&mut self, io: Io) -> Value {
        if io != Io::FogCoord {
            return self.b.read(io, Shape::VEC4);
        }
        let parts = [self.b.read(io, Shape::FLOAT), self.b.vector(&[0.0, 0.0, 1.0])];
        self.b.concat(&parts)
    }

    fn parameter(&mut self, var: StateVar) -> Value {
        match var {
            StateVar::Literal(words) => self.b.constant(Shape::VEC4, &words),
            _ => self.b.state_value(var),
        }
    }

    fn element(&mut self, vars: Arc<[StateVar]>) -> Result<Value> {
        self.lexer.symbol(b'[')?;
        let value = if let Token::Number(_) = self.lexer.token {
            let index = self.lexer.integer_below(vars.len())?;
            self.parameter(vars[index])
        } else {
            self.relative_element(vars)?
        };
        self.lexer.symbol(b']')?;
        Ok(value)
    }

    /// The specification stops offsets at 64, but programs in use go further.
    fn relative_element(&mut self, vars: Arc<[StateVar]>) -> Result<Value> {
        self.note_relative_use(&vars)?;
        self.address_register()?;
        let offset = if let Token::Symbol(b'+' | b'-') = self.lexer.token {
            let sign = if self.lexer.sign() { -1 } else { 1 };
            sign * self.lexer.integer_below(LIMITS.parameters as usize)? as i32
        } else {
            0
        };
        let b = &mut self.b;
        let [offset, first, last] = [offset, 0, vars.len() as i32 - 1].map(|value| b.int(value));
        let index = b.add(self.address, offset);
        let index = b.math(Math::Clamp, &[index, first, last]);
        Ok(b.code.add(Instruction::new(Op::Uniform(Uniform::StateArray(vars)), Shape::VEC4, &[index])))
    }

    fn note_relative_use(&mut self, vars: &Arc<[StateVar]>) -> Result<()> {
        if self.relative_arrays.iter().any(|known| Arc::ptr_eq(known, vars)) {
            return Ok(());
        }
        self.relative_arrays.push(vars.clone());
        let mut seen = FxHashSet::default();
        let mut state = self.relative_arrays.iter().flat_map(|array| &array[..]);
        if state.any(|var| !matches!(var, StateVar::Literal(_)) && !seen.insert(var)) {
            return self.lexer.fail("arrays that are indexed by the address register bind the same state twice");
        }
        Ok(())
    }
}
