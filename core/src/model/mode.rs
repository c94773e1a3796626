/// 𝔪: which steps may fire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Free,
    Max,
    Lmax,
    Seq,
}

impl Mode {
    pub const ALL: [Mode; 4] = [Mode::Free, Mode::Max, Mode::Lmax, Mode::Seq];

    pub fn name(self) -> &'static str {
        match self {
            Mode::Free => "free",
            Mode::Max => "max",
            Mode::Lmax => "lmax",
            Mode::Seq => "seq",
        }
    }

    pub fn named(name: &str) -> Option<Mode> {
        Self::ALL.into_iter().find(|mode| mode.name() == name)
    }
}

/// Whether a membrane counts its objects or only knows which are present.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    #[default]
    Multiset,
    Set,
}

impl Semantics {
    pub fn name(self) -> &'static str {
        match self {
            Semantics::Multiset => "multiset",
            Semantics::Set => "set",
        }
    }

    pub fn named(name: &str) -> Option<Semantics> {
        [Semantics::Multiset, Semantics::Set].into_iter().find(|each| each.name() == name)
    }
}

/// The kinds of guard that are allowed, or used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Guards {
    pub promoters: bool,
    pub inhibitors: bool,
}

impl Guards {
    pub const PROMOTERS: Guards = Guards { promoters: true, inhibitors: false };
    pub const INHIBITORS: Guards = Guards { promoters: false, inhibitors: true };
    pub const BOTH: Guards = Guards { promoters: true, inhibitors: true };

    pub fn any(self) -> bool {
        self.promoters || self.inhibitors
    }

    pub fn includes(self, other: Guards) -> bool {
        (self.promoters || !other.promoters) && (self.inhibitors || !other.inhibitors)
    }

    pub fn names(self) -> Vec<&'static str> {
        let kinds = [(self.promoters, "promoters"), (self.inhibitors, "inhibitors")];
        kinds.into_iter().filter_map(|(on, name)| on.then_some(name)).collect()
    }
}

/// What a system's graph must share with the spec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equivalence {
    #[default]
    Isomorphism,
    /// The sequences of steps, with each cycle of the spec restoring the marking.
    Language,
}

impl Equivalence {
    pub const ALL: [Equivalence; 2] = [Equivalence::Isomorphism, Equivalence::Language];

    pub fn name(self) -> &'static str {
        match self {
            Equivalence::Isomorphism => "isomorphism",
            Equivalence::Language => "language",
        }
    }

    pub fn named(name: &str) -> Option<Equivalence> {
        Self::ALL.into_iter().find(|each| each.name() == name)
    }
}
