//! What memsyn has to say about a file. The terminal and the editor show the same values.

use crate::budget::Stop;
use crate::model::{ActionId, ArcId, Class, PlaceId, Side, Spec, StateId, Step};
use crate::syntax::{SyntaxError, print};
use crate::text::{Edit, Span, excerpt};
use crate::{headline, limits};

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// `docs/diagnostics.md` has a section for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    EmptyFile = "empty-file",
    EmptyNet = "empty-net",
    DuplicateName = "duplicate-name",
    UnknownName = "unknown-name",
    Nondeterministic = "nondeterministic",
    UnreachableState = "unreachable-state",
    EmptyStep = "empty-step",
    InvalidStructure = "invalid-structure",
    Unsupported = "unsupported",
    Lossy = "lossy",
    MissingSpec = "missing-spec",
    RealisesMismatch = "realises-mismatch",
    UnlocatedAction = "unlocated-action",
    UnusedAction = "unused-action",
    SymbolAsObject = "symbol-as-object",
    UnsuppliedObject = "unsupplied-object",
    UnspannedArc = "unspanned-arc",
    EmptyPreset = "empty-preset",
    StateSeparation = "state-separation",
    ForwardClosure = "forward-closure",
    ImpliedStep = "implied-step",
    DeadRule = "dead-rule",
    NotARegion = "not-a-region",
    UnseparatedStates = "unseparated-states",
    UnblockedStep = "unblocked-step",
    Undecided = "undecided",
    Internal = "internal",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

impl Code {
    pub fn severity(self) -> Severity {
        match self {
            Code::ImpliedStep | Code::DeadRule => Severity::Note,
            Code::EmptyFile
            | Code::EmptyNet
            | Code::Lossy
            | Code::MissingSpec
            | Code::UnusedAction
            | Code::SymbolAsObject
            | Code::UnsuppliedObject
            | Code::Undecided => Severity::Warning,
            _ => Severity::Error,
        }
    }

    pub fn is_error(self) -> bool {
        self.severity() == Severity::Error
    }
}

