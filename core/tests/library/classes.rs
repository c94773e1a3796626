//! Each class against a search through all places with small numbers, and what users are told.

use memsyn_core::budget::Budget;
use memsyn_core::model::{Class, Mode, Net, Semantics, Spec, ids};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{Discovery, Effort, Fit, discover, realise};

use crate::fixes::{cures, fixed};
use crate::support::random::{self, Class as Kind};
use crate::support::reference::{Region, failures, vectors};
use crate::support::tape::{Tape, property};
use crate::support::{errors, net, report, spec};

/// No number of a place is larger. With a bound of at most this, or in a set, no place is left out.
const MOST: i64 = 2;

#[derive(Clone)]
struct Place {
    home: usize,
    tokens: Vec<i64>,
    takes: Vec<i64>,
    gives: Vec<i64>,
}

impl Place {
    fn takers(&self) -> Vec<usize> {
        (0..self.takes.len()).filter(|&it| self.takes[it] > 0).collect()
    }

    fn is_in(&self, class: Class) -> bool {
        let (takers, givers) = (self.takers(), self.gives.iter().filter(|&&it| it > 0).count());
        let is_alike = takers.iter().all(|&it| self.takes[it] == self.takes[takers[0]]);
        (!class.pure || takers.iter().all(|&it| self.gives[it] == 0))
            && (!class.plain || self.takes.iter().chain(&self.gives).all(|&it| it <= 1))
            && class.bound.is_none_or(|most| self.tokens.iter().all(|&it| it <= most))
            && (!class.choice_free || takers.len() <= 1)
            && (!class.merge_free || givers <= 1)
            && (!(class.homogeneous || class.equal_conflict) || is_alike)
            && (!class.noncooperative || self.takes.iter().all(|&it| it <= 1))
    }
}

fn places(spec: &Spec) -> Vec<Place> {
    let (width, is_set) = (spec.actions.len(), spec.semantics == Semantics::Set);
    let place = |home, numbers: &[i64]| {
        let (takes, gives) = numbers[1..].split_at(width);
        let fits = |it| {
            (takes[it] == 0 || spec.home(it) == home)
                && (gives[it] == 0 || spec.membranes.are_near(spec.home(it), home))
        };
        ids(width).all(fits).then_some(())?;
        let mut tokens = vec![None; spec.states.len()];
        tokens[spec.initial] = Some(numbers[0]);
        // Exploration lists arcs breadth first.
        for arc in &spec.arcs {
            let cap = |count: i64| if is_set { count.min(1) } else { count };
            let sum =
                |side: &[i64]| cap(spec.steps[arc.step].iter().map(|(it, n)| n * side[it]).sum());
            let left = Some(tokens[arc.source].unwrap() - sum(takes)).filter(|&it| it >= 0)?;
            let after = cap(left + sum(gives));
            (*tokens[arc.target].get_or_insert(after) == after).then_some(())?;
        }
        let tokens = tokens.into_iter().flatten().collect();
        Some(Place { home: home.0 as usize, tokens, takes: takes.into(), gives: gives.into() })
    };
    let all =
        vectors(1 + 2 * width, &|it| it.iter().all(|&it| it <= if is_set { 1 } else { MOST }));
    let found =
        spec.membranes.ids().flat_map(|home| all.iter().filter_map(move |it| place(home, it)));
    found.filter(|it| it.is_in(spec.require)).collect()
}

fn suffice(spec: &Spec, places: &[&Place]) -> bool {
    let is_fed = |action: usize| places.iter().any(|it| it.takes[action] > 0);
    let region =
        |it: &&Place| Region { home: it.home, tokens: it.tokens.clone(), takes: it.takes.clone() };
    (spec.mode == Mode::Seq || (0..spec.actions.len()).all(is_fed))
        && failures(spec, &places.iter().map(region).collect::<Vec<_>>()) == Default::default()
}

