//! A program as a whole: options, declarations, resource limits and results.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instructions::opcode;
use super::lexer::{Lexer, Token};
use super::{LIMITS, Program, Resources, Result, TEXTURE_IMAGE_UNITS, Target};
use crate::encoding::{BYTE_ORDER_MARK, wrong_encoding};
use crate::fixed::{FogMode, apply_fog};
use crate::ir::{Builder, Io, Stage, Value};
use crate::state::{Matrix, MatrixForm};
use crate::{Attrib, SamplerType, StateVar};

/// Names cost no hardware, but they do cost memory: this bounds the vectors that all declarations together may name.
const DECLARED_VECTORS: usize = 1 << 18;

#[derive(Default)]
pub struct Options<'a> {
    pub position_invariant: bool,
    pub draw_buffers: bool,
    pub shadow: bool,
    fog: Option<FogMode>,
    precision_hint: Option<&'a str>,
}

#[derive(Clone)]
pub enum Symbol {
    Attribute(Io),
    Result(Io),
    Temporary(usize),
    Address,
    Parameter(StateVar),
    Array(Arc<[StateVar]>),
}

#[derive(Clone, Copy)]
pub struct Temporary {
    pub value: Value,
    /// The last texture indirection that wrote it, and the last in which an ALU instruction used it.
    pub written_in: u32,
    pub computed_in: u32,
}

pub struct Parser<'a> {
    pub target: Target,
    pub lexer: Lexer<'a>,
    pub b: Builder,
    pub options: Options<'a>,
    pub resources: Resources,
    symbols: FxHashMap<&'a str, Symbol>,
    declared_vectors: usize,
    pub temporaries: Vec<Temporary>,
    pub address: Value,
    pub results: BTreeMap<Io, Value>,
    /// Some `KIL` has fired. The fragment is discarded at the end, so that later lookups keep their derivatives.
    pub killed: Value,
    pub attributes: FxHashSet<Io>,
    /// For each generic attribute, whether it (true) or the conventional one that it aliases is bound.
    pub aliases: [Option<bool>; LIMITS.attributes as usize],
    pub parameters: FxHashSet<StateVar>,
    /// The arrays that are indexed by the address register.
    pub relative_arrays: Vec<Arc<[StateVar]>>,
    pub samplers: [Option<SamplerType>; TEXTURE_IMAGE_UNITS],
}

impl<'a> Parser<'a> {
    pub fn new(target: Target, source: &'a [u8]) -> Result<Self> {
        let (header, stage) = match target {
            Target::Vertex => ("!!ARBvp1.0", Stage::Vertex),
            Target::Fragment => ("!!ARBfp1.0", Stage::Fragment),
        };
        let Some(body) = source.strip_prefix(BYTE_ORDER_MARK).unwrap_or(source).strip_prefix(header.as_bytes()) else {
            let problem = wrong_encoding(source).unwrap_or_else(|| format!("the program must start with {header}"));
            return Err(Lexer::new(source, 0).error_at(0, problem));
        };
        let mut b = Builder::new(stage);
        Ok(Self {
            target,
            lexer: Lexer::new(source, source.len() - body.len()),
            options: Options::default(),
            resources: Resources { tex_indirections: (target == Target::Fragment).into(), ..Resources::default() },
            symbols: FxHashMap::default(),
            declared_vectors: 0,
            temporaries: Vec::new(),
            address: b.int(0),
            results: BTreeMap::new(),
            killed: b.bool(false),
            attributes: FxHashSet::default(),
            aliases: Default::default(),
            parameters: FxHashSet::default(),
            relative_arrays: Vec::new(),
            samplers: Default::default(),
            b,
        })
    }

    pub fn program(mut self) -> Result<Program> {
        while self.lexer.take(Token::Word("OPTION")) {
            self.option()?;
            self.lexer.symbol(b';')?;
        }
        while self.lexer.token != Token::Word("END") {
            let start = self.lexer.position;
            self.statement()?;
            self.lexer.symbol(b';')?;
            self.check_limits(start)?;
        }
        self.write_results();
        Ok(Program { shader: self.b.finish(), resources: self.resources })
    }

    fn option(&mut self) -> Result<()> {
        let (name, options) = (self.lexer.word("an option")?, &mut self.options);
        let mut fog = |mode: FogMode| *options.fog.get_or_insert(mode) == mode;
        let mut consistent = true;
        match (self.target, name) {
            (Target::Vertex, "ARB_position_invariant") => options.position_invariant = true,
            (Target::Fragment, "ARB_fog_linear") => consistent = fog(FogMode::Linear),
            (Target::Fragment, "ARB_fog_exp") => consistent = fog(FogMode::Exp),
            (Target::Fragment, "ARB_fog_exp2") => consistent = fog(FogMode::Exp2),
            (Target::Fragment, "ARB_precision_hint_fastest" | "ARB_precision_hint_nicest") => {
                consistent = *options.precision_hint.get_or_insert(name) == name;
            }
            (Target::Fragment, "ARB_draw_buffers" | "ATI_draw_buffers") => options.draw_buffers = true,
            (Target::Fragment, "ARB_fragment_program_shadow") => options.shadow = true,
            (Target::Fragment, "ARB_fragment_coord_origin_upper_left") => self.b.layout.origin_upper_left = true,
            (Target::Fragment, "ARB_fragment_coord_pixel_center_integer") => self.b.layout.pixel_center_integer = true,
            _ => return self.lexer.fail(format!("option {name} is not supported")),
        }
        if !consistent {
            return self.lexer.fail(format!("option {name} contradicts an earlier one"));
        }
        self.lexer.advance();
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        let keyword = self.lexer.word("a statement or END")?;
        if !self.is_declaration(keyword) {
            return self.instruction(keyword);
        }
        self.lexer.advance();
        loop {
            let name = self.new_name()?;
            let symbol = self.declaration(keyword)?;
            self.symbols.insert(name, symbol);
            if !matches!(keyword, "TEMP" | "ADDRESS") || !self.lexer.take_symbol(b',') {
                return Ok(());
            }
        }
    }

