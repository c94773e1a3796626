//! Documents' addresses, exactly as the client spells them.
//!
//! The protocol's types parse a URI by the rules of the web, which refuse some that editors send
//! (`file://nas@ssl/x`) and respell others. Such a URI is wrapped on its way in, and unwrapped on its
//! way out.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// Random, so that no document's text can hold it.
static WRAPPER: LazyLock<String> =
    LazyLock::new(|| format!("wrapped{:x}:", RandomState::new().hash_one(0)));

pub fn parse(spelled: &str) -> Option<Url> {
    Url::parse(spelled).ok().filter(|url| url.as_str() == spelled).or_else(|| {
        Url::parse(&format!("{}{}", *WRAPPER, utf8_percent_encode(spelled, NON_ALPHANUMERIC))).ok()
    })
}

/// The reverse of [`parse`].
pub fn spelling(uri: &Url) -> Cow<'_, str> {
    uri.as_str().strip_prefix(&*WRAPPER).map_or(uri.as_str().into(), decoded)
}

pub fn decoded(text: &str) -> Cow<'_, str> {
    percent_decode_str(text).decode_utf8_lossy()
}

/// Clients spell one file in several ways: `c:` or `C%3A`, and `é` or `%c3%a9`.
pub fn key(uri: &Url) -> String {
    let mut key = decoded(&spelling(uri)).into_owned();
    if key.starts_with("file:///")
        && key.as_bytes().get(9) == Some(&b':')
        && key.is_char_boundary(9)
    {
        key[8..9].make_ascii_lowercase();
    }
    key
}

/// Makes every `uri` field of a message parse.
pub fn wrap(message: &mut Value) {
    match message {
        Value::Array(items) => items.iter_mut().for_each(wrap),
        Value::Object(fields) => {
            for (name, value) in fields {
                match value.as_str().filter(|_| name == "uri").and_then(parse) {
                    Some(uri) => *value = uri.as_str().into(),
                    None => wrap(value),
                }
            }
        }
        _ => {}
    }
}

/// Puts the client's own spellings back into a message.
pub fn unwrap(json: String) -> String {
    let opening = format!("\"{}", *WRAPPER);
    if !json.contains(&opening) {
        return json;
    }
    let mut pieces = json.split(&opening);
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |done, piece| {
        let (wrapped, rest) = piece.split_once('"').unwrap_or((piece, ""));
        done + &Value::from(decoded(wrapped)).to_string() + rest
    })
}
