//! The classes of system that a spec can ask for. Each restricts one place at a time.

use super::ids::ActionId;
use super::multiset::{Count, Multiset};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Class {
    pub pure: bool,
    pub plain: bool,
    pub bound: Option<Count>,
    pub choice_free: bool,
    pub merge_free: bool,
    pub homogeneous: bool,
}

impl Class {
    /// `bound` takes a number.
    pub const WORDS: [&'static str; 8] = [
        "pure",
        "plain",
        "bound",
        "safe",
        "choice-free",
        "merge-free",
        "homogeneous",
        "marked-graph",
    ];

    pub fn is_any(self) -> bool {
        self == Self::default()
    }

    /// Narrows the class by one of [`Class::WORDS`].
    pub fn add(&mut self, word: &str, number: Option<Count>) {
        let is_marked_graph = word == "marked-graph";
        self.pure |= word == "pure";
        self.plain |= word == "plain" || is_marked_graph;
        self.choice_free |= word == "choice-free" || is_marked_graph;
        self.merge_free |= word == "merge-free" || is_marked_graph;
        self.homogeneous |= word == "homogeneous";
        self.bound =
            self.bound.into_iter().chain(if word == "safe" { Some(1) } else { number }).min();
    }

    pub fn names(self) -> Vec<String> {
        let flags = [
            (self.pure, "pure"),
            (self.plain, "plain"),
            (self.choice_free, "choice-free"),
            (self.merge_free, "merge-free"),
            (self.homogeneous, "homogeneous"),
        ];
        let bound =
            self.bound.map(|most| if most == 1 { "safe".into() } else { format!("bound {most}") });
        flags.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()).chain(bound).collect()
    }

    /// The first requirement that a place breaks, given the most tokens that it holds.
    pub fn broken_by(
        self,
        takes: &Multiset<ActionId>,
        gives: &Multiset<ActionId>,
        peak: impl FnOnce() -> Count,
    ) -> Option<Class> {
        let any = Self::default();
        Some(match () {
            () if self.pure && takes.dot(gives) > 0 => Self { pure: true, ..any },
            () if self.plain && takes.iter().chain(gives.iter()).any(|it| it.1 > 1) => {
                Self { plain: true, ..any }
            }
            () if self.choice_free && takes.items().len() > 1 => Self { choice_free: true, ..any },
            () if self.merge_free && gives.items().len() > 1 => Self { merge_free: true, ..any },
            () if self.homogeneous && takes.iter().any(|it| it.1 != takes.items()[0].1) => {
                Self { homogeneous: true, ..any }
            }
            () if self.bound.is_some_and(|most| peak() > most) => Self { bound: self.bound, ..any },
            () => return None,
        })
    }
}
