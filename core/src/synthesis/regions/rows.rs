//! One membrane's cone in the paper's own numbers, and the conditions on them.
//!
//! With P(q) counting the actions on the tree path to q, σ(q) = x₀ + P(q)·(ι − ω). So the unknowns
//! are x₀, ω of the takers and ι of the givers, in that order, however many states there are.

use super::demand::{Demand, Unknown};
use super::graph::Graph;
use super::proof::Premise;
use super::region::Scope;
use super::sweep::Candidate;
use crate::linear::{Constraint, Int, Sparse, gather};
use crate::model::{ActionId, Condition, Count, Id, Number, Step};

pub(super) struct Rows<'a> {
    pub graph: &'a Graph<'a>,
    pub scope: Scope,
}

impl Rows<'_> {
    pub fn width(&self) -> usize {
        self.graph.roots.len() + self.scope.takers.len() + self.scope.givers.len()
    }

    /// `None` if the scope fixes the number at zero.
    pub fn column(&self, unknown: Unknown) -> Option<usize> {
        let Scope { takers, givers, .. } = &self.scope;
        match unknown {
            Unknown::Initial => Some(0),
            Unknown::Takes(action) => {
                Some(self.graph.roots.len() + takers.binary_search(&action).ok()?)
            }
            Unknown::Gives(action) => {
                Some(self.graph.roots.len() + takers.len() + givers.binary_search(&action).ok()?)
            }
        }
    }

    pub fn candidate(&self, values: &Sparse) -> Candidate {
        let (roots, takers) = (self.graph.roots.len(), self.scope.takers.len());
        let (mut effects, mut takes) = (Vec::new(), Vec::new());
        for (column, value) in values.iter().cloned() {
            match column.checked_sub(roots) {
                None => effects.push((self.graph.actions + column, value)),
                Some(at) if at < takers => {
                    effects.push((self.scope.takers[at].index(), -&value));
                    takes.push((self.scope.takers[at].index(), value));
                }
                Some(at) => effects.push((self.scope.givers[at - takers].index(), value)),
            }
        }
        Candidate { effects: gather(effects), takes }
    }

    /// For an equation, and for a pinned number, the half that says "at least".
    pub fn constraint(&self, premise: Premise, demands: &[Demand]) -> Constraint {
        let graph = self.graph;
        let (taken, constant) = match premise {
            Premise::Holds(_) | Premise::Closes(_) => (Step::default(), 0),
            Premise::Restricts(condition) => return self.restriction(condition),
            Premise::Enables(edge) => (graph.steps[edge.step].clone(), 0),
            Premise::Guards(..) => (Step::default(), -1),
            Premise::Demanded(at) => match demands[at] {
                Demand::Pin(unknown, value) => {
                    let terms = self.column(unknown).map(|column| (column, Int::ONE));
                    return Constraint { terms: Vec::from_iter(terms), constant: (-value).into() };
                }
                ref demand => (demand.takers().into_iter().collect(), -1),
            },
        };
        let terms = match (premise, &premise.states(demands)[..]) {
            (Premise::Closes(edge), _) => {
                self.terms(&graph.difference(edge.source, edge.target, Some(edge.step)), &taken)
            }
            (_, [(high, _), (low, _)]) => self.terms(&graph.difference(*high, *low, None), &taken),
            (_, [(state, 1)]) => self.terms(&graph.position(*state), &taken),
            // A demand to take more than a state holds, or more than nothing.
            (_, state) => {
                let position = state.first().map(|it| graph.position(it.0)).unwrap_or_default();
                let terms = self.terms(&position, &taken).into_iter();
                terms.map(|(column, value)| (column, -&value)).collect()
            }
        };
        Constraint { terms, constant: constant.into() }
    }

    fn restriction(&self, condition: Condition) -> Constraint {
        let row = |number: Number, constant: Count| {
            let terms = match number {
                Number::Tokens(state) => self.terms(&self.graph.position(state), &Step::default()),
                Number::Takes(it) => {
                    Vec::from_iter(self.column(Unknown::Takes(it)).map(|at| (at, Int::ONE)))
                }
                Number::Gives(it) => {
                    Vec::from_iter(self.column(Unknown::Gives(it)).map(|at| (at, Int::ONE)))
                }
            };
            Constraint { terms, constant: constant.into() }
        };
        match condition {
            Condition::AtLeast(number, least) => row(number, -least),
            Condition::AtMost(number, most) => row(number, -most).reversed(),
            Condition::Alike(a, b) => {
                let terms =
                    [row(Number::Takes(a), 0).terms, row(Number::Takes(b), 0).reversed().terms];
                Constraint { terms: gather(terms.concat()), constant: Int::ZERO }
            }
            // The arcs and demands have premises of their own.
            _ => Constraint { terms: Vec::new(), constant: Int::ZERO },
        }
    }

    /// The number that a column stands for.
    pub fn number(&self, column: usize) -> Number {
        let Scope { takers, givers, .. } = &self.scope;
        match column.checked_sub(self.graph.roots.len()) {
            None => Number::Tokens(self.graph.roots[column]),
            Some(at) if at < takers.len() => Number::Takes(takers[at]),
            Some(at) => Number::Gives(givers[at - takers.len()]),
        }
    }

    /// position·(ι − ω) − ω(taken).
    pub fn terms(&self, position: &Sparse, taken: &Step) -> Sparse {
        let mut terms = Vec::with_capacity(2 * position.len() + taken.items().len());
        let mut add = |column: Option<usize>, value| terms.extend(column.map(|it| (it, value)));
        for (column, value) in position {
            if let Some(root) = column.checked_sub(self.graph.actions) {
                add(Some(root), value.clone());
            } else {
                add(self.column(Unknown::Gives(ActionId::new(*column))), value.clone());
                add(self.column(Unknown::Takes(ActionId::new(*column))), -value);
            }
        }
        taken.iter().for_each(|(it, count)| add(self.column(Unknown::Takes(it)), (-count).into()));
        gather(terms)
    }
}
