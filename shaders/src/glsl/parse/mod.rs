//! A recursive-descent parser. It needs no symbol table: a name followed by a name can only be a declaration.

mod declaration;
mod expression;
mod statement;
mod words;

use self::words::Word;
use super::ast::{Declaration, Name};
use super::bounds;
use super::language::Language;
use super::log::{Error, Log, Position, Result, bail, ensure};
use super::preprocess::{self, Kind, NOT_ASCII, Preprocessed};

pub fn parse<'a>(input: &Preprocessed<'a>, log: &mut Log) -> Result<Vec<Declaration<'a>>> {
    let language = input.language;
    let mut tokens = input.tokens.iter().map(|token| Token::new(token, &language)).collect::<Result<Vec<_>>>()?;
    tokens.push(Token { class: Class::End, text: "", at: input.end });
    let mut parser = Parser { tokens, next: 0, depth: 0, language, log };
    let mut declarations = Vec::new();
    while parser.peek().class != Class::End {
        if !parser.eat(";") {
            declarations.push(parser.declaration()?);
        }
    }
    Ok(declarations)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Identifier,
    Type,
    Number,
    /// A keyword or an operator.
    Syntax,
    End,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    class: Class,
    text: &'a str,
    at: Position,
}

impl<'a> Token<'a> {
    fn new(token: &preprocess::Token<'a>, language: &Language) -> Result<Self> {
        let preprocess::Token { kind, text, at, .. } = *token;
        let class = match kind {
            Kind::Number => Class::Number,
            Kind::Symbol | Kind::EndOfMacro => match text.as_bytes()[0] {
                NOT_ASCII => bail!(at, "a character outside ASCII; those are only allowed in comments"),
                byte if byte.is_ascii_control() => {
                    bail!(at, "control character {byte:#04x} is only allowed in comments")
                }
                _ => Class::Syntax,
            },
            Kind::Word | Kind::FinalWord => match words::classify(text, language) {
                Word::Identifier => Class::Identifier,
                Word::Keyword => Class::Syntax,
                Word::Type => Class::Type,
                Word::Reserved => bail!(at, "`{text}` is a reserved word in this version of GLSL"),
            },
        };
        Ok(Self { class, text, at })
    }

    /// The text of a keyword or an operator; otherwise empty.
    fn syntax(&self) -> &'a str {
        if self.class == Class::Syntax { self.text } else { "" }
    }

    fn name(&self) -> Name<'a> {
        Name { text: self.text, at: self.at }
    }
}

struct Parser<'a, 'c> {
    /// The last is `Class::End`.
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: u32,
    language: Language,
    log: &'c mut Log,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn sees(&self, syntax: &str) -> bool {
        self.peek().syntax() == syntax
    }

    fn eat(&mut self, syntax: &str) -> bool {
        let is_there = self.sees(syntax);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, syntax: &str) -> Result<()> {
        if self.eat(syntax) { Ok(()) } else { Err(self.unexpected(&format!("`{syntax}`"))) }
    }

    fn identifier(&mut self) -> Result<Name<'a>> {
        if self.peek().class == Class::Identifier { Ok(self.advance().name()) } else { Err(self.unexpected("a name")) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        let Token { class, text, at } = self.peek();
        let found = if class == Class::End { "the end of the source".into() } else { format!("`{text}`") };
        Error::new(at, format!("syntax error: expected {expected}, found {found}"))
    }

    /// One or more, with commas between.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The distance to the token after any `[…]` groups that start at `distance`.
    fn past_brackets(&self, mut distance: usize) -> usize {
        let mut open = 0;
        loop {
            let token = self.ahead(distance);
            match token.syntax() {
                "[" => open += 1,
                _ if open == 0 || token.class == Class::End => return distance,
                "]" => open -= 1,
                _ => {}
            }
            distance += 1;
        }
    }

    /// Every recursion of the parser passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        ensure!(self.depth <= bounds::NESTING, self.peek().at, "the code nests over {} deep", bounds::NESTING);
        let result = parse(self);
        self.depth -= 1;
        result
    }
}