fn partitions(count: usize) -> Vec<Vec<Vec<usize>>> {
    let grown = |all: Vec<Vec<Vec<usize>>>, new: usize| {
        let options = |old: Vec<Vec<usize>>| {
            (0..=old.len()).map(move |at| {
                let mut parts = old.clone();
                parts.resize(parts.len().max(at + 1), Vec::new());
                parts[at].push(new);
                parts
            })
        };
        all.into_iter().flat_map(options).collect()
    };
    (0..count).fold(vec![Vec::new()], grown)
}

fn has_net(spec: &Spec) -> bool {
    let (all, class) = (places(spec), spec.require);
    if !class.equal_conflict && !class.noncooperative {
        return suffice(spec, &Vec::from_iter(&all));
    }
    let taken_by =
        |cluster: &[usize]| Vec::from_iter(all.iter().filter(|it| it.takers() == cluster));
    partitions(spec.actions.len()).iter().any(|clusters| {
        let mut choices = vec![taken_by(&[])];
        for inputs in clusters.iter().map(|it| taken_by(it)) {
            choices = match class.noncooperative {
                true => choices
                    .iter()
                    .flat_map(|old| inputs.iter().map(|it| [&old[..], &[it]].concat()))
                    .collect(),
                false => vec![[&choices[0][..], &inputs].concat()],
            };
        }
        choices.iter().any(|it| suffice(spec, it))
    })
}

fn random_class(tape: &mut Tape) -> Class {
    let word = |tape: &mut Tape| match tape.pick(&Class::WORDS).0 {
        "bound" => Class::of("bound", Some(MOST)),
        word => Class::of(word, None),
    };
    (0..1 + tape.below(3)).map(|_| word(tape)).collect()
}

fn is_tied_well(net: &Net, class: Class) -> bool {
    let inputs = || net.transitions.iter().map(|it| it.takes());
    (!class.noncooperative || inputs().all(|it| it.size() == 1))
        && (!class.equal_conflict || inputs().all(|a| inputs().all(|b| a == b || a.dot(b) == 0)))
}

#[test]
fn each_class_agrees_with_brute_force() {
    for kind in Kind::ALL {
        let mut verdicts = [[0; 2]; 2];
        property(220, |tape| {
            let (mut spec, _) = random::graph(tape, kind, 3..=6)?;
            (spec.actions.len() <= 3).then_some(())?;
            spec.require = random_class(tape);
            let text = print::spec(&spec);
            let effort = if tape.flip() { Effort::Readable } else { Effort::Fewest(20_000_000) };
            let found = realise(&spec, Fit::Tight, effort, &Budget::default()).expect(&text).ok();
            let is_complete = spec.semantics == Semantics::Set || spec.require.bound.is_some();
            let expected = has_net(&spec);
            assert!(found.is_some() == expected || (!expected && !is_complete), "{text}");
            verdicts[usize::from(spec.require.ties_places())][usize::from(found.is_some())] += 1;
            if let Some(found) = found {
                assert!(is_tied_well(&found.net, spec.require), "{text}");
                let net = print::net(&Net { name: "Found".into(), ..found.net });
                assert_eq!(errors(&(text + &net)), [""; 0]);
            }
            Some(())
        });
        assert!(verdicts.iter().flatten().all(|&it| it > 2), "{kind:?} {verdicts:?}");
    }
}

#[test]
fn a_system_is_found_in_every_class_that_its_source_is_in() {
    property(300, |tape| {
        let kind = tape.pick(&Kind::ALL);
        let source = net(&random::System::random(tape, kind).text());
        let bounds = memsyn_core::semantics::Bounds { depth: Some(4), states: 40 };
        let mut spec = memsyn_core::semantics::explore(&source, bounds, &Budget::default()).ok()?;
        (spec.actions.len() == source.transitions.len()).then_some(())?;
        spec.require = Class::of_net(&source);
        assert_eq!(errors(&print::spec(&spec)), [""; 0], "{}", print::spec(&spec));
        let found = discover(&spec, true, &Budget::default()).unwrap();
        assert!(matches!(found, Discovery::Found { .. }), "{}", print::spec(&spec));
        Some(())
    });
}

