//! Diagnostics and code actions over the wire.

use serde_json::json;

use super::fields;
use crate::support::client::Client;
use crate::support::example;

#[test]
fn open_diagnostic_code_action_apply_no_errors_left() {
    let mut client = Client::start(
        json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}}),
    );
    client.open(&example("inseparable"));
    let found = client.pushed();
    assert_eq!(fields(&found, "/code"), ["state-separation"]);
    assert_eq!(client.slice(&found[0]["range"]), "left");
    assert_eq!(
        client.slice(&found[0]["relatedInformation"][3]["location"]["range"]),
        "afterB -{a}-> right"
    );

    let repairs = client.actions(&found[0]["range"]);
    assert_eq!(
        (&repairs[0]["title"], &repairs[0]["isPreferred"]),
        (&json!("Merge states left and right"), &json!(true))
    );
    assert!(repairs[1..].iter().all(|it| it.get("isPreferred").is_none()));
    client.apply(&repairs[0]["edit"]);
    assert_eq!(client.pushed().len(), 0);

    let offered = client.actions_at("spec |Orders");
    assert_eq!(fields(&offered[..2], "/title"), ["Generate membrane system", "Generate Petri net"]);
    client.apply(&offered[0]["edit"]);
    assert!(client.text.contains("system OrdersSystem realises Orders {"));
    assert_eq!(client.pushed().len(), 0);
}

#[test]
fn a_client_that_pulls_gets_the_current_version_and_no_push() {
    let mut client = Client::with(&example("pump"));
    assert_eq!(client.pull().len(), 0);
    client.open(&example("unspanned"));
    assert_eq!(fields(&client.pull(), "/code"), ["unspanned-arc"; 2]);
    assert!(client.passed_over.is_empty());
    assert!(Client::start(json!({})).capabilities.get("diagnosticProvider").is_none());
}

#[test]
fn long_tasks_are_resolved_when_chosen_and_never_on_a_changed_text() {
    let action = json!({"resolveSupport": {"properties": ["edit"]}});
    let mut client = Client::start(
        json!({"textDocument": {"codeAction": action}, "workspace": {"workspaceEdit": {"documentChanges": true}}}),
    );
    client.open(&example("pump"));
    let range = json!({"start": client.at("spec |Pump"), "end": client.at("spec |Pump")});
    let offered = client.document_request(
        "codeAction",
        json!({"range": range, "context": {"diagnostics": [], "only": ["refactor"]}}),
    );
    assert_eq!(
        fields(offered.as_array().unwrap(), "/title"),
        ["Generate membrane system with the fewest places"]
    );
    assert!(offered[0].get("edit").is_none());
    let resolved = client.request("codeAction/resolve", offered[0].clone());
    assert_eq!(resolved["edit"]["documentChanges"][0]["textDocument"]["version"], client.version);
    client.apply(&resolved["edit"]);
    assert!(client.text.contains("// 3 places: proved minimal."));
    let late = client.ask("codeAction/resolve", offered[0].clone());
    assert_eq!(client.response(late)["error"]["code"], -32801);
}

#[test]
fn the_lens_gives_the_verdict_and_generates() {
    let mut client = Client::start(json!({"workspace": {"applyEdit": true}}));
    client.open(&example("pump"));
    let lenses = client.document_request("codeLens", json!({}));
    assert_eq!(
        fields(lenses.as_array().unwrap(), "/command/title"),
        ["Realisable", "Generate membrane system", "Generate Petri net"]
    );
    client.ask("workspace/executeCommand", lenses[2]["command"].clone());
    let asked = client.wait_for(|it| it["method"] == "workspace/applyEdit");
    client.apply(&asked["params"]["edit"]);
    let lenses = client.document_request("codeLens", json!({}));
    assert_eq!(
        fields(lenses.as_array().unwrap(), "/command/title"),
        ["Realisable", "Realises Pump"]
    );
}

#[test]
fn the_budget_is_a_setting() {
    let mut client = Client::start(json!({}));
    client.open(&crate::support::endless_spec());
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"memsyn": {"limits": {"budget": 1}}}}),
    );
    assert_eq!(fields(&client.pushed(), "/code"), ["undecided"]);
}

#[test]
fn a_client_that_knows_only_commands_gets_commands() {
    let mut client = Client::start(
        json!({"textDocument": {"codeAction": {}}, "workspace": {"applyEdit": true}}),
    );
    client.open(&example("inseparable"));
    let first = client.actions_at("-> |left").remove(0);
    client.ask(
        "workspace/executeCommand",
        json!({"command": first["command"], "arguments": first["arguments"]}),
    );
    let asked = client.wait_for(|it| it["method"] == "workspace/applyEdit");
    client.apply(&asked["params"]["edit"]);
    assert_eq!(client.pushed().len(), 0);
}

#[test]
fn fix_all_does_a_pasted_example_in_the_editor_and_on_the_command_line() {
    let pasted = "objects a²\na a -> b\nb → λ\n";
    let fixed = "system Example {\n  objects 2*a\n  rule r1: a, a -> b\n  rule r2: b -> {}\n}\n";
    let mut client = Client::with(pasted);
    let range = json!({"start": client.position(0), "end": client.position(0)});
    let context = json!({"diagnostics": [], "only": ["source.fixAll"]});
    let offered =
        client.document_request("codeAction", json!({"range": range, "context": context}));
    assert_eq!(fields(offered.as_array().unwrap(), "/kind"), ["source.fixAll.memsyn"]);
    client.apply(&offered[0]["edit"]);
    assert_eq!(client.text, fixed);
    assert_eq!(client.pull().len(), 0);
    assert_eq!(crate::support::output("fmt --fix -", pasted), fixed);
}
