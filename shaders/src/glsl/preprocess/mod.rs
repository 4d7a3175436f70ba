//! The preprocessor: from decoded source to the tokens that the parser reads.

mod condition;
mod lexer;
mod macros;
mod source;

use bumpalo::Bump;

pub use self::lexer::{Kind, Token, integer};
pub use self::source::{NOT_ASCII, Source};
use self::{condition::Evaluator, lexer::Lexer, macros::Macros};
use super::language::{Feature, Language};
use super::log::{Log, Position, Result, bail, ensure};
use super::{CompileOptions, Extensions};
use crate::ir::Stage;

pub struct Preprocessed<'a> {
    pub tokens: Vec<Token<'a>>,
    pub end: Position,
    /// With the extensions that are enabled at the end.
    pub language: Language,
    /// `#pragma STDGL invariant(all)`
    pub all_invariant: bool,
}

pub fn preprocess<'a>(
    stage: Stage,
    source: &'a Source,
    arena: &'a Bump,
    options: &CompileOptions,
    log: &mut Log,
) -> Result<Preprocessed<'a>> {
    let mut lexer = Lexer::new(source);
    let mut line = Vec::new();
    while line.is_empty() && !lexer.is_finished() {
        lexer.read_line(&mut line)?;
    }
    let language = match line.as_slice() {
        [Token { text: "#", .. }, Token { text: "version", at, .. }, operands @ ..] => {
            let language = version(stage, operands, options, *at)?;
            line.clear();
            language
        }
        _ => Language::new(stage, 110, None, options, Position { string: 0, line: 1, column: 1 })?,
    };

    let output = Preprocessed { tokens: Vec::new(), end: Position::default(), language, all_invariant: false };
    let macros = predefined_macros(arena, &language, options);
    let mut preprocessor =
        Preprocessor { lexer, macros, options, log, groups: Vec::new(), text: Vec::new(), open_braces: 0, output };
    loop {
        preprocessor.line(&line)?;
        if preprocessor.lexer.is_finished() {
            return preprocessor.finish();
        }
        preprocessor.lexer.read_line(&mut line)?;
    }
}

fn version(stage: Stage, operands: &[Token], options: &CompileOptions, at: Position) -> Result<Language> {
    let (number, profile) = match operands {
        [number] => (number.text.parse().ok(), None),
        [number, profile] => (number.text.parse().ok(), Some(profile.text)),
        _ => (None, None),
    };
    let Some(number) = number else { bail!(at, "`#version` takes a number, such as 330, and perhaps a profile") };
    Language::new(stage, number, profile, options, at)
}

fn predefined_macros<'a>(arena: &'a Bump, language: &Language, options: &CompileOptions) -> Macros<'a> {
    let mut macros = Macros::new(arena);
    macros.predefine("__VERSION__", language.version);
    let has_profiles = language.version >= 150;
    let flags = [
        ("GL_ES", language.is_es()),
        ("GL_FRAGMENT_PRECISION_HIGH", language.has(Feature::PRECISION)),
        ("GL_core_profile", has_profiles),
        ("GL_compatibility_profile", has_profiles && language.compatibility),
    ];
    for (name, _) in flags.into_iter().filter(|(_, is_set)| *is_set) {
        macros.predefine(name, 1);
    }
    for (name, _) in language.available(options).iter_names() {
        macros.predefine(&format!("GL_{name}"), 1);
    }
    macros
}

/// An open `#if`.
struct Group {
    at: Position,
    is_active: bool,
    /// No later branch can be taken: one was, or the whole group is skipped.
    is_decided: bool,
    has_else: bool,
}

struct Preprocessor<'a, 'c> {
    lexer: Lexer<'a>,
    macros: Macros<'a>,
    options: &'c CompileOptions,
    log: &'c mut Log,
    groups: Vec<Group>,
    /// Lines that wait to be expanded until a macro changes, since arguments can span lines.
    text: Vec<Token<'a>>,
    /// Among the tokens of the output.
    open_braces: i32,
    output: Preprocessed<'a>,
}

