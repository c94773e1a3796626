//! Every kind of fix, applied, with the text that results.

use memsyn_core::budget::Budget;
use memsyn_core::fixes::{Fix, for_diagnostic, offered_at, perform};
use memsyn_core::report::Detail;
use memsyn_core::text::{Span, apply};

use crate::support::{BMS0, analysis, errors};

/// The fixes for all diagnostics, and the actions at `$0` if the text has one.
pub fn offered(marked: &str) -> (String, Vec<Fix>) {
    let (text, budget) = (marked.replace("$0", ""), Budget::new(2_000_000_000));
    let analysis = analysis(&text);
    let mut fixes = Vec::new();
    for (block, task) in
        marked.find("$0").map(|at| offered_at(&analysis, Span::at(at))).unwrap_or_default()
    {
        fixes.extend(perform(&analysis, block, task, &budget).unwrap().unwrap());
    }
    for (block, diagnostic) in analysis.diagnostics(Detail::Digest) {
        fixes.extend(for_diagnostic(&analysis, block, &diagnostic, &budget).unwrap());
    }
    (text, fixes)
}

#[track_caller]
pub fn fixed(marked: &str, title: &str) -> String {
    let (text, fixes) = offered(marked);
    let titles: Vec<&str> = fixes.iter().map(|it| it.title.as_str()).collect();
    apply(
        &text,
        &fixes
            .iter()
            .find(|it| it.title == title)
            .unwrap_or_else(|| panic!("{title}: only {titles:#?}"))
            .edits,
    )
}

/// The fix turns the text into the same with these replacements.
#[track_caller]
pub fn changes(marked: &str, title: &str, replacements: &[(&str, &str)]) -> String {
    let expected = replacements.iter().fold(marked.replace("$0", ""), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    });
    let result = fixed(marked, title);
    assert_eq!(result, expected, "\n{result}");
    result
}

/// The same, and no error is left.
#[track_caller]
pub fn cures(marked: &str, title: &str, replacements: &[(&str, &str)]) {
    assert_eq!(errors(&changes(marked, title, replacements)), [""; 0]);
}

const DRAFT: &str = include_str!("../../../examples/draft.msyn");
const SIBLINGS: &str = include_str!("../../../examples/siblings.msyn");
const ORDERS: &str = include_str!("../../../examples/inseparable.msyn");
const BLINK: &str = "spec Blink {\n  off -{rise}-> on\n  on -{fall}-> off\n}\n";

#[test]
fn generates_after_the_spec_in_its_style() {
    let text = "spec $0Blink { // end\r\n\toff -{rise}-> on\r\n\ton -{fall}-> off\r\n} // after\r\nnet BlinkNet {}";
    let system = "\r\n\r\nsystem BlinkSystem realises Blink {\r\n\tmode free\r\n\tobjects before_rise\r\n\trule rise: before_rise -> after_rise\r\n\trule fall: after_rise -> before_rise\r\n}";
    cures(text, "Generate membrane system", &[("// after", &format!("// after{system}"))]);
    assert!(fixed(text, "Generate Petri net").contains(
        "net BlinkNet_2 realises Blink {\r\n\tmode free\r\n\tplace before_rise = 1, after_rise\r\n"
    ));
    assert!(
        fixed(text, "Generate membrane system with the fewest places")
            .contains("\r\n// 2 places: proved minimal.\r\nsystem BlinkSystem")
    );
}

#[test]
fn inserts_places() {
    changes(
        DRAFT,
        "Insert a place that separates q1 and q2",
        &[
            ("ready = 1\n", "ready = 1\n  place after_b\n"),
            ("b: {} -> {}", "b: {} -> after_b"),
            ("c: {}", "c: after_b"),
        ],
    );
    changes(
        DRAFT,
        "Insert a place that blocks {b} at q0",
        &[
            ("ready = 1\n", "ready = 1\n  place after_a\n"),
            ("ready -> {}", "ready -> after_a"),
            ("b: {}", "b: after_a"),
        ],
    );
    let all = [
        ("ready = 1\n", "ready = 1\n  place after_a, after_b\n"),
        ("ready -> {}", "ready -> after_a"),
        ("b: {} -> {}", "b: after_a -> after_b"),
        ("c: {}", "c: after_b"),
    ];
    cures(DRAFT, "Insert all missing places", &all);
}

