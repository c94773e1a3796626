//! Words why a spec is not realisable, in the user's own names.

use super::digest::{Detail, MOST, counting_rest};
use crate::diagnostic::{
    Code, Diagnostic, Subject, at_state, enumerate, plural, quote, requirement, the_state,
};
use crate::document::SourceMap;
use crate::model::{
    ActionId, ArcId, Class, Forbidden, Mode, Obligation, Semantics, Side, Spec, StateId, Step,
    indexed,
};
use crate::syntax::print;
use crate::synthesis::{
    CAUSES_EXPLAINED, Decision, DiscoveryFailure, Explanation, Failure, FailureKind, ShapeFailure,
};
use crate::text::Span;

/// The most arcs that one diagnostic points at.
const MOST_ARCS: usize = 100;
const MEMBRANES_TO_BLAME: &str = "the membranes forbid a needed arc";

/// The failures of a decision, as diagnostics.
pub fn failures(
    spec: &Spec,
    decision: &Decision,
    map: &SourceMap,
    detail: Detail,
) -> Vec<Diagnostic> {
    if decision.failures.is_empty() {
        return Vec::new();
    }
    let writer = Writer::new(spec, map);
    let write = |index: usize| {
        let mut diagnostic =
            writer.failure(&decision.failures[index]).about(Subject::Failure(index));
        if let Some(guards) = decision.wanted_guards {
            let kinds = guards.names().join(" and ");
            diagnostic = diagnostic.detail(&format!("with {kinds} the spec would be realisable"));
            diagnostic.hint = Some(format!("add `allow {}`", guards.names().join(", ")));
        }
        diagnostic
    };
    let mut followers = vec![0; decision.failures.len()];
    decision.failures.iter().for_each(|failure| followers[failure.leader] += 1);
    let classes = decision.failures.partition_point(|it| it.kind == FailureKind::Inseparable);
    let mut all = Vec::new();
    for (range, noun) in [(0..classes, "group"), (classes..decision.failures.len(), "state")] {
        if detail == Detail::Everything || range.len() <= MOST {
            all.extend(range.map(write));
            continue;
        }
        let (mut shown, mut hidden) = (Vec::new(), range.len());
        for leader in range.filter(|&index| followers[index] > 0).take(CAUSES_EXPLAINED) {
            let mut diagnostic = write(leader);
            if followers[leader] > 1 {
                let others = plural(followers[leader] - 1, &format!("more {noun}"));
                diagnostic.remark(&format!("likewise for {others}"));
            }
            hidden -= followers[leader];
            shown.push(diagnostic);
        }
        all.extend(counting_rest(shown, hidden));
    }
    if let Some(last) = all.last_mut().filter(|_| decision.is_cut_short) {
        last.remark("a limit ended the search for further failures");
    }
    all
}