impl<'a> Preprocessor<'a, '_> {
    fn is_active(&self) -> bool {
        self.groups.last().is_none_or(|group| group.is_active)
    }

    fn line(&mut self, line: &[Token<'a>]) -> Result<()> {
        match line {
            [Token { text: "#", .. }] => {}
            [Token { text: "#", .. }, name, operands @ ..] => self.directive(*name, operands)?,
            _ if self.is_active() => self.text.extend(line),
            _ => {}
        }
        Ok(())
    }

    fn expand_text(&mut self) -> Result<()> {
        let start = self.output.tokens.len();
        self.macros.expand(&self.text, &mut self.output.tokens)?;
        for token in &self.output.tokens[start..] {
            self.open_braces += i32::from(token.text == "{") - i32::from(token.text == "}");
        }
        self.text.clear();
        Ok(())
    }

    fn finish(mut self) -> Result<Preprocessed<'a>> {
        if let Some(group) = self.groups.last() {
            bail!(group.at, "this `#if` has no `#endif`");
        }
        self.expand_text()?;
        self.output.end = self.output.tokens.last().map_or(self.lexer.position(), |token| token.at);
        Ok(self.output)
    }

    fn directive(&mut self, name: Token<'a>, operands: &[Token<'a>]) -> Result<()> {
        let at = name.at;
        match name.text {
            "if" | "ifdef" | "ifndef" => {
                let is_skipped = !self.is_active();
                let is_active = !is_skipped && self.condition(name, operands)?;
                self.groups.push(Group { at, is_active, is_decided: is_active || is_skipped, has_else: false });
            }
            "elif" | "else" | "endif" => self.next_branch(name, operands)?,
            _ if !self.is_active() => {}
            "define" | "undef" => self.change_macro(name, operands)?,
            "extension" => self.extension(at, operands)?,
            "line" => self.set_line(at, operands)?,
            "pragma" => self.pragma(at, operands)?,
            "error" => {
                let words = operands.iter().flat_map(|token| [if token.after_space { " " } else { "" }, token.text]);
                bail!(at, "#error{}", words.collect::<String>());
            }
            "version" => bail!(at, "`#version` must come before everything but comments"),
            other => bail!(at, "`#{other}` is not a directive"),
        }
        Ok(())
    }

    fn condition(&mut self, directive: Token, operands: &[Token<'a>]) -> Result<bool> {
        if let "ifdef" | "ifndef" = directive.text {
            let [Token { kind: Kind::Word, text: name, .. }, extra @ ..] = operands else {
                bail!(directive.at, "`#{}` takes a name", directive.text)
            };
            self.ignore(extra);
            return Ok(self.macros.is_defined(name) == (directive.text == "ifdef"));
        }
        let tokens = self.macros.expand_condition(operands)?;
        let mut evaluator = Evaluator::new(&tokens, directive.at, self.output.language.is_es());
        let value = evaluator.expression()?;
        evaluator.finish()?;
        Ok(value != 0)
    }

    fn next_branch(&mut self, directive: Token, operands: &[Token<'a>]) -> Result<()> {
        let Token { text, at, .. } = directive;
        let Some(mut group) = self.groups.pop() else { bail!(at, "`#{text}` has no `#if`") };
        if text != "elif" {
            self.ignore(operands);
        }
        if text != "endif" {
            ensure!(!group.has_else, at, "`#{text}` follows `#else`");
            group.has_else = text == "else";
            group.is_active = !group.is_decided && (group.has_else || self.condition(directive, operands)?);
            group.is_decided |= group.is_active;
            self.groups.push(group);
        }
        Ok(())
    }

    fn ignore(&mut self, extra: &[Token]) {
        if let Some(token) = extra.first() {
            self.log.warn(token.at, format_args!("`{}` after the directive is ignored", token.text));
        }
    }

    fn change_macro(&mut self, directive: Token, operands: &[Token<'a>]) -> Result<()> {
        let [name @ Token { kind: Kind::Word, text, at, .. }, rest @ ..] = operands else {
            bail!(directive.at, "`#{}` takes a name", directive.text)
        };
        let is_predefined = matches!(*text, "__LINE__" | "__FILE__" | "__VERSION__" | "defined");
        ensure!(!is_predefined, *at, "`{text}` belongs to the preprocessor");
        self.expand_text()?;
        if directive.text == "undef" {
            self.ignore(rest);
            self.macros.undefine(text);
            return Ok(());
        }
        ensure!(!text.starts_with("GL_"), *at, "macro names that start with `GL_` are reserved");
        self.macros.define(*name, rest)
    }

    fn extension(&mut self, at: Position, operands: &[Token]) -> Result<()> {
        let [Token { kind: Kind::Word, text: name, .. }, Token { text: ":", .. }, Token { text: behavior, .. }] =
            *operands
        else {
            bail!(at, "expected `#extension name : behavior`")
        };
        let is_known = matches!(behavior, "require" | "enable" | "warn" | "disable");
        ensure!(is_known, at, "`{behavior}` is not one of require, enable, warn and disable");
        let language = &mut self.output.language;
        let available = language.available(self.options);
        let named = if name == "all" {
            ensure!(matches!(behavior, "warn" | "disable"), at, "`all` takes only `warn` or `disable`");
            available - Extensions::ARB_compatibility
        } else {
            available & Extensions::named(name).unwrap_or_default()
        };
        if named.is_empty() && name != "all" {
            ensure!(behavior != "require", at, "extension `{name}` is not supported");
            self.log.warn(at, format_args!("extension `{name}` is not supported"));
        }
        language.extensions.set(named, behavior != "disable");
        language.compatibility |= language.extensions.contains(Extensions::ARB_compatibility);
        Ok(())
    }

    fn set_line(&mut self, at: Position, operands: &[Token<'a>]) -> Result<()> {
        let tokens = self.macros.expand_condition(operands)?;
        let mut evaluator = Evaluator::new(&tokens, at, true);
        let line = evaluator.expression()? as u32;
        if !evaluator.tokens.is_empty() {
            self.lexer.string = evaluator.expression()? as u32;
        }
        // Before GLSL 3.30 the number is that of the directive's own line.
        self.lexer.line = line.wrapping_add((110..330).contains(&self.output.language.version).into());
        evaluator.finish()
    }

    /// Unknown pragmas are ignored, and the known switches change nothing here.
    fn pragma(&mut self, at: Position, operands: &[Token]) -> Result<()> {
        let language = self.output.language;
        match operands.iter().map(|token| token.text).collect::<Vec<_>>()[..] {
            [switch @ ("debug" | "optimize"), "(", "on" | "off", ")"] => {
                self.expand_text()?;
                ensure!(self.open_braces == 0, at, "`#pragma {switch}` must be outside functions");
            }
            ["STDGL", "invariant", "(", "all", ")"] if language.has(Feature::INVARIANCE) => {
                let is_allowed = language.stage != Stage::Fragment || language.is_es();
                ensure!(is_allowed, at, "`invariant(all)` does not apply to fragment shaders");
                self.output.all_invariant = true;
            }
            _ => {}
        }
        Ok(())
    }
}
