//! Stand-alone systems in the editor, and the simulator.

use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;
use crate::support::example;

const BINDING: &str = "system S {\n  mode max\n  objects 4*free\n  rule on: 2*free -> bound\n  rule off: bound -> 2*free\n  rule burst: 3*bound -> 6*free\n}\n";

fn preview(client: &mut Client, more: Value) -> Value {
    let mut params = client.about(more);
    params["position"] = client.position(client.text.len() - 2);
    client.request("memsyn/preview", params)
}

#[test]
fn a_lens_a_grey_rule_and_hovers_tell_what_a_system_does() {
    let mut client = Client::with(BINDING);
    let lenses = client.document_request("codeLens", json!({}));
    assert_eq!(fields(lenses.as_array().unwrap(), "/command/title"), ["never halts · 2 states"]);
    let found = client.pull();
    assert_eq!(fields(&found, "/code"), ["dead-rule"]);
    assert_eq!(client.slice(&found[0]["range"]), "burst: 3*bound -> 6*free");
    let mut hover = |at| {
        client.request_at("hover", at, json!({}))["contents"]["value"].as_str().unwrap().to_owned()
    };
    let object = hover("-> bo|und");
    assert!(object.contains("Bound: 2") && object.contains("`free + 2·bound = 4`"), "{object}");
    assert!(hover("system |S").contains("Classes: `pure`, `bound 4`"));
}

#[test]
fn the_player_runs_to_the_end_with_counts_and_causes() {
    let mut client = Client::with(&example("divides"));
    let scene = preview(&mut client, json!({"advance": 1000, "seed": 3, "wantsCauses": true}));
    let run = &scene["run"];
    assert_eq!(
        (&run["fired"], &run["steps"]),
        (&json!(["{2*there}", "{back}", "{done}", "{remainder}"]), &json!([]))
    );
    assert!(
        run["counts"]
            .as_array()
            .unwrap()
            .contains(&json!({"name": "no", "changes": [[0, 0], [4, 1]]}))
    );
    assert!(scene["picture"]["dot"].as_str().unwrap().contains("dissolved"));
    assert!(scene["causes"]["dot"].as_str().unwrap().contains("4: remainder"));
    assert_eq!(scene["views"], json!(["source", "net", "graph"]));
    let graph = preview(&mut client, json!({"view": "graph", "fired": run["fired"]}));
    let dot = graph["picture"]["dot"].as_str().unwrap();
    assert!(dot.contains(r#"class="state halting current", label="3: no\ndissolved: 2""#), "{dot}");
    assert_eq!(
        preview(&mut client, json!({"view": "net"}))["picture"]["note"],
        "The arcs do not show dissolution or priorities."
    );
}

#[test]
fn a_step_is_put_together_and_millions_are_not_listed() {
    let mut client = Client::with(
        "system S { mode max; objects 1000000000000*a, b\nrule x: a -> {}; rule y: a -> b; rule z: b -> {}\n}\n",
    );
    let run = &preview(&mut client, json!({"picked": ["t2", "t2", "t0", "t9"]}))["run"];
    assert_eq!((&run["draft"]["picked"], &run["lit"]), (&json!("{x, z}"), &json!(["t0", "t1"])));
    assert!(
        run["note"].as_str().unwrap().contains("too many")
            && run["steps"].as_array().unwrap().len() > 5
    );
    let fired = json!([run["draft"]["step"]]);
    assert_eq!(preview(&mut client, json!({"fired": fired}))["run"]["fired"], fired);
    assert_eq!(preview(&mut client, json!({"fired": ["{x, z}"]}))["run"]["fired"], json!([]));
}

#[test]
fn what_growing_would_do_is_shown_without_an_edit() {
    let mut client = Client::with("spec S {\n  q0 -{a, b}-> q1\n}\n");
    let scene = preview(&mut client, json!({"view": "grown"}));
    assert_eq!(
        scene["picture"]["note"],
        "Growing has added 2 states and 4 arcs. The text is unchanged."
    );
    assert_eq!(scene["picture"]["dot"].as_str().unwrap().matches("added\"").count(), 6);
}
