//! Whether a spec is realisable, and why not.

use std::borrow::Cow;

use super::limit::Limit;
use super::message::Message;
use super::options::Options;
use super::spec::{Spec, SpecArc};
use super::step::Step;
use super::words::Class;
use crate::budget::{Outcome, Stop};
use crate::model;
use crate::report::{Detail, failures};
use crate::synthesis::{
    Decision, Explanation, Failure, FailureKind, Hints, Implied, ShapeFailure, decide,
};

/// The answer to whether some system behaves as a spec says. A yes and a no are both exact.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Verdict<T> {
    /// One does. It was found, and replayed against the spec.
    Realised(T),
    /// None does, for these reasons. There is at least one; a limit can cut the list short.
    Unrealisable(Vec<Reason>),
    /// This limit came before the answer.
    Undecided(Limit),
}

impl<T> Verdict<T> {
    /// What a yes holds, and `None` for a no.
    ///
    /// # Errors
    ///
    /// The limit, so that it cannot be taken for a no.
    pub fn decided(self) -> Result<Option<T>, Limit> {
        match self {
            Verdict::Realised(it) => Ok(Some(it)),
            Verdict::Unrealisable(_) => Ok(None),
            Verdict::Undecided(limit) => Err(limit),
        }
    }
}

impl Spec {
    /// Decides whether some system behaves so. It is faster than [`synthesise`](Self::synthesise),
    /// which also makes that system small.
    pub fn decide(&self, options: &Options) -> Verdict<Realisable> {
        self.solve(options, |model| {
            let decision = decide(model, &Hints::default(), &options.account())?;
            let implied = |it: &Implied| ImpliedStep {
                state: model.states[it.state].clone(),
                step: Step::of_actions(model, &it.step),
                arcs: it.arcs.iter().map(|&id| self.arc(id)).collect(),
            };
            let all = || decision.implied.iter().map(implied).collect();
            let yes = Realisable { implied: (!decision.is_cut_short).then(all) };
            Ok(if decision.failures.is_empty() { Ok(yes) } else { Err(decision) })
        })
    }

    /// Hands the solver the spec with the options' classes added.
    pub(super) fn solve<T>(
        &self,
        options: &Options,
        solver: impl FnOnce(&model::Spec) -> Outcome<Result<T, Decision>>,
    ) -> Verdict<T> {
        let mut model = Cow::Borrowed(&*self.model);
        for class in &options.classes {
            let Some(class) = class.inner() else {
                return Verdict::Undecided(Limit::of(Stop::Count));
            };
            model.to_mut().require = model.require.and(class);
        }
        match solver(&model) {
            Ok(Ok(found)) => Verdict::Realised(found),
            Ok(Err(decision)) => {
                let said = self.say(|map| failures(&model, &decision, map, Detail::Everything));
                let reason = |(failure, message)| Reason::new(self, failure, message);
                Verdict::Unrealisable(decision.failures.iter().zip(said).map(reason).collect())
            }
            Err(stop) => Verdict::Undecided(Limit::of(stop)),
        }
    }
}

/// What is known of a realisable spec before a system is chosen.
#[derive(Clone, Debug)]
pub struct Realisable {
    implied: Option<Vec<ImpliedStep>>,
}

impl Realisable {
    /// What every system with the spec's runs can do besides, with one step for each such state.
    /// `None` if a limit came before all were found.
    pub fn implied_steps(&self) -> Option<&[ImpliedStep]> {
        self.implied.as_deref()
    }
}

/// A step that no run has, and that every system for the runs can fire.
#[derive(Clone, Debug)]
pub struct ImpliedStep {
    state: String,
    step: Step,
    arcs: Vec<SpecArc>,
}

impl ImpliedStep {
    /// Where it can fire, as in [`Spec::states`].
    pub fn state(&self) -> &str {
        &self.state
    }

    /// What can fire. Under `max` and `lmax` it may be only a part of a step.
    pub fn step(&self) -> &Step {
        &self.step
    }

    /// Arcs that are enough to force it. They are only looked for at the first few hundred states.
    pub fn arcs(&self) -> &[SpecArc] {
        &self.arcs
    }
}

/// The kinds of [`Reason`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReasonKind {
    /// Every system has one configuration in all of the reason's states.
    Inseparable,
    /// Every system has the objects for the reason's step at its state, and the spec rules that out.
    Unblockable,
    /// The steps listed at the reason's state make its step possible too, and it is not listed.
    MissingStep,
    /// A step at the reason's state must be maximal, but it can be extended to the reason's step.
    NotMaximal,
    /// No system of the class has anything for the reason's one action to consume.
    Unfed,
}

/// One reason why no system behaves as a spec says.
#[derive(Clone, Debug)]
pub struct Reason {
    kind: ReasonKind,
    step: Option<Step>,
    arcs: Vec<SpecArc>,
    blamed: Vec<Class>,
    message: Message,
}

impl Reason {
    /// What every system gets wrong.
    pub fn kind(&self) -> ReasonKind {
        self.kind
    }

    /// The states that cannot be told apart, or the one whose steps are at fault.
    pub fn states(&self) -> &[String] {
        &self.message.states
    }

    /// The step that its [kind](ReasonKind) speaks of.
    pub fn step(&self) -> Option<&Step> {
        self.step.as_ref()
    }

    /// The arcs that force it. There are none if it was not explained: among many failures, only
    /// the first few causes are.
    pub fn arcs(&self) -> &[SpecArc] {
        &self.arcs
    }

    /// The requirements that are to blame, if it would be no failure without them.
    pub fn blamed(&self) -> &[Class] {
        &self.blamed
    }

    /// The same in words, with its place in the file.
    pub fn message(&self) -> &Message {
        &self.message
    }

    fn new(spec: &Spec, failure: &Failure, message: Message) -> Self {
        let kind = match failure.kind {
            FailureKind::Inseparable => ReasonKind::Inseparable,
            FailureKind::Unblockable(_) => ReasonKind::Unblockable,
            FailureKind::Shape(ShapeFailure::NotMaximal(..)) => ReasonKind::NotMaximal,
            FailureKind::Shape(_) => ReasonKind::MissingStep,
            FailureKind::Unfed(_) => ReasonKind::Unfed,
        };
        let step = match failure.kind {
            FailureKind::Unfed(action) => Some(model::Step::single(action)),
            _ => failure.kind.step(&spec.model),
        };
        let unexplained = Explanation::default();
        let why = failure.explanation.as_ref().unwrap_or(&unexplained);
        Self {
            kind,
            step: step.map(|it| Step::of_actions(&spec.model, &it)),
            arcs: why.arcs.iter().map(|&id| spec.arc(id)).collect(),
            blamed: Class::all_in(why.blamed),
            message,
        }
    }
}