#[test]
fn inserts_objects_rules_and_guards() {
    let text = format!(
        "{BLINK}system S realises Blink {{\n  objects dark // mine\n  rule rise: {{dark}} -> {{}} // up\n}}\n"
    );
    cures(
        &text,
        "Insert the missing rules",
        &[("{} // up\n", "after_rise // up\n  rule fall: after_rise -> dark\n")],
    );
    let text = format!(
        "{BLINK}system S realises Blink {{ rule rise: {{}} -> lit; rule fall: lit -> {{}} }}"
    );
    cures(
        &text,
        "Insert all missing objects",
        &[
            ("{ rule rise: {}", "{ objects before_rise; rule rise: before_rise"),
            ("lit -> {}", "lit -> before_rise"),
        ],
    );
    let text = "spec S { allow promoters; q0 -{a}-> q0; q0 -{b}-> q1; q0 -{a, b}-> q1 }\nnet N realises S { place x = 1, y = 1; transition a: x -> x; transition b: y -> {} }";
    let result = fixed(text, "Insert all missing places");
    assert!(result.contains("transition a: x -> x if ") && errors(&result).is_empty(), "{result}");
}

#[test]
fn corrects_or_removes_a_wrong_place() {
    let text = format!(
        "{BLINK}net N realises Blink {{\n  place dark, // why\n    lit\n  transition rise: dark -> lit\n  transition fall: lit -> dark\n}}\n"
    );
    cures(&text, "Correct place dark", &[("place dark,", "place dark = 1,")]);
    changes(
        &text,
        "Remove place dark",
        &[
            ("  place dark, // why\n    lit", "  // why\n  place lit"),
            ("rise: dark", "rise: {}"),
            ("-> dark", "-> {}"),
        ],
    );
    let text = format!(
        "{BLINK}system S realises Blink {{ objects $0dark; rule rise: dark -> lit; rule fall: lit -> 2*dark }}"
    );
    cures(&text, "Correct object dark", &[("2*dark", "dark")]);
}

#[test]
fn removes_a_redundant_place_and_no_other() {
    let text = format!(
        "{BLINK}net N realises Blink {{ place dark = 1, lit, spare; transition rise: dark -> lit, spare; transition fall: lit, spare -> dark }}"
    );
    cures(
        &text.replacen("spare", "$0spare", 1),
        "Remove redundant place spare",
        &[(", spare;", ";"), (", spare;", ";"), (", spare ->", " ->")],
    );
    assert_eq!(offered(&text.replacen("dark", "$0dark", 1)).1, []);
}

#[test]
fn spans_an_arc() {
    let text = include_str!("../../../examples/unspanned.msyn");
    changes(
        text,
        "Move place q to membrane left",
        &[("      place q\n", ""), ("p = 1\n", "p = 1\n      place q\n")],
    );
    changes(
        text,
        "Move transition steal to membrane left",
        &[
            ("    transition steal: p -> {}\n", ""),
            ("p -> q\n", "p -> q\n      transition steal: p -> {}\n"),
        ],
    );
    changes(text, "Remove p from this side of steal", &[("steal: p", "steal: {}")]);
    let text = "system S {\n  membrane skin {\n    membrane a {\n      rule r: x -> y in b // far\n    }\n    membrane b {}\n  }\n}\n";
    cures(text, "Send y to membrane skin instead", &[("y in b", "y out")]);
    cures(
        text,
        "Move rule r to membrane skin",
        &[
            ("      rule r: x -> y in b // far\n", ""),
            ("skin {\n", "skin {\n    rule r: x -> y in b // far\n"),
        ],
    );
    cures("system S { rule r: a -> 2*b out }", "Keep it in this membrane", &[(" out", "")]);
    cures(
        "system S { membrane 1 { membrane 2 { rule r: a -> b^2 in 1 } } }",
        "Change to `out`",
        &[("in 1", "out")],
    );
}

