//! What editors do to the files that programs read their shaders from.

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The message for a source that is in an encoding with more than one byte to an ASCII character.
pub fn wrong_encoding(bytes: &[u8]) -> Option<String> {
    wide_encoding(bytes).map(|encoding| format!("the source is {encoding} text; save it as UTF-8 or ASCII"))
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => {
            Some("UTF-16")
        }
        _ => None,
    }
}
