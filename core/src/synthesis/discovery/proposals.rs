//! The space of membrane structures over classes of actions, as a SAT problem.
//!
//! For two classes, `same` says that they share a membrane and `near` that they share one or are in
//! neighbouring ones. That these describe a forest is enforced by clauses added when a model breaks
//! them, as there are cubically many, and exponentially many cycles.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::layout::Layout;
use crate::budget::{Budget, Outcome};
use crate::model::{Id, MembraneId, Spec};
use crate::synthesis::regions::sat::{Lit, Sat};
use crate::union_find::UnionFind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Relation {
    Same,
    Near,
    /// Only in lessons: not `Same`.
    Apart,
}

/// At least one of these relations between two classes must hold.
pub(super) type Lesson = Vec<(Relation, usize, usize)>;

pub(super) struct Proposals<'a> {
    classes: &'a Classes,
    sat: Sat,
    /// Made when first mentioned; a pair that no clause mentions is unrelated.
    literals: FxHashMap<(Relation, usize, usize), Lit>,
    /// `follows[c]`: the class shares its membrane with an earlier one, and both hold actions.
    follows: Vec<Option<Lit>>,
    /// `followers[k]`: more than k classes follow.
    followers: Vec<Lit>,
}

impl<'a> Proposals<'a> {
    pub(super) fn new(spec: &Spec, classes: &'a Classes, budget: &Budget) -> Outcome<Self> {
        let mut sat = Sat::new();
        let follows =
            classes.members.iter().map(|it| (!it.is_empty()).then(|| sat.variable())).collect();
        let mut this =
            Self { classes, sat, literals: FxHashMap::default(), follows, followers: Vec::new() };
        budget.spend(100 * classes.given * classes.members.len())?;
        let no = this.sat.constant(false);
        this.literals.extend(classes.apart.iter().map(|&(a, b)| ((Relation::Same, a, b), no)));
        for (a, b) in (0..classes.given).flat_map(|b| (0..b).map(move |a| (a, b))) {
            this.literals.insert((Relation::Same, a, b), no);
            if !spec.membranes.flat {
                let are_near = spec.membranes.are_near(MembraneId::new(a), MembraneId::new(b));
                this.literals.insert((Relation::Near, a, b), this.sat.constant(are_near));
            }
        }
        for class in (classes.given..classes.members.len()).filter(|_| classes.given > 0) {
            this.learn(&(0..classes.given).map(|given| (Relation::Same, given, class)).collect());
        }
        Ok(this)
    }

