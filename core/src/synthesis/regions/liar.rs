//! A solver that lies, to show that no lie becomes a verdict.

use std::cell::Cell;

use super::demand::Demand;
use super::proof::{Farkas, Proof};
use super::solver::{Answer, Solver};
use crate::budget::{Budget, Outcome};
use crate::linear::Int;

type Lie = fn(Answer) -> Answer;

thread_local!(static LIE: Cell<Option<Lie>> = const { Cell::new(None) });

struct Liar<'a>(Box<dyn Solver + 'a>, Lie);

impl Solver for Liar<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        self.0.solve(demands, budget).map(self.1)
    }
}

pub(super) fn around<'a>(solver: Box<dyn Solver + 'a>) -> Box<dyn Solver + 'a> {
    match LIE.get() {
        Some(lie) => Box::new(Liar(solver, lie)),
        None => solver,
    }
}

const REALISABLE: &str = "mode seq; q0 -{a}-> q1; q1 -{b}-> q0";
const UNBLOCKABLE: &str =
    "mode seq; q0 -{a}-> q1; q1 -{a}-> q2; q0 -{b}-> q3; q2 -{b}-> q4; open q3, q4";
const INSEPARABLE: &str = "mode seq; q0 -{a}-> q1; q1 -{a}-> q1; open q2; q1 -{b}-> q2";

/// The code that `check` gives, which must be the one that `synthesise` gives.
fn told(lie: Lie, body: &str) -> Option<&'static str> {
    let text = format!("spec S {{ {body} }}");
    LIE.set(Some(lie));
    let (checked, made) = (crate::check(&text), crate::synthesise(&text));
    LIE.set(None);
    let code = checked.first().map(|it| it.code);
    assert_eq!(code, made.err().map(|it| it[0].code), "{text}");
    code
}

#[test]
fn a_false_refusal_is_caught() {
    let empty_sum = |_| Answer::Impossible(Proof::Farkas(Farkas { premises: vec![], open: None }));
    assert_eq!(told(|truth| truth, REALISABLE), None);
    assert_eq!(told(empty_sum, REALISABLE), Some("internal"));
    let all_arcs = |_| Answer::Impossible(Proof::Core(crate::model::ids(2).collect()));
    assert_eq!(told(all_arcs, &format!("semantics set; {REALISABLE}")), Some("internal"));
}

#[test]
fn a_corrupt_proof_of_a_true_refusal_is_caught() {
    let corrupt = |mut answer| {
        match &mut answer {
            Answer::Impossible(Proof::Farkas(it)) => it.premises.iter_mut().for_each(|premise| {
                premise.0 = &Int::ZERO - &premise.0;
            }),
            Answer::Impossible(Proof::Core(arcs)) => arcs.clear(),
            _ => {}
        }
        answer
    };
    for body in [UNBLOCKABLE, INSEPARABLE, &format!("semantics set; {UNBLOCKABLE}")] {
        assert_ne!(told(|truth| truth, body), Some("internal"));
        assert_eq!(told(corrupt, body), Some("internal"), "{body}");
    }
}

#[test]
fn a_false_region_is_caught() {
    let barren = |mut answer| {
        if let Answer::Found(region) = &mut answer {
            region.gives = Default::default();
        }
        answer
    };
    LIE.set(Some(barren));
    assert_eq!(crate::check(&format!("spec S {{ {REALISABLE} }}"))[0].code, "internal");
}

#[test]
fn giving_up_is_no_verdict() {
    for body in [REALISABLE, UNBLOCKABLE] {
        assert_eq!(told(|_| Answer::Unknown, body), Some("undecided"));
    }
}
