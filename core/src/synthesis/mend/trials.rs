//! Tests a labelling, and learns from its failures what any other must do differently.

use std::collections::BTreeSet;

use super::units::{Labelling, Units};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Problem, StateId, ids};
use crate::synthesis::decide::survey;
use crate::synthesis::explain::forcing_arcs;
use crate::synthesis::failure::Failure;
use crate::synthesis::regions::hints::Hints;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Region, Unfolding};
use crate::synthesis::search::closure::Until;

/// The work for making a lesson's arcs few. A shorter lesson rules out more labellings.
const SHRINKING: u64 = 300_000;

/// That two units of one action have the same copy, or else different ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Claim {
    pub units: [usize; 2],
    pub are_same: bool,
}

/// One of these holds in every labelling that is realisable.
pub(super) type Lesson = Vec<Claim>;

pub(super) struct Trial {
    /// The states that fail.
    pub failing: usize,
    /// For some of the failures.
    pub faults: Vec<Fault>,
    pub regions: Vec<Region>,
}

pub(super) struct Fault {
    pub state: StateId,
    /// The units on the arcs that force it.
    pub causes: Vec<usize>,
    /// A unit of each copy that cannot be blocked.
    pub unblocked: Vec<usize>,
}

pub(super) struct Trials<'a> {
    pub units: &'a Units<'a>,
    pub lessons: Vec<Lesson>,
    /// The last trial's regions, and the action that each unit had in it.
    last: (Hints, Vec<ActionId>),
}

pub(super) fn heeds(labelling: &Labelling, lesson: &Lesson) -> bool {
    lesson.iter().any(|it| (labelling.0[it.units[0]] == labelling.0[it.units[1]]) == it.are_same)
}

impl<'a> Trials<'a> {
    pub fn new(units: &'a Units) -> Self {
        let differ = |[a, b]: &[ArcId; 2]| {
            let pairs = units.of_arc[*a].iter().zip(&units.of_arc[*b]);
            pairs.map(|(&a, &b)| Claim { units: [a, b], are_same: false }).collect()
        };
        Self { units, lessons: units.rivals.iter().map(differ).collect(), last: Default::default() }
    }

    pub fn is_deterministic(&self, labelling: &Labelling) -> bool {
        self.lessons[..self.units.rivals.len()].iter().all(|it| heeds(labelling, it))
    }

    /// Whether the labelling is realisable. The lessons often tell at once.
    pub fn passes(&mut self, labelling: &Labelling, budget: &Budget) -> Outcome<bool> {
        budget.spend(20 * (self.lessons.len() + labelling.0.len()))?;
        Ok(self.lessons.iter().all(|it| heeds(labelling, it))
            && self.run(labelling, 1, Until::FirstFailure, budget)?.failing == 0)
    }

    /// The labelling must be deterministic. Up to `lessons` of its failures are learnt from.
    pub fn test(
        &mut self,
        labelling: &Labelling,
        lessons: usize,
        budget: &Budget,
    ) -> Outcome<Trial> {
        self.run(labelling, lessons, Until::End, budget)
    }

