//! A graph with what its solvers share.

use std::sync::{Arc, OnceLock};

use super::effects::Effects;
use super::graph::{Edge, Graph};
use super::propagation::Arcs;
use super::region::Region;
use super::ties::Ties;
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::linear::{Accumulator, Echelon, Int, Sparse};
use crate::model::{Class, Semantics, Spec};
use crate::scramble::scrambled;

pub struct Space<'a> {
    pub graph: Graph<'a>,
    pub class: Class,
    /// What is decided so far, where the class ties places together. Solvers keep to it.
    pub ties: Option<Ties>,
    /// The graph is only what some runs have seen, so it leaves the effects nearly free.
    pub is_sample: bool,
    /// Sets have none, as their effects do not add up.
    pub(super) effects: Option<Effects>,
    /// By coordinate: what the emptiest region minimises.
    pub(super) costs: Arc<[Int]>,
    arcs: OnceLock<Arcs>,
    cycles: OnceLock<Outcome<Cycles>>,
    echelon: OnceLock<Outcome<Echelon>>,
    /// It pays for those two. If the first to need them did, results would depend on the threads.
    budget: Budget,
}

/// The equations of the closing arcs, in the columns of [`Graph::position`], both ways round.
struct Cycles {
    by_arc: Vec<Sparse>,
    by_column: Vec<Sparse>,
}

impl<'a> Space<'a> {
    /// The graph is the spec's, or a part of it.
    pub fn new(graph: Graph<'a>, spec: &Spec, budget: &Budget) -> Outcome<Self> {
        let effects = match spec.semantics {
            Semantics::Multiset => Some(Effects::of(&graph, budget)?),
            Semantics::Set => None,
        };
        let costs = effects.as_ref().map(costs).unwrap_or_default();
        Ok(Self {
            graph,
            class: spec.require,
            ties: None,
            is_sample: spec.runs.tight.contains(&true),
            effects,
            costs,
            arcs: OnceLock::new(),
            cycles: OnceLock::new(),
            echelon: OnceLock::new(),
            budget: budget.clone(),
        })
    }

    /// Whether tokens are counted, so that rules compete for them.
    pub fn counts_tokens(&self) -> bool {
        self.effects.is_some()
    }

    /// Whether the class and the ties allow a region that no solver has found.
    pub fn admits(&self, region: &Region) -> bool {
        region.is_in(self.class) && self.ties.as_ref().is_none_or(|it| it.allow(&region.takes))
    }

    /// Whether an action may take and give back what its steps leave spare.
    pub fn allows_loops(&self) -> bool {
        self.counts_tokens() && self.class.allows_loops()
    }

    /// Whether the regions form a cone, so that any sum of them is one too.
    pub fn is_cone(&self) -> bool {
        self.counts_tokens() && self.class.is_any()
    }

    /// The units of work for setting a solver up. With thousands of membranes that is most of it.
    pub fn setup_work(&self) -> usize {
        2_000 + (self.graph.states() + self.graph.steps.len()) / 2
    }

    pub(super) fn arcs(&self) -> &Arcs {
        self.arcs.get_or_init(|| Arcs::of(&self.graph))
    }

    /// See [`Effects::closing`].
    pub(super) fn closing(&self) -> &[Edge] {
        self.effects.as_ref().map_or(&[], |it| &it.closing)
    }

    /// The equation of each closing arc.
    pub(super) fn equations(&self) -> Outcome<&[Sparse]> {
        Ok(&self.cycles()?.by_arc)
    }

    /// The closing arcs whose equation the effects break, by position, with what is left over.
    pub(super) fn unclosed(&self, effects: &Sparse, budget: &Budget) -> Outcome<Sparse> {
        let (by_column, mut sum) = (&self.cycles()?.by_column, Accumulator::default());
        effects.iter().for_each(|(column, value)| sum.add(value, &by_column[*column]));
        let terms = effects.iter().map(|it| 10 + 5 * by_column[it.0].len()).sum::<usize>();
        budget.spend(100 + terms + self.closing().len())?;
        Ok(sum.take())
    }

    pub(super) fn echelon(&self) -> Outcome<&Echelon> {
        let compute = || Echelon::of(self.equations()?.iter(), &self.budget);
        self.echelon.get_or_init(compute).as_ref().map_err(Stop::clone)
    }

    fn cycles(&self) -> Outcome<&Cycles> {
        let compute = || {
            let graph = &self.graph;
            let mut by_column = vec![Sparse::new(); graph.actions + graph.roots.len()];
            let (mut by_arc, mut terms) = (Vec::new(), 0);
            for edge in self.closing() {
                let equation = graph.difference(edge.source, edge.target, Some(edge.step));
                terms += equation.len();
                self.budget.spend(300 + 100 * equation.len())?;
                ensure_table(terms, 6)?;
                equation
                    .iter()
                    .for_each(|(at, it)| by_column[*at].push((by_arc.len(), it.clone())));
                by_arc.push(equation);
            }
            Ok(Cycles { by_arc, by_column })
        };
        self.cycles.get_or_init(compute).as_ref().map_err(Stop::clone)
    }
}

/// What a token at an anchor costs, and one that is traded between actions. One more taken costs 1.
const TOKEN_COST: i64 = 4_096;

const TRADE_COST: i64 = 256;

/// Costs vary by one part in so many, since equal ones make the simplex stall.
const VARIATION: i64 = 16;

/// By coordinate.
fn costs(effects: &Effects) -> Arc<[Int]> {
    let cost = |(at, anchor): (usize, &Option<(_, Int)>)| {
        let (base, scale) =
            anchor.as_ref().map_or((TRADE_COST, &Int::ONE), |it| (TOKEN_COST, &it.1));
        let noise = scrambled(at as u64 + 1) % (base / VARIATION) as u64;
        scale * &(base + noise as i64).into()
    };
    effects.anchors.iter().enumerate().map(cost).collect()
}
