//! Quantities in words, and text from the program made harmless.

const LONGEST_LABEL: usize = 256;

/// With three significant digits, or fewer for a small value.
fn rounded(value: f64) -> String {
    format!("{value:.*}", [10.0, 100.0].into_iter().filter(|&limit| value < limit).count())
}

pub fn time(nanoseconds: u64) -> String {
    match nanoseconds as f64 {
        long @ 1e9.. => format!("{} s", rounded(long / 1e9)),
        short @ ..1e5 => format!("{:.3} ms", short / 1e6),
        usual => format!("{} ms", rounded(usual / 1e6)),
    }
}

pub fn bytes(count: u64) -> String {
    match count {
        ..1024 => format!("{count} bytes"),
        1024..0x10_0000 => format!("{} KiB", rounded(count as f64 / 1024.0)),
        _ => format!("{} MiB", rounded(count as f64 / f64::from(1 << 20))),
    }
}

/// With commas.
pub fn number(value: u64) -> String {
    if value < 1000 { value.to_string() } else { format!("{},{:03}", number(value / 1000), value % 1000) }
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// The rounded quotient, or `sum` if there was nothing to divide it among.
pub fn mean(sum: u64, count: u64) -> u64 {
    sum.saturating_add(count / 2) / count.max(1)
}

pub fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(characters).collect()
}

/// Spells out the characters that would steer a terminal or reorder the text around them, and cuts what is too long.
pub fn plain(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars().take(LONGEST_LABEL) {
        let steers = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || steers { safe.extend(character.escape_default()) } else { safe.push(character) }
    }
    safe + if text.chars().nth(LONGEST_LABEL).is_some() { "…" } else { "" }
}

/// For an element's content or an attribute's value.
pub fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.to_owned(), |text, (character, entity)| text.replace(character, entity))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_keep_their_leading_digits() {
        assert_eq!(
            [42_000, 4_100_000, 123_400_000, 2_500_000_000].map(time),
            ["0.042 ms", "4.10 ms", "123 ms", "2.50 s"]
        );
        assert_eq!([7, 1536, 3 << 20].map(bytes), ["7 bytes", "1.50 KiB", "3.00 MiB"]);
        assert_eq!([999, 1_002_003].map(number), ["999", "1,002,003"]);
    }

    #[test]
    fn a_label_cannot_steer_a_terminal() {
        assert_eq!(plain("é\x1b[2J\n\u{9b}\u{202e}"), r"é\u{1b}[2J\n\u{9b}\u{202e}");
        assert_eq!(plain(&"é".repeat(300)), "é".repeat(LONGEST_LABEL) + "…");
    }
}
