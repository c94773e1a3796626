//! Many markings of one net, at a cost that follows how much they differ from the initial one.

use hashbrown::HashTable;

use super::machine::{Cells, Machine};
use crate::budget::{Outcome, Stop, ensure_table};
use crate::limits;
use crate::model::{ActionId, Count, Id, Net, PlaceId, Semantics, StateId, Transition};
use crate::scramble::scrambled;

/// The places whose tokens are not the initial ones, with those tokens. [`Markings`] has them in order.
pub(super) type Difference = [(PlaceId, Count)];

/// Distinct markings, numbered as they arrive.
#[derive(Default)]
pub(super) struct Markings {
    cells: Vec<(PlaceId, Count)>,
    ends: Vec<usize>,
    /// Hashes only narrow the search; markings are then compared in full.
    index: HashTable<(u64, StateId)>,
}

impl Markings {
    pub(super) fn count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, id: StateId) -> &Difference {
        &self.cells[id.index().checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[id]]
    }

    /// By place: the most tokens in any of them.
    pub(super) fn peaks(&self, net: &Net) -> Vec<Count> {
        let mut peaks = net.initial_marking();
        self.cells.iter().for_each(|&(place, tokens)| peaks[place] = peaks[place].max(tokens));
        peaks
    }

    /// The number of the cursor's marking.
    pub(super) fn intern(&mut self, cursor: &Cursor) -> Outcome<StateId> {
        let hash = scrambled(cursor.sum);
        let is_same = |entry: &(u64, StateId)| entry.0 == hash && cursor.is_at(self.get(entry.1));
        if let Some(&(_, id)) = self.index.find(hash, is_same) {
            return Ok(id);
        }
        let id = StateId::new(self.count());
        self.cells.extend(cursor.difference());
        self.ends.push(self.cells.len());
        self.index.insert_unique(hash, (hash, id), |entry| entry.0);
        ensure_table(self.cells.len(), 2).map(|()| id)
    }
}

#[derive(Clone, Copy)]
struct Cell {
    tokens: Count,
    initial: Count,
    /// What one token adds to [`Cursor::sum`].
    key: u64,
}

/// One marking in full, on which steps are tried and taken back.
pub(super) struct Cursor<'a> {
    machine: &'a Machine<'a>,
    net: &'a Net,
    /// By transition: what it gives less what it takes, where that is not zero.
    effects: Vec<Vec<(PlaceId, Count)>>,
    cells: Vec<Cell>,
    /// Each change since the initial marking: the place, and what it held before.
    log: Vec<(PlaceId, Count)>,
    /// The length of the log before the step being tried.
    loaded: usize,
    differing: usize,
    sum: u64,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let net = &*machine.net;
        let effect = |transition: &Transition| {
            let (takes, gives) = (transition.takes(), transition.gives());
            let taken = takes.iter().map(|(place, weight)| (place, gives.get(place) - weight));
            let given = gives.iter().filter(|&(place, _)| takes.get(place) == 0);
            taken.chain(given).filter(|change| change.1 != 0).collect()
        };
        let cell = |(number, tokens)| Cell { tokens, initial: tokens, key: scrambled(number) };
        Self {
            machine,
            net,
            effects: net.transitions.iter().map(effect).collect(),
            cells: (1..).zip(net.initial_marking()).map(cell).collect(),
            log: Vec::new(),
            loaded: 0,
            differing: 0,
            sum: 0,
        }
    }

    pub(super) fn load(&mut self, marking: &Difference) {
        for (place, _) in self.log.drain(..) {
            self.cells[place].tokens = self.cells[place].initial;
        }
        (self.differing, self.sum) = (0, 0);
        marking.iter().for_each(|&(place, tokens)| self.set(place, tokens));
        self.loaded = self.log.len();
    }

    /// Fires a step at the loaded marking, looks at the result, and takes the step back.
    #[inline]
    pub(super) fn after<T>(
        &mut self,
        step: &[(ActionId, Count)],
        look: impl FnOnce(&Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let before = (self.differing, self.sum);
        self.fire(step);
        self.machine.dissolve(self);
        let is_within = |change: &(PlaceId, Count)| self.cells[change.0].tokens <= limits::COUNT;
        let seen = match self.log[self.loaded..].iter().all(is_within) {
            true => look(self),
            false => Err(Stop::Count),
        };
        for (place, tokens) in self.log.drain(self.loaded..).rev() {
            self.cells[place].tokens = tokens;
        }
        (self.differing, self.sum) = before;
        seen
    }

    #[inline]
    pub(super) fn is_at(&self, marking: &Difference) -> bool {
        marking.len() == self.differing
            && marking.iter().all(|&(place, tokens)| self.cells[place].tokens == tokens)
    }

    #[inline]
    fn fire(&mut self, step: &[(ActionId, Count)]) {
        if self.net.semantics == Semantics::Set {
            let rules = step.iter().map(|item| &self.net.transitions[item.0]);
            rules.clone().flat_map(|it| it.takes().keys()).for_each(|place| self.set(place, 0));
            return rules.flat_map(|it| it.gives().keys()).for_each(|place| self.set(place, 1));
        }
        for &(id, times) in step {
            for at in 0..self.effects[id].len() {
                let (place, change) = self.effects[id][at];
                // A step takes no more than the limit, so a sum that saturates stays past it.
                let tokens = self.cells[place].tokens.saturating_add(change.saturating_mul(times));
                self.set(place, tokens);
            }
        }
    }

    #[inline]
    fn set(&mut self, place: PlaceId, tokens: Count) {
        let cell = &mut self.cells[place];
        self.log.push((place, cell.tokens));
        self.differing += usize::from(tokens != cell.initial);
        self.differing -= usize::from(cell.tokens != cell.initial);
        let change = tokens.wrapping_sub(cell.tokens) as u64;
        self.sum = self.sum.wrapping_add(cell.key.wrapping_mul(change));
        cell.tokens = tokens;
    }

    fn difference(&self) -> impl Iterator<Item = (PlaceId, Count)> {
        let mut places: Vec<PlaceId> = self.log.iter().map(|change| change.0).collect();
        places.retain(|&place| self.cells[place].tokens != self.cells[place].initial);
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|place| (place, self.cells[place].tokens))
    }
}

impl Cells for Cursor<'_> {
    fn at(&self, place: PlaceId) -> Count {
        self.cells[place].tokens
    }

    fn put(&mut self, place: PlaceId, tokens: Count) {
        self.set(place, tokens);
    }
}
