//! The maximal elements of a set of multisets, and the minimal multisets outside their closure.

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;
use crate::model::{ActionId, Count, Step};
use crate::stack::deeper;

/// With up to this many parts, comparing them in pairs is quicker than building a set.
const WORTH_HASHING: usize = 64;

/// Top: the positions of the distinct `parts` that are within no other, in order.
pub fn maximal(parts: &[&Step], budget: &Budget) -> Outcome<Vec<usize>> {
    let sizes: Vec<Count> = parts.iter().map(|part| part.size()).collect();
    let mut order: Vec<usize> = (0..parts.len()).collect();
    if sizes.iter().all(|&size| size == sizes[0] && size < Count::MAX) {
        return Ok(order);
    }
    // Under `free` nearly every part is one action short of another, which is quick to see.
    if parts.len() > WORTH_HASHING {
        let below: FxHashSet<Step> = parts
            .iter()
            .flat_map(|part| part.keys().map(|action| part.adjusted(action, -1)))
            .collect();
        budget.spend(100 * below.len())?;
        order.retain(|&at| !below.contains(parts[at]));
    }
    let exact_size = |at: usize| parts[at].iter().map(|item| i128::from(item.1)).sum::<i128>();
    order.sort_by_cached_key(|&at| std::cmp::Reverse(exact_size(at)));
    // A bit for each action, modulo 64, rules out most pairs without comparing them.
    let mask = |part: &&Step| part.keys().fold(0u64, |mask, action| mask | 1 << (action.0 % 64));
    let masks: Vec<u64> = parts.iter().map(mask).collect();
    let mut top: Vec<usize> = Vec::new();
    for same_size in order.chunk_by(|&a, &b| exact_size(a) == exact_size(b)) {
        let larger = top.len();
        for &at in same_size {
            budget.spend(3 * larger)?;
            let holds = |&other: &usize| {
                masks[at] & !masks[other] == 0 && parts[at].is_within(parts[other])
            };
            if !top[..larger].iter().any(holds) {
                top.push(at);
            }
        }
    }
    top.sort_unstable();
    Ok(top)
}

/// Some multisets, indexed for the search of their border: the minimal multisets that are within
/// none of them, over the actions that occur in them.
///
/// These are minimal transversals: β must exceed each element in some action. The search picks an
/// element that β does not exceed yet and tries each way to exceed it, so counts are never stepped
/// through and the closure is never listed.
#[derive(Debug)]
pub struct Top {
    /// In order. An action's position here is its column.
    actions: Vec<ActionId>,
    elements: usize,
    /// Each column's distinct counts in order, from zero; and where each column's start.
    levels: Vec<Count>,
    starts: Vec<usize>,
    /// For each level, a bit for each element that has more of the action.
    above: Vec<u64>,
}

/// The tokens that some places hold, and what each column of a [`Top`] takes from them.
#[derive(Default)]
pub struct Stock {
    left: Vec<Count>,
    inputs: Vec<Vec<(usize, Count)>>,
}

impl Stock {
    /// Returns the place's number.
    pub fn add_place(&mut self, tokens: Count) -> usize {
        self.left.push(tokens);
        self.left.len() - 1
    }

    /// The next column takes so much from each of these places.
    pub fn add_action(&mut self, inputs: Vec<(usize, Count)>) {
        self.inputs.push(inputs);
    }

    #[inline]
    fn fits(&self, column: usize, times: Count) -> bool {
        let fits =
            |&(place, weight): &(usize, Count)| self.left[place] >= weight.saturating_mul(times);
        self.inputs[column].iter().all(fits)
    }

    fn take(&mut self, column: usize, times: Count) {
        self.inputs[column].iter().for_each(|&(place, weight)| self.left[place] -= weight * times);
    }
}

