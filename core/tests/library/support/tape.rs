//! Seeded properties whose failures shrink.
//!
//! A case is made from a tape of choices. proptest lowers them one by one while the case still
//! fails, and the generators are written so that a lower choice gives something simpler.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

const LENGTH: usize = 600;

pub struct Tape(std::vec::IntoIter<u16>);

impl Tape {
    pub fn below(&mut self, bound: usize) -> usize {
        (usize::from(self.0.next().unwrap_or(0)) * bound) >> u16::BITS
    }

    pub fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// Runs the test until so many cases have passed. It gives `None` for a tape that makes no case.
pub fn property(cases: u32, test: impl FnMut(&mut Tape) -> Option<()>) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        max_global_rejects: 1_000 * cases,
        max_shrink_iters: 2_000,
        failure_persistence: None,
        ..Config::default()
    };
    let test = RefCell::new(test);
    let run = |choices: Vec<u16>| {
        test.borrow_mut()(&mut Tape(choices.into_iter())).ok_or(TestCaseError::reject("no case"))
    };
    if let Err(TestError::Fail(why, _) | TestError::Abort(why)) =
        TestRunner::new(config).run(&vec(any::<u16>(), LENGTH), run)
    {
        panic!("after shrinking: {why}");
    }
}

#[test]
#[should_panic(expected = "after shrinking: 10 is too many")]
fn a_failure_shrinks() {
    property(100, |tape| {
        let count = tape.below(1_000);
        assert!(count < 10, "{count} is too many");
        Some(())
    });
}
