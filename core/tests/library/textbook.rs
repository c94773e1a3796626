//! Notation from books and papers: what is said about it, and what it becomes.

use memsyn_core::check;
use memsyn_core::fixes::fix_all;
use memsyn_core::syntax::print;
use memsyn_core::text::apply;

use crate::fixes::offered;
use crate::support::tape::property;
use crate::support::{BMS0, codes, document, errors, net};

fn first_fix(text: &str) -> String {
    apply(text, &offered(text).1.first().unwrap_or_else(|| panic!("no fix: {text}")).edits)
}

fn all_fixed(text: &str) -> String {
    fix_all(&document(text)).map_or(text.into(), |fix| apply(text, &fix.edits))
}

#[test]
fn each_habit_gets_its_message_and_its_rewrite() {
    let rule = |it: &str| {
        format!(
            "system S {{ membrane 0 {{ membrane 1 {{\n  objects a, b, c, food\n  {it} // why\n  membrane 2 {{}}\n}} }} }}"
        )
    };
    let arc = |it: &str| format!("spec S {{\n  {it}\n}}");
    let rules = [
        ("rule r: a b -> c", "commas separate", "rule r: a, b -> c"),
        ("rule r: a + b -> c", "commas separate", "rule r: a, b -> c"),
        ("rule r: a² -> b¹²", "a count is written", "rule r: 2*a -> 12*b"),
        ("rule r: food² -> ab³c", "a count is written", "rule r: 2*food -> a, 3*b, c"),
        ("rule r: a^2b -> aab", "commas separate", "rule r: 2*a, b -> 2*a, b"),
        ("rule r: 2a -> b if 3c", "a count needs a `*`", "rule r: 2*a -> b if 3*c"),
        ("rule r: a -> (b, out)", "a target follows", "rule r: a -> b out"),
        ("rule r: a -> c, (b, in 2)", "a target follows", "rule r: a -> c, b in 2"),
        (
            "rule r: a -> (b, in₂)(c, in_2)(a, in)",
            "a target follows",
            "rule r: a -> b in 2, c in 2, a in 2",
        ),
        ("rule r: a -> (b, here)", "a target follows", "rule r: a -> b"),
        ("rule r: a -> b here, c out", "`here` is not written", "rule r: a -> b, c out"),
        ("a -> b", "a rule starts with", "rule r1: a -> b"),
        ("rule a -> b", "a rule starts with", "rule r1: a -> b"),
        ("go: a -> b", "a rule starts with", "rule go: a -> b"),
        ("a b -> c", "commas separate", "rule r1: a, b -> c"),
        ("a → λ, b → c", "a rule starts with", "rule r1: a -> {}\n  rule r2: b -> c"),
        ("r₁: a^{2} \\to (b, in_{2})", "names and arrows", "rule r1: 2*a -> b in 2"),
        ("objects a²b", "a count is written", "objects 2*a, b"),
        ("w₁ = ab", "names and arrows", "objects a, b"),
    ];
    let arcs = [
        ("q0 --a--> q1", "an arc is written", "q0 -{a}-> q1"),
        ("q0 --{a, b}--> q1", "an arc is written", "q0 -{a, b}-> q1"),
        ("q0 [go> q1", "an arc is written", "q0 -{go}-> q1"),
        ("0 -{a b}-> 1", "commas separate", "0 -{a, b}-> 1"),
        ("q0 -{2a}-> q1", "a count needs a `*`", "q0 -{2*a}-> q1"),
        ("q0 -{a}-> q1 -{b}-> q2", "a path is written", "q0 -{a}-> q1\n  q1 -{b}-> q2"),
    ];
    let rules = rules.map(|(old, message, new)| (rule(old), message, rule(new)));
    for (old, message, new) in rules.into_iter().chain(arcs.map(|it| (arc(it.0), it.1, arc(it.2))))
    {
        let found = check(&old);
        assert!(found.len() == 1 && found[0].message.starts_with(message), "{old}\n{found:#?}");
        assert_eq!(first_fix(&old), new);
        assert_eq!(all_fixed(&old), new);
    }
}

#[test]
fn statements_outside_any_block_get_one() {
    assert_eq!(
        first_fix("// top\r\nq0 -{a}-> q1 // go\r\n\r\nq1 -{b}-> q0\r\nspec Example { initial q }"),
        "// top\r\nspec Example_2 {\r\n  q0 -{a}-> q1 // go\r\n\r\n  q1 -{b}-> q0\r\n}\r\nspec Example { initial q }"
    );
    assert_eq!(first_fix("place p = 1"), "net Example {\n  place p = 1\n}");
    assert_eq!(
        codes(&all_fixed("q0 --a--> q1 --b--> q0\nobjects a²\na -> (b, out)(c, in 2)\n")),
        [""; 0]
    );
}

