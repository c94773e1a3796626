//! The two tools that read P-Lingua.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// pLinguaCore, in Java.
    Core,
    /// P-Lingua 5, in C++.
    Five,
}

impl Dialect {
    /// Whether a word is this keyword or module's name.
    pub fn reads_as(self, word: &str, wanted: &str) -> bool {
        word == wanted || (self == Dialect::Core && word.eq_ignore_ascii_case(wanted))
    }
}
