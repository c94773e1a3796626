//! The checker accepts a right certificate, and nothing that is made from one by a slip.

use memsyn_core::budget::{Budget, Outcome, Stop};
use memsyn_core::certificate::{confirm, confirm_extensible, confirm_missing};
use memsyn_core::model::Condition::{Enables, Guards, Joins, Solves};
use memsyn_core::model::{
    ActionId, ArcId, Certificate, Condition, MembraneId, Problem, Refutation, StateId, Step, Way,
};
use num_rational::BigRational;

use crate::support::spec;

/// Whatever lets `b` fire at `q0` and `q2` lets it fire halfway between.
const CONVEX: &str = "mode seq; q0 -{a}-> q1; q1 -{a}-> q2; q0 -{b}-> q3; q2 -{b}-> q4";
const HALFWAY: [(i64, Condition); 5] = [
    (2, Solves),
    (1, Enables(ArcId(2))),
    (1, Enables(ArcId(3))),
    (-1, Joins(ArcId(0))),
    (1, Joins(ArcId(1))),
];

fn passes(outcome: Outcome<()>) -> bool {
    assert!(matches!(outcome, Ok(()) | Err(Stop::Internal(_))), "{outcome:?}");
    outcome.is_ok()
}

fn sum(terms: &[(i64, Condition)]) -> Certificate {
    let third = |times: i64| BigRational::new(times.into(), 3.into());
    Certificate::Sum(terms.iter().map(|&(times, it)| (third(times), it)).collect())
}

fn refutes(body: &str, problem: Problem, cases: &[(u32, Way, Certificate)]) -> bool {
    let cases = cases.iter().map(|it| (MembraneId(it.0), it.1, it.2.clone())).collect();
    let spec = spec(&format!("spec S {{ {body} }}"));
    passes(confirm(&spec, &Refutation { problem, cases }, &Budget::default()))
}

fn b_at(state: u32) -> Problem {
    Problem::Block(StateId(state), Step::single(ActionId(1)))
}

#[test]
fn every_term_of_a_sum_counts() {
    assert!(refutes(CONVEX, b_at(1), &[(0, Way::Lacks, sum(&HALFWAY))]));
    for (at, change) in (0..HALFWAY.len()).flat_map(|at| [-2, -1, 1].map(|it| (at, it))) {
        let mut terms = HALFWAY;
        terms[at].0 += change;
        assert!(!refutes(CONVEX, b_at(1), &[(0, Way::Lacks, sum(&terms))]), "{terms:?}");
    }
    assert!(!refutes(CONVEX, b_at(1), &[(0, Way::Lacks, sum(&[]))]));
    // An inequality must not be turned round.
    let turned = [(1, Solves), (-1, Enables(ArcId(2))), (2, Enables(ArcId(2)))];
    assert!(!refutes(CONVEX, b_at(1), &[(0, Way::Lacks, sum(&turned))]));
}

#[test]
fn the_step_must_be_one_that_has_to_be_blocked() {
    let listed = [(0, Way::Lacks, sum(&[(1, Solves), (1, Enables(ArcId(2)))]))];
    assert!(!refutes(CONVEX, b_at(0), &listed));
    let beyond = "mode seq; q0 -{a}-> q1; q0 -{b}-> q2; q2 -{a}-> q2; open q1";
    let terms = [(1, Solves), (1, Enables(ArcId(1))), (-1, Joins(ArcId(0))), (1, Joins(ArcId(2)))];
    assert!(!refutes(beyond, b_at(1), &[(0, Way::Lacks, sum(&terms))]));
    assert!(refutes(&beyond.replace("open q1", ""), b_at(1), &[(0, Way::Lacks, sum(&terms))]));
}