    fn literal(&mut self, relation: Relation, a: usize, b: usize) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if relation == Relation::Apart {
            return !self.literal(Relation::Same, a, b);
        }
        if a == b {
            return self.sat.constant(true);
        }
        if let Some(&known) = self.literals.get(&(relation, a, b)) {
            return known;
        }
        let new = self.sat.variable();
        self.literals.insert((relation, a, b), new);
        if relation == Relation::Same {
            let near = self.literal(Relation::Near, a, b);
            self.sat.add([!new, near]);
            if let (Some(_), Some(follows)) = (self.follows[a], self.follows[b]) {
                self.sat.add([!new, follows]);
            }
        }
        new
    }

    pub(super) fn learn(&mut self, lesson: &Lesson) {
        let clause: Vec<Lit> =
            lesson.iter().map(|&(relation, a, b)| self.literal(relation, a, b)).collect();
        self.sat.add(clause);
    }

    /// From now on, only layouts with more occupied membranes than this are proposed.
    pub(super) fn demand_more_than(&mut self, occupied: usize, budget: &Budget) -> Outcome<()> {
        let follows: Vec<Lit> = self.follows.iter().flatten().copied().collect();
        let Some(most) = follows.len().checked_sub(occupied + 1) else {
            self.sat.add([]);
            return Ok(());
        };
        if most + 2 == follows.len() {
            // More than one membrane is not worth a counter; the first class never follows.
            self.sat.add(follows[1..].iter().map(|&it| !it));
            return Ok(());
        }
        if self.followers.is_empty() {
            // Later bounds are lower, so this width serves them too.
            self.followers = self.sat.counter(&follows, most, budget)?;
        }
        self.sat.add([!self.followers[most]]);
        Ok(())
    }

    /// A layout to try, or `None` if none can meet every lesson so far. It may have no more membranes
    /// than were demanded, if it was folded from a model with cycles.
    pub(super) fn next(&mut self, budget: &Budget) -> Outcome<Option<Layout>> {
        while self.sat.solve(&[], budget)? {
            budget.spend(20 * self.literals.len())?;
            let holding = self.literals.iter().filter(|(_, literal)| self.sat.value(**literal));
            let model: BTreeSet<(Relation, usize, usize)> = holding.map(|(key, _)| *key).collect();
            budget.spend(200 * model.len())?;
            if let Some(layout) = self.read(&model, budget)? {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }

    /// The model as a layout, if it gives one. Adds the clauses that the model breaks.
    fn read(
        &mut self,
        model: &BTreeSet<(Relation, usize, usize)>,
        budget: &Budget,
    ) -> Outcome<Option<Layout>> {
        let count = self.classes.members.len();
        let holds = |relation, a: usize, b: usize| {
            a == b || model.contains(&(relation, a.min(b), a.max(b)))
        };
        // 1. The groups are what `same` connects.
        let mut mates = vec![Vec::new(); count];
        let mut groups = UnionFind::new(count);
        for &(_, a, b) in model.iter().filter(|key| key.0 == Relation::Same) {
            mates[a].push(b);
            mates[b].push(a);
            groups.union(a, b);
        }
        // 2. Classes in one membrane have the same mates and neighbours. Where the model says
        // otherwise, it gets the clause that it breaks.
        let mut is_sound = true;
        for &(relation, a, b) in model {
            budget.spend(50 * (mates[a].len() + mates[b].len()))?;
            for (pivot, other) in [(a, b), (b, a)] {
                for &mate in mates[pivot].iter().filter(|&&mate| !holds(relation, mate, other)) {
                    let premises = [
                        !self.literal(Relation::Same, pivot, mate),
                        !self.literal(relation, pivot, other),
                    ];
                    let conclusion = self.literal(relation, mate, other);
                    budget.spend(1_000)?;
                    self.sat.add(premises.into_iter().chain([conclusion]));
                    is_sound = false;
                }
            }
        }
        let mut layout = Layout {
            group: (0..count).map(|class| groups.find(class)).collect(),
            ..Layout::single(count)
        };
        // 3. The groups' first classes are linked as `near` says. A link that closes a cycle is
        // set aside, and the cycle forbidden.
        let leaders: Vec<usize> = layout.groups().collect();
        debug_assert!(leaders.is_sorted() && leaders.first().is_none_or(|&it| it == 0));
        let links = model.iter().filter(|key| key.0 == Relation::Near);
        let links = links.filter(|key| {
            leaders.binary_search(&key.1).is_ok() && leaders.binary_search(&key.2).is_ok()
        });
        let mut spare = Vec::new();
        for &(_, a, b) in links {
            if groups.union(a, b) {
                layout.link(a, b);
            } else if let Some(cycle) = layout.path(a, b) {
                budget.spend(2_000 * cycle.len() + 100 * count)?;
                self.forbid(&cycle);
                spare.push((a, b));
            }
        }
        // 4. More neighbours never hurt, so the parts of a forest all hang from the first membrane.
        for &leader in &leaders {
            if groups.union(0, leader) {
                layout.link(0, leader);
            }
        }
        if !spare.is_empty() {
            // 5. The solver would undo a long cycle one merge at a time. Folding gives a layout now.
            spare.into_iter().for_each(|(a, b)| layout.link(a, b));
            layout = layout.folded();
            is_sound &= self.classes.given == 0
                && self.classes.apart.iter().all(|&(a, b)| layout.group[a] != layout.group[b]);
        }
        Ok(is_sound.then_some(layout))
    }

    /// A closed walk in a tree stays put or turns back somewhere.
    fn forbid(&mut self, cycle: &[usize]) {
        let mut clause = Vec::new();
        for (at, &node) in cycle.iter().enumerate() {
            let [next, after] = [1, 2].map(|ahead| cycle[(at + ahead) % cycle.len()]);
            clause.push(!self.literal(Relation::Near, node, next));
            clause.extend([next, after].map(|other| self.literal(Relation::Same, node, other)));
        }
        self.sat.add(clause);
    }
}
