//! What some arcs ask of a Boolean region, as clauses.

use rustc_hash::FxHashMap;

use super::premises::Case;
use super::search::{Literal, is_satisfiable};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Problem, StateId, Way};

/// Whether a Boolean region of the class that suits these arcs meets the case.
pub(super) fn has_region(case: Case, arcs: &[ArcId], budget: &Budget) -> Outcome<bool> {
    let Case { spec, problem, home, way } = case;
    let mut facts = Facts::default();
    let mut clauses: Vec<Vec<Literal>> = Vec::new();
    match *problem {
        Problem::Separate(a, b) => {
            let is_first = way == Way::MoreAtFirst;
            clauses.extend([vec![facts.marked(a, is_first)], vec![facts.marked(b, !is_first)]]);
        }
        Problem::Feed(action) => clauses.push(vec![facts.literal(Fact::Takes(action))]),
        Problem::Block(state, ref step) => {
            let is_inhibitor = matches!(way, Way::Inhibitor(_));
            clauses.push(vec![facts.marked(state, is_inhibitor)]);
            if let Way::Promoter(action) | Way::Inhibitor(action) = way {
                let occurrences = arcs.iter().filter(|&&arc| spec.step_of(arc).get(action) > 0);
                let sources = occurrences.map(|&arc| spec.arcs[arc].source);
                clauses.extend(sources.map(|it| vec![facts.marked(it, !is_inhibitor)]));
            } else {
                let takers = step.keys().filter(|&it| spec.home(it) == home);
                clauses.push(takers.map(|it| facts.literal(Fact::Takes(it))).collect());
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
    let (class, mut mentioned) =
        (spec.require, Vec::from_iter(facts.0.iter().filter(|_| !spec.require.is_any())));
    mentioned.sort_unstable_by_key(|it| it.1);
    budget.spend(10 * mentioned.len() * mentioned.len())?;
    for (at, &(one, &a)) in mentioned.iter().enumerate() {
        let excludes = |other: &Fact| match (one, other) {
            (Fact::Takes(_), Fact::Takes(_)) => class.choice_free,
            (Fact::Gives(_), Fact::Gives(_)) => class.merge_free,
            (Fact::Takes(a), Fact::Gives(b)) | (Fact::Gives(a), Fact::Takes(b)) => {
                class.pure && a == b
            }
            _ => false,
        };
        let rivals = mentioned[..at].iter().filter(|other| excludes(other.0));
        clauses.extend(rivals.map(|other| vec![!Literal::of(a), !Literal::of(*other.1)]));
        if class.bound == Some(0) && matches!(one, Fact::Marked(_)) {
            clauses.push(vec![!Literal::of(a)]);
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