    fn run(
        &mut self,
        labelling: &Labelling,
        lessons: usize,
        until: Until,
        budget: &Budget,
    ) -> Outcome<Trial> {
        let units = self.units;
        budget.spend(10_000 + 300 * (units.spec.arcs.len() + units.list.len()))?;
        let (draft, actions) = units.draft(labelling);
        let spec = draft.into_relabelled();
        let mut firsts = vec![None; spec.actions.len()];
        labelling.copies().for_each(|unit| firsts[actions[unit]] = Some(unit));
        let origin =
            |id: ActionId| firsts[id].and_then(|unit| self.last.1.get(unit).copied()).unwrap_or(id);
        let hints = match self.last.1.is_empty() {
            true => Hints::default(),
            false => {
                self.last.0.inherited(&spec, &ids(firsts.len()).map(origin).collect::<Vec<_>>())
            }
        };
        let unfolding = Unfolding::of(&spec, budget)?;
        let mut setting = Setting::new(&unfolding.spec, budget)?;
        let (failures, regions) = survey(&mut setting, &hints, until, budget)?;
        self.last = (Hints::of(&spec, &regions), actions);
        let mut faults = Vec::new();
        for failure in
            failures.iter().step_by(failures.len().div_ceil(lessons.max(1)).max(1)).take(lessons)
        {
            let mut fault = Fault {
                state: unfolding.state(failure.states[0]),
                causes: Vec::new(),
                unblocked: Vec::new(),
            };
            let arcs = match failure.problem() {
                Ok(_) if is_joint(failure) => ids(spec.arcs.len()).collect(),
                Ok(problem) => {
                    let wanted = match &problem {
                        Problem::Block(_, step) => step.keys().collect(),
                        &Problem::Feed(action) => vec![action],
                        Problem::Separate(..) => Vec::new(),
                    };
                    fault.unblocked.extend(wanted.into_iter().filter_map(|it| firsts[it]));
                    forcing_arcs(&setting, &problem, SHRINKING, budget)?.0
                }
                Err(_) => {
                    setting.graph().leaving(failure.states[0]).iter().map(|it| it.arc).collect()
                }
            };
            let causes = arcs.into_iter().flat_map(|arc| &units.of_arc[unfolding.arc(arc)]);
            fault.causes.extend(BTreeSet::from_iter(causes));
            self.lessons.push(lesson(units, labelling, failure, &fault, budget)?);
            faults.push(fault);
        }
        Ok(Trial { failing: failures.iter().map(|it| it.states.len()).sum(), faults, regions })
    }
}

fn is_joint(failure: &Failure) -> bool {
    failure.explanation.as_ref().is_some_and(|it| it.is_joint)
}

/// The failure stays while the units behind it keep sharing their copies. It may also go if two
/// copies become one: where that lists the step at its state, or where the class counts rules.
fn lesson(
    units: &Units,
    labelling: &Labelling,
    failure: &Failure,
    fault: &Fault,
    budget: &Budget,
) -> Outcome<Lesson> {
    let (class, copy) = (units.spec.require, |unit: usize| labelling.0[unit]);
    let is_unblocked = |unit: usize| fault.unblocked.contains(&copy(unit));
    let here = units.at_state[fault.state].iter().copied().filter(|_| !fault.unblocked.is_empty());
    let (mut lesson, mut witnesses) = (Lesson::new(), Vec::<usize>::new());
    let listed = here.clone().filter(|&it| is_unblocked(it));
    for unit in fault.causes.iter().copied().chain(listed).chain(fault.unblocked.iter().copied()) {
        budget.spend(20 + 4 * witnesses.len())?;
        match witnesses.iter().find(|&&it| copy(it) == copy(unit)) {
            None => witnesses.push(unit),
            // A copy's first unit only stands in where no other does.
            Some(&first)
                if first == unit
                    || (unit == copy(unit)
                        && !fault.causes.contains(&unit)
                        && units.list[unit].state != fault.state) => {}
            Some(&first) => lesson.push(Claim { units: [first, unit], are_same: false }),
        }
    }
    let counts_rules =
        class.choice_free || class.merge_free || is_joint(failure) || failure.problem().is_err();
    for &witness in witnesses.iter().filter(|&&it| counts_rules || is_unblocked(it)) {
        budget.spend(10 * witnesses.len())?;
        let others = witnesses
            .iter()
            .copied()
            .filter(|&it| it < witness && (counts_rules || is_unblocked(it)));
        for other in others.chain(here.clone().filter(|_| is_unblocked(witness))) {
            if units.list[other].action == units.list[witness].action
                && copy(other) != copy(witness)
            {
                lesson.push(Claim { units: [other, witness], are_same: true });
            }
        }
    }
    Ok(lesson)
}
