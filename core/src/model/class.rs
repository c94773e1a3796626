//! The classes of system that a spec can ask for.

use super::ids::ActionId;
use super::multiset::{Count, Multiset};

/// Most requirements restrict one place at a time. The last two tie places together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Class {
    pub pure: bool,
    pub plain: bool,
    pub bound: Option<Count>,
    pub choice_free: bool,
    pub merge_free: bool,
    pub homogeneous: bool,
    pub equal_conflict: bool,
    pub noncooperative: bool,
}

impl Class {
    /// Each with its meaning. `bound` takes a number.
    pub const WORDS: [(&'static str, &'static str); 11] = [
        ("pure", "no rule both takes from and gives to one place"),
        ("plain", "no weight is above 1"),
        ("bound", "no place holds more than this, in any state of the spec"),
        ("safe", "no place holds more than 1, in any state of the spec"),
        ("choice-free", "at most one rule takes from a place"),
        ("merge-free", "at most one rule gives to a place"),
        ("homogeneous", "the rules that take from a place all take the same number"),
        ("equal-conflict", "two rules take from no common place, or take exactly the same"),
        ("noncooperative", "every rule consumes exactly one object"),
        ("marked-graph", "plain, choice-free and merge-free"),
        ("free-choice", "plain and equal-conflict"),
    ];

    /// For one of [`Class::WORDS`].
    pub fn of(word: &str, number: Option<Count>) -> Self {
        let (is_marked_graph, is_free_choice) = (word == "marked-graph", word == "free-choice");
        Self {
            pure: word == "pure",
            plain: word == "plain" || is_marked_graph || is_free_choice,
            bound: if word == "safe" { Some(1) } else { number },
            choice_free: word == "choice-free" || is_marked_graph,
            merge_free: word == "merge-free" || is_marked_graph,
            homogeneous: word == "homogeneous",
            equal_conflict: word == "equal-conflict" || is_free_choice,
            noncooperative: word == "noncooperative",
        }
    }

    /// What is in both.
    pub fn and(self, other: Self) -> Self {
        Self {
            pure: self.pure || other.pure,
            plain: self.plain || other.plain,
            bound: self.bound.into_iter().chain(other.bound).min(),
            choice_free: self.choice_free || other.choice_free,
            merge_free: self.merge_free || other.merge_free,
            homogeneous: self.homogeneous || other.homogeneous,
            equal_conflict: self.equal_conflict || other.equal_conflict,
            noncooperative: self.noncooperative || other.noncooperative,
        }
    }

    /// Whether it states all that the other does.
    pub fn states(self, other: Self) -> bool {
        self.and(other) == self
    }

    /// One class for each requirement, with the bound last.
    pub fn parts(self) -> Vec<Class> {
        self.named_parts().into_iter().map(|it| it.1).collect()
    }

    pub fn names(self) -> Vec<String> {
        self.named_parts().into_iter().map(|it| it.0).collect()
    }

    fn named_parts(self) -> Vec<(String, Class)> {
        let words =
            Self::WORDS.into_iter().map(|(word, _)| (word.to_owned(), Self::of(word, None)));
        let flags = words.filter(|(word, part)| {
            let is_single = !["bound", "safe", "marked-graph", "free-choice"].contains(&&**word);
            is_single && self.states(*part)
        });
        let name = |most| if most == 1 { "safe".into() } else { format!("bound {most}") };
        flags.chain(self.bound.map(|most| (name(most), Self::of("bound", Some(most))))).collect()
    }

    pub fn is_any(self) -> bool {
        self == Self::default()
    }

    pub fn ties_places(self) -> bool {
        self.equal_conflict || self.noncooperative
    }

    /// Whether all that take from one place must take the same number.
    pub fn takes_alike(self) -> bool {
        self.homogeneous || self.ties_places()
    }

    /// Whether no rule may take more than one token from a place.
    pub fn takes_singly(self) -> bool {
        self.plain || self.noncooperative
    }

    /// Whether any rule may take and give back tokens, within the limit on weights.
    pub fn allows_loops(self) -> bool {
        !(self.pure || self.choice_free || self.merge_free || self.takes_alike())
    }

    /// Whether a net of the class could have the place, given the most tokens that it holds.
    pub fn admits(
        self,
        takes: &Multiset<ActionId>,
        gives: &Multiset<ActionId>,
        peak: impl FnOnce() -> Count,
    ) -> bool {
        let alone = Self { homogeneous: self.takes_alike(), ..self };
        !(self.takes_singly() && takes.iter().any(|it| it.1 > 1))
            && alone.broken_by(takes, gives, peak).is_none()
    }

    /// The first requirement on single places that this one breaks.
    pub fn broken_by(
        self,
        takes: &Multiset<ActionId>,
        gives: &Multiset<ActionId>,
        peak: impl FnOnce() -> Count,
    ) -> Option<Class> {
        let word = match () {
            () if self.pure && takes.dot(gives) > 0 => "pure",
            () if self.plain && takes.iter().chain(gives.iter()).any(|it| it.1 > 1) => "plain",
            () if self.choice_free && takes.items().len() > 1 => "choice-free",
            () if self.merge_free && gives.items().len() > 1 => "merge-free",
            () if self.homogeneous && takes.iter().any(|it| it.1 != takes.items()[0].1) => {
                "homogeneous"
            }
            () => {
                return self
                    .bound
                    .filter(|&most| peak() > most)
                    .map(|it| Self::of("bound", Some(it)));
            }
        };
        Some(Self::of(word, None))
    }
}

impl FromIterator<Class> for Class {
    fn from_iter<I: IntoIterator<Item = Class>>(classes: I) -> Self {
        classes.into_iter().fold(Self::default(), Self::and)
    }
}
