//! What each command prints, and its exit status.

use serde_json::{Value, json};

use crate::support::{endless_spec, example, output, run};

#[test]
fn exit_statuses() {
    let both = example("pump") + &example("inseparable");
    let cases = [
        ("check examples/pump.msyn examples/bms0.msyn", "", 0, ""),
        ("check -", "spec S { actions idle; initial q }", 0, "warning[unused-action]"),
        ("check -", "", 0, "<stdin>:1:1"),
        ("check examples/pump.msyn examples/siblings.msyn", "", 1, "error[state-separation]"),
        ("check examples/pump.msyn --mode free", "", 1, "step {pump} is missing at `outside`"),
        ("check missing.msyn examples/siblings.msyn", "", 2, "cannot read missing.msyn"),
        ("check examples", "", 2, "cannot read examples"),
        ("check --mode fast -", "", 2, "possible values"),
        ("check - --budget 1", &endless_spec(), 3, "undecided: the work budget ran out"),
        ("check - --budget 1", &(endless_spec() + &example("unspanned")), 1, "undecided"),
        ("check - --block Pump", &both, 0, ""),
        ("check examples/pump.msyn --require safe", "", 1, "under `require safe`"),
        ("check examples/pump.msyn --require pure --require 2-bounded,le", "", 0, ""),
        ("check examples/pump.msyn --require puer", "", 2, "did you mean `pure`?"),
        ("check examples/pump.msyn --require cf", "", 2, "does not have APT's class `cf`"),
        ("repair examples/pump.msyn", "", 0, "nothing was changed"),
        ("repair examples/inseparable.msyn", "", 0, "note: "),
        ("repair examples/pump.msyn --mode free --by grow", "", 0, "note: added "),
        ("repair examples/pump.msyn --require safe --by grow", "", 1, "no behaviour is least"),
        (
            "repair - --by grow",
            "spec S { mode seq; require merge-free; q -{b}-> r; r -{c}-> q; r -{d}-> q }",
            3,
            "infinite",
        ),
        (
            "synth - --repair split --to apt",
            "spec S { mode seq; q -{a}-> l; q -{a}-> r }",
            0,
            "a_1[label=\"a\", copy=\"1\"]",
        ),
        ("synth -", "", 1, "this file holds no spec"),
        ("synth -", &both, 2, "pick one with `--block NAME`"),
        ("synth - --block Pmup", &both, 2, "did you mean `Pump`?"),
        ("synth - --block Pump", &both, 0, "system PumpSystem realises Pump"),
        ("synth - --block Orders", &both, 1, "error[state-separation]"),
        ("synth - --budget 1", &endless_spec(), 3, "undecided"),
        ("synth examples/pump.msyn --minimal", "", 0, "3 places: proved minimal"),
        ("synth tests/samples/lts.apt", "", 0, "net CaféNet realises Café"),
        ("synth tests/samples/lts.apt --to system", "", 1, "yields a net, not a system"),
        ("synth tests/samples/synet.aut --to pnml", "", 0, "<place id=\"p0\">"),
        ("explore examples/bms0.msyn --max-states 100", "", 3, "--depth"),
        ("explore examples/unspanned.msyn", "", 0, "q0 -{jump}-> "),
        ("explore examples/draft.msyn", "", 1, "error[empty-preset]"),
        (
            "explore -",
            "spec S { initial q }; system T realises S { mode max }",
            1,
            "error[realises-mismatch]",
        ),
        ("synth - --block S", "spec S { initial q }; spec U { q -a- }", 0, "system SSystem"),
        (
            "convert - --to apt",
            "net N { mode seq; place p = 3000000000 }",
            0,
            "reads no count above",
        ),
        ("explore tests/samples/pipe.pnml", "", 0, "allow promoters, inhibitors"),
        ("convert examples/unspanned.msyn --to system", "", 1, "error[unspanned-arc]"),
        ("convert examples/unspanned.msyn --to pnml", "", 0, "<pnml"),
        ("convert - --to msyn", "des (0,2,3)\n(0,a,1)\n(0,a,2)", 0, "0 -{a}-> 2"),
        ("convert examples/pump.msyn --to msyn", "", 0, "// Realisable."),
        ("convert examples/pump.msyn --to apt", "", 1, "APT has one action an arc"),
        ("convert examples/pump.msyn", "", 2, "say what to convert to"),
        ("check - --from aut", "spec S {}", 1, "expected `des`"),
        ("regions examples/inseparable.msyn", "", 0, "compatible generating rays"),
        ("regions examples/alarm.msyn", "", 1, "no rays"),
        ("discover examples/relay.msyn", "", 0, "membrane 3"),
        ("discover examples/siblings.msyn", "", 1, "`--fresh` discards the given structure"),
        ("discover examples/siblings.msyn --fresh", "", 0, "membrane 2"),
        ("discover examples/inseparable.msyn", "", 1, "nothing can tell `left` and `right` apart"),
        ("fmt - --check", "spec S{initial q}", 1, "is not formatted"),
        ("fmt -", "spec S{initial q}", 0, "spec S { initial q }\n"),
        ("fmt -", "spec S{initial", 1, "error[syntax]"),
        ("fmt tests/samples/lts.apt", "", 2, "not a .msyn file"),
    ];
    for (arguments, input, status, expected) in cases {
        let done = run(arguments, input);
        assert!(
            done.status == status && format!("{}{}", done.stdout, done.stderr).contains(expected),
            "{arguments}: {done:#?}"
        );
        assert!(
            status == 0 || arguments.starts_with("check") || done.stdout.is_empty(),
            "{arguments}: {done:#?}"
        );
    }
}