#[test]
fn the_papers_own_system_can_be_pasted() {
    let pasted = "mode lmax
membrane 1 {
  w₁ = ab
  r₁₁: b → a
  r₁₂: a → b(c, in₂)(a, in₃) // sends
  r₁₃: b → c(a, in₃)
  membrane 2 { w₂ = abc²; r₂₁: ac → b; r₂₂: b → a }
  membrane 3 { r₃₁: a → a²c(c, out) }
}";
    let fixed = all_fixed(pasted);
    assert_eq!(print::net(&net(&fixed)), print::net(&net(&BMS0.replace("BMS0", "Example"))));
    assert!(fixed.contains("// sends") && codes(&fixed).is_empty(), "{fixed}");
}

#[test]
fn no_text_is_lost_and_a_sound_one_is_left_alone() {
    let pieces = [
        "a",
        "b²",
        "2",
        " ",
        " ",
        "→",
        "->",
        "-",
        "(",
        ", out)",
        ",",
        ",\n",
        "\n",
        ";",
        "{",
        "}",
        "λ",
        "in₂",
        "rule r:",
        "^",
        "\\to",
        "\"",
        "=",
        "[",
        ">",
        "q₀ --a--> q₁",
        "+",
        " // note\n",
        "\u{200B}",
        "objects ",
        "here",
    ];
    let mut changed = 0;
    property(3_000, |tape| {
        let body: String = (0..1 + tape.below(8)).map(|_| tape.pick(&pieces)).collect();
        let text = [format!("system S {{\n{body}\n}}"), format!("spec S {{\n{body}\n}}"), body]
            [tape.below(3)]
        .clone();
        let fixed = all_fixed(&text);
        assert_eq!(fixed.matches("// note").count(), text.matches("// note").count(), "{text}");
        assert!(fixed == text || errors(&text).contains(&"syntax") || text.contains('λ'), "{text}");
        changed += usize::from(fixed != text);
        Some(())
    });
    assert!(changed > 100, "{changed}");
}

#[test]
fn a_symbol_keeps_its_meaning_and_is_warned_of() {
    let system = |side: &str| format!("system S {{ objects a; rule r: a -> {side} }}");
    for (old, new) in [("λ", "{}"), ("ε", "{}"), ("{λ}", "{}"), ("b, λ", "b"), ("b, δ", "b, \"δ\"")]
    {
        assert_eq!(codes(&system(old)), ["symbol-as-object"]);
        assert_eq!(first_fix(&system(old)), system(new));
        assert_eq!(codes(&system(new)), [""; 0]);
    }
    assert_eq!(net(&system("λ")), net(&system("\"λ\"")));
    assert_eq!(codes(&print::net(&net(&system("λ")))), [""; 0]);
    assert!(check(&system("δ"))[0].message.contains("dissolves no membrane"));
    assert_eq!(all_fixed(&system("δ")), system("δ"));
    let inner = |side: &str| {
        format!(
            "system S {{ membrane 1 {{ membrane 2 {{ objects a; rule r: a -> {side} if a }} }} }}"
        )
    };
    assert_eq!(first_fix(&inner("b, δ")), inner("b dissolves"));
    assert_eq!(all_fixed(&inner("δ")), inner("{} dissolves"));
}

#[test]
fn an_object_that_nothing_supplies_is_warned_of() {
    let text = "system S { objects sugar; rule burn: 2*suger -> heat; rule cool: heat -> {} }";
    assert_eq!(codes(text), ["unsupplied-object"]);
    assert_eq!(first_fix(text), text.replace("suger", "sugar"));
    for (body, count) in [
        ("rule grow: a -> 2*a", 1),
        ("objects a; rule r: a -> a if key", 1),
        ("objects a; rule r: a -> a unless stop", 0),
        ("membrane 1 { objects a; membrane 2 { rule r: a -> b; rule s: a -> c } }", 1),
        ("membrane 1 { objects a; rule s: a -> a in 2; membrane 2 { rule r: a -> b } }", 0),
    ] {
        assert_eq!(
            codes(&format!("system S {{ {body} }}")),
            vec!["unsupplied-object"; count],
            "{body}"
        );
    }
}
