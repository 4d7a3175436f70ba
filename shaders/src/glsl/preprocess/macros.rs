//! Macro definitions and their expansion, by the rules of C++.

use std::cell::Cell;
use std::rc::Rc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token, first_token};
use crate::glsl::bounds;
use crate::glsl::log::{Position, Result, bail, ensure};

struct Macro<'a> {
    /// `None` for a macro that takes no brackets.
    parameter_count: Option<usize>,
    /// Each token, and the parameter that it names.
    body: Vec<(Token<'a>, Option<usize>)>,
    is_expanding: Cell<bool>,
}

impl Macro<'_> {
    fn is_same_as(&self, other: &Self) -> bool {
        let spelling = |(index, (token, parameter)): (usize, &(Token, Option<usize>))| {
            (token.text.to_owned(), *parameter, index > 0 && token.after_space)
        };
        self.parameter_count == other.parameter_count
            && self.body.iter().enumerate().map(spelling).eq(other.body.iter().enumerate().map(spelling))
    }
}

pub struct Macros<'a> {
    /// Holds the text of tokens that are not in the source.
    arena: &'a Bump,
    defined: FxHashMap<&'a str, Rc<Macro<'a>>>,
    /// Counts against `bounds::TOKENS`.
    work: usize,
    depth: u32,
    /// In `#if`, where `defined` is an operator.
    in_condition: bool,
}

