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
    run.as_object().unwrap().iter().for_each(|(key, it)| assert_eq!(&scene["run"][key], it));
    assert!(scene["picture"]["dot"].as_str().unwrap().contains(">after_pump²<"));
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
        ("siblings", "forbidden fault"),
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

fn dot(picture: &Value) -> &str {
    picture["dot"].as_str().unwrap()
}

#[test]
fn a_large_graph_follows_the_cursor_and_keeps_its_fault_during_a_run() {
    let chain: String = (0..400).map(|at| format!("q{at} -{{t}}-> q{}\n", at + 1)).collect();
    let mut client = Client::with(&format!("spec S {{\n{chain}q400 -{{2*t}}-> end }}"));
    let scene = client.preview("\n|q200 ", "source", &["{t}"]);
    let closer = scene["picture"]["closer"].as_array().unwrap();
    assert_eq!(closer.len(), 3);
    for picture in closer.iter().chain([&scene["picture"]]) {
        assert!(picture["note"].as_str().unwrap().ends_with("around q200 and q1."));
        let wanted = [
            "\"s200\"",
            "\"s1\", class=\"state current\"",
            "\"s400\", class=\"state fault\"",
            "missing",
        ];
        assert!(wanted.iter().all(|it| dot(picture).contains(it)), "{}", dot(picture));
    }
}

#[test]
fn a_click_widens_a_neighbourhood_and_a_tip_has_what_a_label_lacks() {
    let arcs: String = (0..100).map(|at| format!("hub -{{a{}}}-> r{}\n", at, at.max(4))).collect();
    let mut client = Client::with(&format!("spec S {{ mode seq\n{arcs}}}"));
    for (widened, hidden) in
        [(json!([]), 81), (json!(["s0"]), 75), (json!(["s0", "s0", "s999", "?"]), 69)]
    {
        let params = json!({"position": client.at("|hub"), "widened": widened});
        let picture = client.request("memsyn/preview", client.about(params))["picture"].take();
        assert!(dot(&picture).contains(&format!(">+{hidden}<")), "{}", dot(&picture));
        assert!(dot(&picture).contains(" a0 \\n or 4 more "));
        assert_eq!(picture["tips"]["e0"], "{a0}\n{a1}\n{a2}\n{a3}\n{a4}");
    }
}

#[test]
fn different_names_never_look_the_same() {
    let long = |middle: &str| format!("{0}{middle}{0}", "x".repeat(70));
    let names =
        [&long("a"), &long("b"), "a", "а", "a b", "a  b", "a\u{200B}", "a\u{2060}", "I", "l", "1"];
    let arcs: String =
        names.iter().enumerate().map(|(at, it)| format!("s -{{t{at}}}-> \"{it}\"\n")).collect();
    let text = format!("spec S {{ mode seq\n{arcs}}}");
    let previewed = Client::with(&text).preview("|spec", "source", &[])["picture"].take();
    for picture in [dot(&previewed), &output("convert - --to dot", &text)] {
        let labels = picture
            .split("class=\"state\", label=\"")
            .skip(1)
            .map(|it| it.split('"').next().unwrap());
        let numbered: Vec<&str> = labels.filter_map(|it| Some(it.split_once('#')?.1)).collect();
        assert_eq!(numbered.concat(), "12121212123", "{picture}");
    }
    assert_eq!(previewed["tips"]["s2"], long("b"));
}

#[test]
fn multisets_are_drawn_as_in_papers() {
    let picture = output("convert examples/bms0.msyn --to dot", "");
    for drawn in [">abc²<", ">λ<", "r12: a → b(c, in₂)(a, in₃)", "a²c"] {
        assert!(picture.contains(drawn), "{drawn}: {picture}");
    }
    let spec = "spec S { mode max; q0 -{2*a, b}-> q1; q1 -{ab}-> q2 }";
    assert!(output("convert - --to dot", spec).contains("\" a² b \""));
}

#[test]
fn the_users_own_system_is_shown_for_their_spec() {
    let system = "system Mine realises S { objects fuel; rule b: ash -> {}; rule a: fuel -> ash }";
    let mut client =
        Client::with(&format!("spec S {{ q0 -{{a}}-> q1; q1 -{{b}}-> q2 }}\n{system}"));
    for view in ["system", "net"] {
        let scene = client.preview("q0 |-{a}", view, &["{a}"]);
        assert_eq!(
            (&scene["origin"]["name"], &scene["run"]["state"]),
            (&json!("Mine"), &json!("q1"))
        );
        assert!(dot(&scene["picture"]).contains("fuel"));
        let focused = &scene["picture"]["sources"][scene["focus"].as_str().unwrap()];
        assert_eq!(focused["start"], client.at("rule |a"));
    }
}

#[test]
fn a_scene_says_when_it_is_not_whole() {
    for (line, view, is_whole) in [
        ("q1 -{b}-> q0", "system", true),
        ("q1 -{b}-", "source", false),
        ("q1 -{2*b}-> q0", "system", false),
        ("q1 -{2*b}-> q0", "source", true),
    ] {
        let mut client = Client::with(&format!("spec S {{\nq0 -{{a}}-> q1\n{line}\n}}"));
        assert_eq!(client.preview("|q0", view, &[])["isWhole"], is_whole, "{line}");
    }
}
