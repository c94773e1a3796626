//! A graph with what its solvers share.

use std::sync::{Arc, OnceLock};

use super::boolean::Boolean;
use super::effects::Effects;
use super::graph::{Edge, Graph};
use super::lightest::Lightest;
use super::portfolio::Portfolio;
use super::propagation::Arcs;
use super::{Aim, Scope, Solver, emptiest};
use crate::budget::{Budget, Outcome, ensure_table};
use crate::linear::{Accumulator, Echelon, Int, Sparse};
use crate::model::Semantics;

pub struct Space<'a> {
    pub graph: Graph<'a>,
    /// Sets have none, as their effects do not add up.
    effects: Option<Effects>,
    /// By coordinate: what the emptiest region minimises.
    pub(super) costs: Arc<[Int]>,
    arcs: OnceLock<Arcs>,
    cycles: OnceLock<Cycles>,
    echelon: OnceLock<Echelon>,
}

/// The equations of the closing arcs, in the columns of [`Graph::position`], both ways round.
struct Cycles {
    by_arc: Vec<Sparse>,
    by_column: Vec<Sparse>,
}

impl<'a> Space<'a> {
    pub fn new(graph: Graph<'a>, semantics: Semantics, budget: &Budget) -> Outcome<Self> {
        let effects = match semantics {
            Semantics::Multiset => Some(Effects::of(&graph, budget)?),
            Semantics::Set => None,
        };
        let costs = effects.as_ref().map(emptiest::costs).unwrap_or_default();
        Ok(Self {
            graph,
            effects,
            costs,
            arcs: OnceLock::new(),
            cycles: OnceLock::new(),
            echelon: OnceLock::new(),
        })
    }

    pub fn solver(&self, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        match (&self.effects, aim) {
            (None, _) => Box::new(Boolean::new(&self.graph, scope, aim)),
            (Some(effects), Aim::Emptiest) => Box::new(Portfolio::new(self, effects, scope)),
            (Some(_), Aim::Lightest) => Box::new(Lightest::new(self, scope)),
        }
    }

    /// Whether tokens are counted. An action may then take and give back any that its steps leave
    /// spare, without changing σ.
    pub fn counts_tokens(&self) -> bool {
        self.effects.is_some()
    }

    pub(super) fn arcs(&self) -> &Arcs {
        self.arcs.get_or_init(|| Arcs::of(&self.graph))
    }

    /// See [`Effects::closing`].
    pub(super) fn closing(&self) -> &[Edge] {
        self.effects.as_ref().map_or(&[], |it| &it.closing)
    }

    /// The equation of each closing arc.
    pub(super) fn equations(&self, budget: &Budget) -> Outcome<&[Sparse]> {
        Ok(&self.cycles(budget)?.by_arc)
    }

    /// The closing arcs whose equation the effects break, by position, with what is left over.
    pub(super) fn unclosed(&self, effects: &Sparse, budget: &Budget) -> Outcome<Sparse> {
        let (by_column, mut sum) = (&self.cycles(budget)?.by_column, Accumulator::default());
        effects.iter().for_each(|(column, value)| sum.add(value, &by_column[*column]));
        let terms = effects.iter().map(|it| 10 + 5 * by_column[it.0].len()).sum::<usize>();
        budget.spend(100 + terms + self.closing().len())?;
        Ok(sum.take())
    }

    pub(super) fn echelon(&self, budget: &Budget) -> Outcome<&Echelon> {
        shared(&self.echelon, budget, |own| Echelon::of(self.equations(own)?.iter(), own))
    }

    fn cycles(&self, budget: &Budget) -> Outcome<&Cycles> {
        shared(&self.cycles, budget, |own| {
            let graph = &self.graph;
            let mut by_column = vec![Sparse::new(); graph.actions + graph.roots.len()];
            let (mut by_arc, mut terms) = (Vec::new(), 0);
            for edge in self.closing() {
                let equation = graph.difference(edge.source, edge.target, Some(edge.step));
                terms += equation.len();
                own.spend(300 + 100 * equation.len())?;
                ensure_table(terms, 6)?;
                equation
                    .iter()
                    .for_each(|(at, it)| by_column[*at].push((by_arc.len(), it.clone())));
                by_arc.push(equation);
            }
            Ok(Cycles { by_arc, by_column })
        })
    }
}

/// Computes a value when it is first needed. Its work goes on an account of its own, or else
/// whichever thread came first would pay, and results would depend on that.
fn shared<'v, T>(
    cell: &'v OnceLock<T>,
    budget: &Budget,
    compute: impl FnOnce(&Budget) -> Outcome<T>,
) -> Outcome<&'v T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = compute(&budget.slice(budget.limit()))?;
    Ok(cell.get_or_init(|| value))
}
