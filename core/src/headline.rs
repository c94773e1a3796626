//! A message's first line, which is all that a list of problems shows.

/// The characters that such a list has room for.
pub const WIDTH: usize = 100;
/// A name or step is cut no shorter than this.
const SHORTEST: usize = 10;

/// The line with its longest names and steps cut short, as far as it takes to fit. Our own words,
/// which give the reason, stay.
pub fn fitted(line: &str) -> String {
    let pieces = pieces(line);
    let total = |pieces: &[Piece], most: usize| -> usize {
        pieces.iter().map(|it| if it.is_quoted { it.length.min(most) } else { it.length }).sum()
    };
    let most = (SHORTEST..=WIDTH).rfind(|&most| total(&pieces, most) <= WIDTH).unwrap_or(SHORTEST);
    let shown = |it: Piece| if it.is_quoted { abridged(it.text, most) } else { it.text.to_owned() };
    let line: String = pieces.into_iter().map(shown).collect();
    abridged(&line, WIDTH)
}

/// The text in at most `most` characters. Both ends stay, as names often differ only in a number.
pub fn abridged(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.to_owned();
    }
    let tail = (most - 1) / 3;
    let head = text.chars().take(most - 1 - tail);
    head.chain(['…']).chain(text.chars().skip(length - tail)).collect()
}

struct Piece<'a> {
    text: &'a str,
    length: usize,
    /// It stands in backticks or braces.
    is_quoted: bool,
}

fn pieces(mut rest: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let closer = [('`', '`'), ('{', '}')].into_iter().find(|it| rest.starts_with(it.0));
        let end = match closer {
            Some((_, closer)) => rest[1..].find(closer).map(|at| at + 2),
            None => rest.find(['`', '{']),
        };
        let text;
        (text, rest) = rest.split_at(end.unwrap_or(rest.len()));
        pieces.push(Piece { text, length: text.chars().count(), is_quoted: closer.is_some() });
    }
    pieces
}
