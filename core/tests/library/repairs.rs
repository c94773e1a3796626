//! On random slips, every fix that is offered does what it promises in the text itself.

use memsyn_core::model::{Notation, Side};
use memsyn_core::syntax::print;
use memsyn_core::text::apply;

use crate::fixes::offered;
use crate::support::random::{self, Class};
use crate::support::tape::{Tape, property};
use crate::support::{errors, net};

/// Lays the text out at random, with a numbered comment on many lines.
fn untidy(text: &str, tape: &mut Tape) -> String {
    let line_end = |(number, line): (usize, &str)| match tape.below(4) {
        3 => format!("{line} // note {number}.\n"),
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
    property(160, |tape| {
        let class = tape.pick(&Class::ALL);
        let mut text = untidy(&random::slipped(tape, class, 3..=8)?, tape);
        let before = errors(&text).len();
        for fix in offered(&text).1 {
            let result = apply(&text, &fix.edits);
            let left = errors(&result);
            let is_better = left.len() < before
                && left.iter().all(|it| ["state-separation", "forward-closure"].contains(it));
            assert!(
                is_better && keeps_comments(&text, &result),
                "{} leaves {left:?}\n{text}\n{result}",
                fix.title
            );
        }
        for _ in 0..3 {
            text = offered(&text).1.first().map_or(text.clone(), |fix| apply(&text, &fix.edits));
        }
        broken += usize::from(before > 0);
        cured += usize::from(before > 0 && errors(&text).is_empty());
        Some(())
    });
    assert!(broken > 50 && 10 * cured >= 9 * broken, "{cured} of {broken}");
}

#[test]
fn a_damaged_net_is_corrected_by_its_fixes() {
    property(240, |tape| {
        let class = tape.pick(&Class::ALL);
        let spec = print::spec(&random::graph(tape, class, 3..=12)?.0);
        let mut damaged = net(&memsyn_core::synthesise(&spec).unwrap());
        if tape.flip() {
            damaged = memsyn_core::semantics::translate(&damaged, Notation::Net).unwrap();
        }
        let (place, rule) =
            (tape.below(damaged.places.len()), tape.below(damaged.transitions.len()));
        match tape.below(4) {
            0 => damaged.retain_places(|it| it.0 as usize != place),
            1 => _ = damaged.transitions.remove(rule),
            2 => damaged.places[place].tokens = i64::from(damaged.places[place].tokens == 0),
            _ => *damaged.transitions[rule].side_mut(Side::Gives) = Default::default(),
        }
        let original = spec + &untidy(&print::net(&damaged), tape);
        let mut text = original.clone();
        for _ in 0..8 {
            let fixes = offered(&text).1;
            for fix in &fixes {
                let result = apply(&text, &fix.edits);
                assert!(
                    !errors(&result).contains(&"syntax") && keeps_comments(&text, &result),
                    "{}\n{text}\n{result}",
                    fix.title
                );
            }
            let wanted = ["Insert the missing", "Correct", "Insert all"]
                .iter()
                .find_map(|start| fixes.iter().find(|it| it.title.starts_with(start)));
            text = wanted.map_or(text.clone(), |fix| apply(&text, &fix.edits));
        }
        assert_eq!(errors(&text), [""; 0], "{original}\n{text}");
        Some(())
    });
}