#[test]
fn regenerates_converts_and_extracts() {
    let text = format!(
        "{BLINK}system Old realises Blink {{\n  // loose\n  objects x\n  // above\n  rule rise: x -> x // beside\n  rule gone: x -> x\n}}\n"
    );
    let body = "  mode free\n  objects before_rise\n  // above\n  rule rise: before_rise -> after_rise // beside\n  rule fall: after_rise -> before_rise\n";
    cures(
        &text,
        "Regenerate Old from Blink",
        &[("  objects x\n  // above\n  rule rise: x -> x // beside\n  rule gone: x -> x\n", body)],
    );
    let system = "system $0S {\n  mode seq\n  objects a\n  rule r: a -> b // note\n}\n";
    cures(
        system,
        "Convert to a Petri net",
        &[
            ("system", "net"),
            ("objects a", "place a_1 = 1, b_1"),
            ("rule r: a -> b", "transition r: a_1 -> b_1"),
        ],
    );
    cures(
        "net $0N {\n  mode seq\n  place p = 1\n  transition t: p -> {}\n}",
        "Convert to a membrane system",
        &[("net", "system"), ("place p = 1", "objects p"), ("transition", "rule")],
    );
    let spec = "note\n}\n\nspec SSpec {\n  mode seq\n  initial q0\n  q0 -{r}-> q1\n}\n";
    cures(
        system,
        "Extract a spec from this system",
        &[("S {", "S realises SSpec {"), ("note\n}\n", spec)],
    );
    let cut = fixed(&BMS0.replace("BMS0 {", "$0BMS0 {"), "Extract a spec from this system");
    assert!(
        cut.contains("cut after 2 steps") && cut.contains("\n  open q") && errors(&cut).is_empty(),
        "{cut}"
    );
}

const DIAMOND: &str = "spec S {\n  q0 -{a}-> q1\n  q0 -{b}-> q2\n  q0 -{a, b}-> q3\n  q1 -{b}-> q3\n  q2 -{a}-> q3\n  q3 -{c}-> q0\n}\n";

#[test]
fn repairs_arcs() {
    cures(
        &DIAMOND.replace("  q2 -{a}-> q3\n", ""),
        "Add the missing step q2 -{a}-> q3",
        &[("-> q0\n", "-> q0\n  q2 -{a}-> q3\n")],
    );
    cures(
        "spec S {\n  q0 -{2*a}-> q1\n}",
        "Add the missing step q0 -{a}-> q2, to a new open state",
        &[("  q0", "  open q2\n  q0"), ("q1\n", "q1\n  q0 -{a}-> q2\n")],
    );
    cures(
        "spec S { open q1; q0 -{3*a}-> q1 }",
        "Add the 2 missing steps at q0",
        &[("open q1", "open q1, q2, q3"), ("-> q1", "-> q1; q0 -{a}-> q2; q0 -{2*a}-> q3")],
    );
    cures(
        &DIAMOND.replace("{b}-> q3", "{b}-> q0 // oops"),
        "Retarget q1 -{b}-> q0 to q3",
        &[("{b}-> q0", "{b}-> q3")],
    );
    cures(
        &DIAMOND.replace("-> q0\n", "-> q0\n  q3 -{a}-> q2 // oops\n"),
        "Drop the arc q3 -{a}-> q2",
        &[("q3 -{a}-> q2 ", "")],
    );
    let text = "spec S { mode max; membrane 1 { actions a; membrane 2 { actions b, c } }; open q1, q2; q0 -{a, b}-> q1; q0 -{c}-> q2 }";
    cures(text, "Extend the step to q0 -{a, c}-> q2", &[("{c}", "{a, c}")]);
}

#[test]
fn merges_states_and_splits_actions() {
    cures(ORDERS, "Merge states left and right", &[("-> right", "-> left")]);
    cures(ORDERS, "Split action a into a and \"a/1\"", &[("afterB -{a}", "afterB -{\"a/1\"}")]);
    let text =
        "spec S { mode seq; membrane m { actions a }; q0 -{a}-> q1; q1 -{a}-> q2; q2 -{a}-> q0 }";
    let result = fixed(text, "Split action a into a and \"a/1\"");
    assert!(
        result.contains("actions a, \"a/1\"")
            && result.matches("{\"a/1\"}").count() == 1
            && errors(&result).is_empty(),
        "{result}"
    );
}