#[test]
fn every_allowed_guard_must_be_ruled_out() {
    let (body, plain) = (format!("allow promoters; {CONVEX}"), (0, Way::Lacks, sum(&HALFWAY)));
    assert!(!refutes(&body, b_at(1), std::slice::from_ref(&plain)));
    let guard = |arcs: [u32; 2]| {
        let [first, second] = arcs.map(|it| (1, Guards(ArcId(it))));
        (0, Way::Promoter(ActionId(1)), sum(&[first, second, HALFWAY[3], HALFWAY[4]]))
    };
    assert!(refutes(&body, b_at(1), &[plain.clone(), guard([2, 3])]));
    // This arc leaves the same state, but `b` is not in its step.
    assert!(!refutes(&body, b_at(1), &[plain, guard([0, 3])]));
}

#[test]
fn every_membrane_must_be_ruled_out_with_what_it_allows() {
    let body = "mode seq; membrane m { actions a; membrane n {} }; q0 -{a}-> q1; q1 -{a}-> q1";
    let case = |home, way, sign: i64| {
        (home, way, sum(&[(1, Solves), (-sign, Joins(ArcId(0))), (sign, Joins(ArcId(1)))]))
    };
    let all = [0, 1].map(|it| [case(it, Way::MoreAtFirst, 1), case(it, Way::MoreAtSecond, -1)]);
    let (all, pair) = (all.concat(), || Problem::Separate(StateId(0), StateId(1)));
    assert!(refutes(body, pair(), &all));
    for missing in 0..all.len() {
        assert!(!refutes(body, pair(), &[&all[..missing], &all[missing + 1..]].concat()));
    }
    // `a` cannot take from the inner membrane, so one arc shows that nothing is lost there.
    let lone = |home| (home, Way::MoreAtFirst, sum(&[(1, Solves), (-1, Joins(ArcId(0)))]));
    assert!(refutes(body, pair(), &[&all[..], &[lone(1)]].concat()));
    assert!(!refutes(body, pair(), &[&all[..], &[lone(0)]].concat()));
}

#[test]
fn every_arc_of_a_core_counts() {
    let body = format!("semantics set; {CONVEX}");
    let core = |arcs: &[u32]| {
        let arcs = Certificate::Arcs(arcs.iter().map(|&it| ArcId(it)).collect());
        refutes(&body, b_at(1), &[(0, Way::Lacks, arcs)])
    };
    assert!(core(&[0, 1, 2]) && !core(&[0, 1]) && !core(&[0, 2]) && !core(&[1, 2]));
    assert!(!refutes(&body, b_at(1), &[(0, Way::Lacks, sum(&HALFWAY))]));
}

#[test]
fn a_step_is_missing_only_where_the_mode_and_the_membranes_call_for_it() {
    let apart = "membrane m { actions a; membrane n { actions b } }";
    let (both, each) = ("q -{a, b}-> r", "q -{a}-> r; q -{b}-> s");
    let cases = [
        ("free", "", both, [1, 0], true),
        ("free", "", both, [2, 0], false),
        ("free", "", both, [1, 1], false),
        ("free", "", each, [1, 1], false),
        ("free", "semantics set", each, [1, 1], true),
        ("free", apart, each, [1, 1], true),
        ("seq", apart, each, [1, 1], false),
        ("lmax", apart, both, [1, 0], true),
        ("lmax", "", both, [1, 0], false),
        ("max", apart, both, [1, 0], false),
    ];
    for (mode, structure, arcs, [a, b], expected) in cases {
        let text = format!("spec S {{ mode {mode}; {structure}; {arcs} }}");
        let step = [(ActionId(0), a), (ActionId(1), b)].into_iter().collect();
        let outcome = confirm_missing(&spec(&text), StateId(0), &step, &Budget::default());
        assert_eq!(passes(outcome), expected, "{text}");
    }
    for (mode, structure, expected) in
        [("max", apart, true), ("max", "", false), ("lmax", apart, false)]
    {
        let spec = spec(&format!("spec S {{ mode {mode}; {structure}; {each} }}"));
        let outcome = confirm_extensible(&spec, ArcId(0), ActionId(1), &Budget::default());
        assert_eq!(passes(outcome), expected, "{mode} {structure}");
    }
}
