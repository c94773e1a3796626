//! How the counts of objects go over a run.

use memsyn_core::model::{Count, Net, PlaceId, ids};
use memsyn_core::syntax::print;

/// More lines than this cannot be told apart.
const MOST_SERIES: usize = 8;

#[derive(Debug)]
pub struct Series {
    pub name: String,
    /// Each step after which the count changes, with the new count. The first is the start.
    pub changes: Vec<(usize, Count)>,
}

pub(super) struct Plot<'a> {
    net: &'a Net,
    /// By place.
    changes: Vec<Vec<(usize, Count)>>,
    steps: usize,
}

impl<'a> Plot<'a> {
    pub fn new(net: &'a Net, start: &[Count]) -> Self {
        Self {
            net,
            changes: start[..net.places.len()].iter().map(|&it| vec![(0, it)]).collect(),
            steps: 0,
        }
    }

    pub fn add(&mut self, marking: &[Count]) {
        self.steps += 1;
        for (changes, &count) in self.changes.iter_mut().zip(marking) {
            changes.extend(
                changes.last().is_some_and(|it| it.1 != count).then_some((self.steps, count)),
            );
        }
    }

    /// Of the places that change, those that get fullest.
    pub fn into_series(mut self) -> Vec<Series> {
        let mut places: Vec<PlaceId> =
            ids(self.changes.len()).filter(|&it: &PlaceId| self.changes[it].len() > 1).collect();
        places.sort_by_cached_key(|&it| {
            std::cmp::Reverse(self.changes[it].iter().map(|it| it.1).max())
        });
        places.truncate(MOST_SERIES);
        places.sort_unstable();
        let names = print::Objects::of(self.net);
        places
            .into_iter()
            .map(|it| Series {
                name: names.name(it),
                changes: std::mem::take(&mut self.changes[it]),
            })
            .collect()
    }
}
