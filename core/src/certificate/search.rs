//! Satisfiability by plain backtracking, short enough to be seen to be right.

use std::ops::Not;

use crate::budget::{Budget, Outcome};

/// Twice its variable, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal(usize);

impl Literal {
    pub(super) fn of(variable: usize) -> Self {
        Self(2 * variable)
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(super) fn is_satisfiable(
    variables: usize,
    clauses: &[Vec<Literal>],
    budget: &Budget,
) -> Outcome<bool> {
    let mut containing = vec![Vec::new(); 2 * variables];
    for clause in clauses {
        clause.iter().for_each(|literal| containing[literal.0].push(clause.as_slice()));
    }
    let mut holds = vec![false; 2 * variables];
    // The literals made true so far, each with whether its opposite has yet to be tried.
    let mut trail: Vec<(Literal, bool)> = Vec::new();
    // The clauses that may have just one way left to hold, or none.
    let mut pending: Vec<&[Literal]> = clauses.iter().map(Vec::as_slice).collect();
    loop {
        let is_open = |clause: &&[Literal]| !clause.iter().any(|it| holds[it.0]);
        let free = |clause: &[Literal]| -> Vec<Literal> {
            clause.iter().copied().filter(|&it| !holds[(!it).0]).collect()
        };
        let next = if let Some(clause) = pending.pop() {
            budget.spend(20 + 4 * clause.len())?;
            match Some(clause).filter(is_open).map(free).as_deref() {
                Some(&[forced]) => (forced, false),
                Some([]) => {
                    // Back to the last guess, whose opposite is now forced.
                    let Some(guess) = trail.iter().rposition(|it| it.1) else { return Ok(false) };
                    let opposite = !trail[guess].0;
                    trail.drain(guess..).for_each(|it| holds[it.0.0] = false);
                    pending.clear();
                    (opposite, false)
                }
                _ => continue,
            }
        } else {
            // A guess in a clause that was narrowed lately is the soonest found to be wrong.
            let narrowed = trail.iter().rev().flat_map(|it| &containing[(!it.0).0]).copied();
            let mut seen = 0;
            let all = narrowed.chain(clauses.iter().map(Vec::as_slice));
            let Some(clause) = all.inspect(|it| seen += it.len()).find(is_open) else {
                return Ok(true);
            };
            budget.spend(20 + 4 * seen)?;
            (free(clause)[0], true)
        };
        holds[next.0.0] = true;
        trail.push(next);
        pending.extend(&containing[(!next.0).0]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_the_truth_table(clauses in vec(vec((0..12usize).prop_map(Literal), 2..4), 0..40)) {
            let holds = |row: usize, it: &Literal| row >> (it.0 / 2) & 1 != it.0 % 2;
            let suits = |row| clauses.iter().all(|clause| clause.iter().any(|it| holds(row, it)));
            prop_assert_eq!(is_satisfiable(6, &clauses, &Budget::default()), Ok((0..64).any(suits)));
        }
    }
}
