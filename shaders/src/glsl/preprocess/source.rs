//! Turns the bytes that people save into plain ASCII lines.

use crate::encoding::{BYTE_ORDER_MARK, wrong_encoding};
use crate::glsl::bounds;
use crate::glsl::log::{Position, Result, bail, ensure};

/// Stands for each byte outside ASCII. Only comments may hold those.
pub const NOT_ASCII: u8 = 0x7f;

pub struct Source {
    /// Every line ends in `\n`.
    pub text: String,
    /// The offsets in `text` where a backslash and a line end were taken out.
    pub splices: Vec<usize>,
}

impl Source {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let start = Position { string: 0, line: 1, column: 1 };
        ensure!(bytes.len() <= bounds::SOURCE_BYTES, start, "the source is over {} MiB", bounds::SOURCE_BYTES >> 20);
        if let Some(problem) = wrong_encoding(bytes) {
            bail!(start, "{problem}");
        }

        let mut text = String::with_capacity(bytes.len() + 1);
        let mut splices = Vec::new();
        let mut rest = bytes;
        while let Some((&byte, after)) = rest.split_first() {
            rest = if let Some(after) = after_line_end(rest) {
                text.push('\n');
                after
            } else if byte == b'\\'
                && let Some(after) = after_line_end(after)
            {
                splices.push(text.len());
                after
            } else if byte.is_ascii() {
                text.push(byte.into());
                after
            } else if let Some(after) = rest.strip_prefix(BYTE_ORDER_MARK) {
                // Not only at the start: programs put their own strings ahead of a file's.
                after
            } else {
                text.push(NOT_ASCII.into());
                after
            };
        }
        text.push('\n');
        Ok(Self { text, splices })
    }
}

fn after_line_end(bytes: &[u8]) -> Option<&[u8]> {
    match bytes {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}
