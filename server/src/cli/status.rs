//! How a command ends.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine,
    Errors,
    Unrealisable,
    /// The chosen way cannot repair the spec.
    Unrepaired,
    Usage,
    Undecided,
}

impl Status {
    /// The exit status.
    pub fn code(self) -> u8 {
        match self {
            Status::Fine => 0,
            Status::Errors | Status::Unrealisable | Status::Unrepaired => 1,
            Status::Usage => 2,
            Status::Undecided => 3,
        }
    }

    /// The `outcome` in JSON.
    pub(super) fn name(self) -> &'static str {
        match self {
            Status::Fine => "found",
            Status::Errors => "error",
            Status::Unrealisable => "unrealisable",
            Status::Unrepaired => "unrepaired",
            Status::Usage => "usage",
            Status::Undecided => "undecided",
        }
    }

    pub(super) fn worst(self, other: Status) -> Status {
        let rank = |it: &Status| [0, 3, 1, 2].iter().position(|&code| code == it.code());
        std::cmp::max_by_key(self, other, rank)
    }
}

/// A command that fails has said why before it returns.
pub(super) type Done<T = ()> = Result<T, Status>;
