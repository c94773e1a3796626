//! The fine print of LSP 3.17.

use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;
use crate::support::example;

/// A client that has been asked to apply a generated system, with the command's id and that request.
fn generating(capabilities: Value) -> (Client, i64, Value) {
    let mut client = Client::start(capabilities);
    client.open(&example("pump"));
    let command = client.lens("Generate membrane system");
    let id = client.ask("workspace/executeCommand", command);
    let asked = client.asked("workspace/applyEdit");
    (client, id, asked)
}

#[test]
fn no_order_of_replies_and_cancellations_ends_the_server() {
    for order in ["cr", "rc", "ccrr", "rrc", "cxr", "xcr"] {
        let (mut client, id, asked) = generating(json!({"workspace": {"applyEdit": true}}));
        for event in order.chars() {
            match event {
                'c' => client.notify("$/cancelRequest", json!({"id": id})),
                'r' => client.reply(&asked, json!({"applied": true})),
                _ => client.reply(&json!({"id": 999}), Value::Null),
            }
            // The server has dealt with the event once it answers this.
            client.lens("Realisable");
        }
        let answer = client.response(id);
        assert_eq!(answer.get("error").is_none(), order.starts_with('r'), "{order}: {answer}");
    }
}

#[test]
fn an_edit_that_is_not_applied_fails_its_command() {
    let (mut client, id, asked) = generating(json!({"workspace": {"applyEdit": true}}));
    client.reply(&asked, json!({"applied": false, "failureReason": "it is read-only"}));
    let error =
        json!({"code": -32803, "message": "The editor did not apply the edit: it is read-only"});
    assert_eq!(client.response(id)["error"], error);
}

#[test]
fn a_new_block_and_the_first_fault_are_revealed() {
    let (mut client, _, asked) = generating(
        json!({"workspace": {"applyEdit": true}, "window": {"showDocument": {"support": true}}}),
    );
    client.apply(&asked["params"]["edit"]);
    client.reply(&asked, json!({"applied": true}));
    let shown = client.asked("window/showDocument");
    assert_eq!(shown["params"]["selection"]["start"], client.at("|system PumpSystem"));

    client.open(&example("inseparable"));
    let command = client.lens("Not realisable");
    client.request("workspace/executeCommand", command);
    let shown = client.asked("window/showDocument");
    assert_eq!(client.slice(&shown["params"]["selection"]), "left");
}

#[test]
fn a_new_budget_refreshes_what_the_client_can_refresh() {
    let can = json!({"refreshSupport": true});
    for (capability, method) in
        [("diagnostics", "diagnostic"), ("codeLens", "codeLens"), ("inlayHint", "inlayHint")]
    {
        let mut client = Client::start(
            json!({"textDocument": {"diagnostic": {}}, "workspace": {capability: can}}),
        );
        client.open(&example("pump"));
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"limits": {"budget": 9}}}),
        );
        assert_eq!(client.asked(&format!("workspace/{method}/refresh")).get("params"), None);
        client.pull();
        assert!(client.passed_over.is_empty(), "{:?}", client.passed_over);
    }
}

#[test]
fn unknown_values_and_odd_roots_do_not_fail_initialize() {
    let (mut client, root) = (Client::spawn(), "file://nas@ssl/DavWWWRoot/x");
    let folding = json!({"foldingRangeKind": {"valueSet": ["comment", "marker"]}});
    let params = json!({
        "rootUri": root, "workspaceFolders": [{"uri": root, "name": "x"}], "trace": "compact",
        "capabilities": {"textDocument": {"foldingRange": folding}},
    });
    assert_eq!(client.request("initialize", params)["serverInfo"]["name"], "memsyn");
}

#[test]
fn a_document_keeps_an_address_that_is_no_web_address() {
    for uri in
        ["file://nas@ssl/DavWWWRoot/x.msyn", "file://localhost/a/../my \"b\".msyn", "no scheme"]
    {
        let related = json!({"publishDiagnostics": {"relatedInformation": true}});
        let mut client =
            Client::start(json!({"textDocument": related, "workspace": {"applyEdit": true}}));
        client.uri = uri.into();
        client.open(&example("inseparable"));
        let pushed = client.asked("textDocument/publishDiagnostics")["params"].take();
        assert_eq!(pushed["uri"], uri);
        let found = &pushed["diagnostics"];
        let params = json!({"range": found[0]["range"], "context": {"diagnostics": found}});
        let first = client.document_request("codeAction", params)[0].take();
        client.ask("workspace/executeCommand", first);
        let asked = client.asked("workspace/applyEdit");
        client.apply(&asked["params"]["edit"]);
        assert_eq!(client.pushed().len(), 0);
    }
}

#[test]
fn an_unknown_dollar_request_is_answered_and_such_a_notification_is_not() {
    let mut client = Client::start(json!({}));
    client.notify("$/unheard", json!({}));
    let id = client.ask("$/unheard", json!({}));
    assert_eq!(client.response(id)["error"]["code"], -32601);
    assert!(client.passed_over.is_empty());
}

#[test]
fn literals_go_only_to_a_client_that_takes_them() {
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    for (actions, wants_commands) in
        [(Value::Null, true), (json!({"isPreferredSupport": true}), true), (literals, false)]
    {
        for applies in [false, true] {
            let mut client = Client::start(
                json!({"textDocument": {"codeAction": actions}, "workspace": {"applyEdit": applies}}),
            );
            assert_eq!(client.capabilities["codeActionProvider"] == true, wants_commands);
            client.open(&example("inseparable"));
            let offered = client.actions_at("-> |left");
            assert_eq!(fields(&offered[..1], "/title"), ["Merge states left and right"]);
            assert!(offered.iter().all(|it| it["command"].is_string() == wants_commands));
        }
    }
}

#[test]
fn exit_after_a_refused_shutdown_is_a_failure() {
    let mut client = Client::spawn();
    let id = client.ask("shutdown", Value::Null);
    assert_eq!(client.response(id)["error"]["code"], -32002);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}
