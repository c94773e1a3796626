//! Words where a hand-written net leaves the runs of its spec.

use crate::diagnostic::{Code, Diagnostic, Subject, at_state, quote, the_state};
use crate::document::Block;
use crate::model::{ActionId, ArcId, Net, PlaceId, Point, Side, Spec, StateId, Step};
use crate::semantics::{Hindrance, RunFailure};
use crate::syntax::print;
use crate::text::Span;

pub(super) struct Writer<'a> {
    pub spec: &'a Spec,
    /// Numbered like the spec.
    pub net: &'a Net,
    pub block: &'a Block,
    pub theirs: &'a Block,
}

impl Writer<'_> {
    /// One diagnostic for each run that fails in this way.
    pub fn failure(&self, failure: &RunFailure) -> Vec<Diagnostic> {
        let (spec, map) = (self.spec, &self.theirs.map);
        let (spans, first) = match failure {
            &RunFailure::Hindered(arc, hindrance) => {
                (self.spans(arc), self.hindered(arc, hindrance))
            }
            &RunFailure::Diverges { arc, place, here, elsewhere } => {
                let target = the_state(spec, spec.arcs[arc].target);
                let cause = format!(
                    "{} is {here} after this step, and {elsewhere} at {target}",
                    self.place(place)
                );
                (
                    self.spans(arc),
                    self.wrong(
                        arc,
                        place,
                        format!("{} does not lead to {target}: {cause}", self.step(arc)),
                    ),
                )
            }
            &RunFailure::NotMaximal(arc, action) => {
                let (state, word) = (spec.arcs[arc].source, self.net.notation.transition_word());
                let message = format!(
                    "{} is not maximal {}: {word} {} would have to fire too",
                    self.step(arc),
                    at_state(spec, state),
                    quote(&spec.actions[action].name)
                );
                (
                    self.spans(arc),
                    self.unblocked(state, spec.step_of(arc).adjusted(action, 1), action, message),
                )
            }
            RunFailure::Offends(state, forbidden, step) => {
                let written = quote(&print::bare_step(spec, step));
                let message = format!(
                    "{written} can fire {}, where the run forbids it",
                    at_state(spec, *state)
                );
                let spans = spec.forbidding(*state, forbidden).map(|it| map.point(it)).collect();
                (spans, self.unblocked(*state, step.clone(), step.items()[0].0, message))
            }
        };
        let at = |span: Span| Diagnostic { span, ..first.clone().about(Subject::DiffersFromSpec) };
        spans.into_iter().map(at).collect()
    }

    /// The arc's statement, and where each run first takes it.
    fn spans(&self, arc: ArcId) -> Vec<Span> {
        let map = &self.theirs.map;
        let mut points: Vec<_> =
            self.spec.points().filter(|it| *it.2 == Point::Step(arc)).map(|it| it.0).collect();
        points.dedup_by_key(|point| point.0);
        let stated = self.spec.runs.is_stated(arc).then_some(map.arcs[arc]);
        stated.into_iter().chain(points.into_iter().map(|it| map.point(it))).collect()
    }

    fn step(&self, arc: ArcId) -> String {
        quote(&print::bare_step(self.spec, self.spec.step_of(arc)))
    }

    fn place(&self, place: PlaceId) -> String {
        format!("{} {}", self.net.notation.place_word(), quote(&self.net.places[place].name))
    }

    fn hindered(&self, arc: ArcId, hindrance: Hindrance) -> Diagnostic {
        let (place, cause) = match hindrance {
            Hindrance::Lacks { place, has, needs } => {
                (place, format!("it needs {needs} of {}, and finds {has}", self.place(place)))
            }
            Hindrance::Guard { place, has, action, side } => {
                let guard = if side == Side::Promoters { "if" } else { "unless" };
                let action = quote(&self.spec.actions[action].name);
                (place, format!("the `{guard}` of {action} finds {has} of {}", self.place(place)))
            }
        };
        let at = at_state(self.spec, self.spec.arcs[arc].source);
        self.wrong(arc, place, format!("{} cannot fire {at}: {cause}", self.step(arc)))
    }

    fn wrong(&self, arc: ArcId, place: PlaceId, message: String) -> Diagnostic {
        let mut wrong = Diagnostic::new(Code::NotARegion, Span::default(), message)
            .related(
                self.block.map.places[place],
                format!("{} of {}", self.place(place), quote(&self.net.name)),
            )
            .hint(format!("correct the {} or the run", self.net.notation.word()));
        wrong.states.push(self.spec.states[self.spec.arcs[arc].source].clone());
        wrong.about(Subject::WrongPlace(place))
    }

    fn unblocked(
        &self,
        state: StateId,
        step: Step,
        action: ActionId,
        message: String,
    ) -> Diagnostic {
        let notation = self.net.notation;
        let mut free =
            Diagnostic::new(Code::UnblockedStep, Span::default(), message).hint(format!(
                "add {} that it lacks there",
                notation.pick("a place with tokens", "an object")
            ));
        let own =
            self.block.net().and_then(|it| it.transition_named(&self.spec.actions[action].name));
        let note = || format!("the {} in {}", notation.transition_word(), quote(&self.net.name));
        free.related.extend(own.map(|it| (self.block.map.actions[it], note())));
        free.states.push(self.spec.states[state].clone());
        free.about(Subject::Unblocked(state, step))
    }
}
