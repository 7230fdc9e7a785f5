//! The words of a server's log line. Quotes and brackets hold a word together.

/// The length of a quoted text, up to its closing quote. A backslash escapes what follows.
pub fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |byte: u8| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    text.bytes().position(closes).unwrap_or(text.len())
}

fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut end = 0;
    if bytes[0] == b'[' {
        end = text.find(']').unwrap_or(0);
    }
    while end < bytes.len() {
        match bytes[end] {
            b'"' => end += quoted_length(&text[end + 1..]) + 1,
            // nginx lists the attempts at one request as `0.1, 0.2` or `0.1 : 0.2`.
            b' ' if text[end..].starts_with(" : ") => end += 2,
            b' ' | b'\t' if bytes[end - 1] != b',' => return end,
            _ => {}
        }
        end += 1;
    }
    bytes.len()
}

pub fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        if line.is_empty() {
            return None;
        }
        let (word, rest) = line.split_at(word_length(line));
        line = rest;
        Some(word)
    })
}

pub fn unquoted(word: &str) -> &str {
    let inside = |open, close| word.strip_prefix(open)?.strip_suffix(close);
    inside('"', '"').or(inside('[', ']')).unwrap_or(word)
}

/// Whether the word is a time such as `[12/May/2025:09:00:00 +0000]` or `[2025-05-12T09:00:00Z]`.
pub fn is_stamp(word: &str) -> bool {
    let starts_so =
        word.starts_with('[') && word[1..].starts_with(|first: char| first.is_ascii_digit());
    starts_so && word.len() > 18 && word.ends_with(']') && word.contains(':')
}