    fn is_declaration(&self, word: &str) -> bool {
        matches!(word, "TEMP" | "PARAM" | "ATTRIB" | "OUTPUT" | "ALIAS")
            || (word == "ADDRESS" && self.target == Target::Vertex)
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let name = self.lexer.word("a name")?;
        let reserved = matches!(name, "END" | "OPTION" | "program" | "result" | "state")
            || self.is_declaration(name)
            || name == self.attribute_keyword()
            || (name == "texture" && self.target == Target::Fragment)
            || opcode(name, self.target).is_some();
        if reserved || name.starts_with(|first: char| first.is_ascii_digit()) {
            return self.lexer.fail(format!("{name} cannot be used as a name"));
        }
        if self.symbols.contains_key(name) {
            return self.lexer.fail(format!("{name} is already declared"));
        }
        self.declare_vectors(1)?;
        self.lexer.advance();
        Ok(name)
    }

    fn declare_vectors(&mut self, count: usize) -> Result<()> {
        self.declared_vectors += count;
        if self.declared_vectors > DECLARED_VECTORS { self.lexer.fail("too many declarations") } else { Ok(()) }
    }

    /// What follows the name.
    fn declaration(&mut self, keyword: &str) -> Result<Symbol> {
        match keyword {
            "TEMP" => {
                self.temporaries.push(Temporary { value: self.b.vector(&[0.0; 4]), written_in: 0, computed_in: 0 });
                return Ok(Symbol::Temporary(self.temporaries.len() - 1));
            }
            "ADDRESS" => {
                self.resources.address_registers += 1;
                return Ok(Symbol::Address);
            }
            "PARAM" if self.lexer.take_symbol(b'[') => return self.parameter_array(),
            _ => self.lexer.symbol(b'=')?,
        }
        match keyword {
            "PARAM" => Ok(Symbol::Parameter(self.parameter_binding(false)?[0])),
            "ATTRIB" => self.attribute_binding().map(Symbol::Attribute),
            "OUTPUT" => self.result_binding().map(Symbol::Result),
            _ => self.symbol(),
        }
    }

    fn parameter_array(&mut self) -> Result<Symbol> {
        let sized = self.lexer.token != Token::Symbol(b']');
        let size = sized.then(|| self.lexer.integer_below(LIMITS.parameters as usize + 1)).transpose()?;
        for symbol in *b"]={" {
            self.lexer.symbol(symbol)?;
        }
        let mut vars = Vec::new();
        while vars.is_empty() || self.lexer.take_symbol(b',') {
            let item = self.parameter_binding(true)?;
            self.declare_vectors(item.len())?;
            vars.extend(item);
        }
        if let Some(size) = size.filter(|&size| size != vars.len()) {
            return self.lexer.fail(format!("the array has {size} elements, but {} are given", vars.len()));
        }
        self.lexer.symbol(b'}')?;
        Ok(Symbol::Array(vars.into()))
    }

    /// Takes a declared name.
    pub fn symbol(&mut self) -> Result<Symbol> {
        let name = self.lexer.word("a register")?;
        let Some(symbol) = self.symbols.get(name) else { return self.lexer.fail(format!("{name} is not declared")) };
        self.lexer.advance();
        Ok(symbol.clone())
    }

    fn check_limits(&mut self, position: usize) -> Result<()> {
        let used = &mut self.resources;
        used.temporaries = self.temporaries.len() as u32;
        used.attributes = self.attributes.len() as u32;
        let relative: usize = self.relative_arrays.iter().map(|array| array.len()).sum();
        used.parameters = self.parameters.len().max(relative) as u32;
        let transform = if self.options.position_invariant { 4 } else { 0 };
        let limits = [
            ("instructions", used.instructions, LIMITS.instructions - transform),
            ("temporaries", used.temporaries, LIMITS.temporaries),
            ("parameters", used.parameters, LIMITS.parameters),
            ("attributes", used.attributes, LIMITS.attributes),
            ("address registers", used.address_registers, LIMITS.address_registers),
        ];
        match limits.into_iter().find(|(_, used, limit)| used > limit) {
            Some((what, _, limit)) => {
                Err(self.lexer.error_at(position, format!("too many {what}: the limit is {limit}")))
            }
            None => Ok(()),
        }
    }

    fn write_results(&mut self) {
        let b = &mut self.b;
        b.discard_if(self.killed);
        if self.options.position_invariant {
            let (object, modelview) =
                (b.attribute(Attrib::POSITION), b.state_matrix(Matrix::ModelView, MatrixForm::Plain));
            self.results.insert(Io::Position, b.ftransform(object));
            self.results.insert(Io::ClipVertex, b.mul(modelview, object));
        } else if let Some(&position) = self.results.get(&Io::Position) {
            // User planes are undefined here. Programs expect them to act as if the projection had made the position.
            let unproject = b.state_matrix(Matrix::Projection, MatrixForm::Inverse);
            self.results.insert(Io::ClipVertex, b.mul(unproject, position));
        }
        for (&io, &value) in &self.results {
            let value = match (io, self.options.fog) {
                (Io::FogCoord | Io::PointSize, _) => b.extract(value, 0),
                (Io::FragDepth, _) => b.extract(value, 2),
                (Io::FragColor | Io::FragData(_), Some(mode)) => {
                    let clamped = b.saturate(value);
                    apply_fog(b, mode, clamped)
                }
                _ => value,
            };
            b.write(io, value);
        }
    }
}
