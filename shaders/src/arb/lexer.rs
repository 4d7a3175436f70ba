//! Tokens, read on demand, since anything may follow `END`.

use super::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    Number(&'a str),
    /// `..`
    Range,
    Symbol(u8),
    EndOfText,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    source: &'a [u8],
    pub token: Token<'a>,
    /// Where `token` starts and ends.
    pub position: usize,
    end: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8], start: usize) -> Self {
        let mut lexer = Self { source, token: Token::EndOfText, position: start, end: start };
        lexer.advance();
        lexer
    }

    fn byte(&self, position: usize) -> u8 {
        self.source.get(position).copied().unwrap_or(0)
    }

    fn skip(&self, from: usize, wanted: impl Fn(u8) -> bool) -> usize {
        from + self.source.iter().skip(from).take_while(|&&byte| wanted(byte)).count()
    }

    pub fn advance(&mut self) {
        let mut start = self.skip(self.end, |byte| byte.is_ascii_whitespace());
        while self.byte(start) == b'#' {
            let line_end = self.skip(start, |byte| !matches!(byte, b'\n' | b'\r'));
            start = self.skip(line_end, |byte| byte.is_ascii_whitespace());
        }
        let source = self.source;
        let text = |end: usize| std::str::from_utf8(&source[start..end]).unwrap_or_default();
        let word_end = self.skip(start, is_word);
        (self.token, self.end) = match (self.byte(start), self.byte(start + 1)) {
            _ if start >= source.len() => (Token::EndOfText, start),
            (b'.', b'.') => (Token::Range, start + 2),
            (b'1'..=b'3', b'D') => (Token::Word(text(word_end)), word_end),
            (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => {
                let end = self.number_end(start);
                (Token::Number(text(end)), end)
            }
            (first, _) if is_word(first) => (Token::Word(text(word_end)), word_end),
            (first, _) => (Token::Symbol(first), start + 1),
        };
        self.position = start;
    }

    fn number_end(&self, start: usize) -> usize {
        let digits = |from: usize| self.skip(from, |byte| byte.is_ascii_digit());
        let mut end = digits(start);
        if self.byte(end) == b'.' && self.byte(end + 1) != b'.' {
            end = digits(end + 1);
        }
        let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'+' | b'-'));
        if matches!(self.byte(end), b'e' | b'E') && self.byte(exponent).is_ascii_digit() {
            end = digits(exponent);
        }
        end
    }

    pub fn error_at(&self, position: usize, problem: impl std::fmt::Display) -> Error {
        let before = &self.source[..position];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        Error { position, message: format!("line {line}, column {column}: error: {problem}") }
    }

    pub fn fail<T>(&self, problem: impl std::fmt::Display) -> Result<T> {
        Err(self.error_at(self.position, problem))
    }

    pub fn expected<T>(&self, what: impl std::fmt::Display) -> Result<T> {
        match self.token {
            Token::EndOfText => self.fail(format!("expected {what}, but the text ends")),
            _ => self.fail(format!("expected {what}, found '{}'", self.source[self.position..self.end].escape_ascii())),
        }
    }

    pub fn take(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn take_symbol(&mut self, symbol: u8) -> bool {
        self.take(Token::Symbol(symbol))
    }

    pub fn symbol(&mut self, symbol: u8) -> Result<()> {
        if self.take_symbol(symbol) { Ok(()) } else { self.expected(format!("'{}'", char::from(symbol))) }
    }

    /// The word that comes next, which stays the current token.
    pub fn word(&self, what: &str) -> Result<&'a str> {
        match self.token {
            Token::Word(word) => Ok(word),
            _ => self.expected(what),
        }
    }

    /// Takes `.name` if the name is one of `choices`.
    pub fn optional_field<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let mut ahead = *self;
        let dot = ahead.take_symbol(b'.');
        let &(_, choice) = choices.iter().find(|(name, _)| dot && ahead.take(Token::Word(name)))?;
        *self = ahead;
        Some(choice)
    }

    pub fn take_field(&mut self, name: &str) -> bool {
        self.optional_field(&[(name, ())]).is_some()
    }

    pub fn field<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        if let Some(choice) = self.optional_field(choices) {
            return Ok(choice);
        }
        self.symbol(b'.')?;
        self.expected(choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or "))
    }

    pub fn integer_below(&mut self, limit: usize) -> Result<usize> {
        let Token::Number(text) = self.token else { return self.expected("an integer") };
        let Some(value) = text.parse().ok().filter(|&value| value < limit) else {
            return self.expected(format!("an integer below {limit}"));
        };
        self.advance();
        Ok(value)
    }

    /// `[n]`
    pub fn index(&mut self, limit: usize) -> Result<u8> {
        self.symbol(b'[')?;
        let index = self.integer_below(limit)?;
        self.symbol(b']')?;
        Ok(index as u8)
    }

    pub fn optional_index(&mut self, limit: usize) -> Result<u8> {
        if self.token == Token::Symbol(b'[') { self.index(limit) } else { Ok(0) }
    }

    /// Takes a sign if there is one, and tells whether it is a minus.
    pub fn sign(&mut self) -> bool {
        !self.take_symbol(b'+') && self.take_symbol(b'-')
    }

    pub fn signed_float(&mut self) -> Result<f32> {
        let sign = if self.sign() { -1.0 } else { 1.0 };
        let Token::Number(text) = self.token else { return self.expected("a number") };
        let Ok(value) = text.parse::<f32>() else { return self.expected("a number") };
        self.advance();
        Ok(sign * value)
    }
}
