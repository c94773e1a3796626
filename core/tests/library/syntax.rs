//! The language's fine points, recovery, and the formatter.

use memsyn_core::syntax::{Tree, format, print};

use crate::support::random::{Class, System};
use crate::support::tape::property;
use crate::support::{codes, document, net, spec};

fn formatted(text: &str) -> Option<String> {
    format(&Tree::parse(text.into()), "  ")
}

#[test]
fn spellings_that_mean_the_same() {
    let plain = spec("spec S { 1 -{2*a, é}-> q' }");
    for text in [
        "spec S\n{\n\"1\" -a, a, é-> \"q'\"\n}",
        "spec \"S\" { 1 -{a*2, e\u{301}, 0*b}→ q' # note\n}",
        "spec S { 1 -{a^2,\n // between\n é}-> q'; 1 -∅-> 1; 1 -{2*a, é}-> q' }",
        "\u{FEFF}spec\u{A0}S\t{\r1 -{2*a, é}-> q'\r\n}\u{1A}",
    ] {
        assert_eq!(spec(text), plain, "{text}");
    }
    assert_eq!(spec("spec S { 1 -{a}-> 01 }").states, ["1", "01"]);
}

#[test]
fn no_word_is_reserved() {
    assert_eq!(
        print::arc(
            &spec("spec spec { open -{close}-> in }"),
            &spec("spec S { a -{b}-> c }").arcs[0]
        ),
        "open -{close}-> in"
    );
    let text = "system system { membrane in { rule rule: if -> out, in in out if unless unless if; membrane out { rule out: a -> out out } } }";
    assert_eq!(codes(text), ["unsupplied-object"; 3]);
    assert_eq!(net(&print::net(&net(text))), net(text));
}

#[test]
fn odd_names_survive_printing() {
    let odd = spec(r#"spec "a b" { "" -{"1", "x\"y\\", "a+", "// no"}-> "→" }"#);
    assert_eq!(odd.actions[1].name, "x\"y\\");
    assert_eq!(spec(&print::spec(&odd)), odd);
}

#[test]
fn parsing_goes_on_at_the_next_statement() {
    let text = "spec S {\n  q0 -{a\n  actions a,\n  q0 -{a}-> q1; q1 -> q2; q1 -{b}-> q0\n  membrne m {\n  }\n}\nspec T { q0 -{a}-> q0 }";
    let places: Vec<_> = memsyn_core::check(text)
        .iter()
        .filter(|it| it.code == "syntax")
        .map(|it| (it.line, it.column))
        .collect();
    assert_eq!(places, [(2, 8), (3, 12), (4, 17), (5, 3)]);
    let document = document(text);
    assert_eq!(document.blocks[0].spec().unwrap().arcs.len(), 2);
    assert!(document.blocks[1].diagnostics.is_empty());
}

#[test]
fn the_formatter_sets_spacing_and_keeps_the_rest() {
    let text = "\n\n// head \nsystem  S realizes T{ # why\r\n\n\n\tobjects a^2 ,b*3,\n// inner\nc;\nmembrane m{rule r :∅→x  out if{y};rule s:a->b}\nmembrane n\n{\n} }\nspec T { q0 - a,b -> q1 }";
    let expected = "// head\nsystem S realises T { # why\r\n\n  objects 2*a, 3*b,\n    // inner\n    c\n  membrane m { rule r: {} -> x out if {y}; rule s: a -> b }\n  membrane n\n  {\n  }\n}\nspec T { q0 -{a, b}-> q1 }\n";
    assert_eq!(formatted(text).unwrap(), expected);
    assert_eq!(formatted("spec S { q0 -{a}-> }"), None);
    assert_eq!(formatted("spec S { q0 -{a}-> q1"), None);
}

#[test]
fn formatting_is_idempotent_and_loses_nothing() {
    property(200, |tape| {
        let plain = System::random(tape, Class::Guards).text();
        let noise = |it: char| match (it, tape.below(6)) {
            (' ', 5) => " \t\u{A0}".into(),
            (',', 5) => format!(", // {}\n", tape.below(1_000)),
            ('\n', 5) => format!(" # {}\r\n\n\n", tape.below(1_000)),
            ('\n', 1) => ";".into(),
            ('\n', 2) => "\r".into(),
            _ => it.to_string(),
        };
        let text: String = plain.chars().map(noise).collect();
        let once = formatted(&text).unwrap();
        assert_eq!(formatted(&once).unwrap(), once);
        assert_eq!(net(&once), net(&plain));
        let comments = |text: &str| -> Vec<String> {
            Tree::parse(text.into()).comments.iter().map(|it| text[it.range()].into()).collect()
        };
        assert_eq!(comments(&once), comments(&text));
        Some(())
    });
}
