//! On random slips, every fix that is offered does what it promises in the text itself.

use fastrand::Rng;
use memsyn_core::model::{Notation, Side};
use memsyn_core::syntax::print;
use memsyn_core::text::apply;

use crate::fixes::offered;
use crate::support::random::{self, Class};
use crate::support::{errors, net};

/// Lays the text out at random, with a numbered comment on many lines.
fn untidy(text: &str, rng: &mut Rng) -> String {
    let line_end = |(number, line): (usize, &str)| match rng.u8(..4) {
        0 => format!("{line} // note {number}.\n"),
        1 if !line.ends_with(',') => format!("{line}; "),
        _ => format!("{line}\n"),
    };
    text.lines().enumerate().map(line_end).collect()
}

fn keeps_comments(before: &str, after: &str) -> bool {
    before.split("// ").skip(1).all(|rest| after.contains(rest.lines().next().unwrap()))
}

#[test]
fn every_repair_leaves_fewer_failures_and_the_first_ones_soon_leave_none() {
    let (mut broken, mut cured) = (0, 0);
    for (seed, class) in (0..160).zip(Class::ALL.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let mut text = untidy(&random::slipped(rng, class, 8), rng);
        let before = errors(&text).len();
        for fix in offered(&text).1 {
            let result = apply(&text, &fix.edits);
            let left = errors(&result);
            let is_better = left.len() < before
                && left.iter().all(|it| ["state-separation", "forward-closure"].contains(it));
            assert!(
                is_better && keeps_comments(&text, &result),
                "seed {seed}: {} leaves {left:?}\n{text}\n{result}",
                fix.title
            );
        }
        for _ in 0..3 {
            text = offered(&text).1.first().map_or(text.clone(), |fix| apply(&text, &fix.edits));
        }
        broken += usize::from(before > 0);
        cured += usize::from(before > 0 && errors(&text).is_empty());
    }
    assert!(broken > 50 && 10 * cured >= 9 * broken, "{cured} of {broken}");
}

#[test]
fn a_damaged_net_is_mended_by_its_fixes() {
    for (seed, class) in (0..240).zip(Class::ALL.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let spec = print::spec(&random::graph(rng, class, 12).0);
        let mut damaged = net(&memsyn_core::synthesise(&spec).unwrap());
        if rng.bool() {
            damaged = memsyn_core::semantics::translate(&damaged, Notation::Net).unwrap();
        }
        let (place, rule) =
            (rng.usize(..damaged.places.len()), rng.usize(..damaged.transitions.len()));
        match rng.u8(..4) {
            0 => damaged.retain_places(|it| it.0 as usize != place),
            1 => _ = damaged.transitions.remove(rule),
            2 => damaged.places[place].tokens = i64::from(damaged.places[place].tokens == 0),
            _ => *damaged.transitions[rule].side_mut(Side::Gives) = Default::default(),
        }
        let original = spec + &untidy(&print::net(&damaged), rng);
        let mut text = original.clone();
        for _ in 0..8 {
            let fixes = offered(&text).1;
            for fix in &fixes {
                let result = apply(&text, &fix.edits);
                assert!(
                    !errors(&result).contains(&"syntax") && keeps_comments(&text, &result),
                    "seed {seed}: {}\n{text}\n{result}",
                    fix.title
                );
            }
            let wanted = ["Insert the missing", "Correct", "Insert all"]
                .iter()
                .find_map(|start| fixes.iter().find(|it| it.title.starts_with(start)));
            text = wanted.map_or(text.clone(), |fix| apply(&text, &fix.edits));
        }
        assert_eq!(errors(&text), [""; 0], "seed {seed}\n{original}\n{text}");
    }
}
