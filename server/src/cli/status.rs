//! How a command ends.

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine = 0,
    Errors = 1,
    Usage = 2,
    Undecided = 3,
}

impl Status {
    pub(super) fn worst(self, other: Status) -> Status {
        let order = [Status::Usage, Status::Errors, Status::Undecided];
        order.into_iter().find(|&it| it == self || it == other).unwrap_or(Status::Fine)
    }
}

/// A command that fails has said why before it returns.
pub(super) type Done<T = ()> = Result<T, Status>;