/// Why discovery found nothing. `keeps_given` says that the given membranes had to stay.
pub fn failure_of_discovery(
    spec: &Spec,
    map: &SourceMap,
    failure: &DiscoveryFailure,
    keeps_given: bool,
) -> Diagnostic {
    let writer = Writer::new(spec, map);
    let (code, span, cause) = match failure {
        DiscoveryFailure::Shape(state, failure) => {
            let (at, step) = (writer.at(*state), writer.step(&failure.step(spec)));
            let cause = match failure {
                ShapeFailure::NotMaximal(arc, _) => format!(
                    "{} {at} is not maximal, as {step} can fire",
                    writer.step(spec.step_of(*arc))
                ),
                _ => format!("step {step} is missing {at}"),
            };
            (Code::ForwardClosure, writer.state_spans[*state], cause)
        }
        DiscoveryFailure::Unblockable(state, step) => {
            let cause = format!("nothing can block {} {}", writer.step(step), writer.at(*state));
            (Code::ForwardClosure, writer.demand(*state, step).0, cause)
        }
        DiscoveryFailure::Unfed(action) => {
            let cause = format!("no place of the class can feed {}", writer.action(*action));
            (Code::ForwardClosure, map.actions[*action], cause)
        }
        DiscoveryFailure::Inseparable(a, b) => {
            let cause =
                format!("nothing can tell {} and {} apart", writer.state(*a), writer.state(*b));
            (Code::StateSeparation, map.states[*a], cause)
        }
        DiscoveryFailure::Together(a, b) => {
            let cause = format!(
                "the steps need {} and {} in one membrane",
                writer.action(*a),
                writer.action(*b)
            );
            (Code::ForwardClosure, map.actions[*b], cause)
        }
        DiscoveryFailure::Class => (
            Code::ForwardClosure,
            map.name,
            format!("no system meets {}", requirement(spec.require)),
        ),
        DiscoveryFailure::NoTree => (
            Code::ForwardClosure,
            map.name,
            "the actions depend on each other in a way that no tree allows".into(),
        ),
    };
    let may_be_given = keeps_given
        && !matches!(
            failure,
            DiscoveryFailure::Unblockable(..)
                | DiscoveryFailure::Inseparable(..)
                | DiscoveryFailure::Unfed(_)
        );
    let which = if may_be_given { " that keeps the given one" } else { "" };
    let detail =
        format!("no membrane structure{which} realises this spec in mode `{}`", spec.mode.name());
    let hint = if may_be_given {
        "`--fresh` discards the given structure"
    } else {
        "change the behaviour or the mode"
    };
    Diagnostic::new(code, span, format!("no membranes will do: {cause}")).detail(&detail).hint(hint)
}

/// The arc by which two membranes' actions could compete, where a step is missing for lack of one.
pub(super) fn conflict(spec: &Spec, failure: &ShapeFailure) -> Option<Forbidden> {
    let (ShapeFailure::MissingSum(step), Semantics::Multiset) = (failure, spec.semantics) else {
        return None;
    };
    let membrane = spec.home(step.keys().next()?);
    let action = step.keys().find(|&it| spec.home(it) != membrane)?;
    Some(Forbidden { action, side: Side::Takes, membrane })
}

struct Writer<'a> {
    spec: &'a Spec,
    map: &'a SourceMap,
    /// Where each state's steps are listed: its first arc, or else its first mention.
    state_spans: Vec<Span>,
}

impl<'a> Writer<'a> {
    fn new(spec: &'a Spec, map: &'a SourceMap) -> Self {
        let mut state_spans = map.states.clone();
        indexed::<ArcId, _>(&spec.arcs)
            .rev()
            .filter(|it| spec.runs.is_stated(it.0))
            .for_each(|(id, arc)| state_spans[arc.source] = map.arcs[id]);
        Self { spec, map, state_spans }
    }

    fn state(&self, state: StateId) -> String {
        the_state(self.spec, state)
    }

    fn at(&self, state: StateId) -> String {
        at_state(self.spec, state)
    }

    fn action(&self, action: ActionId) -> String {
        quote(&self.spec.actions[action].name)
    }

    fn step(&self, step: &Step) -> String {
        print::step(self.spec, step)
    }

