//! Names and multisets in TeX. A user's name is only ever text there.

use unicode_normalization::UnicodeNormalization;

use crate::formats::captions::Captions;
use crate::model::Count;

/// What a character that cannot be set starts with.
pub(super) const CODE_POINT: &str = "\\texttt{[U+";
/// The characters of a name that are shown.
const LENGTH: usize = 40;

const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
    λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta \
    Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega … ldots \\ backslash → rightarrow";

pub(super) struct Typesetter<'a>(Captions<'a>);

impl<'a> Typesetter<'a> {
    pub fn of(names: impl IntoIterator<Item = &'a String>) -> Self {
        Self(Captions::of(names.into_iter().map(String::as_str), LENGTH))
    }

    /// For maths mode. The number after a single letter is lowered, as in q₀.
    pub fn name(&self, name: &str) -> String {
        let caption = self.0.get(name);
        let stem = caption.trim_end_matches(|it: char| it.is_ascii_digit());
        match (stem.as_bytes(), &caption[stem.len()..]) {
            ([], number) => number.into(),
            ([letter], "") if letter.is_ascii_alphabetic() => stem.into(),
            ([letter], number) if letter.is_ascii_alphabetic() => format!("{stem}_{{{number}}}"),
            _ => format!("\\textit{{{}}}", caption.chars().map(escaped).collect::<String>()),
        }
    }

    /// The same in a subscript, where a word must shrink too.
    pub fn small(&self, name: &str) -> String {
        self.name(name).replacen("\\textit{", "\\textit{\\scriptsize ", 1)
    }

    pub fn counted(&self, name: &str, count: Count) -> String {
        if count == 1 { self.name(name) } else { format!("{}^{{{count}}}", self.name(name)) }
    }

    pub fn joined(&self, items: &[String]) -> String {
        match items {
            [] => "\\lambda".into(),
            _ => items.join(if self.0.are_letters { " " } else { "\\; " }),
        }
    }

    /// In characters.
    pub fn width(&self, name: &str) -> usize {
        self.0.get(name).chars().count()
    }
}

fn escaped(character: char) -> String {
    let mut words = GREEK.split_whitespace();
    if words.any(|it| it.parse() == Ok(character)) {
        return format!("\\ensuremath{{\\{}}}", words.next().unwrap_or_default());
    }
    match character {
        _ if character.is_ascii_alphanumeric() => character.into(),
        '#' | '%' | '&' | '_' => format!("\\{character}"),
        '$' | '{' | '}' => format!("\\ensuremath{{\\{character}}}"),
        '<' | '>' | '|' => format!("\\ensuremath{{{character}}}"),
        '^' | '~' => format!("\\{character}{{}}"),
        '"' => "\\texttt{\\char34}".into(),
        ' ' => "\\ ".into(),
        'ß' => "\\ss{}".into(),
        'ø' => "\\o{}".into(),
        'ł' => "\\l{}".into(),
        // Braces keep it out of ligatures, and away from TikZ's own parser.
        _ if character.is_ascii_graphic() => format!("{{{character}}}"),
        _ => accented(character)
            .unwrap_or_else(|| format!("{CODE_POINT}{:04X}]}}", u32::from(character))),
    }
}

fn accented(character: char) -> Option<String> {
    let [letter, mark] = std::iter::once(character).nfd().collect::<Vec<_>>()[..] else {
        return None;
    };
    let marks =
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30A}\u{30B}\u{30C}\u{327}";
    let (_, accent) = marks.chars().zip("`'^~=u.\"rHvc".chars()).find(|it| it.0 == mark)?;
    letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}"))
}
