//! Names and multisets as pictures show them. Two different names never look the same.

use rustc_hash::FxHashMap;

use crate::headline::abridged;
use crate::model::{Count, MembraneId, Net, PlaceId};
use crate::syntax::print;

/// The looks of some names that stand in one picture.
pub(super) struct Captions<'a> {
    by_name: FxHashMap<&'a str, String>,
    /// Each is one letter, so they can stand side by side, as in a²b.
    pub are_letters: bool,
}

impl<'a> Captions<'a> {
    /// A name of more than `most` characters is cut short. Those that would then look alike, or do
    /// anyway, are numbered.
    pub fn of(names: impl IntoIterator<Item = &'a str>, most: usize) -> Self {
        let (mut by_name, mut by_shape) =
            (FxHashMap::default(), FxHashMap::<_, Vec<&str>>::default());
        for name in names {
            by_name.entry(name).or_insert_with(|| {
                let visible = |it: char| if is_invisible(it) { '\u{FFFD}' } else { it };
                let caption: String =
                    abridged(&print::id(name), most).chars().map(visible).collect();
                by_shape.entry(shape(&caption)).or_default().push(name);
                caption
            });
        }
        for alike in by_shape.into_values().filter(|it| it.len() > 1) {
            // Unicode counts `m` as `rn` and `1` as `l`. In our type only `I` is.
            let plain = |name: &&str| {
                let words: Vec<&str> = by_name[name].split_whitespace().collect();
                words.join(" ").replace('I', "l")
            };
            let mut looks: Vec<String> =
                alike.iter().map(plain).filter(|it| it.is_ascii()).collect();
            looks.sort_unstable();
            looks.dedup();
            for (number, name) in (1..).zip(&alike).filter(|_| looks.len() < alike.len()) {
                by_name.entry(name).and_modify(|caption| *caption += &format!("#{number}"));
            }
        }
        let is_letter = |caption: &String| {
            caption.trim_end_matches('\'').parse().is_ok_and(char::is_alphabetic)
        };
        Self { are_letters: by_name.values().all(is_letter), by_name }
    }

    pub fn get(&self, name: &str) -> &str {
        self.by_name.get(name).map_or("", String::as_str)
    }

    /// Whether the caption is more than the name as it is written.
    pub fn is_altered(&self, name: &str) -> bool {
        self.get(name) != print::id(name)
    }

    /// `a²`.
    pub fn counted(&self, name: &str, count: Count) -> String {
        let raised = (count != 1).then(|| in_digits(&count.to_string(), SUPERSCRIPTS)).flatten();
        self.get(name).to_owned() + &raised.unwrap_or_default()
    }

    /// What stands between the items of a multiset.
    pub fn gap(&self) -> &'static str {
        if self.are_letters { "" } else { " " }
    }
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
pub(super) const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// `None` unless the text is a number.
pub(super) fn in_digits(number: &str, digits: &str) -> Option<String> {
    number.chars().map(|it| digits.chars().nth(it.to_digit(10)? as usize)).collect()
}

/// Controls, and what only steers or joins the characters around it.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}' | '\u{E0000}'..='\u{E01EF}')
}

/// The same for captions that can be confused, by Unicode's own list.
fn shape(caption: &str) -> String {
    let words: Vec<&str> = caption.split_whitespace().collect();
    unicode_security::skeleton(&words.join(" ")).collect()
}

/// What stays comes first, and then what goes to each other membrane; each by name.
pub(super) fn in_reading_order(
    net: &Net,
    from: MembraneId,
    items: &[(PlaceId, Count)],
) -> Vec<(PlaceId, Count)> {
    let mut items = items.to_vec();
    items.sort_by_key(|it| {
        let place = &net.places[it.0];
        (place.home != from, place.is_outside, place.home, &place.name)
    });
    items
}