    fn failure(&self, failure: &Failure) -> Diagnostic {
        let (state, unexplained) = (failure.states[0], Explanation::default());
        let why = failure.explanation.as_ref().unwrap_or(&unexplained);
        let mut diagnostic = match &failure.kind {
            FailureKind::Inseparable => self.inseparable(&failure.states, why),
            FailureKind::Shape(failure) => self.shape_failure(state, failure),
            FailureKind::Unblockable(step) => self.unblockable(state, step, why),
            FailureKind::Unfed(action) => self.unfed(*action),
        };
        if !why.blamed.is_any() {
            diagnostic = self.blaming_class(diagnostic, self.problem(failure), why);
        } else if !why.forbidden.is_empty() {
            let needs = enumerate(why.forbidden.iter().map(|it| self.forbidden(it)));
            let detail = format!("it would take {needs}, which the membrane structure forbids");
            diagnostic = diagnostic.detail(&detail);
            diagnostic.hint = Some("move an action, or nest the membranes differently".into());
        }
        for &arc in why.arcs.iter().take(MOST_ARCS) {
            let role = if why.is_joint { "involved:" } else { "forced by" };
            let note = match self.spec.runs.is_stated(arc) {
                true => format!("{role} {}", print::arc(self.spec, &self.spec.arcs[arc])),
                false => format!(
                    "{role} this step, {}",
                    print::at(self.spec, self.spec.arcs[arc].source)
                ),
            };
            diagnostic.related.push((self.map.arcs[arc], note));
        }
        if let Some(last) = diagnostic.related.last_mut() {
            if why.arcs.len() > MOST_ARCS {
                last.1 += &format!(" and {}", plural(why.arcs.len() - MOST_ARCS, "more arc"));
            }
            if !why.is_minimal {
                last.1 += " (fewer arcs may be enough)";
            }
        }
        diagnostic.states = failure.states.iter().map(|&it| self.spec.states[it].clone()).collect();
        diagnostic
    }

    /// Keeps what cannot be done, and gives the class as the reason.
    fn blaming_class(&self, plain: Diagnostic, problem: String, why: &Explanation) -> Diagnostic {
        let asked = requirement(why.blamed);
        let mut blaming =
            Diagnostic::new(plain.code, plain.span, format!("{problem} under {asked}"));
        if why.is_joint {
            let takers = match why.rivals.len() {
                0 => String::new(),
                _ => format!(
                    ", taken from by {},",
                    enumerate(why.rivals.iter().map(|&it| self.action(it)))
                ),
            };
            blaming = blaming.detail(&format!(
                "a place for that{takers} cannot stand beside all the others that are needed"
            ));
        } else {
            blaming = blaming.detail("only a place outside that class would do");
        }
        let is_blamed = |it: &&(Class, Span)| {
            it.0.parts().iter().any(|&part| why.blamed.parts().contains(&part))
        };
        let written = self.map.requirements.iter().filter(is_blamed);
        blaming.related.extend(written.map(|it| (it.1, "required here".to_owned())));
        blaming.hint("ask for a wider class, or split an action")
    }

    /// What no region does.
    fn problem(&self, failure: &Failure) -> String {
        match (&failure.kind, &failure.states[..]) {
            (FailureKind::Unfed(action), _) => format!("{} can get no input", self.action(*action)),
            (FailureKind::Unblockable(step), [state]) => self.unblocked(*state, step).0,
            (_, states) => format!("{} cannot be told apart", self.states(states)),
        }
    }

    fn states(&self, class: &[StateId]) -> String {
        match class {
            [a, b, _, ..] => {
                format!("{}, {} and {} more", self.state(*a), self.state(*b), class.len() - 2)
            }
            _ => enumerate(class.iter().map(|&it| self.state(it))),
        }
    }

    fn forbidden(&self, arc: &Forbidden) -> String {
        let name = |membrane| quote(self.spec.membranes.name(membrane));
        let (action, own, other) =
            (self.action(arc.action), name(self.spec.home(arc.action)), name(arc.membrane));
        match arc.side {
            Side::Gives => format!("an arc from {action} in {own} to a place in {other}"),
            _ => format!("an arc from a place in {other} to {action} in {own}"),
        }
    }