impl<'a> Macros<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, defined: FxHashMap::default(), work: 0, depth: 0, in_condition: false }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name) || matches!(name, "__LINE__" | "__FILE__")
    }

    pub fn predefine(&mut self, name: &str, value: u32) {
        let body = vec![(self.number(value, Position::default()), None)];
        let definition = Macro { parameter_count: None, body, is_expanding: Cell::new(false) };
        self.defined.insert(self.arena.alloc_str(name), Rc::new(definition));
    }

    /// `rest` is what follows the name in `#define`.
    pub fn define(&mut self, name: Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        let mut parameters = FxHashMap::default();
        let (parameter_count, body) = match rest {
            [open, rest @ ..] if open.text == "(" && !open.after_space => {
                let Some(close) = rest.iter().position(|token| token.text == ")") else {
                    bail!(open.at, "the parameters of `{}` lack a `)`", name.text)
                };
                for parameter in rest[..close].split(|token| token.text == ",").filter(|_| close > 0) {
                    let [Token { kind: Kind::Word, text, at, .. }] = *parameter else {
                        bail!(open.at, "the parameters of `{}` must be names, with commas between", name.text)
                    };
                    ensure!(
                        parameters.insert(text, parameters.len()).is_none(),
                        at,
                        "two parameters are named `{text}`"
                    );
                }
                (Some(parameters.len()), &rest[close + 1..])
            }
            _ => (None, rest),
        };
        for edge in [body.first(), body.last()].into_iter().flatten() {
            ensure!(edge.text != "##", edge.at, "`##` needs a token on each side");
        }
        if let Some(sign) = body.iter().find(|token| token.text == "#") {
            bail!(sign.at, "GLSL has no strings, so macros have no `#`");
        }
        let body = body.iter().map(|token| (*token, parameters.get(token.text).copied())).collect();
        let definition = Rc::new(Macro { parameter_count, body, is_expanding: Cell::new(false) });
        if let Some(earlier) = self.defined.insert(name.text, definition.clone()) {
            ensure!(earlier.is_same_as(&definition), name.at, "macro `{}` already has another definition", name.text);
        }
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    /// Expands the operands of `#if`, `#elif` or `#line`.
    pub fn expand_condition(&mut self, input: &[Token<'a>]) -> Result<Vec<Token<'a>>> {
        let mut output = Vec::new();
        self.in_condition = true;
        self.expand(input, &mut output)?;
        self.in_condition = false;
        Ok(output)
    }

    pub fn expand(&mut self, input: &[Token<'a>], output: &mut Vec<Token<'a>>) -> Result<()> {
        // The next token is the last, so that an expansion is pushed in front of what remains.
        let mut pending: Vec<Token> = input.iter().rev().copied().collect();
        while let Some(token) = self.next(&mut pending) {
            let result = match (token.kind, token.text) {
                (Kind::Word, "__LINE__") => self.number(token.at.line, token.at),
                (Kind::Word, "__FILE__") => self.number(token.at.string, token.at),
                (Kind::Word, "defined") if self.in_condition => self.evaluate_defined(token.at, &mut pending)?,
                (Kind::Word, name) => match self.defined.get(name).cloned() {
                    Some(definition) if definition.is_expanding.get() => Token { kind: Kind::FinalWord, ..token },
                    Some(definition) if self.invoke(token, &definition, &mut pending)? => continue,
                    _ => token,
                },
                _ => token,
            };
            output.push(result);
        }
        Ok(())
    }

    fn next(&self, pending: &mut Vec<Token<'a>>) -> Option<Token<'a>> {
        loop {
            let token = pending.pop()?;
            if token.kind != Kind::EndOfMacro {
                return Some(token);
            }
            self.defined[token.text].is_expanding.set(false);
        }
    }

    fn number(&self, value: u32, at: Position) -> Token<'a> {
        Token { kind: Kind::Number, text: self.arena.alloc_str(&value.to_string()), at, after_space: true }
    }

    fn evaluate_defined(&self, at: Position, pending: &mut Vec<Token<'a>>) -> Result<Token<'a>> {
        let mut name = self.next(pending);
        if name.is_some_and(|token| token.text == "(") {
            name = self.next(pending).filter(|_| self.next(pending).is_some_and(|token| token.text == ")"));
        }
        let Some(Token { kind: Kind::Word | Kind::FinalWord, text, .. }) = name else {
            bail!(at, "`defined` takes one name")
        };
        Ok(self.number(self.is_defined(text).into(), at))
    }

    /// Pushes the expansion, unless the macro takes arguments and none follow.
    fn invoke(&mut self, name: Token<'a>, definition: &Macro<'a>, pending: &mut Vec<Token<'a>>) -> Result<bool> {
        let mut arguments = Vec::new();
        if let Some(count) = definition.parameter_count {
            match self.next(pending) {
                Some(token) if token.text == "(" => arguments = self.arguments(name, pending)?,
                other => {
                    pending.extend(other);
                    return Ok(false);
                }
            }
            let given = if count == 0 && arguments.len() == 1 && arguments[0].is_empty() { 0 } else { arguments.len() };
            ensure!(given == count, name.at, "macro `{}` takes {count} arguments, not {given}", name.text);
        }
        let expansion = self.substitute(name.at, definition, &arguments)?;
        definition.is_expanding.set(true);
        pending.push(Token { kind: Kind::EndOfMacro, ..name });
        pending.extend(expansion.iter().rev());
        Ok(true)
    }

    /// Reads up to the closing bracket.
    fn arguments(&mut self, name: Token<'a>, pending: &mut Vec<Token<'a>>) -> Result<Vec<Vec<Token<'a>>>> {
        let (mut arguments, mut current) = (Vec::new(), Vec::new());
        let mut open_brackets = 0;
        while let Some(token) = self.next(pending) {
            self.spend(1, name.at)?;
            match token.text {
                "," | ")" if open_brackets == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    if token.text == ")" {
                        return Ok(arguments);
                    }
                    continue;
                }
                "(" => open_brackets += 1,
                ")" => open_brackets -= 1,
                _ => {}
            }
            current.push(token);
        }
        bail!(name.at, "the arguments of macro `{}` lack a `)`", name.text)
    }

    fn substitute(
        &mut self,
        at: Position,
        definition: &Macro<'a>,
        arguments: &[Vec<Token<'a>>],
    ) -> Result<Vec<Token<'a>>> {
        self.depth += 1;
        ensure!(self.depth <= bounds::NESTING, at, "macro arguments nest over {} deep", bounds::NESTING);
        let is_paste = |index: usize| definition.body.get(index).is_some_and(|(token, _)| token.text == "##");
        let mut result: Vec<Token> = Vec::with_capacity(definition.body.len());
        // Where the operands of the current run of `##` start. Arguments may be empty.
        let mut run_start = 0;
        for (index, &(token, parameter)) in definition.body.iter().enumerate().filter(|(index, _)| !is_paste(*index)) {
            let start = result.len();
            let joins_left = index > 0 && is_paste(index - 1);
            match parameter {
                Some(parameter) if joins_left || is_paste(index + 1) => result.extend(&arguments[parameter]),
                Some(parameter) => {
                    self.spend(weight(&arguments[parameter]), at)?;
                    self.expand(&arguments[parameter], &mut result)?;
                }
                None => result.push(Token { at, ..token }),
            }
            self.spend(1 + weight(&result[start..]), at)?;
            if !joins_left {
                run_start = start;
            } else if run_start < start && start < result.len() {
                let right = result.remove(start);
                result[start - 1] = self.paste(result[start - 1], right)?;
            }
        }
        self.depth -= 1;
        Ok(result)
    }

    fn paste(&mut self, left: Token<'a>, right: Token<'a>) -> Result<Token<'a>> {
        let text = self.arena.alloc_str(&[left.text, right.text].concat());
        let (kind, length) = first_token(text);
        ensure!(length == text.len(), left.at, "`{}` and `{}` do not join into one token", left.text, right.text);
        let joined = Token { kind, text, ..left };
        self.spend(weight(&[joined]), left.at).map(|()| joined)
    }

    fn spend(&mut self, tokens: usize, at: Position) -> Result<()> {
        self.work += tokens;
        ensure!(self.work <= bounds::TOKENS, at, "macros expand to over {} tokens", bounds::TOKENS);
        Ok(())
    }
}

/// A long word counts as several tokens, since every later pass reads all of it.
fn weight(tokens: &[Token]) -> usize {
    tokens.iter().map(|token| 1 + token.text.len() / size_of::<Token>()).sum()
}
