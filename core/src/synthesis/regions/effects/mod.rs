//! The space of effects: all that ι − ω can be, in as few coordinates as it has dimensions.
//!
//! Each arc says σ(source) + effect(step) = σ(target). Real models have hundreds of actions, but
//! these equations leave few of their effects free. The coordinates are the tokens at some states,
//! the anchors; every other state's tokens and every action's effect are linear in them.

mod elimination;
mod fingerprint;

use std::sync::OnceLock;

use super::graph::{Edge, Graph};
use crate::budget::{Budget, Outcome};
use crate::linear::{Accumulator, Int, Sparse};
use crate::model::{ActionId, Id, StateId, ids, indexed};
use fingerprint::Fingerprint;

pub struct Effects {
    /// By coordinate: the state whose tokens are so many times the coordinate. Actions that always
    /// fire together can trade effects without changing any state; each such freedom has two
    /// opposite coordinates and no anchor. So no coordinate needs to be negative.
    pub anchors: Vec<Option<(StateId, Int)>>,
    /// Over the coordinates: each action's effect, and then each root's tokens.
    pub forms: Vec<Sparse>,
    /// The same table by coordinate.
    pub columns: Vec<Sparse>,
    /// Arcs outside the spanning tree whose equations imply those of all the others.
    pub closing: Vec<Edge>,
    /// By state.
    coordinate_of: Vec<Option<u32>>,
    prints: Vec<Fingerprint>,
    /// By state: the next one with its fingerprint, in a ring.
    rings: OnceLock<Vec<StateId>>,
}

impl Effects {
    pub fn of(graph: &Graph, budget: &Budget) -> Outcome<Self> {
        Ok(Self::new(graph, elimination::eliminate(graph, &[], None, budget)?))
    }

    /// The part of the whole space where these actions have no effect.
    pub fn without(&self, graph: &Graph, still: &[ActionId], budget: &Budget) -> Outcome<Self> {
        Ok(Self::new(graph, elimination::eliminate(graph, still, Some(&self.closing), budget)?))
    }

    fn new(graph: &Graph, solved: elimination::Solved) -> Self {
        // Scaling each coordinate by the denominators that it meets leaves only integers.
        let mut scales = vec![Int::ONE; solved.variables()];
        for form in solved.forms.iter().filter(|form| !form.denominator.is_one()) {
            for (variable, value) in &form.terms {
                let needed = form.denominator.divided(&form.denominator.gcd(value));
                scales[*variable] = scales[*variable].lcm(&needed);
            }
        }
        let (mut anchors, mut coordinate_of) = (Vec::new(), vec![None; graph.states()]);
        let mut first_coordinate = vec![0; scales.len()];
        for (variable, anchor) in solved.survivors() {
            first_coordinate[variable] = anchors.len();
            if let Some(state) = anchor {
                coordinate_of[state] = Some(anchors.len() as u32);
                anchors.push(Some((state, scales[variable].clone())));
            } else {
                anchors.extend([None, None]);
            }
        }
        let (mut forms, mut columns) = (Vec::new(), vec![Sparse::new(); anchors.len()]);
        for (action, form) in solved.forms.iter().enumerate() {
            let mut terms = Sparse::with_capacity(form.terms.len());
            for (variable, value) in &form.terms {
                let at = first_coordinate[*variable];
                let value = (value * &scales[*variable]).divided(&form.denominator);
                let opposite = anchors[at].is_none().then(|| (at + 1, -&value));
                terms.extend([(at, value)].into_iter().chain(opposite));
            }
            terms.iter().for_each(|(at, value)| columns[*at].push((action, value.clone())));
            forms.push(terms);
        }
        let (closing, prints) = (solved.closing, solved.prints);
        Self { anchors, forms, columns, closing, coordinate_of, prints, rings: OnceLock::new() }
    }

    /// The other states that seem to have the same tokens in every region. This is a hint, not a proof.
    pub fn twins(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let rings = self.rings.get_or_init(|| {
            let mut rings: Vec<StateId> = ids(self.prints.len()).collect();
            let mut first = hashbrown::HashMap::with_capacity(rings.len());
            for (state, print) in indexed::<StateId, _>(&self.prints) {
                rings.swap(state.index(), first.entry(print).or_insert(state).index());
            }
            rings
        });
        std::iter::successors(Some(rings[state]), |&it| Some(rings[it]))
            .take_while(move |&it| it != state)
    }

    /// If the state is an anchor: its coordinate, and the tokens that it has for each unit of that.
    pub fn anchored(&self, state: StateId) -> Option<(usize, &Int)> {
        let at = self.coordinate_of[state]? as usize;
        Some((at, &self.anchors[at].as_ref()?.1))
    }

    /// Adds `factor` times σ(state), over the coordinates. Returns the work done.
    pub fn add_state(
        &self,
        graph: &Graph,
        mut state: StateId,
        factor: i64,
        sum: &mut Accumulator,
    ) -> usize {
        let mut work = 20;
        loop {
            if let Some((at, scale)) = self.anchored(state) {
                sum.add(&factor.into(), &[(at, scale.clone())]);
                return work;
            }
            let Some(edge) = graph.parent(state) else {
                sum.add(&factor.into(), &self.forms[graph.root_column(state)]);
                return work;
            };
            for (action, count) in graph.steps[edge.step].iter() {
                work += self.add_action(action, factor * count, sum);
            }
            state = edge.source;
        }
    }

    /// Adds `factor` times the action's effect. Returns the work done.
    pub fn add_action(&self, action: ActionId, factor: i64, sum: &mut Accumulator) -> usize {
        sum.add(&factor.into(), &self.forms[action.index()]);
        10 + 4 * self.forms[action.index()].len()
    }
}
