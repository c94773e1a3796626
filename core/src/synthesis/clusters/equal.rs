//! `equal-conflict`: wherever two regions clash over two actions, these share all their inputs or none.

use std::rc::Rc;

use super::attempt::{Tying, attempt};
use crate::budget::{Budget, Outcome, Stop};
use crate::synthesis::regions::Region;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::ties::{Clash, Ties, clashes};
use crate::synthesis::search::Problems;

struct Node {
    ties: Ties,
    known: Rc<[Region]>,
    /// A guess that joins all rivals at once. It is mostly right, and the others cover its cases.
    is_guess: bool,
}

pub(super) fn search(
    setting: &mut Setting,
    problems: &Problems,
    start: Ties,
    known: &[Region],
    budget: &Budget,
) -> Outcome<Tying> {
    let mut stack = vec![Node { ties: start, known: known.into(), is_guess: false }];
    let (mut stuck, mut has_guessed) = (None, false);
    while let Some(Node { ties, known, is_guess }) = stack.pop() {
        budget.spend(known.len() * (50 + setting.graph().actions))?;
        let usable = known.iter().filter(|it| ties.allow(&it.takes)).cloned().collect();
        let mut found = match attempt(setting, problems, ties.clone(), usable, budget)? {
            Ok(found) => found,
            Err(problem) => {
                stuck.get_or_insert(problem);
                continue;
            }
        };
        let clashes = clashes(setting.space.class, &found.regions);
        let pairs: Vec<_> = clashes
            .iter()
            .filter_map(|&Clash { action, other, .. }| Some((action, other?)))
            .collect();
        let Some(&(a, b)) = pairs.first() else { return Ok(Ok(found)) };
        let known: Rc<[Region]> = found.take_regions().into();
        if !is_guess {
            for decide in [Ties::part, Ties::join] {
                let mut ties = ties.clone();
                decide(&mut ties, a, b);
                stack.push(Node { ties, known: known.clone(), is_guess });
            }
        }
        if is_guess || !std::mem::replace(&mut has_guessed, true) {
            let mut ties = ties;
            pairs.into_iter().for_each(|(a, b)| ties.join(a, b));
            stack.push(Node { ties, known, is_guess: true });
        }
    }
    stuck.map(Err).ok_or_else(|| Stop::Internal("a search ended with no failure".into()))
}
