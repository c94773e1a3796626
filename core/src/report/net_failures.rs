//! Words what is wrong with, or missing from, a hand-written net.

use super::checks::NetCheck;
use super::digest::{Detail, MOST, counting_rest};
use super::failed_runs;
use crate::diagnostic::{
    Code, Diagnostic, Subject, at_state, enumerate, plural, quote, requirement, the_state,
};
use crate::document::Block;
use crate::model::{ActionId, ArcId, Breach, Class, PlaceId, Side, StateId, Step};
use crate::semantics::Departure;
use crate::syntax::print;
use crate::synthesis::{PlaceFailure, Verification};
use crate::text::Span;

pub(super) fn diagnostics(
    check: &NetCheck,
    verification: &Verification,
    block: &Block,
    theirs: &Block,
    detail: Detail,
) -> Vec<Diagnostic> {
    let writer = Writer { check, block, theirs };
    let most = if detail == Detail::Digest { MOST } else { usize::MAX };
    let cut = |shown: Vec<Diagnostic>, total: usize| {
        let hidden = total - shown.len();
        counting_rest(shown, hidden)
    };
    let (spec, net) = (&*check.spec, &check.aligned);
    // What goes wrong on a run is told in the run's terms.
    let is_told = |arc: ArcId| {
        !verification.run_failures.is_empty()
            && (!spec.runs.is_stated(arc) || spec.open[spec.arcs[arc].source])
    };
    let wrong = verification.wrong_places.iter().filter(|it| !is_told(it.1.arc()));
    let wrong_places =
        wrong.clone().take(most).map(|&(place, failure)| writer.failure(place, failure)).collect();
    let runner = failed_runs::Writer { spec, net, block, theirs };
    let mut runs: Vec<_> =
        verification.run_failures.iter().take(most).flat_map(|it| runner.failure(it)).collect();
    let failed_runs = runs.len() + verification.run_failures.len().saturating_sub(most);
    runs.truncate(most);
    let outside =
        verification.outside_class.iter().take(most).map(|it| writer.outside(it.0, it.1)).collect();
    let breaches = verification.breaches.iter().take(most).map(|&it| writer.breach(it)).collect();
    let classes =
        verification.unseparated.iter().take(most).map(|class| writer.unseparated(class)).collect();
    let steps = verification
        .unblocked
        .iter()
        .take(most)
        .map(|(state, step)| writer.unblocked(*state, step))
        .collect();
    [
        verification.departure.iter().map(|it| writer.departure(it)).collect(),
        cut(wrong_places, wrong.count()),
        cut(runs, failed_runs),
        cut(outside, verification.outside_class.len()),
        cut(breaches, verification.breaches.len()),
        cut(classes, verification.unseparated.len()),
        cut(steps, verification.unblocked.len()),
    ]
    .concat()
}

struct Writer<'a> {
    check: &'a NetCheck,
    block: &'a Block,
    theirs: &'a Block,
}