impl Top {
    pub fn new(elements: &[&Step], budget: &Budget) -> Outcome<Self> {
        let mut cells: Vec<(ActionId, Count, usize)> = (elements.iter().enumerate())
            .flat_map(|(at, step)| step.iter().map(move |(action, count)| (action, count, at)))
            .collect();
        cells.sort_unstable();
        let (actions, levels, above) = Default::default();
        let mut top = Self { actions, elements: elements.len(), levels, starts: vec![0], above };
        let words = top.words();
        for column in cells.chunk_by(|a, b| a.0 == b.0) {
            top.actions.push(column[0].0);
            let mut set = vec![0; words];
            column.iter().for_each(|cell| set[cell.2 / 64] |= 1 << (cell.2 % 64));
            top.levels.push(0);
            top.above.extend(&set);
            for same in column.chunk_by(|a, b| a.1 == b.1) {
                same.iter().for_each(|cell| set[cell.2 / 64] &= !(1 << (cell.2 % 64)));
                top.levels.push(same[0].1);
                top.above.extend(&set);
                ensure_table(top.levels.len(), words)?;
            }
            top.starts.push(top.levels.len());
        }
        budget.spend(200 + 40 * cells.len() + top.above.len()).map(|()| top)
    }

    pub fn actions(&self) -> &[ActionId] {
        &self.actions
    }

    /// The whole border, in order.
    pub fn border(&self, budget: &Budget) -> Outcome<Vec<Step>> {
        let stock = Stock { left: Vec::new(), inputs: vec![Vec::new(); self.actions.len()] };
        let mut border = self.border_within(stock, usize::MAX, budget)?;
        border.sort_unstable();
        Ok(border)
    }

    /// The first `most` of the border that fit in the stock, in the order of the search.
    pub fn border_within(&self, stock: Stock, most: usize, budget: &Budget) -> Outcome<Vec<Step>> {
        let columns = (0..self.actions.len()).filter(|&column| stock.fits(column, 1));
        let open: Vec<Open> = columns.map(|column| (column, self.starts[column + 1])).collect();
        let mut all = vec![0; self.words()];
        (0..self.elements).for_each(|element| all[element / 64] |= 1 << (element % 64));
        let (chosen, found) = Default::default();
        let mut search = Search { top: self, stock, chosen, found, most, budget };
        if self.elements > 0 {
            search.extend(&all, open)?;
        }
        Ok(search.found)
    }

    fn words(&self) -> usize {
        self.elements.div_ceil(64)
    }

    fn above(&self, level: usize) -> &[u64] {
        &self.above[level * self.words()..][..self.words()]
    }
}

/// A column that a branch may still choose, and the end of the levels that it may exceed; earlier
/// branches had the rest.
type Open = (usize, usize);

struct Search<'a> {
    top: &'a Top,
    stock: Stock,
    /// β.
    chosen: Vec<(ActionId, Count)>,
    found: Vec<Step>,
    most: usize,
    budget: &'a Budget,
}