#[test]
fn repairs_the_structure_or_the_mode() {
    let nested = [(
        "send }\n    membrane right { actions receive }\n",
        "send; membrane right { actions receive } }\n",
    )];
    cures(SIBLINGS, "Nest membrane right inside left", &nested);
    assert_eq!(offered(SIBLINGS).1[0].title, "Nest membrane right inside left");
    cures(
        SIBLINGS,
        "Move action send to membrane right",
        &[("{ actions send }", "{ }"), ("actions receive", "actions receive, send")],
    );
    let tree =
        "  membrane 1 {\n    actions send\n    membrane 2 {\n      actions receive\n    }\n  }\n";
    let old = "  membrane skin {\n    membrane left { actions send }\n    membrane right { actions receive }\n  }\n";
    cures(SIBLINGS, "Replace the given structure with 2 discovered membranes", &[(old, tree)]);
    cures("spec S {\n  q0 -{2*a}-> q1\n}", "Switch to mode max", &[("{\n", "{\n  mode max\n")]);
    cures(
        "spec S { mode free; q0 -{a}-> q0; q0 -{b}-> q1; q0 -{a, b}-> q1 }",
        "Allow promoters",
        &[("free", "free; allow promoters")],
    );
}

#[test]
fn discovers_membranes() {
    let text = include_str!("../../../examples/relay.msyn");
    let tree = "lmax\n  membrane 1 {\n    actions make\n    membrane 2 {\n      actions pass\n      membrane 3 {\n        actions use\n      }\n    }\n  }\n";
    cures(text, "Discover membranes (3 found)", &[("mode lmax\n", &format!("mode {tree}"))]);
    assert_eq!(offered(text).1[0].title, "Discover membranes (3 found)");
    let tree =
        "{\n  membrane 1 {\n    actions rise\n    membrane 2 {\n      actions fall\n    }\n  }\n";
    cures(&BLINK.replace("Blink", "$0Blink"), "Discover membranes", &[("{\n", tree)]);
    let text = "spec S {\n  membrane x {\n    actions a\n    membrane y {}\n  }\n  q0 -{a}-> q1\n  q1 -{b}-> q0\n}";
    cures(text, "Discover membranes for 1 unlocated action", &[("y {}", "y { actions b }")]);
    cures(text, "Put b in membrane x", &[("actions a", "actions a, b")]);
}

#[test]
fn mends_plain_errors() {
    cures("Spec S { initial q }", "Change to `spec`", &[("Spec", "spec")]);
    cures("spec S { mode LMAX; initial q }", "Change to `lmax`", &[("LMAX", "lmax")]);
    cures(
        "spec S { “my state” –{a}—> q’ }",
        "Replace `“` and the like with plain characters",
        &[("“my state” –{a}—> q’", "\"my state\" -{a}-> q'")],
    );
    cures("spec S { q0 -{a}--> q1 }", "Change to `->`", &[("-->", "->")]);
    cures("spec S {\n  q0 -{a}-> q1 // end", "Close it", &[("// end", "// end\n}")]);
    cures("spec S {\n  actions a,\n  q0 -{a}-> q1\n}", "Remove the comma", &[("a,", "a")]);
    cures(
        "net N { place p = 1; rule t: p -> p }",
        "Change to `transition`",
        &[("rule", "transition")],
    );
    cures(
        "net N { place ready; transition t: raedy -> {} }",
        "Change to `ready`",
        &[("raedy", "ready")],
    );
    cures(
        "net N { place p; transition t: p -> other }",
        "Declare place other",
        &[("place p;", "place p; place other;")],
    );
    cures(
        "net N { transition t: {} -> {} }",
        "Let t fire once a step, by a place of its own",
        &[("transition t: {} -> {}", "place t_limit = 1; transition t: t_limit -> t_limit")],
    );
    cures(
        "spec S { membrane m { actions send }; q0 -{sned}-> q1 }",
        "Change to `send`",
        &[("sned", "send")],
    );
    cures("spec S { actions a, idle; q0 -{a}-> q1 }", "Remove action idle", &[(", idle", "")]);
    cures(
        "spec S { mode max; mode free; initial q }",
        "Remove this statement",
        &[("mode free; ", "")],
    );
    cures(
        "spec S { q0 -{a}-> q1; q0 -{a}-> q0 }",
        "Drop the arc q0 -{a}-> q0",
        &[("; q0 -{a}-> q0", "")],
    );
    cures(
        "spec S { q0 -{a}-> middle; midle -{b}-> q2 }",
        "Change to `middle`",
        &[("midle", "middle")],
    );
    cures(
        "spec S {\n  q0 -{a}-> q1\n  x -{b}-> y\n  open y\n}",
        "Remove the 2 unreachable states",
        &[("  x -{b}-> y\n  open y\n", "")],
    );
    cures(
        "spec S {\n  b -{y}-> c\n  a -{x}-> b\n}",
        "Make a the initial state",
        &[("{\n", "{\n  initial a\n")],
    );
    let text = "spec S { q -{a}-> q }\nnet N realises S { place p = 1; transition a: p -> p if p }";
    cures(text, "Allow promoters in the spec", &[("S { q", "S { allow promoters; q")]);
}

