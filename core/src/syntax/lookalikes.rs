//! Characters that word processors and papers put in place of the language's own.

use super::lexer::{Lexeme, tokens};
use super::tree::SyntaxError;
use crate::text::{Edit, Span, apply};

/// The character's Unicode name, and what it stands for.
pub(super) fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' => ("left double quotation mark", "\""),
        '”' => ("right double quotation mark", "\""),
        '„' => ("double low-9 quotation mark", "\""),
        '«' => ("left-pointing double angle quotation mark", "\""),
        '»' => ("right-pointing double angle quotation mark", "\""),
        '‘' => ("left single quotation mark", "\""),
        '’' => ("right single quotation mark", "'"),
        '′' => ("prime", "'"),
        '″' => ("double prime", "''"),
        '‐' => ("hyphen", "-"),
        '‑' => ("non-breaking hyphen", "-"),
        '‒' => ("figure dash", "-"),
        '–' => ("en dash", "-"),
        '—' => ("em dash", "-"),
        '―' => ("horizontal bar", "-"),
        '−' => ("minus sign", "-"),
        '⟶' => ("long rightwards arrow", "->"),
        '⇒' => ("rightwards double arrow", "->"),
        '⟹' => ("long rightwards double arrow", "->"),
        '↦' => ("rightwards arrow from bar", "->"),
        '⇾' => ("rightwards open-headed arrow", "->"),
        '➔' => ("heavy wide-headed rightwards arrow", "->"),
        '➝' => ("triangle-headed rightwards arrow", "->"),
        '➞' => ("heavy triangle-headed rightwards arrow", "->"),
        '⭢' => ("rightwards triangle-headed arrow", "->"),
        '🡪' => ("wide-headed rightwards barb arrow", "->"),
        '\u{F0E0}' => ("Wingdings arrow", "->"),
        '×' => ("multiplication sign", "*"),
        '∗' => ("asterisk operator", "*"),
        '·' => ("middle dot", "*"),
        '⋅' => ("dot operator", "*"),
        '⌀' => ("diameter sign", "{}"),
        '，' => ("fullwidth comma", ","),
        '：' => ("fullwidth colon", ":"),
        '；' => ("fullwidth semicolon", ";"),
        '｛' => ("fullwidth left curly bracket", "{"),
        '｝' => ("fullwidth right curly bracket", "}"),
        '\u{AD}' => ("soft hyphen", ""),
        _ => return None,
    })
}

/// If a broken statement holds such characters, they are its likeliest fault. The fix replaces all.
pub(super) fn diagnose(text: &str, statement: Span) -> Option<SyntaxError> {
    let (mut edits, mut first) = (Vec::new(), None);
    let mut closer: Option<&[char]> = None;
    for token in tokens(text, statement).filter(|token| token.lexeme == Lexeme::Stray) {
        let character = text[token.span.range()].chars().next()?;
        let Some((name, mut meant)) = lookalike(character) else { continue };
        match closer {
            Some(closers) if closers.contains(&character) => (closer, meant) = (None, "\""),
            // Between quotes, a dash or an apostrophe is part of the name.
            Some(_) => continue,
            None if meant == "\"" => {
                closer = Some(if character == '‘' { &['’'] } else { &['”', '“', '»'] })
            }
            None => {}
        }
        first.get_or_insert((token.span, character, name, meant));
        let start = (token.span.start - statement.start) as usize;
        edits.push(Edit::new(Span::new(start, start + character.len_utf8()), meant));
    }
    let (span, character, name, meant) = first?;
    let message = format!(
        "`{character}` (U+{:04X} {name}) is not part of the language",
        u32::from(character)
    );
    let (hint, title) = match (meant, edits.len()) {
        ("", _) => ("remove it".to_owned(), format!("Remove the {name}")),
        (_, 1) => (format!("write `{meant}`"), format!("Replace `{character}` with `{meant}`")),
        _ => (
            format!("write `{meant}`"),
            format!("Replace `{character}` and the like with plain characters"),
        ),
    };
    Some(SyntaxError::new(span, message).hint(hint).fix(
        title,
        statement,
        apply(&text[statement.range()], &edits),
    ))
}

/// The character for a message, with its code and name where its look could mislead.
pub fn describe_character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    match lookalike(character) {
        Some((name, _)) => format!("`{character}` ({code} {name})"),
        None if character.is_ascii_graphic() => format!("`{character}`"),
        None if character.is_control() => code,
        None => format!("`{character}` ({code})"),
    }
}