    fn inseparable(&self, class: &[StateId], why: &Explanation) -> Diagnostic {
        let spec = self.spec;
        let fired = |path: &[ArcId]| {
            path.iter().flat_map(|&arc| spec.step_of(arc).iter()).collect::<Step>()
        };
        let are_permuted =
            spec.semantics == Semantics::Multiset && fired(&why.paths[0]) == fired(&why.paths[1]);
        let others = why.arcs.iter().filter(|arc| !why.paths.iter().any(|path| path.contains(arc)));
        let given = match others.copied().collect::<Vec<_>>() {
            few if few.is_empty() => String::new(),
            few if few.len() <= 3 => {
                format!(", because of {}", enumerate(few.iter().map(|&arc| self.path(&[arc]))))
            }
            many => format!(", because of {} other arcs", many.len()),
        };
        let hint = match why.paths.iter().any(Vec::is_empty) {
            true => "make them one state, or give a step between them an action of its own",
            false => "make them one state, or let one path use an action of its own",
        };
        let (reason, detail) = match &why.paths {
            [a, b] if a.is_empty() && b.is_empty() => ("no place can differ there", None),
            [a, b] if are_permuted => (
                "their paths fire the same actions",
                Some(format!(
                    "the paths {} and {} fire the same actions",
                    self.path(a),
                    self.path(b)
                )),
            ),
            [a, b] if a.is_empty() || b.is_empty() => (
                "the path between has no effect",
                Some(format!(
                    "the path {} can change no place{given}",
                    self.path(if a.is_empty() { b } else { a })
                )),
            ),
            [a, b] => (
                "their paths have the same effect",
                Some(format!(
                    "the paths {} and {} change every place alike{given}",
                    self.path(a),
                    self.path(b)
                )),
            ),
        };
        let reason = if why.forbidden.is_empty() { reason } else { MEMBRANES_TO_BLAME };
        let names = self.states(class);
        let message = format!("{names} always get the same marking: {reason}");
        let alike = Diagnostic::new(Code::StateSeparation, self.map.states[class[0]], message);
        detail.iter().fold(alike.hint(hint), |alike, detail| alike.detail(detail))
    }

    fn path(&self, arcs: &[ArcId]) -> String {
        const ENDS: usize = 3;
        let spec = self.spec;
        if arcs.iter().any(|&arc| !spec.runs.is_stated(arc)) {
            let mut steps: Vec<String> =
                arcs.iter().map(|&it| print::bare_step(spec, spec.step_of(it))).collect();
            if steps.len() > 2 * ENDS + 1 {
                steps.splice(ENDS..steps.len() - ENDS, ["…".to_owned()]);
            }
            return format!("`{}` {}", steps.join(" "), self.at(spec.arcs[arcs[0]].source));
        }
        let mut text = print::state(self.spec, self.spec.arcs[arcs[0]].source).into_owned();
        for (at, &arc) in arcs.iter().enumerate() {
            let target = print::state(self.spec, self.spec.arcs[arc].target);
            if at < ENDS || at + ENDS >= arcs.len() || arcs.len() == 2 * ENDS + 1 {
                text += &format!(" -{}-> {target}", self.step(self.spec.step_of(arc)));
            } else if at + ENDS + 1 == arcs.len() {
                text += &format!(" … {target}");
            }
        }
        format!("`{text}`")
    }

    fn shape_failure(&self, state: StateId, failure: &ShapeFailure) -> Diagnostic {
        let (spec, at, mode) = (self.spec, self.at(state), self.spec.mode.name());
        let step = failure.step(spec);
        let missing = |reason: String| {
            Diagnostic::new(
                Code::ForwardClosure,
                self.state_spans[state],
                format!("step {} is missing {at}: {reason}", self.step(&step)),
            )
        };
        let word = spec.membranes.word();
        match (failure, conflict(spec, failure)) {
            (ShapeFailure::NotMaximal(arc, action), _) => {
                let (own, more) = (self.step(spec.step_of(*arc)), self.action(*action));
                let hint = match spec.mode {
                    Mode::Lmax => format!("in mode `lmax` a {word} that acts does all it can: extend the step, or put the actions apart"),
                    _ => "in mode `max` a step does all that can be done: extend it, or use another mode".into(),
                };
                let message = format!("step {own} is not maximal {at}: {more} can be added to it");
                Diagnostic::new(Code::ForwardClosure, self.map.arcs[*arc], message).hint(hint)
            }
            (ShapeFailure::MissingPart(_), _) if spec.mode == Mode::Free => {
                missing("in mode `free`, every part of a step is a step too".into())
                    .hint("add the arc, or use mode `max` or `lmax`")
            }
            (ShapeFailure::MissingPart(_), _) => {
                missing(format!("in mode `{mode}`, each {word} may also rest"))
                    .hint(format!("add the arc, or put the actions in one {word}"))
            }
            (ShapeFailure::MissingSum(_), Some(conflict)) => {
                let conflict = self.forbidden(&conflict);
                missing(format!("its parts can fire, and compete only within a {word}"))
                    .detail(&format!("a conflict would take {conflict}"))
                    .hint(format!("add the arc, or put the actions in one {word}"))
            }
            (ShapeFailure::MissingSum(_), _) => {
                missing("its rules can fire, and in a set system none compete".into())
                    .hint("add the arc")
            }
        }
    }

