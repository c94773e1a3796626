//! The entries of an APT section, and their options in square brackets.

use crate::formats::reading::Read;
use crate::formats::scanner::Scanner;
use crate::text::Span;

pub(super) type Named<'a> = (&'a str, Span);

/// The options that mean something to us.
#[derive(Clone, Copy, Default)]
pub(super) struct Options<'a> {
    pub is_initial: bool,
    pub location: Option<Named<'a>>,
    pub label: Option<Named<'a>>,
}

/// Whether the current section has another entry.
pub(super) fn has_entry(scanner: &Scanner) -> bool {
    !scanner.is_done() && !scanner.sees(".")
}

#[inline]
pub(super) fn options<'a>(scanner: &mut Scanner<'a>) -> Read<Options<'a>> {
    if !scanner.eat("[") {
        return Ok(Options::default());
    }
    let options = option_list(scanner)?;
    scanner.expect("]")?;
    Ok(options)
}

pub(super) fn option_list<'a>(scanner: &mut Scanner<'a>) -> Read<Options<'a>> {
    let mut options = Options::default();
    loop {
        let (key, _) = scanner.word("an option")?;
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
            "initial" => options.is_initial = value.is_none_or(|it| it.0 != "false"),
            "location" => options.location = value,
            "label" => options.label = value,
            _ => {}
        }
        if !scanner.eat(",") {
            return Ok(options);
        }
    }
}
