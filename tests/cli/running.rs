//! `run` and `analyse`.

use serde_json::{Value, json};

use crate::support::{output, run, run_in};

const EMITTER: &str =
    "system S { mode max; environment; membrane skin { objects 2*a; rule r: a -> b, c out } }";

fn parsed(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&output(arguments, input)).unwrap()
}

#[test]
fn a_run_in_each_format() {
    let steps = json!([
        {"fired": {}, "objects": {"skin": {"a": 2}}},
        {"fired": {"r": 2}, "objects": {"skin": {"b": 2}}, "environment": {"c": 2}},
    ]);
    assert_eq!(
        parsed("run - --seed 1 --format json", EMITTER),
        json!({"runs": [{"seed": 1, "halted": true, "steps": steps}]})
    );
    assert_eq!(
        output("run - --format csv", EMITTER),
        "step,skin.a,skin.b,environment.c\n0,2,0,0\n1,0,2,2\n"
    );
    assert_eq!(
        output("run -", EMITTER),
        "step  fired  skin  environment\n0            2*a\n1     2*r    2*b   2*c\nhalted after 1 step\n"
    );
    let spec = output("run - --seed 7 --format msyn", EMITTER);
    assert!(spec.contains("run 2*r !* // seed 7\n"), "{spec}");
    output("check -", &(spec + &EMITTER.replace("S {", "S realises SRuns {")));
    output("check -", &output("run - --steps 0 --runs 2 --format msyn", EMITTER));
    let hostile = r#"system S { membrane "=a,\"" { objects x; rule r: x -> {} } }"#;
    assert!(output("run - --format csv", hostile).starts_with("step,\"'=a,\"\".x\"\n"));
}

#[test]
fn a_seed_gives_the_same_run_everywhere() {
    insta::assert_snapshot!(
        output("run examples/bms0.msyn --mode lmax --seed 5 --steps 6", "")
            + &output("run examples/squares.msyn --seed 1 --runs 40", "")
    );
    let first = run("run examples/bms0.msyn --steps 9", "");
    let flag = first.stderr.split('`').nth(1).unwrap();
    assert_eq!(output(&format!("run examples/bms0.msyn --steps 9 {flag}"), ""), first.stdout);
}

#[test]
fn a_run_that_meets_a_limit_is_kept() {
    let done = run(
        "run - --format json --seed 0",
        "system S { mode max; objects a; rule r: a -> 1000*a }",
    );
    let runs: Value = serde_json::from_str(&done.stdout).unwrap();
    assert_eq!((done.status, runs["runs"][0]["steps"].as_array().unwrap().len()), (3, 7));
}

#[test]
fn the_causal_graph_goes_to_its_file() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), "run - --causes c.dot", EMITTER).status, 0);
    assert!(
        std::fs::read_to_string(folder.path().join("c.dot"))
            .unwrap()
            .contains("start -> n0 [label=\" a² \"")
    );
}

#[test]
fn an_analysis_says_what_it_does_not_know() {
    let weights = json!([{"membrane": "skin", "name": "a", "weight": 1}, {"membrane": null, "name": "c", "weight": 1}]);
    let whole = parsed("analyze - --format json", EMITTER);
    assert_eq!(whole["invariants"][1], json!({"weights": weights, "total": 2}));
    assert_eq!(
        whole["halting"],
        json!([{"objects": {"skin": {"b": 2}}, "environment": {"c": 2}, "path": [{"r": 2}]}])
    );
    let fields = |all: &Value| {
        json!(
            ["complete", "bounded", "most_tokens", "dead", "live", "reversible"].map(|it| &all[it])
        )
    };
    assert_eq!(fields(&whole), json!([true, true, 2, [], false, false]));
    assert_eq!(
        fields(&parsed("analyse - --format json --depth 0", EMITTER)),
        json!([false, null, null, null, null, null])
    );
    let cut = parsed("analyse examples/squares.msyn --format json --max-states 30", "");
    assert_eq!(fields(&cut), json!([false, null, null, [], false, false]));
    insta::assert_snapshot!(output("analyse examples/divides.msyn", ""));
}

#[test]
fn an_unbounded_net_is_named_at_once() {
    let tap = "net N { mode seq; place sink; transition drip: {} -> sink }";
    assert_eq!(parsed("analyse - --format json", tap)["unbounded"], json!(["sink"]));
    let done = run("explore - --budget 1", tap);
    assert!(
        done.status == 3 && done.stderr.contains("`sink` grows without bound: `drip` can repeat"),
        "{done:?}"
    );
    assert!(output("explore - --depth 2", tap).contains("open q2"));
}
