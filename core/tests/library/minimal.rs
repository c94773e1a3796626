//! "Proved minimal", against a search through all places with small numbers.

use std::collections::BTreeSet;

use memsyn_core::budget::Budget;
use memsyn_core::model::{Net, Notation, Semantics, Spec, StateId, ids};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{Effort, Fit, Realisation, realise};

use crate::support::random::{self, Class};
use crate::support::reference::{Region, boolean_regions, occurrences, vectors};
use crate::support::tape::property;
use crate::support::{errors, spec};

fn fewest(spec: &Spec) -> Option<Realisation> {
    realise(spec, Fit::Tight, Effort::Fewest(u64::MAX), &Budget::default()).unwrap().ok()
}

/// In one membrane: every region with up to 4 initial tokens and weights up to 2.
fn small_regions(spec: &Spec) -> Vec<Region> {
    let width = spec.actions.len();
    let fits = |numbers: &[i64]| numbers[0] <= 4 && numbers[1..].iter().all(|&it| it <= 2);
    let region = |numbers: Vec<i64>| {
        let (takes, gives) = numbers[1..].split_at(width);
        let mut tokens = vec![None; spec.states.len()];
        tokens[spec.initial] = Some(numbers[0]);
        // Exploration lists arcs breadth first.
        for arc in &spec.arcs {
            let sum = |side: &[i64]| spec.steps[arc.step].iter().map(|(it, n)| n * side[it]).sum();
            let [taken, given]: [i64; 2] = [takes, gives].map(sum);
            let left = Some(tokens[arc.source].unwrap() - taken).filter(|&it| it >= 0)?;
            (*tokens[arc.target].get_or_insert(left + given) == left + given).then_some(())?;
        }
        Some(Region {
            home: 0,
            tokens: tokens.into_iter().flatten().collect(),
            takes: takes.into(),
        })
    };
    vectors(1 + 2 * width, &fits).into_iter().filter_map(region).collect()
}

/// For each thing that some place must do, in a fixed order: whether the region does it.
fn solved(spec: &Spec, region: &Region, unlisted: &[(StateId, Vec<i64>)]) -> Vec<bool> {
    let Region { tokens, takes, .. } = region;
    let is_set = spec.semantics == Semantics::Set;
    let is_guarded = |state: StateId, action: usize| {
        let mut seen = occurrences(spec, action).into_iter().map(|it| tokens[it]);
        let (here, most) = (tokens[state], if is_set { 1 } else { i64::MAX });
        (spec.allow.promoters && here < most && seen.clone().all(|it| here < it))
            || (spec.allow.inhibitors && here > 0 && seen.all(|it| here > it))
    };
    let blocks = unlisted.iter().map(|(state, step)| {
        tokens[*state] < step.iter().zip(takes).map(|(a, b)| a * b).sum()
            || (0..step.len()).any(|it| step[it] > 0 && is_guarded(*state, it))
    });
    let separates = (0..tokens.len()).flat_map(|a| (0..a).map(move |b| tokens[a] != tokens[b]));
    blocks.chain(separates).chain(takes.iter().map(|&it| it > 0)).collect()
}

/// At each closed state, the multisets that are one action beyond what its steps hold.
fn unlisted(spec: &Spec) -> Vec<(StateId, Vec<i64>)> {
    let width = spec.actions.len();
    let is_single = spec.semantics == Semantics::Set || spec.mode.name() == "seq";
    let mut all = BTreeSet::new();
    for state in ids::<StateId>(spec.states.len()).filter(|&it| !spec.open[it]) {
        let is_held = |counts: &[i64]| {
            let mut steps = spec.arcs_from(state).map(|(id, _)| spec.step_of(id));
            steps.any(|step| ids(width).zip(counts).all(|(it, &count)| count <= step.get(it)))
        };
        for held in vectors(width, &|counts| !is_single && is_held(counts)) {
            let more = |at: usize| (0..width).map(|it| held[it] + i64::from(it == at)).collect();
            let beyond = (0..width).map(more).filter(|it: &Vec<i64>| !is_held(it));
            all.extend(beyond.map(|it| (state, it)));
        }
    }
    all.into_iter().collect()
}

/// Whether so many of the options do all that is not `done`.
fn suffice(count: usize, options: &BTreeSet<Vec<bool>>, done: &[bool]) -> bool {
    let Some(open) = done.iter().position(|it| !it) else { return true };
    let with =
        |option: &[bool]| -> Vec<bool> { done.iter().zip(option).map(|(a, b)| a | b).collect() };
    count > 0 && options.iter().any(|it| it[open] && suffice(count - 1, options, &with(it)))
}

#[test]
fn no_fewer_places_do_than_are_proved_minimal() {
    let mut reached = 0;
    property(160, |tape| {
        let class = tape.pick(&Class::ALL);
        let (mut spec, _) = random::graph(tape, class, 3..=6)?;
        (spec.actions.len() <= 3).then_some(())?;
        spec.membranes = Default::default();
        spec.actions.iter_mut().for_each(|it| it.home = Some(Default::default()));
        let (found, text) = (fewest(&spec)?, print::spec(&spec));
        let regions = match spec.semantics {
            Semantics::Set => boolean_regions(&spec),
            Semantics::Multiset => small_regions(&spec),
        };
        let unlisted = unlisted(&spec);
        let options: BTreeSet<_> = regions.iter().map(|it| solved(&spec, it, &unlisted)).collect();
        let (places, none) = (found.net.places.len(), vec![false; options.first()?.len()]);
        assert!(found.is_proved_minimal && !suffice(places - 1, &options, &none), "{text}");
        reached += usize::from(suffice(places, &options, &none));
        Some(())
    });
    // The rest need larger numbers than are tried here.
    assert!(reached > 120, "{reached}");
}

#[test]
fn a_guard_may_save_a_place_where_a_plain_rule_would_do() {
    let cases = [
        "spec S { mode seq; allow inhibitors; q0 -{a}-> q1; q1 -{a}-> q2; q2 -{b}-> q3 }",
        "spec S { mode seq; semantics set; allow inhibitors; actions a, never; q0 -{a}-> q0 }",
    ];
    for text in cases {
        let found = fewest(&spec(text)).unwrap();
        assert_eq!(found.minimality(Notation::System), "1 place: proved minimal.");
        let net = print::net(&Net { name: "Found".into(), ..found.net });
        assert_eq!(errors(&format!("{text}\n{net}")), [""; 0]);
    }
}

#[test]
fn the_claim_names_its_restriction_where_a_net_could_do_without() {
    let found = fewest(&spec("spec S { mode seq; q0 -{a}-> q0 }")).unwrap();
    assert_eq!(found.minimality(Notation::System), "1 place: proved minimal.");
    assert_eq!(
        found.minimality(Notation::Net),
        "1 place: proved minimal among nets in which every transition has an input."
    );
}
