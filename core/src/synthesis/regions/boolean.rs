//! Regions under set semantics, by SAT. A place is marked or not, and an action takes, gives, does
//! both or does neither.
//!
//! An arc's clauses are added once a model breaks it, each behind a selector, so an unsatisfiable
//! core names arcs.

use rustc_hash::FxHashMap;

use super::demand::{Demand, Unknown};
use super::graph::{Edge, Graph};
use super::proof::Proof;
use super::region::{Region, Scope};
use super::sat::{Lit, Sat};
use super::solver::{Aim, Answer, Solver};
use super::tokens::Tokens;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Class, Count, StateId, Step, ids};

/// The most broken arcs that one round encodes.
const BATCH: usize = 8;

pub(super) struct Boolean<'a> {
    graph: &'a Graph<'a>,
    scope: Scope,
    aim: Aim,
    /// The class lets no place hold anything.
    is_empty: bool,
    sat: Sat,
    takes: Vec<Lit>,
    gives: Vec<Lit>,
    marked: FxHashMap<StateId, Lit>,
    selectors: Vec<(ArcId, Lit)>,
    is_encoded: Vec<bool>,
    /// Arcs that the last demands rest on: one for each occurrence that a guard must let through.
    occurrences: Vec<(ArcId, Lit)>,
}

impl<'a> Boolean<'a> {
    pub(super) fn new(graph: &'a Graph, scope: &Scope, class: Class, aim: Aim) -> Self {
        let mut sat = Sat::new();
        let mut variables = |actions: &[ActionId]| {
            let mut literals = vec![sat.constant(false); graph.actions];
            actions.iter().for_each(|&action| literals[action] = sat.variable());
            literals
        };
        let (takes, gives) = (variables(&scope.takers), variables(&scope.givers));
        for &action in scope.takers.iter().filter(|_| class.pure) {
            sat.add([!takes[action], !gives[action]]);
        }
        for (side, is_single) in [(&takes, class.choice_free), (&gives, class.merge_free)] {
            // Each new variable says that an earlier action is connected.
            let mut any = sat.constant(false);
            for literal in scope.givers.iter().filter(|_| is_single).map(|&it| side[it]) {
                let before = std::mem::replace(&mut any, sat.variable());
                [[!before, !literal], [!before, any], [!literal, any]]
                    .into_iter()
                    .for_each(|it| sat.add(it));
            }
        }
        let (marked, selectors, occurrences) = Default::default();
        let is_encoded = vec![false; graph.edges.len()];
        Self {
            graph,
            scope: scope.clone(),
            aim,
            is_empty: class.bound == Some(0),
            sat,
            takes,
            gives,
            marked,
            selectors,
            is_encoded,
            occurrences,
        }
    }

    fn marked(&mut self, state: StateId) -> Lit {
        *self.marked.entry(state).or_insert_with(|| {
            if self.is_empty { self.sat.constant(false) } else { self.sat.variable() }
        })
    }

    /// σ(state), tied to the root by the clauses of its tree path.
    fn reached(&mut self, state: StateId) -> Lit {
        let graph = self.graph;
        for edge in graph.path_back(state) {
            if !self.encode(edge) {
                break;
            }
        }
        self.marked(state)
    }

    /// Returns whether the arc was new.
    fn encode(&mut self, edge: &Edge) -> bool {
        if std::mem::replace(&mut self.is_encoded[edge.arc], true) {
            return false;
        }
        let (before, after, on) =
            (self.marked(edge.source), self.marked(edge.target), self.sat.variable());
        self.selectors.push((edge.arc, on));
        let step = &self.graph.steps[edge.step];
        let (takes, gives) =
            (step.keys().map(|it| self.takes[it]), step.keys().map(|it| self.gives[it]));
        for (take, give) in takes.clone().zip(gives.clone()) {
            self.sat.add([!on, !take, before]);
            self.sat.add([!on, !give, after]);
            self.sat.add([!on, !take, !after].into_iter().chain(gives.clone()));
        }
        self.sat.add([!on, !after, before].into_iter().chain(gives));
        self.sat.add([!on, !before, after].into_iter().chain(takes));
        true
    }

    fn assume(&mut self, demand: &Demand) -> Vec<Lit> {
        let signed = |literal: Lit, value: bool| if value { literal } else { !literal };
        match *demand {
            Demand::Block(state, ref step) => {
                let takes = step.only().map(|action| self.takes[action]).unwrap_or_else(|| {
                    let some = self.sat.variable();
                    self.sat.add(step.keys().map(|action| self.takes[action]).chain([!some]));
                    some
                });
                vec![takes, !self.reached(state)]
            }
            Demand::Promote(state, action) | Demand::Inhibit(state, action) => {
                let (graph, needed) = (self.graph, matches!(demand, Demand::Promote(..)));
                for source in graph.occurrences(action) {
                    let edge = graph
                        .leaving(source)
                        .iter()
                        .find(|edge| graph.steps[edge.step].get(action) > 0);
                    let literal = signed(self.reached(source), needed);
                    self.occurrences.extend(edge.map(|edge| (edge.arc, literal)));
                }
                vec![signed(self.reached(state), !needed)]
            }
            Demand::Exceed(high, low) => vec![self.reached(high), !self.reached(low)],
            Demand::Consume(action) => vec![self.takes[action]],
            Demand::Pin(unknown, value) => vec![signed(self.unknown(unknown), value > 0)],
        }
    }

