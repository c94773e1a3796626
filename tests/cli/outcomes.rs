//! `--format json` of the commands that look for one block.

use serde_json::{Value, json};

use crate::support::{endless_spec, output, run, run_in};

const COUNTER: &str = "net Counter { place p; transition up: {} -> p }";

/// The exit status is the same as without the flag, and nothing is said elsewhere.
#[track_caller]
fn outcome(arguments: &str, input: &str) -> (i32, Value) {
    let done = run(&format!("{arguments} --format json"), input);
    assert_eq!(done.stderr, "", "{arguments}");
    assert_eq!(done.status, run(arguments, input).status, "{arguments}");
    (done.status, serde_json::from_str(&done.stdout).unwrap())
}

#[test]
fn a_result_comes_as_data_and_as_text() {
    for arguments in [
        "synth examples/pump.msyn",
        "discover examples/relay.msyn",
        "repair examples/inseparable.msyn --by split",
        "repair examples/siblings.msyn",
        "explore examples/squares.msyn --depth 2",
    ] {
        let (status, found) = outcome(arguments, "");
        assert_eq!(
            (status, &found["outcome"], &found["limit"]),
            (0, &json!("found"), &json!(null))
        );
        assert_eq!(found["text"], output(arguments, ""));
        let block = output(&format!("{arguments} --to json"), "");
        assert_eq!(found["result"], serde_json::from_str::<Value>(&block).unwrap());
    }
    let pnml = "synth examples/pump.msyn --to pnml";
    assert_eq!(outcome(pnml, "").1["text"], output(pnml, ""));
}

#[test]
fn what_people_are_told_in_notes_is_a_field() {
    assert_eq!(outcome("synth examples/pump.msyn", "").1["minimal"], json!(null));
    assert_eq!(outcome("synth examples/pump.msyn --minimal", "").1["minimal"], true);
    assert_eq!(outcome("discover examples/relay.msyn", "").1["finest"], true);
    assert_eq!(outcome("repair examples/pump.msyn", "").1["changes"], json!([]));
    for command in ["repair --by", "synth --repair"] {
        let (_, found) = outcome(&format!("{command} split examples/inseparable.msyn"), "");
        assert!(found["changes"][0].as_str().unwrap().contains("proved least"), "{found}");
        assert_eq!(found["messages"][0]["message"], found["changes"][0]);
    }
}

#[test]
fn each_failure_has_its_outcome_and_its_cause() {
    let (endless, forked) = (endless_spec(), "spec S { q -{a}-> r; q -{a}-> s }");
    let cases = [
        ("synth examples/inseparable.msyn", "", 1, "unrealisable", None),
        ("discover examples/inseparable.msyn", "", 1, "unrealisable", None),
        ("repair examples/siblings.msyn --by grow", "", 1, "unrepaired", None),
        ("synth examples/siblings.msyn --repair grow", "", 1, "unrepaired", None),
        ("synth -", forked, 1, "error", None),
        ("synth -", "spec S { q -{a}-> r }\nnet {", 1, "error", None),
        ("explore examples/pump.msyn", "", 1, "error", None),
        ("explore examples/bms0.msyn --depth 2 --to aut", "", 1, "error", None),
        ("synth no-such-file", "", 2, "usage", None),
        ("synth examples/pump.msyn --block Pomp", "", 2, "usage", None),
        ("synth - --budget 1", &endless, 3, "undecided", Some("budget")),
        ("explore - --mode seq", COUNTER, 3, "undecided", Some("infinite")),
        ("explore examples/divides.msyn --max-states 1", "", 3, "undecided", Some("size")),
    ];
    for (arguments, input, status, word, limit) in cases {
        let (got, found) = outcome(arguments, input);
        assert_eq!(
            (got, &found["outcome"], &found["limit"]),
            (status, &json!(word), &json!(limit))
        );
        assert!(found["result"].is_null() && found["text"].is_null(), "{arguments}");
        let said = ["diagnostics", "messages"].map(|it| found[it].as_array().unwrap().len());
        assert_ne!(said, [0, 0], "{arguments}");
    }
}

#[test]
fn a_no_lists_the_same_failures_as_check() {
    let spec = "spec S { mode seq\n".to_owned()
        + &(0..60).map(|at| format!("q{at} -{{a}}-> q{}\n", (at + 1) % 60)).collect::<String>()
        + "q0 -{b}-> q0; q7 -{c}-> q7 }";
    let checked: Value = serde_json::from_str(&run("check - --format json", &spec).stdout).unwrap();
    assert!(checked["diagnostics"].as_array().unwrap().len() > 40);
    assert_eq!(outcome("synth -", &spec).1["diagnostics"], checked["diagnostics"]);
}

#[test]
fn the_output_file_gets_the_result_and_only_on_success() {
    let folder = tempfile::tempdir().unwrap();
    let synth = |spec| run_in(folder.path(), "synth - --format json -o net.pnml", spec);
    let found: Value = serde_json::from_str(&synth("spec S { q -{a}-> r }").stdout).unwrap();
    assert_eq!((&found["outcome"], &found["text"]), (&json!("found"), &json!(null)));
    assert_eq!(synth("spec S { q -{a}-> r; r -{a}-> q }").status, 1);
    let written = std::fs::read_to_string(folder.path().join("net.pnml")).unwrap();
    assert_eq!(written, output("synth - --to pnml", "spec S { q -{a}-> r }"));
}

#[test]
fn a_repair_that_lacks_the_budget_is_undecided() {
    let chain: String = (0..100).map(|at| format!("q{at} -{{a{at}}}-> q{}\n", at + 1)).collect();
    let spec = format!("spec S {{ mode seq\n{chain}q100 -{{z}}-> e; e -{{z}}-> e }}");
    for budget in [1, 2, 3, 5, 10] {
        let (_, found) = outcome(&format!("repair - --budget {budget}"), &spec);
        assert!(found["outcome"] == "found" || found["limit"] == "budget", "{budget}: {found}");
    }
    assert_eq!(outcome("repair -", &spec).1["outcome"], "found");
}

#[test]
fn no_fix_takes_back_a_flag() {
    let twice = "spec S { q0 -{2*a}-> q1 }";
    assert_eq!(outcome("repair -", twice).1["result"]["mode"], "max");
    assert_eq!(outcome("repair - --mode free", twice).1["result"]["mode"], "free");
    let lax = outcome("repair -", "spec S { mode seq; require safe; run a a !a }").1;
    assert_eq!(lax["result"]["require"], json!(["bound 2"]));
    let kept = outcome("repair - --require safe", "spec S { mode seq; run a a !a }").1;
    assert_eq!(kept["result"]["require"], json!(["safe"]));
}

#[test]
fn a_program_gets_the_warnings_too() {
    let (_, found) = outcome("explore -", "system S { objects sugar; rule burn: suger -> heat }");
    assert_eq!(found["diagnostics"][0]["code"], "unsupplied-object");
}
