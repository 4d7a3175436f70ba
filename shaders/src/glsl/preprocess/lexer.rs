//! Splits decoded source into tokens, a line at a time.

use super::source::Source;
use crate::glsl::bounds;
use crate::glsl::log::{Position, Result, bail, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier or a keyword.
    Word,
    /// The name of a macro inside its own expansion, which is never expanded again.
    FinalWord,
    Number,
    /// An operator, or any other character.
    Symbol,
    /// Marks where the expansion of the macro named by the text ends.
    EndOfMacro,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub at: Position,
    pub after_space: bool,
}

pub struct Lexer<'a> {
    text: &'a str,
    splices: &'a [usize],
    offset: usize,
    line_start: usize,
    tokens_read: usize,
    pub string: u32,
    pub line: u32,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source) -> Self {
        let Source { text, splices } = source;
        Self { text, splices, offset: 0, line_start: 0, tokens_read: 0, string: 0, line: 1 }
    }

    pub fn is_finished(&self) -> bool {
        self.offset == self.text.len()
    }

    pub fn position(&mut self) -> Position {
        while let Some((&splice, later)) = self.splices.split_first()
            && splice <= self.offset
        {
            self.line = self.line.wrapping_add(1);
            self.line_start = self.line_start.max(splice);
            self.splices = later;
        }
        Position { string: self.string, line: self.line, column: (self.offset - self.line_start) as u32 + 1 }
    }

    /// Replaces `tokens` with those of the next line. A comment counts as a space, even if it spans lines.
    pub fn read_line(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<()> {
        tokens.clear();
        let mut after_space = false;
        loop {
            let rest = &self.text[self.offset..];
            match rest.as_bytes() {
                // Programs often count the terminator in the length.
                [] | [0, ..] => {
                    self.offset = self.text.len();
                    return Ok(());
                }
                [b'\n', ..] => {
                    self.position();
                    self.start_line(self.offset + 1);
                    return Ok(());
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.offset += 1,
                [b'/', b'/', ..] => self.offset += rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => self.skip_block_comment()?,
                _ => {
                    let at = self.position();
                    let (kind, length) = first_token(rest);
                    self.tokens_read += 1;
                    ensure!(self.tokens_read <= bounds::TOKENS, at, "the source has over {} tokens", bounds::TOKENS);

                    tokens.push(Token { kind, text: &rest[..length], at, after_space });
                    self.offset += length;
                    after_space = false;
                    continue;
                }
            }
            after_space = true;
        }
    }

    fn start_line(&mut self, offset: usize) {
        self.line = self.line.wrapping_add(1);
        (self.offset, self.line_start) = (offset, offset);
    }

    fn skip_block_comment(&mut self) -> Result<()> {
        let at = self.position();
        let start = self.offset + 2;
        let Some(length) = self.text[start..].find("*/") else { bail!(at, "this comment has no end") };
        for (offset, _) in self.text[start..start + length].match_indices('\n') {
            self.start_line(start + offset + 1);
        }
        self.offset = start + length + 2;
        Ok(())
    }
}

/// The kind and length of the token that `text` starts with.
pub fn first_token(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let symbol = |length| (Kind::Symbol, length);
    match bytes {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Word, end_of_run(bytes, 0, is_word_byte)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(bytes)),
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => symbol(3),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'<' | b'>' | b'=' | b'!' | b'&' | b'|' | b'^', b'=', ..] => symbol(2),
        [first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'^' | b'#'), second, ..] if first == second => symbol(2),
        _ => symbol(1),
    }
}

/// Takes in any letters that follow, so that a bad suffix is an error in the number.
fn number_length(bytes: &[u8]) -> usize {
    let mut end = end_of_run(bytes, 0, |byte| byte.is_ascii_digit());
    if bytes.get(end) == Some(&b'.') {
        end = end_of_run(bytes, end + 1, |byte| byte.is_ascii_digit());
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end += 2;
    }
    end_of_run(bytes, end, is_word_byte)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn end_of_run(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| belongs(byte)).count()
}

/// The value of a decimal, octal or hexadecimal integer, which saturates, and whether it has the `u` suffix.
pub fn integer(text: &str) -> Option<(u64, bool)> {
    let digits = text.strip_suffix(['u', 'U']);
    let unsigned = digits.is_some();
    let digits = digits.unwrap_or(text);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => (&digits[2..], 16),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let append = |value: u64, digit: char| {
        Some(value.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    };
    Some((digits.chars().try_fold(0, append)?, unsigned))
}