#[test]
fn an_error_shows_the_line_the_cause_and_a_hint() {
    let expected = "error[unknown-name]: there is no place `raedy`
 --> <stdin>:3:17
  |
3 |   transition t: raedy -> {}
  |                 ^^^^^
  |
  = help: did you mean `ready`?

";
    for newline in ["\n", "\r\n", "\r"] {
        assert_eq!(
            run(
                "check -",
                &"net N {\n  place ready\n  transition t: raedy -> {}\n}".replace('\n', newline)
            )
            .stdout,
            expected
        );
    }
}

#[test]
fn json_for_scripts() {
    let parsed = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    let found =
        parsed(run("check --format json examples/inseparable.msyn", "").stdout)["diagnostics"]
            .take();
    let wanted =
        ["file", "line", "column", "code", "severity", "states"].map(|key| found[0][key].clone());
    assert_eq!(
        json!(wanted),
        json!(["examples/inseparable.msyn", 5, 17, "state-separation", "error", ["left", "right"]])
    );
    assert_eq!(found[0]["related"].as_array().unwrap().len(), 4);

    let regions = parsed(output("regions --format json -", "spec S { mode seq; q0 -{a}-> q1 }"));
    let region = |tokens, gives, takes| json!({"membrane": "1", "tokens": tokens, "gives": gives, "takes": takes});
    let (none, a) = (json!({}), json!({"a": 1}));
    let expected = [
        region(json!({"q0": 1, "q1": 1}), &none, &none),
        region(json!({"q1": 1}), &a, &none),
        region(json!({"q0": 1}), &none, &a),
    ];
    assert_eq!(regions, json!({"regions": expected}));

    let spec = parsed(output("convert examples/pump.msyn --to json", ""));
    assert_eq!(
        spec["arcs"][0],
        json!({"source": "outside", "step": {"pump": 2}, "target": "inside"})
    );
    let system = parsed(output("convert examples/bms0.msyn --to json", ""));
    assert_eq!(system["rules"][5]["gives"][0], json!({"name": "a", "membrane": "3", "count": 2}));
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let spec = output("explore examples/bms0.msyn --depth 3 --mode free", "");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, spec).unwrap();
    let with = |threads: &str| {
        std::process::Command::new(crate::support::MEMSYN)
            .arg("synth")
            .arg(file.path())
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert!(with("1").starts_with(b"system "));
    assert!(["2", "7"].iter().all(|threads| with(threads) == with("1")));
}

#[test]
fn a_budget_too_small_to_explain_a_no_still_gives_it() {
    let arcs: String = (0..30_000).map(|at| format!("q{at} -{{2*a}}-> q{}\n", at + 1)).collect();
    for command in ["check", "synth"] {
        let done = run(&format!("{command} --budget 7 -"), &format!("spec S {{\n{arcs}}}"));
        let said = done.stdout + &done.stderr;
        assert!(done.status == 1 && !said.contains("undecided"), "{said}");
    }
}