/// What a diagnostic is about, as far as its quick fixes need to know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A fix that is known at once, with its title.
    Edit(String, Edit),
    /// The statement at the diagnostic's span can go.
    Statement,
    Action(ActionId),
    State(StateId),
    Arc(ArcId),
    /// By run and position.
    Point(usize, usize),
    /// An undeclared place with this name, used by a transition.
    Undeclared(String),
    Flow(ActionId, Side, PlaceId),
    Transition(ActionId),
    /// A position in the spec's failures.
    Failure(usize),
    /// A position in its implied steps.
    Implied(usize),
    WrongPlace(PlaceId),
    Unseparated(StateId, StateId),
    Unblocked(StateId, Step),
    MissingRules,
    MissingMembranes,
    /// The statement is outside every membrane.
    OutsideMembranes,
    CountInSet,
    /// The block's membranes or rules are not its spec's.
    DiffersFromSpec,
    /// Why there is no verdict.
    Stop(Stop),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    /// The problem and its reason, in one short line. Any further lines give the details.
    pub message: String,
    /// The remedy.
    pub hint: Option<String>,
    pub related: Vec<(Span, String)>,
    pub states: Vec<String>,
    pub subjects: Vec<Subject>,
    /// It follows from another of its code, so people need not see it.
    pub is_echo: bool,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let (related, states, subjects) = Default::default();
        let mut message: String = message.into();
        let first = message.lines().next().unwrap_or_default();
        if first.chars().nth(headline::WIDTH).is_some() {
            message = format!("{}\n{message}", headline::fitted(first));
        }
        Self { code, span, message, hint: None, related, states, subjects, is_echo: false }
    }

    pub fn detail(mut self, detail: &str) -> Self {
        self.message.extend(["\n", detail]);
        self
    }

    /// Adds an aside: to the first line if that is the only one and has room.
    pub fn remark(&mut self, remark: &str) {
        let length = self.message.chars().count() + remark.len() + " ()".len();
        let is_short = length <= headline::WIDTH && !self.message.contains('\n');
        self.message += &format!("{}({remark})", if is_short { ' ' } else { '\n' });
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn related(mut self, span: Span, note: impl Into<String>) -> Self {
        self.related.push((span, note.into()));
        self
    }

    pub fn about(mut self, subject: Subject) -> Self {
        self.subjects.push(subject);
        self
    }

    /// Offers `meant`, if there is one, in place of the name at `span`.
    pub fn suggest(self, meant: Option<&str>, span: Span) -> Self {
        self.suggest_text(meant.map(print::name).as_deref(), span)
    }

    /// The same for text that is quoted already.
    pub fn suggest_text(self, meant: Option<&str>, span: Span) -> Self {
        let Some(meant) = meant else { return self };
        let fix = Subject::Edit(format!("Change to `{meant}`"), Edit::new(span, meant));
        self.hint(format!("did you mean `{meant}`?")).about(fix)
    }

    pub fn duplicate(what: &str, name: &str, span: Span, first: Span) -> Self {
        Self::new(
            Code::DuplicateName,
            span,
            format!("there is already a {what} named {}", quote(name)),
        )
        .related(first, "first named here")
        .hint("give one of them another name")
    }

    pub fn repeated(keyword: &str, span: Span, first: Span) -> Self {
        Self::new(Code::DuplicateName, span, format!("`{keyword}` is stated twice"))
            .related(first, "first stated here")
            .hint("keep one")
            .about(Subject::Statement)
    }

    pub fn too_deep(what: &str, limit: usize, span: Span) -> Self {
        Self::new(
            Code::Unsupported,
            span,
            format!("{what} nest more than {limit} deep, which is the limit"),
        )
    }

    pub fn too_long() -> Self {
        Self::new(
            Code::Unsupported,
            Span::at(0),
            format!("the file is larger than {} MiB, which is the limit", limits::FILE_BYTES >> 20),
        )
    }

    pub fn too_large(span: Span) -> Self {
        Self::new(Code::Syntax, span, "these counts add up to too much")
            .hint(format!("the limit is {}", limits::COUNT))
    }
}

impl From<&SyntaxError> for Diagnostic {
    fn from(error: &SyntaxError) -> Self {
        let subjects = error
            .fix
            .iter()
            .map(|(title, edit)| Subject::Edit(title.clone(), edit.clone()))
            .collect();
        Self {
            hint: error.hint.clone(),
            subjects,
            ..Self::new(Code::Syntax, error.span, &error.message)
        }
    }
}

/// A user's name inside a message.
pub fn quote(name: &str) -> String {
    format!("`{}`", excerpt(name))
}

/// A state inside a message: by its name, or else by the steps that lead to it.
pub fn the_state(spec: &Spec, state: StateId) -> String {
    match (spec.runs.is_named(state), state == spec.initial) {
        (true, _) => quote(&spec.states[state]),
        (false, true) => "the start".into(),
        (false, false) => format!("the point after {}", quote(&spec.states[state])),
    }
}

/// "at `q`", "at the start", "after `load work`".
pub fn at_state(spec: &Spec, state: StateId) -> String {
    match spec.runs.is_named(state) || state == spec.initial {
        true => format!("at {}", the_state(spec, state)),
        false => format!("after {}", quote(&spec.states[state])),
    }
}

/// "`require pure, safe`".
pub fn requirement(class: Class) -> String {
    format!("`require {}`", class.names().join(", "))
}

/// "1 state", "2 states".
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c", "a, b, c and 4 more".
pub fn enumerate(items: impl ExactSizeIterator<Item = String>) -> String {
    const MOST: usize = 4;
    let count = items.len();
    let mut shown: Vec<String> = items.take(if count > MOST { MOST - 1 } else { MOST }).collect();
    let last =
        if count > MOST { Some(format!("{} more", count - shown.len())) } else { shown.pop() };
    match (shown.is_empty(), last.unwrap_or_default()) {
        (true, last) => last,
        (false, last) => format!("{} and {last}", shown.join(", ")),
    }
}
