//! The fixes that edit runs, or are about them.

use memsyn_core::fixes::save_run;
use memsyn_core::text::apply;

use crate::fixes::{changes, cures, fixed, offered};
use crate::support::random::{Class, runs};
use crate::support::tape::property;
use crate::support::{codes, document, errors};

const WORD: &str = "spec S {\n  mode seq\n  run a b b a a // kept\n}\n";

#[test]
fn an_implied_step_is_accepted_or_avoided() {
    changes(WORD, "Accept a as a new run", &[("kept\n", "kept\n  run a b a\n")]);
    let (text, fixes) = offered(WORD);
    let split = fixes.iter().find(|it| it.title.starts_with("Split action")).unwrap();
    assert_eq!(codes(&apply(&text, &split.edits)), [""; 0]);
    // From another membrane `a` can only add objects, and only an inhibitor minds those.
    let looping = "spec S { mode seq; run @p b @p a }";
    let sent =
        "spec S { mode seq; membrane m { actions a; membrane n { actions b } }; run @p b @p a }";
    assert_eq!((codes(looping), codes(sent)), (vec![], vec!["implied-step"]));
    assert_eq!(codes(&fixed(sent, "Allow inhibitors")), [""; 0]);
}

#[test]
fn repairs_edit_the_runs() {
    let forbidding = "spec S { mode seq; run a b !a b a a }";
    cures(forbidding, "Remove !a", &[(" !a", "")]);
    cures(forbidding, "Drop the step a after a b b a, and what follows it", &[("a a }", "a }")]);
    cures(
        "spec S { mode max; run a; run {a, b} }",
        "Extend the step to {a, b}",
        &[("run a;", "run {a, b};")],
    );
    let orders = "spec S { mode seq; run a b @left; run b a @right c }";
    cures(orders, "Merge states left and right", &[("@right", "@left")]);
    cures(orders, "Ask only for the same language", &[("seq;", "seq; equivalence language;")]);
    cures("spec S { run a @p; run a @q b }", "Change to `@p`", &[("@q", "@p")]);
    cures(
        "spec S { run a; run @lost b }",
        "Remove the 2 unreachable states",
        &[("; run @lost b", "")],
    );
}

#[test]
fn what_is_forbidden_stays_so_for_each_copy() {
    let text =
        fixed("spec S { mode seq; run a; run b !a b a }", "Split action a into a and \"a/1\"");
    assert!(text.contains("run b !a !\"a/1\" b \"a/1\""), "{text}");
}

#[test]
fn missing_places_are_inserted_for_runs() {
    let text = "spec G { mode max; run 2*a !a b !* }\nsystem S realises G { objects x; rule a: x -> x; rule b: y -> {} }";
    assert!(errors(text).contains(&"not-a-region"));
    let text = "spec G { mode seq; run a !a b !* }\nnet N realises G { transition a: {} -> {}; transition b: {} -> {} }";
    assert_eq!(errors(text), ["unblocked-step"; 2]);
    assert_eq!(errors(&fixed(text, "Insert all missing places")), [""; 0]);
}

#[test]
fn runs_become_the_full_spec_of_their_result() {
    let text =
        fixed("spec $0S { mode seq; run @q a b @q }", "Write out the full spec of the result");
    assert!(
        text.contains("spec SFull {") && text.contains("q0 -{a}-> q1\n  q1 -{b}-> q0"),
        "{text}"
    );
    assert_eq!(codes(&text), [""; 0]);
}

#[test]
fn played_steps_are_saved() {
    let saved = |text: &str, block, steps: &[&str], forbids| {
        let steps: Vec<String> = steps.iter().map(|&it| it.into()).collect();
        save_run(&document(text), block, &steps, forbids).map(|edits| apply(text, &edits))
    };
    let expected = WORD.replace("kept\n", "kept\n  run 2*a !{a, \"b c\"}\n");
    assert_eq!(saved(WORD, 0, &["{2*a}", "{a, \"b c\"}"], true), Ok(expected));
    assert!(saved(WORD, 0, &["{a} }\nspec T {"], false).is_err());
    let nested = saved("system S { membrane m { objects x; rule r: x -> y } }", 0, &["{r}"], false);
    assert_eq!(errors(&nested.unwrap()), [""; 0]);
    let alone = saved("system S { objects x; rule r: x -> y }\n", 0, &["{r}"], false).unwrap();
    assert_eq!(
        alone,
        "system S realises SRuns { objects x; rule r: x -> y }\n\nspec SRuns {\n  mode free\n  actions r\n  run r\n}\n"
    );
}

/// A `!` at a random point often cannot be met.
#[test]
fn every_fix_on_random_runs_helps() {
    let mut tried = 0;
    for class in Class::ALL {
        property(25, |tape| {
            let text = runs(tape, class)?;
            let gaps: Vec<usize> = text
                .match_indices([' ', '\n'])
                .map(|it| it.0)
                .filter(|&at| {
                    let line = text[..at].rsplit('\n').next().unwrap();
                    line.starts_with("run ")
                        && line.matches('{').count() == line.matches('}').count()
                })
                .collect();
            let at = tape.pick(&gaps);
            let text = format!("{} !r{}{}", &text[..at], tape.below(2), &text[at..]);
            let before = errors(&text);
            before.iter().all(|&it| it == "forward-closure").then_some(())?;
            for fix in offered(&text).1 {
                let after = errors(&apply(&text, &fix.edits));
                assert!(after.len() < before.len().max(1), "{text}{}: {after:?}", fix.title);
                tried += 1;
            }
            Some(())
        });
    }
    assert!(tried > 100, "{tried}");
}
