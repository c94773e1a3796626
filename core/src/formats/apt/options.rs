//! The entries of an APT section, and their options in square brackets.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, quote};
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, lossy};
use crate::text::Span;

pub(super) type Named<'a> = (&'a str, Span);

/// Layout and documentation.
const HARMLESS: [&str; 9] =
    ["x", "y", "pos", "position", "xCoord", "yCoord", "name", "description", "comment"];

/// The options that mean something to us.
#[derive(Clone, Copy, Default)]
pub(super) struct Options<'a> {
    pub is_initial: bool,
    pub location: Option<Named<'a>>,
    pub label: Option<Named<'a>>,
    /// Our own: which copy of its label a transition is.
    pub copy: Option<Named<'a>>,
}

/// The first place of each option that is left out.
#[derive(Default)]
pub(super) struct Unknown<'a>(BTreeMap<&'a str, Span>);

impl Unknown<'_> {
    pub fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        let warning = |(key, span)| lossy(span, format!("the option {} is left out", quote(key)));
        self.0.into_iter().map(warning)
    }
}

/// Whether the current section has another entry.
pub(super) fn has_entry(scanner: &Scanner) -> bool {
    !scanner.is_done() && !scanner.sees(".")
}

/// `known` are the keys that mean something on this entry.
#[inline]
pub(super) fn options<'a>(
    scanner: &mut Scanner<'a>,
    known: &[&str],
    unknown: &mut Unknown<'a>,
) -> Read<Options<'a>> {
    if !scanner.eat("[") {
        return Ok(Options::default());
    }
    let options = option_list(scanner, known, unknown)?;
    scanner.expect("]")?;
    Ok(options)
}

pub(super) fn option_list<'a>(
    scanner: &mut Scanner<'a>,
    known: &[&str],
    unknown: &mut Unknown<'a>,
) -> Read<Options<'a>> {
    let mut options = Options::default();
    loop {
        let (key, span) = scanner.word("an option")?;
        let value = match scanner.eat("=") {
            false => None,
            true if scanner.sees("\"") => Some(scanner.string()?),
            true => {
                let start = scanner.at;
                scanner.eat("-");
                scanner.word("a value")?;
                if scanner.at == scanner.end && scanner.eat(".") {
                    scanner.word("digits")?;
                }
                Some((&scanner.text[start..scanner.end], scanner.since(start)))
            }
        };
        match key {
            _ if HARMLESS.contains(&key) => {}
            _ if !known.contains(&key) => _ = unknown.0.entry(key).or_insert(span),
            "initial" => options.is_initial = value.is_none_or(|it| it.0 != "false"),
            "location" => options.location = value,
            "label" => options.label = value,
            _ => options.copy = value,
        }
        if !scanner.eat(",") {
            return Ok(options);
        }
    }
}
