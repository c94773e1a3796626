//! A limit gives no verdict and takes none away, and the budget is a cap.

use memsyn_core::budget::{Budget, Stop};
use memsyn_core::synthesis::{Effort, Fit, Hints, decide, discover, realise};

use crate::support::random::{self, Class};
use crate::support::tape::property;
use crate::support::{codes, spec};

#[test]
fn a_million_of_each_is_solved_within_a_tiny_budget() {
    let spec = spec("spec S { mode max; q0 -{1000000*a, 1000000*b}-> q1 }");
    let found =
        realise(&spec, Fit::Tight, Effort::Readable, &Budget::new(1_000_000)).unwrap().unwrap().net;
    assert_eq!(found.initial_marking(), [1_000_000, 1_000_000]);
}

#[test]
fn a_limit_gives_no_verdict() {
    let spec = spec(include_str!("../../../examples/pump.msyn"));
    assert_eq!(decide(&spec, &Hints::default(), &Budget::new(1_000)).unwrap_err(), Stop::Work);
    let vast = "spec S { mode max; q0 -{999999999999999999*a}-> q1; q1 -{b}-> q2; q2 -{999999999999999998*c}-> q3; q3 -{999999999999999997*a}-> q4; q4 -{999999999999999997*c}-> q5 }";
    assert_eq!(codes(vast), ["undecided"]);
}

/// As the budget grows, the answer goes from none to the right one, and stays there.
#[test]
fn any_budget_gives_the_verdict_or_none_and_a_no_comes_before_its_explanation() {
    let mut bare = 0;
    property(60, |tape| {
        let class = tape.pick(&Class::ALL);
        let text = random::slipped(tape, class, 3..=12)?;
        let spec = spec(&text);
        let within = |limit| decide(&spec, &Hints::default(), &Budget::new(limit));
        let (right, mut is_decided) = (within(u64::MAX).unwrap().failures.is_empty(), false);
        for limit in (0..40).map(|it| (1_000.0 * 1.25f64.powi(it)) as u64) {
            match within(limit) {
                Err(stop) => assert!(stop == Stop::Work && !is_decided, "{limit}\n{text}"),
                Ok(decision) => {
                    assert_eq!(decision.failures.is_empty(), right, "{limit}\n{text}");
                    bare += usize::from(decision.is_cut_short);
                    is_decided = true;
                }
            }
        }
        Some(())
    });
    assert!(bare > 20, "{bare}");
}

#[test]
fn optional_searches_are_paid_from_the_budget_and_leave_enough_for_the_replay() {
    let ring: String =
        (0..14).map(|at| format!("q{at} -{{a{at}}}-> q{}\n", (at + 1) % 14)).collect();
    let spec = spec(&format!("spec S {{ mode seq\n{ring}}}"));
    let limit = 8_000_000;
    let [minimal, finest] = [(); 2].map(|()| Budget::new(limit));
    assert!(
        !realise(&spec, Fit::Tight, Effort::Fewest(u64::MAX), &minimal)
            .unwrap()
            .unwrap()
            .is_proved_minimal
    );
    discover(&spec, true, &finest).unwrap();
    for budget in [minimal, finest] {
        assert!((limit / 4..limit).contains(&budget.spent()), "{}", budget.spent());
    }
}