#[test]
fn runs_get_a_result_in_their_class_or_a_refusal() {
    let mut results = 0;
    property(150, |tape| {
        let kind = tape.pick(&Kind::ALL);
        let spec = Spec { require: random_class(tape), ..spec(&random::runs(tape, kind)?) };
        let text = print::spec(&spec);
        match memsyn_core::synthesise(&text) {
            Ok(found) => {
                assert_eq!(errors(&(text + &found)), [""; 0]);
                results += 1;
            }
            Err(why) => assert!(
                why.iter().all(|it| !["undecided", "internal"].contains(&it.code)),
                "{text}{why:?}"
            ),
        }
        Some(())
    });
    assert!(results > 40, "{results}");
}

#[test]
fn the_fewest_places_are_sought_among_all_clusters() {
    let choice =
        spec("spec S { mode seq; require free-choice; q -{a}-> r; q -{b}-> r; r -{c}-> q }");
    let found = realise(&choice, Fit::Tight, Effort::Fewest(u64::MAX), &Budget::default());
    let found = found.unwrap().unwrap();
    assert_eq!((found.net.places.len(), found.is_proved_minimal), (2, true));
}

const TWICE: &str = "spec S {\n  mode free\n  require pure, $0safe // small\n  q -{a}-> r; r -{a}-> s; q -{2*a}-> s\n}";
const JOIN: &str = "q -{a}-> l; q -{b}-> r; l -{b}-> both; r -{a}-> both; both -{c}-> q";

#[test]
fn what_is_told_when_the_class_is_to_blame() {
    let texts = [
        TWICE.replace("$0", ""),
        format!("spec S {{ mode seq; require plain, noncooperative; {JOIN} }}"),
        "spec S { mode seq; require free-choice; q -{a}-> r; q -{b}-> s; r -{b}-> t }".into(),
        "spec S { mode free; require pure; q -{a}-> q }".into(),
        "spec S { mode seq; require noncooperative; q -{a}-> r }\nnet N realises S { place p = 1, o = 1; transition a: p, o -> {} }".into(),
        "spec S { mode seq; require safe; q -{a}-> r }\nnet N realises S { place p = 2; transition a: 2*p -> {} }".into(),
        "spec S { mode seq; require equal-conflict; q -{a}-> r; q -{b}-> s }\nnet N realises S { place p = 1, o = 1; transition a: p -> {}; transition b: p, o -> {} }".into(),
    ];
    insta::assert_snapshot!(texts.map(|it| report(&it)).concat());
}

#[test]
fn a_fix_weakens_the_class_as_little_as_will_do() {
    let marked = TWICE.replace("$0", "").replace("q -{a}", "$0q -{a}");
    cures(&marked, "Require bound 2 instead of safe", &[("safe", "bound 2")]);
    let join = |class: &str| format!("spec S {{ mode seq; require {class}; $0{JOIN} }}");
    let text =
        fixed(&join("plain, noncooperative"), "Require equal-conflict instead of noncooperative");
    assert_eq!(text, join("plain, equal-conflict").replace("$0", ""));
    let choice = "spec S { mode seq; require marked-graph; $0q -{a}-> r; q -{b}-> s }";
    cures(
        choice,
        "Require equal-conflict instead of choice-free",
        &[("marked-graph", "plain, merge-free, equal-conflict")],
    );
}

#[test]
fn inserted_places_keep_a_block_in_its_class() {
    for class in ["free-choice", "noncooperative", "safe, pure"] {
        let spec = format!(
            "spec S {{ mode seq; require {class}; q -{{a}}-> r; q -{{b}}-> r; r -{{c}}-> s; s -{{d}}-> q }}\n"
        );
        let written = "$0system N realises S { objects p; rule a: p -> {}; rule b: p -> {}; rule c: {} -> {}; rule d: {} -> p }";
        assert_eq!(errors(&fixed(&(spec + written), "Insert all missing objects")), [""; 0]);
    }
}
