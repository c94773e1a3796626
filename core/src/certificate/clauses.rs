//! What some arcs ask of a Boolean region, as clauses.

use rustc_hash::FxHashMap;

use super::search::{Literal, is_satisfiable};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, MembraneId, Problem, Spec, StateId, Way};

/// Whether a Boolean region in `home` that suits these arcs solves the problem in this way.
pub(super) fn has_region(
    spec: &Spec,
    problem: &Problem,
    home: MembraneId,
    way: Way,
    arcs: &[ArcId],
    budget: &Budget,
) -> Outcome<bool> {
    let mut facts = Facts::default();
    let mut clauses: Vec<Vec<Literal>> = Vec::new();
    match *problem {
        Problem::Separate(a, b) => {
            let is_first = way == Way::MoreAtFirst;
            clauses.extend([vec![facts.marked(a, is_first)], vec![facts.marked(b, !is_first)]]);
        }
        Problem::Block(state, ref step) => {
            clauses.push(vec![facts.marked(state, way == Way::Inhibitor)]);
            if way == Way::Lacks {
                clauses.push(step.keys().map(|it| facts.literal(Fact::Takes(it))).collect());
            } else {
                let occurrences = arcs.iter().filter(|&&arc| step.is_within(spec.step_of(arc)));
                let sources = occurrences.map(|&arc| spec.arcs[arc].source);
                clauses.extend(sources.map(|it| vec![facts.marked(it, way == Way::Promoter)]));
            }
        }
    }
    for &arc in arcs {
        let actions = spec.step_of(arc).keys();
        let takers = actions.clone().filter(|&it| spec.home(it) == home);
        let takes: Vec<Literal> = takers.map(|it| facts.literal(Fact::Takes(it))).collect();
        let givers = actions.filter(|&it| spec.membranes.are_near(spec.home(it), home));
        let gives: Vec<Literal> = givers.map(|it| facts.literal(Fact::Gives(it))).collect();
        let before = facts.marked(spec.arcs[arc].source, true);
        let after = facts.marked(spec.arcs[arc].target, true);
        budget.spend(50 * (2 + takes.len()) * (2 + gives.len()))?;
        // The place is marked afterwards exactly if it is given to, or was marked and is not taken from.
        clauses.extend(gives.iter().map(|&give| vec![!give, after]));
        clauses.push([&[!before, after], &takes[..]].concat());
        clauses.push([&[!after, before], &gives[..]].concat());
        for &take in &takes {
            clauses.push([&[!after, !take], &gives[..]].concat());
            clauses.push(vec![!take, before]);
        }
    }
    is_satisfiable(facts.0.len(), &clauses, budget)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Marked(StateId),
    Takes(ActionId),
    Gives(ActionId),
}

/// Numbers the facts as they are mentioned.
#[derive(Default)]
struct Facts(FxHashMap<Fact, usize>);

impl Facts {
    fn literal(&mut self, fact: Fact) -> Literal {
        let next = self.0.len();
        Literal::of(*self.0.entry(fact).or_insert(next))
    }

    fn marked(&mut self, state: StateId, is_marked: bool) -> Literal {
        let marked = self.literal(Fact::Marked(state));
        if is_marked { marked } else { !marked }
    }
}
