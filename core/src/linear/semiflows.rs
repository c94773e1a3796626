//! Farkas's algorithm: the sums of rows that are zero, with no negative factor. Unlike a cone of
//! regions, these are wide and very sparse, so the columns are taken in the order that costs least.

use fixedbitset::FixedBitSet;

use super::int::Int;
use super::sparse::{Sparse, combine, entry, reduce};
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;

/// What a sum of rows comes to in the columns that are left, and then its factors.
struct Sum {
    terms: Sparse,
    support: FixedBitSet,
}

/// Those of minimal support, each as its factors in their smallest integers. They are in order.
pub fn semiflows(rows: Vec<Sparse>, budget: &Budget) -> Outcome<Vec<Sparse>> {
    let (count, width) = (rows.len(), rows.iter().flatten().map(|it| it.0 + 1).max().unwrap_or(0));
    ensure_table(count, count / 64)?;
    let unit = |(at, mut terms): (usize, Sparse)| {
        terms.push((width + at, Int::ONE));
        let mut support = FixedBitSet::with_capacity(count);
        support.insert(at);
        Sum { terms, support }
    };
    let mut sums: Vec<Sum> = rows.into_iter().enumerate().map(unit).collect();
    while let Some(column) = cheapest(&sums, width, budget)? {
        let sign = |at: usize| entry(&sums[at].terms, column).map(Int::is_positive);
        let [above, below] = [true, false]
            .map(|it| Vec::from_iter((0..sums.len()).filter(|&at| sign(at) == Some(it))));
        let (mut new, mut support) = (Vec::new(), FixedBitSet::new());
        for (&a, &b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))) {
            support.clone_from(&sums[a].support);
            support.union_with(&sums[b].support);
            // The sum of two is minimal exactly if no third lies within it. One factor mostly tells.
            let is_within = |it: &Sum| {
                it.terms.last().is_some_and(|it| support.contains(it.0 - width))
                    && it.support.is_subset(&support)
            };
            let third = (0..sums.len()).position(|at| at != a && at != b && is_within(&sums[at]));
            budget.spend(50 + count / 16 + 4 * third.unwrap_or(sums.len()))?;
            if third.is_none() {
                let factor =
                    |at: usize| entry(&sums[at].terms, column).map(Int::abs).unwrap_or_default();
                let mut terms = combine(&factor(b), &sums[a].terms, &factor(a), &sums[b].terms);
                reduce(&mut terms, &mut Int::default());
                budget.spend(200 + 20 * terms.len())?;
                new.push(Sum { terms, support: support.clone() });
            }
            if new.len() + sums.len() > limits::RAYS + count {
                return Err(Stop::TooMany(limits::RAYS, "invariants"));
            }
        }
        sums.retain(|it| entry(&it.terms, column).is_none());
        sums.extend(new);
    }
    let factors = |sum: Sum| sum.terms.into_iter().map(|(at, it)| (at - width, it)).collect();
    let mut all: Vec<Sparse> = sums.into_iter().map(factors).collect();
    all.sort_unstable();
    Ok(all)
}

/// The column, of those not yet zero, that can leave the fewest sums.
fn cheapest(sums: &[Sum], width: usize, budget: &Budget) -> Outcome<Option<usize>> {
    let (mut signs, mut work) = (vec![[0i64; 2]; width], 2 * width + 10 * sums.len());
    for (column, value) in
        sums.iter().flat_map(|sum| sum.terms.iter().take_while(|it| it.0 < width))
    {
        signs[*column][usize::from(value.is_positive())] += 1;
        work += 2;
    }
    budget.spend(work)?;
    let left = signs.into_iter().enumerate().filter(|it| it.1 != [0; 2]);
    Ok(left.min_by_key(|(_, [below, above])| below * above - below - above).map(|it| it.0))
}
