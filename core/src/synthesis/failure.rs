//! Why a spec is not realisable, a place is no region, or no membranes can be found.

use crate::model::{ActionId, ArcId, Class, Count, Forbidden, Problem, Side, Spec, StateId, Step};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FailureKind {
    Inseparable,
    Shape(ShapeFailure),
    /// No compatible region blocks the step, although the spec asks for that.
    Unblockable(Step),
    /// No region of the class gives the action anything to take.
    Unfed(ActionId),
}

impl FailureKind {
    /// The step that is enabled although the spec does not list it.
    pub fn step(&self, spec: &Spec) -> Option<Step> {
        match self {
            FailureKind::Inseparable | FailureKind::Unfed(_) => None,
            FailureKind::Shape(failure) => Some(failure.step(spec)),
            FailureKind::Unblockable(step) => Some(step.clone()),
        }
    }
}

/// A class of inseparable states, or one state that is not forward closed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub states: Vec<StateId>,
    pub kind: FailureKind,
    /// The position of the first failure that has the same cause.
    pub leader: usize,
    pub explanation: Option<Explanation>,
}

impl Failure {
    /// What no region does; or the fault in the steps, which needs no region.
    pub fn problem(&self) -> Result<Problem, &ShapeFailure> {
        match &self.kind {
            FailureKind::Shape(failure) => Err(failure),
            FailureKind::Inseparable => Ok(Problem::Separate(self.states[0], self.states[1])),
            FailureKind::Unblockable(step) => Ok(Problem::Block(self.states[0], step.clone())),
            FailureKind::Unfed(action) => Ok(Problem::Feed(*action)),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {
    /// These arcs alone force the failure. No smaller subset does, unless `is_minimal` is false.
    pub arcs: Vec<ArcId>,
    pub is_minimal: bool,
    /// For a class: the paths from where they fork to its first two states.
    pub paths: [Vec<ArcId>; 2],
    /// The connections that would settle the failure, if only the membrane structure forbids them.
    pub forbidden: Vec<Forbidden>,
    /// Requirements that rule out every region for it, although there are some. None can be spared.
    pub blamed: Class,
    /// The class has regions for it, but none that can stand beside those for everything else. The
    /// arcs then only show where to look.
    pub is_joint: bool,
    /// The takers of one such region.
    pub rivals: Vec<ActionId>,
}

/// A multiset that is within no step of a tight state, and that every system can fire there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Implied {
    pub state: StateId,
    pub step: Step,
    /// Arcs that are enough to force it. They are only looked for at the first few hundred.
    pub arcs: Vec<ArcId>,
}

/// Why the steps at a state cannot be the enabled ones of any net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShapeFailure {
    /// The step is within a listed one, and the mode is `free`.
    MissingPart(Step),
    /// The step combines what happens in different membranes, or rules of a set system.
    MissingSum(Step),
    /// The step of this arc can be extended by this action.
    NotMaximal(ArcId, ActionId),
}

impl ShapeFailure {
    /// The step that the listed ones show to be enabled.
    pub fn step(&self, spec: &Spec) -> Step {
        match self {
            ShapeFailure::MissingPart(step) | ShapeFailure::MissingSum(step) => step.clone(),
            ShapeFailure::NotMaximal(arc, action) => spec.step_of(*arc).adjusted(*action, 1),
        }
    }
}

/// Why no structure, or none that keeps what is given, will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DiscoveryFailure {
    /// The steps at the state have the wrong shape under every grouping.
    Shape(StateId, ShapeFailure),
    /// No region blocks the step, even with all actions in one membrane.
    Unblockable(StateId, Step),
    Inseparable(StateId, StateId),
    /// The two must share a membrane, and are given in different ones.
    Together(ActionId, ActionId),
    /// The arcs that regions need fit no tree.
    NoTree,
    /// The spec fails in this way even with all actions in one membrane.
    Unfed(ActionId),
    /// Wherever each problem has a region, the class keeps them from standing in one net.
    Class,
}

/// Why a written place is not a region: the first arc, breadth first, where it goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaceFailure {
    Starves {
        arc: ArcId,
        has: Count,
        needs: Count,
    },
    Diverges {
        arc: ArcId,
        here: Count,
        elsewhere: Count,
    },
    /// The action's guard on this side blocks the arc, where the place has so many tokens.
    Guard {
        arc: ArcId,
        action: ActionId,
        side: Side,
        has: Count,
    },
}

impl PlaceFailure {
    pub fn on(mut self, new: ArcId) -> Self {
        use PlaceFailure::{Diverges, Guard, Starves};
        let (Starves { arc, .. } | Diverges { arc, .. } | Guard { arc, .. }) = &mut self;
        *arc = new;
        self
    }

    pub fn arc(self) -> ArcId {
        use PlaceFailure::{Diverges, Guard, Starves};
        let (Starves { arc, .. } | Diverges { arc, .. } | Guard { arc, .. }) = self;
        arc
    }
}
