//! The requests behind the status bar and the preview.

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{example, output};

impl Client {
    fn preview(&mut self, marked: &str, view: &str, fired: &[&str]) -> Value {
        self.request(
            "memsyn/preview",
            self.about(json!({"position": self.at(marked), "view": view, "fired": fired})),
        )
    }
}

#[test]
fn verdicts_by_block() {
    let mut client = Client::with(&example("draft"));
    let found = client.request("memsyn/verdicts", client.about(json!({})));
    assert_eq!(
        super::fields(found["blocks"].as_array().unwrap(), "/summary"),
        ["realisable", "does not realise Cycle"]
    );
}

#[test]
fn a_run_through_the_synthesised_system_follows_the_spec() {
    let mut client = Client::with(&example("pump"));
    let scene = client.preview("actions |bind", "system", &["{2*pump}", "{release}"]);
    assert_eq!(scene["views"], json!(["source", "system", "net"]));
    assert_eq!(
        client.slice(&scene["picture"]["sources"][scene["focus"].as_str().unwrap()]),
        "bind"
    );
    let run = json!({"fired": ["{2*pump}"], "steps": ["{bind}"], "more": 0, "state": "inside", "moves": [["o0", "t0"], ["t0", "o1"]], "note": null});
    assert_eq!(scene["run"], run);
    assert!(scene["picture"]["dot"].as_str().unwrap().contains("{2*after_pump}"));
    assert!(
        scene["companion"]["dot"]
            .as_str()
            .unwrap()
            .contains(r#"class="state current", label="inside""#)
    );
}

#[test]
fn the_command_line_draws_the_same_faults() {
    for (name, mark) in [
        ("inseparable", "same marking"),
        ("siblings", "cannot be blocked"),
        ("unspanned", "flow fault"),
    ] {
        let printed = output("convert - --to dot", &example(name));
        let previewed = Client::with(&example(name)).preview("|//", "source", &[]);
        let marked = |dot: &str| {
            dot.lines().filter(|it| it.contains(mark)).map(String::from).collect::<Vec<_>>()
        };
        assert!(!marked(&printed).is_empty());
        assert_eq!(marked(previewed["picture"]["dot"].as_str().unwrap()), marked(&printed));
    }
    let guarded =
        output("convert - --to dot", "net N { place p, q; transition t: p -> {} if q unless p }");
    assert!(
        guarded.contains("p1 -> t0 [arrowhead=dot") && guarded.contains("p0 -> t0 [arrowhead=odot")
    );
}

#[test]
fn a_large_graph_is_drawn_around_its_fault() {
    let chain: String = (0..400).map(|at| format!("q{at} -{{t}}-> q{}\n", at + 1)).collect();
    let scene = Client::with(&format!("spec S {{\n{chain}q400 -{{2*t}}-> end }}")).preview(
        "|spec",
        "source",
        &[],
    );
    assert!(
        scene["picture"]["note"]
            .as_str()
            .unwrap()
            .ends_with("of 402 states and 15 of 401 arcs, around q400."),
        "{scene}"
    );
}