    fn unknown(&mut self, unknown: Unknown) -> Lit {
        match unknown {
            Unknown::Initial => self.marked(self.graph.roots[0]),
            Unknown::Takes(action) => self.takes[action],
            Unknown::Gives(action) => self.gives[action],
        }
    }

    fn converge(&mut self, assumed: &[Lit], budget: &Budget) -> Outcome<Option<Region>> {
        let graph = self.graph;
        let roots: Vec<Lit> = graph.roots.iter().map(|&root| self.marked(root)).collect();
        loop {
            let given = self.selectors.iter().chain(&self.occurrences).map(|entry| entry.1);
            if !self.sat.solve(&assumed.iter().copied().chain(given).collect::<Vec<_>>(), budget)? {
                return Ok(None);
            }
            budget.spend(4 * graph.edges.len() + 2 * graph.steps.len() + 10 * graph.actions)?;
            let chosen = |literals: &[Lit]| -> Step {
                ids(graph.actions)
                    .map(|action: ActionId| (action, self.sat.value(literals[action]).into()))
                    .collect()
            };
            let (takes, gives) = (chosen(&self.takes), chosen(&self.gives));
            let [taken, given] = [&takes, &gives].map(|side| {
                let mut is_hit = vec![false; graph.steps.len()];
                side.keys().flat_map(|it| &graph.steps_with[it]).for_each(|it| is_hit[it.0] = true);
                is_hit
            });
            let after = |tokens: &[Count], edge: &Edge| {
                Count::from(given[edge.step] || (tokens[edge.source] > 0 && !taken[edge.step]))
            };
            let mut tokens = vec![0; graph.states()];
            graph
                .roots
                .iter()
                .zip(&roots)
                .for_each(|(&root, &it)| tokens[root] = self.sat.value(it).into());
            graph.tree.iter().for_each(|edge| tokens[edge.target] = after(&tokens, edge));
            let is_broken = |edge: &&Edge| {
                (taken[edge.step] && tokens[edge.source] == 0)
                    || after(&tokens, edge) != tokens[edge.target]
                    || (self.is_empty && given[edge.step])
            };
            let broken: Vec<&Edge> = graph.edges.iter().filter(is_broken).take(BATCH).collect();
            if broken.is_empty() {
                let tokens = Tokens::of_states(&graph.ranking, &tokens);
                return Ok(Some(Region { home: self.scope.home, tokens, gives, takes }));
            }
            for edge in broken {
                self.reached(edge.source);
                self.reached(edge.target);
                self.encode(edge);
            }
        }
    }

    /// Drops one connection or the initial token after another, while the demands still hold.
    fn polish(&mut self, mut region: Region, assumed: &[Lit], budget: &Budget) -> Outcome<Region> {
        let mut unknowns = vec![Unknown::Initial];
        unknowns.extend(
            self.scope
                .givers
                .iter()
                .flat_map(|&action| [Unknown::Gives(action), Unknown::Takes(action)]),
        );
        let is_used = |region: &Region, unknown| match unknown {
            Unknown::Initial => region.tokens.at_rank(0) > 0,
            Unknown::Takes(action) => region.takes.get(action) > 0,
            Unknown::Gives(action) => region.gives.get(action) > 0,
        };
        for &dropped in &unknowns {
            if is_used(&region, dropped) {
                let off = unknowns.iter().filter(|&&it| it == dropped || !is_used(&region, it));
                let mut stricter = assumed.to_vec();
                stricter.extend(off.map(|&unknown| !self.unknown(unknown)));
                region = self.converge(&stricter, budget)?.unwrap_or(region);
            }
        }
        Ok(region)
    }
}

impl Solver for Boolean<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        self.occurrences.clear();
        let assumed: Vec<Lit> = demands.iter().flat_map(|demand| self.assume(demand)).collect();
        let Some(region) = self.converge(&assumed, budget)? else {
            let used = self
                .selectors
                .iter()
                .chain(&self.occurrences)
                .filter(|entry| self.sat.is_in_core(entry.1));
            return Ok(Answer::Impossible(Proof::Core(used.map(|entry| entry.0).collect())));
        };
        Ok(Answer::Found(match self.aim {
            Aim::Lightest => self.polish(region, &assumed, budget)?,
            Aim::Emptiest | Aim::Quickest => region,
        }))
    }
}
