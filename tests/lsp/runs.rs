use serde_json::json;

use super::fields;
use crate::support::client::Client;

const TEXT: &str = "spec S {\n  mode seq\n  run a b b a a\n  run a !c @x b\n  run c\n}\n";
const OWN: &str = "spec G {\n  mode max\n  run @start 2*load !load work\n}
system S realises G { objects 2*x; rule load: x -> y; rule work: 2*y -> 2*x }\n";

#[test]
fn an_implied_step_is_a_hint_with_its_runs_and_fixes() {
    let mut client = Client::with(TEXT);
    let found = client.pull();
    assert_eq!(fields(&found, "/code"), ["implied-step"]);
    assert_eq!((&found[0]["severity"], client.slice(&found[0]["range"])), (&json!(4), "b"));
    assert_eq!(found[0]["range"]["start"], client.at("run a |b b"));
    let actions = client.actions(&found[0]["range"]);
    assert_eq!(actions[0]["title"], "Accept a as a new run");
    client.apply(&actions[0]["edit"]);
    assert_eq!(client.text, TEXT.replace("run c\n", "run c\n  run a b a\n"));
}

#[test]
fn hints_and_hover_give_the_marking_at_each_point() {
    let mut client = Client::with(OWN);
    let range = json!({"start": client.position(0), "end": client.position(OWN.len())});
    let hints = client.document_request("inlayHint", json!({"range": range}));
    assert_eq!(fields(hints.as_array().unwrap(), "/label"), ["{2*x}", "{2*y}", "{2*x}"]);
    let mut hover = |at| {
        client.request_at("hover", at, json!({}))["contents"]["value"].as_str().unwrap().to_owned()
    };
    assert!(hover("!load wo|rk").contains("After: `{2*x}`"));
    assert!(hover("!lo|ad").contains("Blocked by: `x`"));
}

#[test]
fn completion_offers_first_what_can_fire() {
    let mut client = Client::with(OWN);
    let end = OWN.find(" work\n").unwrap() + " work".len();
    client.edit(end..end, " ");
    let range = json!({"start": client.position(0), "end": client.position(end)});
    client.document_request("inlayHint", json!({"range": range}));
    let list = client.request_at("completion", "!load work |\n", json!({}));
    assert_eq!(fields(list["items"].as_array().unwrap(), "/label"), ["2*load", "load", "work"]);
    client.edit(end + 1..end + 1, "@");
    let list = client.request_at("completion", "work @|\n", json!({}));
    assert_eq!(fields(list["items"].as_array().unwrap(), "/label"), ["start"]);
}

#[test]
fn names_in_runs_are_renamed() {
    let mut client = Client::with(OWN);
    let edit = client.request_at("rename", "2*lo|ad", json!({"newName": "fill"}));
    client.apply(&edit);
    assert_eq!(client.text, OWN.replace("load", "fill"));
}

#[test]
fn the_player_saves_and_forbids() {
    let mut client = Client::with(OWN);
    let params = json!({"position": client.at("|system"), "fired": ["{2*load}", "{work}"], "forbidsLast": true});
    let saved = client.request("memsyn/saveRun", client.about(params));
    client.apply(&saved["edits"]);
    assert_eq!(client.text, OWN.replace("work\n}", "work\n  run 2*load !work\n}"));
    let shown = client
        .request("memsyn/preview", client.about(json!({"position": client.at("!load wo|rk")})));
    assert_eq!(shown["focus"], "e1");
    assert!(shown["picture"]["dot"].as_str().unwrap().contains("arrowhead=tee"));
}
