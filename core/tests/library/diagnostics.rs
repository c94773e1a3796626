//! Codes, places and wording. `docs/diagnostics.md` has one more tested example of each code.

use memsyn_core::check;
use memsyn_core::report::Detail;

use crate::support::random::{self, Class};
use crate::support::tape::property;
use crate::support::{analysis, codes, report};

#[test]
fn each_fault_gets_its_code_and_no_echo() {
    let cases: &[(&str, &[&str])] = &[
        ("spec S { initial q }", &[]),
        ("spec S {}", &["invalid-structure"]),
        ("spec S realises T { initial q }", &["syntax"]),
        ("q0 -{a}-> q1\nq1 -{a}-> q2", &["syntax"]),
        ("spec S { q0 -{a}-> q1\nq1 -{b}-\nq2 -{c}-> q3 }", &["syntax"]),
        ("spec S { q0 -{99999999999999999999*a}-> q1 }", &["syntax"]),
        ("spec S { initial q0; q0 -{1000000000000000000*a, a}-> q0 }", &["syntax"]),
        ("spec S { initial q; place p }", &["syntax"]),
        ("net N { place p = 1; transition t: p -> p out }", &["syntax"]),
        ("spec S { initial q }\nnet S {}", &["duplicate-name"]),
        ("spec S { mode max; mode max; initial q }", &["duplicate-name"]),
        (
            "spec S { membrane 1 { actions a; membrane 2 { actions a } }; q -{a}-> q }",
            &["duplicate-name"],
        ),
        ("spec S { membrane a {}; membrane b {}; initial q }", &["invalid-structure"]),
        ("spec S { locality a {}; membrane b {}; initial q }", &["invalid-structure"]),
        ("spec S { open q0; q0 -{a}-> q1 }", &[]),
        ("spec S { mode seq; q0 -{a, b}-> q1 }", &["invalid-structure"]),
        ("spec S { semantics set; q0 -{a, a}-> q1 }", &["invalid-structure"]),
        ("system S { semantics set; objects a; objects a }", &["invalid-structure"]),
        ("system S { locality a {} }", &["invalid-structure"]),
        ("net N { place p; membrane m {} }", &["invalid-structure"]),
        ("net N { mode seq; transition t: {} -> {} }", &[]),
        ("system S { mode seq; rule r: {} -> a }", &["empty-preset"]),
        ("net N { place p; transition t: q -> p }", &["unknown-name"]),
        ("system S { rule r: a -> a out }", &["unspanned-arc"]),
        ("system S { membrane 1 { membrane 2 { rule r: a -> a in 1 } } }", &["unspanned-arc"]),
        ("system S { membrane 1 { rule r: a -> a in 2 } }", &["unknown-name"]),
        ("net N { locality a { place p; transition t: p -> q }; locality b { place q } }", &[]),
        (
            "spec S { mode max; q -{a}-> q }\nnet N realises S { mode free; place p = 1; transition a: p -> p }",
            &["realises-mismatch"],
        ),
        (
            "spec S { q -{a}-> q }\nnet N realises S { place p = 1; transition a: p -> p if p }",
            &["realises-mismatch"],
        ),
        (
            "spec S { q -{a}-> q }\nnet N realises S { membrane 1 { place p = 1; transition a: p -> p } }",
            &[],
        ),
        (
            "spec S { q -{a}-> q }\nnet N realises S { membrane m { place p = 1; transition a: p -> p } }",
            &["realises-mismatch"],
        ),
        ("spec S { mode seq; q -{a}-> q }\nnet N realises S { transition a: {} -> {} }", &[]),
        (
            "spec S { q -{a}-> q }\nnet N realises S { place p = 2; transition a: p -> p }",
            &["unblocked-step"],
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(codes(text), *expected, "{text}");
    }
}

#[test]
fn nesting_past_the_limit_is_one_located_error() {
    let nested = |depth: usize| {
        format!(
            "spec S {{\n{}{}initial q }}",
            (0..depth).map(|at| format!("membrane m{at} {{\n")).collect::<String>(),
            "}".repeat(depth)
        )
    };
    assert_eq!(codes(&nested(1_000)), [""; 0]);
    let found = check(&nested(100_000));
    assert_eq!(
        found.iter().map(|it| (it.code, it.line)).collect::<Vec<_>>(),
        [("unsupported", 1_002)]
    );
}

#[test]
fn columns_count_characters() {
    let found = check("// 😀\r\nspec S {\r \"😀é\" -{a}-> ?\n}");
    assert_eq!((found[0].line, found[0].column), (3, 14));
}

#[test]
fn explanations_use_the_users_names() {
    let cases = [
        include_str!("../../../examples/inseparable.msyn"),
        include_str!("../../../examples/siblings.msyn"),
        "spec S { q0 -{2*a}-> q1 }",
        "spec S { mode max; q0 -{a}-> q1; q0 -{a, b}-> q2 }",
        "spec S { membrane x { actions a; membrane y { actions b } }; open q1, q2; q0 -{a}-> q1; q0 -{b}-> q2 }",
        "spec S { mode seq; q0 -{a}-> q1; q1 -{a}-> q2; q0 -{b}-> q3; q2 -{b}-> q4; open q3, q4 }",
        "spec S { q0 -{a}-> q0; q0 -{b}-> q1; q0 -{a, b}-> q1 }",
        "spec S { q0 –{a}–> q1 }",
        "spec S { q0 -{a}-> q1 }\nnet N realises S { place p; transition a: p -> {} }",
    ];
    insta::assert_snapshot!(cases.map(report).join("\n"));
}

#[test]
fn a_wrong_place_is_reported_at_the_first_arc_that_it_breaks() {
    let found = check(
        "spec S {\nq0 -{a}-> q1\nq1 -{a}-> q2\nq2 -{a}-> q3\n}\nnet N realises S { place p = 1; transition a: p -> {} }",
    );
    assert_eq!(
        found.iter().map(|it| (it.code, it.line)).collect::<Vec<_>>(),
        [("not-a-region", 3)]
    );
}

/// One loop in place of a step makes a whole half of a cube equal to the other.
#[test]
fn one_slip_is_a_few_diagnostics_for_people_and_all_of_them_for_scripts() {
    let arc = |(state, bit): (u32, u32)| {
        let target = if (state, bit) == (62, 0) { state } else { state ^ 1 << bit };
        format!(
            "q{state} -{{{}{bit}}}-> q{target}\n",
            if state >> bit & 1 == 0 { "set" } else { "clear" }
        )
    };
    let arcs: String =
        (0..64).flat_map(|state| (0..6).map(move |bit| (state, bit))).map(arc).collect();
    let analysis = analysis(&format!("spec S {{ mode seq\n{arcs}}}"));
    assert_eq!(analysis.diagnostics(Detail::Everything).len(), 32 + 64);
    let shown = analysis.diagnostics(Detail::Digest);
    assert_eq!(shown.len(), 3);
    assert!(
        shown
            .iter()
            .all(|(_, it)| it.message.contains("likewise for 31 more") && !it.related.is_empty()),
        "{shown:#?}"
    );
}

#[test]
fn repeats_and_echoes_are_counted_rather_than_shown() {
    let chain: String = (0..40).map(|at| format!("q{at} -{{a{at}}}-> q{}\n", at + 1)).collect();
    for (head, shown, rest) in [
        ("net S {", 3, 37),
        ("spec S { membrane m {}", 6, 34),
        ("spec S { start -{a}-> end", 1, 40),
    ] {
        let found = analysis(&format!("{head}\n{chain}}}")).diagnostics(Detail::Digest);
        assert_eq!(found.len(), shown, "{head}");
        assert!(
            found[shown - 1]
                .1
                .message
                .ends_with(&format!("({rest} more of this kind are not shown)")),
            "{found:?}"
        );
    }
}

#[test]
fn a_first_line_fits_a_list_of_problems_and_keeps_its_reason() {
    let mut abridged = 0;
    property(120, |tape| {
        let class = tape.pick(&Class::ALL);
        let short = random::slipped(tape, class, 3..=12)?;
        let long = short
            .replace(" q", " a_state_whose_name_goes_on_and_on_and_on_")
            .replace("r1", "an_action_whose_name_is_just_as_long_as_that");
        let first_lines = |text: &str| -> Vec<String> {
            let found = analysis(text).diagnostics(Detail::Digest);
            found.iter().map(|it| it.1.message.lines().next().unwrap().into()).collect()
        };
        let last_word =
            |line: &str| line.split(" (").next().unwrap().rsplit(' ').next().unwrap().to_owned();
        for (short, long) in first_lines(&short).iter().zip(first_lines(&long)) {
            assert!(short.contains(": ") && long.chars().count() <= 100, "{long}");
            assert_eq!(last_word(short), last_word(&long));
            abridged += usize::from(long.contains('…'));
        }
        Some(())
    });
    assert!(abridged > 20, "{abridged}");
}
