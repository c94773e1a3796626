//! Fewer copies, by SAT. It proposes a labelling that heeds every lesson so far, and a trial accepts
//! that or adds lessons. Once none is left to propose, there is none.

use rustc_hash::FxHashMap;

use super::greedy::coarsen;
use super::trials::{Claim, Trials};
use super::units::{Labelling, Units};
use crate::budget::{Budget, Outcome, optional};
use crate::synthesis::regions::sat::{Lit, Sat};

/// The failures of one proposal that are learnt from.
const LESSONS: usize = 4;

/// Improves `best` until no labelling is better that keeps each of the `atoms` whole. The unsplit
/// spec must be known to fail.
pub(super) fn minimise(
    trials: &mut Trials,
    atoms: &Labelling,
    best: &mut Option<Labelling>,
    budget: &Budget,
) -> Outcome<()> {
    // Few copies leave few labellings, so from below the search is quickest, but has nothing to show
    // until it ends. From above, each labelling found is a gain.
    if optional(from_below(trials, atoms, best, &budget.part(u64::MAX)))?.is_some() {
        return Ok(());
    }
    loop {
        let most =
            best.as_ref().map_or(trials.units.surplus(atoms), |it| trials.units.surplus(it) - 1);
        let Some(found) = within(trials, atoms, most, budget)? else { return Ok(()) };
        coarsen(trials, best.insert(found), budget)?;
    }
}

fn from_below(
    trials: &mut Trials,
    atoms: &Labelling,
    best: &mut Option<Labelling>,
    budget: &Budget,
) -> Outcome<()> {
    let units = trials.units;
    for most in 1..best.as_ref().map_or(units.surplus(atoms) + 1, |it| units.surplus(it)) {
        if let Some(found) = within(trials, atoms, most, budget)? {
            *best = Some(found);
            break;
        }
    }
    Ok(())
}

/// A realisable labelling with at most so many copies beyond the actions.
fn within(
    trials: &mut Trials,
    atoms: &Labelling,
    most: usize,
    budget: &Budget,
) -> Outcome<Option<Labelling>> {
    let (mut proposer, mut learnt) = (Proposer::new(trials.units, atoms, most, budget)?, 0);
    loop {
        for lesson in &trials.lessons[learnt..] {
            budget.spend(200 * (1 + most) * lesson.len())?;
            let clause: Vec<Lit> = lesson.iter().map(|&claim| proposer.literal(claim)).collect();
            proposer.sat.add(clause);
        }
        learnt = trials.lessons.len();
        let Some(labelling) = proposer.next(budget)? else { return Ok(None) };
        if trials.test(&labelling, LESSONS, budget)?.failing == 0 {
            return Ok(Some(labelling));
        }
    }
}

struct Proposer<'a> {
    units: &'a Units<'a>,
    atoms: &'a Labelling,
    sat: Sat,
    /// By an atom's first unit: for each copy of its action, whether it has that one.
    copies: FxHashMap<usize, Vec<Lit>>,
    claims: FxHashMap<Claim, Lit>,
}

impl<'a> Proposer<'a> {
    fn new(units: &'a Units, atoms: &'a Labelling, most: usize, budget: &Budget) -> Outcome<Self> {
        let (mut sat, mut copies, mut surplus) = (Sat::new(), FxHashMap::default(), Vec::new());
        for own in &units.of_action {
            // For each copy: whether an atom so far has it. They are taken into use in order.
            let mut used: Vec<Lit> = Vec::new();
            for &atom in own.iter().filter(|&&it| atoms.0[it] == it) {
                let count = (used.len() + 1).min(most + 1);
                budget.spend(count * (1_000 + 100 * count))?;
                let has: Vec<Lit> = (0..count).map(|_| sat.variable()).collect();
                sat.add(has.iter().copied());
                used.resize(count, sat.constant(false));
                let before = used.clone();
                for (copy, &literal) in has.iter().enumerate() {
                    has[..copy].iter().for_each(|&other| sat.add([!literal, !other]));
                    copy.checked_sub(1).into_iter().for_each(|it| sat.add([!literal, before[it]]));
                    used[copy] = sat.variable();
                    sat.add([!used[copy], before[copy], literal]);
                    [literal, before[copy]].into_iter().for_each(|it| sat.add([!it, used[copy]]));
                }
                copies.insert(atom, has);
            }
            surplus.extend(used.into_iter().skip(1));
        }
        let counts = sat.counter(&surplus, most, budget)?;
        sat.add([!counts[most]]);
        Ok(Self { units, atoms, sat, copies, claims: FxHashMap::default() })
    }

    /// It implies the claim.
    fn literal(&mut self, Claim { units, are_same }: Claim) -> Lit {
        let [a, b] = units.map(|it| self.atoms.0[it]);
        let Self { sat, copies, claims, .. } = self;
        if a == b {
            return sat.constant(are_same);
        }
        *claims.entry(Claim { units: [a.min(b), a.max(b)], are_same }).or_insert_with(|| {
            let claim = sat.variable();
            // The later atom has all copies of the earlier one to choose from.
            for (&earlier, &later) in copies[&a.min(b)].iter().zip(&copies[&a.max(b)]) {
                sat.add([!claim, !earlier, if are_same { later } else { !later }]);
            }
            claim
        })
    }

    fn next(&mut self, budget: &Budget) -> Outcome<Option<Labelling>> {
        if !self.sat.solve(&[], budget)? {
            return Ok(None);
        }
        let copy = |atom: usize| self.copies[&atom].iter().position(|&it| self.sat.value(it));
        Ok(Some(Labelling::by(
            self.atoms.0.iter().map(|&atom| (self.units.list[atom].action, copy(atom))),
        )))
    }
}