#[test]
fn mends_counts_in_sets_homeless_rules_and_missing_membranes() {
    cures(
        "spec S { semantics set; q0 -{a, a}-> q1 }",
        "Reduce every count to one",
        &[("a, a", "a")],
    );
    cures(
        "system S { semantics set; objects 2*x; rule r: x -> y, y }",
        "Reduce every count to one",
        &[("2*x", "x"), ("y, y", "y")],
    );
    cures(
        "system S { rule r: a -> b; membrane m {} }",
        "Move it into membrane m",
        &[("rule r: a -> b; ", ""), ("m {}", "m { rule r: a -> b }")],
    );
    cures("system S { rule r a -> b }", "Insert the colon", &[("r a", "r: a")]);
    cures("system S { rule r: a -> 2 b }", "Insert `*`", &[("2 b", "2*b")]);
    let text = "spec S { membrane x { membrane y { membrane z {} } }; initial q }\nsystem T realises S {\n  membrane x { objects mine }\n}";
    let nested = "{\n    objects mine\n    membrane y {\n      membrane z {}\n    }\n  }";
    cures(text, "Insert the missing membranes", &[("{ objects mine }", nested)]);
}

#[test]
fn an_empty_body_opens_up_for_several_lines() {
    let text = "spec S { q0 -{a}-> q1 }\nsystem T realises S {}";
    cures(
        text,
        "Insert the missing rules",
        &[("S {}", "S {\n  objects before_a\n  rule a: before_a -> {}\n}")],
    );
}

#[test]
fn what_moves_takes_its_comments_along() {
    let place = "      // above\n      place q // beside\n";
    let text = format!(
        "net N {{\n  membrane x {{\n    transition t: q -> {{}}\n    membrane y {{\n{place}    }}\n  }}\n}}"
    );
    cures(
        &text,
        "Move place q to membrane x",
        &[(place, ""), ("x {\n", "x {\n    // above\n    place q // beside\n")],
    );
}

#[test]
fn a_new_mode_reaches_the_blocks_that_realise_the_spec() {
    let text = "spec S { mode free; q0 -{2*a}-> q1 }\nnet N realises S { mode free; place p = 2; transition a: p -> {} }";
    cures(text, "Switch to mode max", &[("free", "max"), ("free", "max")]);
}

#[test]
fn discarding_the_users_work_never_comes_before_a_respelling() {
    let (_, fixes) = offered(
        "spec S { q0 -{go}-> q1 }\nnet N realises S { place p = 1; transition goo: p -> {} }",
    );
    assert_eq!(fixes[0].title, "Change to `go`");
    assert!(fixes.iter().all(|it| it.is_drastic != it.title.starts_with("Change")));
}
