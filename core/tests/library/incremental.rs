//! After any edits, the tree and the diagnostics are those of a fresh start.

use std::sync::Arc;

use memsyn_core::budget::Budget;
use memsyn_core::document::lower;
use memsyn_core::report::{Analysis, Cache, Detail};
use memsyn_core::syntax::Tree;

use crate::support::random::{self, Class};
use crate::support::tape::property;
use crate::support::{BMS0, analysis};

const PIECES: [&str; 30] = [
    "\n",
    "\r\n",
    "\r",
    ",",
    ",\n",
    "{",
    "}",
    ";",
    " ",
    "\u{2028}",
    "𝛼",
    "😀",
    "é",
    "\"",
    "//",
    "# 😀\r\n",
    "-",
    "->",
    "q1",
    "2*",
    "r0",
    "membrane m {",
    "spec T {",
    "open q2\n",
    "q0 -{r1}-> q2\n",
    "actions r0,\n r1\n",
    "–",
    " in ",
    "\\",
    "",
];

fn analysed(tree: &Tree, cache: &mut Cache) -> Analysis {
    Analysis::new(Arc::new(lower(Arc::new(tree.clone()), None)), cache, &Budget::default()).unwrap()
}

#[test]
fn random_edits_give_what_a_fresh_start_gives() {
    let mut reused = 0;
    property(120, |tape| {
        let class = tape.pick(&Class::ALL);
        let spec = random::slipped(tape, class, 3..=12)?;
        let mut tree =
            Tree::parse(spec.clone() + &memsyn_core::synthesise(&spec).unwrap_or(BMS0.into()));
        let mut cache = Cache::default();
        for round in 0..40 {
            let boundaries: Vec<usize> =
                (0..=tree.text.len()).filter(|&at| tree.text.is_char_boundary(at)).collect();
            let first = tape.below(boundaries.len());
            let (mut range, mut new) = (
                boundaries[first]..boundaries[(first + tape.below(4)).min(boundaries.len() - 1)],
                PIECES[tape.below(PIECES.len())],
            );
            // Half of the edits change a digit, which mostly leaves a valid spec to be solved again.
            if let Some(digit) =
                tree.text[range.start..].find(char::is_numeric).filter(|_| tape.flip())
            {
                (range, new) =
                    (range.start + digit..range.start + digit + 1, ["0", "1", "2"][tape.below(3)]);
            }
            let old = tree.text[range.clone()].to_owned();
            tree.edit(range.clone(), new);
            assert_eq!(tree, Tree::parse(tree.text.clone()), "round {round}");
            let (warm, fresh) = (analysed(&tree, &mut cache), analysis(&tree.text));
            assert_eq!(
                warm.diagnostics(Detail::Everything),
                fresh.diagnostics(Detail::Everything),
                "round {round}"
            );
            reused += usize::from(warm.solved.len() < fresh.solved.len());
            if tape.below(10) > 0 {
                tree.edit(range.start..range.start + new.len(), &old);
            }
        }
        Some(())
    });
    assert!(reused > 100, "{reused}");
}

const THREE: &str = "spec A {\n  q0 -{a}-> q1\n  q1 -{b}-> q0\n}\nspec B {\n  q0 -{c}-> q1\n}\nnet N realises A {\n  place p = 1, r\n  transition a: p -> r\n  transition b: r -> p\n}\n";

#[test]
fn an_edit_reparses_only_its_own_line() {
    let mut tree = Tree::parse(THREE.into());
    let at = THREE.find("{b}").unwrap() + 1;
    let reparsed = tree.edit(at..at + 1, "bb");
    assert_eq!(&tree.text[reparsed], "  q1 -{bb}-> q0\n");
}

#[test]
fn only_a_changed_block_and_those_that_realise_it_are_solved_again() {
    let solved_after = |old: &str, new: &str| {
        let mut cache = Cache::default();
        assert_eq!(analysed(&Tree::parse(THREE.into()), &mut cache).solved, [0, 1, 2]);
        analysed(&Tree::parse(THREE.replacen(old, new, 1)), &mut cache).solved
    };
    assert_eq!(solved_after("q0 -{a}-> q1\n", "q0  -{ a }->\tq1 // a comment\n\n"), [0; 0]);
    assert_eq!(solved_after("-{c}->", "-{d}->"), [1]);
    assert_eq!(solved_after("p = 1", "p = 2"), [2]);
    assert_eq!(solved_after("{b}-> q0", "{b}-> q2"), [0, 2]);
}