    fn unblockable(&self, state: StateId, step: &Step, why: &Explanation) -> Diagnostic {
        let shares = |arc: &&ArcId| self.spec.step_of(**arc).dot(step) > 0;
        let mut sources: Vec<StateId> =
            why.arcs.iter().filter(shares).map(|&arc| self.spec.arcs[arc].source).collect();
        sources.sort_unstable();
        sources.dedup();
        let reason = match sources[..] {
            _ if !why.forbidden.is_empty() => MEMBRANES_TO_BLAME.into(),
            [] => "no place can lack what it takes".into(),
            [only] if only == state => "a listed step holds it".into(),
            [only] => format!("what lets it fire {} is here too", self.at(only)),
            _ => "what lets it fire elsewhere is here too".into(),
        };
        let ((problem, hint), span) = (self.unblocked(state, step), self.demand(state, step).0);
        let mut free = Diagnostic::new(Code::ForwardClosure, span, format!("{problem}: {reason}"));
        if why.forbidden.is_empty() && sources.len() > 1 {
            let who = enumerate(step.items().iter().map(|it| self.action(it.0)));
            let states = enumerate(sources.iter().map(|&it| self.state(it)));
            free = free.detail(&format!(
                "{who} can fire at {states}; any objects that allow that are enough here too"
            ));
        }
        free.hint(hint)
    }

    /// What is asked for in vain, and the remedy.
    fn unblocked(&self, state: StateId, step: &Step) -> (String, &'static str) {
        let (spec, at) = (self.spec, self.at(state));

        match (self.demand(state, step).1, spec.mode) {
            (Some(Obligation::Forbidden(part)), _) => (
                format!(
                    "{} cannot be forbidden {at}",
                    quote(&print::bare_step(spec, if part.is_empty() { step } else { &part }))
                ),
                "drop the `!`, or change one of the steps that force it",
            ),
            (Some(Obligation::Maximal(arc, action)), _) => (
                format!(
                    "step {} cannot be maximal {at}, as {} can join it",
                    self.step(spec.step_of(arc)),
                    self.action(action)
                ),
                "extend the step, or change one of the steps that force it",
            ),
            (None, mode) => (
                format!("step {} cannot be blocked {at}", self.step(step)),
                match mode {
                    Mode::Max | Mode::Lmax => {
                        "add a step that holds it, or change one of the arcs that force it"
                    }
                    _ => "add the step, or change one of the arcs that force it",
                },
            ),
        }
    }

    /// What asks for the step to be blocked, and where. With `None` it is the state's list of steps.
    fn demand(&self, state: StateId, step: &Step) -> (Span, Option<Obligation>) {
        let obligation = self.spec.obligation(state, step);
        match &obligation {
            Some(Obligation::Forbidden(part)) => {
                let point = self.spec.forbidding(state, part).next();
                (point.map_or(self.state_spans[state], |it| self.map.point(it)), obligation)
            }
            Some(Obligation::Maximal(arc, _)) if self.spec.open[state] => {
                (self.map.arcs[*arc], obligation)
            }
            _ => (self.state_spans[state], None),
        }
    }

    fn unfed(&self, action: ActionId) -> Diagnostic {
        let message =
            format!("{} must consume something, and no place can feed it", self.action(action));
        Diagnostic::new(Code::ForwardClosure, self.map.actions[action], message)
    }
}
