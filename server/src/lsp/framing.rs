//! Messages on a byte stream. No input, however malformed, ends the stream.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

const LONGEST_HEADER: u64 = 4_096;

/// The next message, or why it is none; `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // After a wrong length, the rest of the last body comes before the next header.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else { return Some(Err("the header has no Content-Length".into())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        serde_json::from_str(&replace_lone_surrogates(&String::from_utf8_lossy(&body)))
    });
    Some(parsed.map_err(|error| error.to_string()))
}

/// Editors hold text that Rust cannot: half a surrogate pair. U+FFFD is as long in UTF-16, so every
/// position in such a document stays right.
fn replace_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut replaced, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        replaced += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, false),
            Some(0xD800..0xE000) => (6, true),
            _ => (1 + rest[1..].chars().next().map_or(0, char::len_utf8), false),
        };
        replaced += if is_lone { "\\uFFFD" } else { &rest[..length] };
        rest = &rest[length..];
    }
    replaced + rest
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    output.write_all(
        &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
    )?;
    output.flush()
}
