//! What the reachability graph says about a net or system. `None` stands for "not known".

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, Id, Net, PlaceId, StateId, Step, ids, strong_parts};
use crate::semantics::{Bounds, Machine, Pump, Reach};

/// A graph that is shown to be infinite is explored this far, for further places that grow.
const STATES_OF_INFINITE: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Survey {
    pub is_complete: bool,
    pub states: usize,
    pub arcs: usize,
    /// The limit that was met, if it was not the depth.
    pub stop: Option<Stop>,
    /// By place: the most tokens in the states that were explored.
    pub peaks: Vec<Count>,
    pub growing: Vec<Growing>,
    /// The nearest first, up to [`limits::HALTS`].
    pub halting: Vec<Halt>,
    pub halts: usize,
    /// Whether no run goes on for ever.
    pub always_halts: Option<bool>,
    pub dead: Option<Vec<ActionId>>,
    pub is_live: Option<bool>,
    pub is_reversible: Option<bool>,
}

/// After the way, the cycle can be repeated for ever, and leaves more in these places each time.
#[derive(Clone, Debug)]
pub struct Growing {
    pub places: Vec<PlaceId>,
    pub way: Vec<Step>,
    pub cycle: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Halt {
    /// Of the net's [`Machine`].
    pub marking: Vec<Count>,
    /// A shortest one.
    pub path: Vec<Step>,
}

impl Growing {
    pub fn of(reach: &Reach, Pump { states: [from, to], growing }: &Pump) -> Self {
        Self {
            places: growing.clone(),
            way: reach.path(StateId(0), *from),
            cycle: reach.path(*from, *to),
        }
    }
}

impl Survey {
    /// It fails only if it is cancelled.
    pub fn of(net: &Net, bounds: Bounds, budget: &Budget) -> Outcome<Self> {
        let machine = Machine::of(net);
        let reach = Reach::of(&machine, bounds, STATES_OF_INFINITE, budget);
        if reach.stop == Some(Stop::Cancelled) {
            return Err(Stop::Cancelled);
        }
        let (states, rules, is_open) = (reach.states(), net.transitions.len(), reach.open());
        let is_complete = !is_open.contains(&true);
        // A strongly connected part is final if it is known that no arc leaves it.
        let parts = strong_parts(states, &reach.arcs, StateId(0));
        let (mut is_final, mut moves) = (vec![true; states], is_open.clone());
        ids::<StateId>(states).filter(|&it| is_open[it]).for_each(|it| is_final[parts[it]] = false);
        let (mut is_used, mut has_cycle) = (vec![false; reach.steps().len()], false);
        for arc in &reach.arcs {
            let stays = parts[arc.source] == parts[arc.target];
            (moves[arc.source], is_used[arc.step]) = (true, true);
            is_final[parts[arc.source]] &= stays;
            has_cycle |= stays;
        }
        let finals = || ids::<StateId>(states).filter(|&it| parts[it] == it && is_final[it]);
        let mut fired_in: FxHashMap<StateId, FixedBitSet> = FxHashMap::default();
        for arc in reach.arcs.iter().filter(|it| is_final[parts[it.source]]) {
            let fired = fired_in
                .entry(parts[arc.source])
                .or_insert_with(|| FixedBitSet::with_capacity(rules));
            fired.extend(reach.steps()[arc.step].keys().map(Id::index));
        }
        let mut has_fired = vec![false; rules];
        let used = reach.steps().iter().zip(is_used).filter(|it| it.1);
        used.flat_map(|it| it.0.keys()).for_each(|rule| has_fired[rule] = true);
        let dead: Vec<ActionId> = ids(rules).filter(|&it: &ActionId| !has_fired[it]).collect();
        // What the explored part refutes is refuted. Only the whole graph confirms.
        let holds = |is_refuted: bool| (is_refuted || is_complete).then_some(!is_refuted);
        let halted = || ids::<StateId>(states).filter(|&it| !moves[it]);
        let halt =
            |state| Halt { marking: reach.marking(state), path: reach.path(StateId(0), state) };
        Ok(Self {
            is_complete,
            states,
            arcs: reach.arcs.len(),
            stop: reach.stop.clone().filter(|_| !is_complete),
            peaks: reach.peaks(),
            growing: reach.pumps.iter().map(|it| Growing::of(&reach, it)).collect(),
            halting: halted().take(limits::HALTS).map(halt).collect(),
            halts: halted().count(),
            always_halts: holds(has_cycle || !reach.pumps.is_empty()),
            is_live: holds(
                finals().any(|it| fired_in.get(&it).map_or(0, |it| it.count_ones(..)) < rules),
            ),
            is_reversible: holds(finals().any(|it| it != parts[0])),
            dead: (is_complete || dead.is_empty()).then_some(dead),
        })
    }

    pub fn is_bounded(&self) -> Option<bool> {
        (self.is_complete || !self.growing.is_empty()).then_some(self.is_complete)
    }

    pub fn most_tokens(&self) -> Option<Count> {
        self.is_complete.then(|| self.peaks.iter().copied().max().unwrap_or(0))
    }

    /// The places that are shown to grow without bound, in order.
    pub fn unbounded(&self) -> Vec<PlaceId> {
        let mut places: Vec<PlaceId> =
            self.growing.iter().flat_map(|it| it.places.clone()).collect();
        places.sort_unstable();
        places.dedup();
        places
    }
}
