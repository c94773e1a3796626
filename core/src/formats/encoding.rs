//! Bytes to text and back, for files as people really save them.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::text::LineIndex;

/// How a file was stored, so that it can be written back the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    scheme: &'static encoding_rs::Encoding,
    has_mark: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct Undecodable {
    pub line: usize,
    pub column: usize,
    pub cause: &'static str,
}

/// In order: a byte-order mark, the zero bytes of UTF-16, valid UTF-8, an XML declaration, and
/// Windows-1252. The text has no byte-order mark.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), Undecodable> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(fault("", "the file is in UTF-32; save it as UTF-8"));
    }
    let marked = encoding_rs::Encoding::for_bom(&bytes);
    let (scheme, skipped) = marked.unwrap_or_else(|| (unmarked_utf16(&bytes).unwrap_or(UTF_8), 0));
    let mut encoding = Encoding { scheme, has_mark: marked.is_some() };
    let text = if scheme == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(mut text) => {
                text.drain(..skipped);
                text
            }
            Err(error) => {
                let bytes = &error.as_bytes()[skipped..];
                let declared = declared(bytes).filter(|_| !encoding.has_mark);
                // Read as Windows-1252, the part that is in UTF-8 would be garbled without a word.
                if declared.is_none()
                    && (encoding.has_mark || bytes.utf8_chunks().any(|it| !it.valid().is_ascii()))
                {
                    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                    return Err(fault(
                        valid,
                        "this byte is not UTF-8, although the rest is; save the file as UTF-8",
                    ));
                }
                encoding.scheme = declared.unwrap_or(WINDOWS_1252);
                strictly(encoding.scheme, bytes)?
            }
        }
    } else {
        strictly(scheme, &bytes[skipped..])?
    };
    match text.find('\0') {
        Some(at) => Err(fault(&text[..at], "there is a zero byte, so this is not a text file")),
        None => Ok((text, encoding)),
    }
}

fn strictly(scheme: &'static encoding_rs::Encoding, bytes: &[u8]) -> Result<String, Undecodable> {
    match scheme.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => Err(fault(
            text.split('\u{FFFD}').next().unwrap_or(""),
            "this is not valid in the file's encoding",
        )),
    }
}

fn fault(before: &str, cause: &'static str) -> Undecodable {
    let (line, column) = LineIndex::new(before).locate(before.len());
    Undecodable { line, column, cause }
}

/// All these formats are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = &bytes[..bytes.len().min(2_000)];
    let zeros =
        |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 + 4 * even => Some(UTF_16LE),
        (even, odd) if even > head.len() / 8 + 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

fn declared(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = bytes.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid().split("?>").next()?;
    let label = head.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    encoding_rs::Encoding::for_label(label.as_bytes())
        .filter(|it| it.is_ascii_compatible() && *it != UTF_8)
}

impl Encoding {
    /// The text must hold only characters that the file could hold.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = [if self.has_mark { "\u{FEFF}" } else { "" }, text].concat();
        match self.scheme {
            scheme if scheme == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            scheme if scheme == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            scheme => scheme.encode(&text).0.into_owned(),
        }
    }
}