impl Search<'_> {
    /// `sets` starts with the elements that hold β. Then it has, for each action of β, its witnesses:
    /// the elements that would hold β with one fewer of it. β is minimal while each has a witness.
    fn extend(&mut self, sets: &[u64], mut open: Vec<Open>) -> Outcome<()> {
        let (top, words) = (self.top, self.top.words());
        let Some(word) = sets[..words].iter().position(|&bits| bits != 0) else {
            self.found.push(self.chosen.iter().copied().collect());
            return match self.found.len() > limits::STEPS {
                true => Err(Stop::TooMany(limits::STEPS, "steps to block at one state")),
                false => Ok(()),
            };
        };
        if self.chosen.len() == limits::STEP_ACTIONS {
            return Err(Stop::TooMany(limits::STEP_ACTIONS, "actions in one step to block"));
        }
        // β must exceed this element, in one of the open columns.
        let element = sets[word] & sets[word].wrapping_neg();
        let mut next = Vec::with_capacity(sets.len() + words);
        for at in 0..open.len() {
            let (column, end) = open[at];
            let levels = top.starts[column]..end;
            let Some(own) = levels.clone().find(|&it| top.above(it)[word] & element == 0) else {
                continue;
            };
            for level in own..end {
                let count = top.levels[level] + 1;
                if self.found.len() >= self.most || !self.stock.fits(column, count) {
                    break;
                }
                // Only the elements with more of the action go on holding β, or witnessing.
                next.clear();
                for set in sets.chunks(words) {
                    next.extend(set.iter().zip(top.above(level)).map(|(set, more)| set & more));
                }
                if next.chunks(words).skip(1).any(|set| set.iter().all(|&bits| bits == 0)) {
                    break;
                }
                // The new action's witnesses have just one fewer of it.
                let reaching =
                    |at| if level == levels.start { !0 } else { top.above(level - 1)[at] };
                next.extend((0..words).map(|at| sets[at] & reaching(at) & !top.above(level)[at]));
                self.budget.spend(40 + 2 * next.len())?;
                if next[sets.len()..].iter().any(|&bits| bits != 0) {
                    self.descend(&next, &open, column, count)?;
                }
            }
            open[at].1 = own;
        }
        Ok(())
    }

    fn descend(&mut self, sets: &[u64], open: &[Open], column: usize, count: Count) -> Outcome<()> {
        self.stock.take(column, count);
        self.chosen.push((self.top.actions[column], count));
        let is_open = |&(other, end): &Open| {
            other != column && end > self.top.starts[other] && self.stock.fits(other, 1)
        };
        let is_done = sets[..self.top.words()].iter().all(|&bits| bits == 0);
        let open = if is_done { &[] } else { open };
        self.budget.spend(100 + 4 * open.len())?;
        let open = open.iter().copied().filter(is_open).collect();
        deeper(|| self.extend(sets, open))?;
        self.chosen.pop();
        self.stock.take(column, -count);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(counts: &[Count]) -> Step {
        counts.iter().enumerate().map(|(action, &count)| (ActionId(action as u32), count)).collect()
    }

    fn border(top: &[&Step], budget: &Budget) -> Outcome<Vec<Step>> {
        Top::new(top, budget)?.border(budget)
    }

    #[test]
    fn a_stock_leaves_out_just_what_does_not_fit() {
        let budget = Budget::default();
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let elements: Vec<Step> =
                (0..rng.usize(1..80)).map(|_| step(&[(); 5].map(|()| rng.i64(0..3)))).collect();
            let top = Top::new(&elements.iter().collect::<Vec<_>>(), &budget).unwrap();
            let takes = step(&[(); 5].map(|()| rng.i64(0..3)));
            let within = |tokens| {
                let inputs = top.actions().iter().map(|&it| vec![(0, takes.get(it))]).collect();
                top.border_within(Stock { left: vec![tokens], inputs }, usize::MAX, &budget)
                    .unwrap()
            };
            let (tokens, mut expected) = (rng.i64(0..8), within(1_000));
            expected.retain(|it| it.dot(&takes) <= tokens);
            assert_eq!(within(tokens), expected, "seed {seed}");
        }
    }

    #[test]
    fn huge_counts_have_a_border_of_two() {
        let found = border(&[&step(&[1_000_000, 1_000_000])], &Budget::new(10_000));
        assert_eq!(found, Ok(vec![step(&[1_000_001, 0]), step(&[0, 1_000_001])]));
    }

    #[test]
    fn agrees_with_listing_everything() {
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let top: Vec<Step> =
                (0..rng.usize(1..6)).map(|_| step(&[(); 4].map(|()| rng.i64(0..3)))).collect();
            let inside = |it: &Step| top.iter().any(|element| it.is_within(element));
            let mut expected: Vec<Step> = (0..256)
                .map(|n| step(&[n & 3, n >> 2 & 3, n >> 4 & 3, n >> 6]))
                .filter(|it| {
                    !inside(it)
                        && it
                            .keys()
                            .all(|a| inside(&it.adjusted(a, -1)) && inside(&Step::single(a)))
                })
                .collect();
            expected.sort();
            assert_eq!(
                border(&top.iter().collect::<Vec<_>>(), &Budget::default()),
                Ok(expected),
                "seed {seed}"
            );
        }
    }
}