impl Writer<'_> {
    fn failure(&self, place: PlaceId, failure: PlaceFailure) -> Diagnostic {
        let (spec, net) = (&self.check.spec, &self.check.aligned);
        let (arc, word) = (spec.arcs[failure.arc()], net.notation.place_word());
        let [source, target] = [arc.source, arc.target].map(|it| quote(&spec.states[it]));
        let step = print::step(spec, &spec.steps[arc.step]);
        let cause = match failure {
            PlaceFailure::Starves { has, needs, .. } => {
                format!("it has {} at {source}, and {step} takes {needs}", tokens(has))
            }
            PlaceFailure::Diverges { here, elsewhere, .. } => {
                let other =
                    if arc.target == spec.initial { "initially" } else { "by another path" };
                format!("it has {} at {target}, and {elsewhere} {other}", tokens(here))
            }
            PlaceFailure::Guard { action, side, has, .. } => {
                let (guard, action) = (
                    if side == Side::Promoters { "if" } else { "unless" },
                    quote(&spec.actions[action].name),
                );
                format!(
                    "it has {} at {source}, so the `{guard}` of {action} blocks {step}",
                    tokens(has)
                )
            }
        };
        let name = quote(&net.places[place].name);
        let message = format!("{word} {name} breaks this arc: {cause}");
        let mut wrong =
            Diagnostic::new(Code::NotARegion, self.theirs.map.arcs[failure.arc()], message)
                .related(
                    self.block.map.places[place],
                    format!("{word} {name} of {}", quote(&net.name)),
                )
                .hint(format!("correct or remove the {word}"));
        wrong.states.push(spec.states[arc.source].clone());
        wrong.about(Subject::WrongPlace(place)).about(Subject::DiffersFromSpec)
    }

    fn departure(&self, departure: &Departure) -> Diagnostic {
        let (spec, map) = (&*self.check.spec, &self.theirs.map);
        let system = quote(&self.check.aligned.name);
        let step_at = |arc: ArcId| {
            format!(
                "{} {}",
                print::step(spec, spec.step_of(arc)),
                at_state(spec, spec.arcs[arc].source)
            )
        };
        let (code, span, message) = match *departure {
            Departure::Lacks(arc) => (
                Code::RealisesMismatch,
                map.arcs[arc],
                format!("{system} has no step {}", step_at(arc)),
            ),
            Departure::Diverges(arc) => {
                let target = the_state(spec, spec.arcs[arc].target);
                (
                    Code::RealisesMismatch,
                    map.arcs[arc],
                    format!(
                        "in {system}, {} leads to another configuration than {target} has",
                        step_at(arc)
                    ),
                )
            }
            Departure::Exceeds(state, ref step) => {
                let message = format!(
                    "{system} can fire {} {}, where the spec does not have it",
                    print::step(spec, step),
                    at_state(spec, state)
                );
                (Code::UnblockedStep, map.states[state], message)
            }
            Departure::Confuses(a, b) => {
                let message = format!(
                    "{system} has one configuration for {} and {}",
                    the_state(spec, a),
                    the_state(spec, b)
                );
                (Code::UnseparatedStates, map.states[b], message)
            }
        };
        let why = format!(
            "it has {}, so it is only run against the spec",
            self.check.aligned.extras().join(" and ")
        );
        Diagnostic::new(code, span, message)
            .detail(&why)
            .related(self.block.map.name, "the system")
            .about(Subject::DiffersFromSpec)
    }

    fn outside(&self, place: PlaceId, broken: Class) -> Diagnostic {
        let net = &self.check.aligned;
        let (word, name) = (net.notation.place_word(), quote(&net.places[place].name));
        let name = format!("{word} {name}");
        self.unclassed(self.block.map.places[place], &name, broken, meaning(broken))
    }

    fn breach(&self, breach: Breach) -> Diagnostic {
        let net = &self.check.aligned;
        let (Breach::Cooperates(rule) | Breach::Differs(rule, _)) = breach;
        let name = |rule: ActionId| quote(&net.transitions[rule].name);
        let own = self.block.net().and_then(|it| it.transition_named(&net.transitions[rule].name));
        let (word, cause) = match breach {
            Breach::Cooperates(_) => (
                "noncooperative",
                format!("it takes {}", tokens(net.transitions[rule].takes().size())),
            ),
            Breach::Differs(_, rival) => (
                "equal-conflict",
                format!("{} shares an input, and takes something else", name(rival)),
            ),
        };
        let named = format!("{} {}", net.notation.transition_word(), name(rule));
        self.unclassed(
            own.map_or(self.block.map.name, |it| self.block.map.actions[it]),
            &named,
            Class::of(word, None),
            &cause,
        )
    }

    fn unclassed(&self, span: Span, named: &str, broken: Class, cause: &str) -> Diagnostic {
        let message = format!("{named} breaks {}: {cause}", requirement(broken));
        let mut outside = Diagnostic::new(Code::RealisesMismatch, span, message);
        let written = self.theirs.map.requirements.iter().filter(|it| it.0.states(broken));
        outside.related.extend(written.map(|it| (it.1, "required here".to_owned())));
        outside.hint("change it, or ask for a wider class").about(Subject::DiffersFromSpec)
    }

    fn unseparated(&self, class: &[StateId]) -> Diagnostic {
        let (spec, notation) = (&self.check.spec, self.check.aligned.notation);
        let names = enumerate(class.iter().map(|&it| quote(&spec.states[it])));
        let message = format!("no {} tells {names} apart", notation.place_word());
        let mut alike = Diagnostic::new(Code::UnseparatedStates, self.block.map.name, message)
            .hint(format!(
                "each state needs its own {}",
                notation.pick("marking", "configuration")
            ));
        alike.related.extend(
            class.iter().take(MOST).map(|&it| {
                (self.theirs.map.states[it], format!("state {}", quote(&spec.states[it])))
            }),
        );
        alike.states.extend(class.iter().map(|&it| spec.states[it].clone()));
        alike.about(Subject::Unseparated(class[0], class[1])).about(Subject::DiffersFromSpec)
    }

    fn unblocked(&self, state: StateId, step: &Step) -> Diagnostic {
        let (spec, name) = (&self.check.spec, quote(&self.check.spec.states[state]));
        let own = step
            .keys()
            .next()
            .and_then(|it| self.block.net()?.transition_named(&spec.actions[it].name));
        let message = format!(
            "nothing blocks {} at {name}, where the spec does not have it",
            print::step(spec, step)
        );
        let mut free = Diagnostic::new(
            Code::UnblockedStep,
            own.map_or(self.block.map.name, |it| self.block.map.actions[it]),
            message,
        )
        .related(self.theirs.map.states[state], format!("state {name}"))
        .hint(format!(
            "add {} that it lacks there",
            self.check.aligned.notation.pick("a place with tokens", "an object")
        ));
        free.states.push(spec.states[state].clone());
        free.about(Subject::Unblocked(state, step.clone())).about(Subject::DiffersFromSpec)
    }
}

fn tokens(count: i64) -> String {
    plural(count as usize, "token")
}

/// How a place breaks this one requirement.
fn meaning(broken: Class) -> &'static str {
    match broken {
        Class { pure: true, .. } => "one rule both takes it and gives it",
        Class { plain: true, .. } => "it has a weight above 1",
        Class { choice_free: true, .. } => "several rules take it",
        Class { merge_free: true, .. } => "several rules give it",
        Class { homogeneous: true, .. } => "rules take different numbers of it",
        _ => "some state of the spec has more of it",
    }
}
