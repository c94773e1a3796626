//! The known ways for a language server to go wrong. A panic in a handler is tested beside the transport.

use std::io::Write;

use fastrand::Rng;
use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;
use crate::support::{endless_spec, example};

/// With a budget so large that the analysis of the open text only ends if it is cancelled.
fn busy(capabilities: Value) -> Client {
    let mut client = Client::start(capabilities);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"limits": {"budget": 1_000_000_000}}}),
    );
    client.open(&endless_spec());
    client
}

fn status(mut client: Client) -> Option<i32> {
    client.server.wait().unwrap().code()
}

#[test]
fn exit_ends_the_process_at_once_with_its_input_open_and_work_running() {
    for params in [Value::Null, json!({})] {
        let mut client = busy(json!({}));
        assert_eq!(client.request("shutdown", params), Value::Null);
        client.notify("exit", Value::Null);
        assert_eq!(status(client), Some(0));
    }
    let mut client = busy(json!({}));
    client.notify("exit", Value::Null);
    assert_eq!(status(client), Some(1));
    let mut client = busy(json!({}));
    client.input = None;
    assert_eq!(status(client), Some(1));
}

#[test]
fn malformed_messages_get_errors_and_the_server_goes_on() {
    let mut client = Client::with(&example("inseparable"));
    for (body, code) in [(&b"{oops"[..], -32700), (b"[1]", -32600), (b"\xFF\xFE", -32700)] {
        client.send_raw(body);
        assert_eq!(client.wait_for(|it| it.get("error").is_some())["error"]["code"], code);
    }
    client.input.as_mut().unwrap().write_all(b"Content-Type: none\r\n\r\n").unwrap();
    assert_eq!(client.wait_for(|it| it.get("error").is_some())["error"]["code"], -32700);
    for (method, code) in [("textDocument/hover", -32602), ("no/such", -32601)] {
        let id = client.ask(method, json!({"position": 1}));
        assert_eq!(client.response(id)["error"]["code"], code);
    }
    assert_eq!(client.pull().len(), 1);
}

#[test]
fn a_lone_surrogate_leaves_the_document_usable() {
    let mut client = Client::with("");
    client.text = "spec S { \"?\" -{a}-> q1 }".into();
    let document =
        json!({"uri": client.uri, "languageId": "msyn", "version": 1, "text": client.text});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}});
    client.send_raw(message.to_string().replace('?', "\\ud83d").as_bytes());
    let at = client.text.find("a}").unwrap();
    client.edit(at..at, "2*");
    assert_eq!(fields(&client.pull(), "/code"), ["forward-closure"]);
}

#[test]
fn slow_requests_hold_nothing_back_and_an_edit_cancels_the_work() {
    let mut client = busy(json!({"textDocument": {"diagnostic": {}}}));
    let pulls: Vec<i64> =
        (0..8).map(|_| client.ask("textDocument/diagnostic", client.about(json!({})))).collect();
    let range = json!({"start": client.position(0), "end": client.position(0)});
    let stale = client.ask(
        "textDocument/codeAction",
        client.about(json!({"range": range, "context": {"diagnostics": []}})),
    );
    assert!(
        client.request_at("hover", "|q0", json!({}))["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("state q0")
    );
    assert_eq!(
        client.request_at("completion", "{|a2", json!({}))["items"].as_array().unwrap().len(),
        59
    );
    client.notify("$/cancelRequest", json!({"id": pulls[0]}));
    assert_eq!(client.response(pulls[0])["error"]["code"], -32800);

    // Analyses of one document take turns, so these answers prove that the endless one has stopped.
    client.edit(0..client.text.len(), &example("inseparable"));
    for &id in &pulls[1..] {
        assert_eq!(client.response(id)["result"]["items"][0]["code"], "state-separation");
    }
    assert_eq!(client.response(stale)["error"]["code"], -32801);
}

#[test]
fn a_syntax_error_and_progress_show_while_another_block_is_solved() {
    let mut client = busy(json!({"window": {"workDoneProgress": true}}));
    client.edit(0..0, "spec Broken { q0 -{a }\n");
    assert_eq!(client.pushed()[0]["code"], "syntax");
    let create = client.wait_for(|it| it["method"] == "window/workDoneProgress/create");
    client.send_raw(
        json!({"jsonrpc": "2.0", "id": create["id"], "result": null}).to_string().as_bytes(),
    );
    client.wait_for(|it| it["params"]["value"]["kind"] == "begin");
    client.edit(0..client.text.len(), "");
    assert_eq!(
        client.wait_for(|it| it["params"]["value"]["kind"] == "end")["params"]["token"],
        create["params"]["token"]
    );
}

#[test]
fn a_burst_of_edits_is_applied_in_order_and_published_in_order() {
    let mut client = Client::start(json!({}));
    client.open("");
    example("inseparable")
        .chars()
        .for_each(|typed| client.edit(client.text.len()..client.text.len(), &typed.to_string()));
    assert_eq!(fields(&client.pushed(), "/code"), ["state-separation"]);
    assert!(
        client.passed_over.iter().map(|it| it["params"]["version"].as_i64().unwrap()).is_sorted()
    );
}

#[test]
fn random_edits_in_every_encoding_give_what_a_fresh_document_gives() {
    let pieces = [
        "😀", "𝛼", "é", "\r\n", "\n", "\r", "\u{2028}", "\u{C}", "\u{85}", "\"", "// ", "q", "}",
        ",", "",
    ];
    for (seed, encoding) in (0..6).zip(["utf-8", "utf-16", "utf-32"].into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let capabilities = json!({"general": {"positionEncodings": ["other", encoding]}, "textDocument": {"diagnostic": {}}});
        let (mut edited, mut fresh) =
            (Client::start(capabilities.clone()), Client::start(capabilities));
        assert_eq!(edited.capabilities["positionEncoding"], encoding);
        edited.open(&(example("draft") + &example("siblings")).replace('\n', "\r\n"));
        for round in 0..60 {
            let text = &edited.text;
            let places: Vec<usize> = (0..=text.len())
                .filter(|&at| {
                    text.is_char_boundary(at)
                        && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
                })
                .collect();
            let first = rng.usize(..places.len() - 3);
            edited.edit(
                places[first]..places[first + rng.usize(..3)],
                pieces[rng.usize(..pieces.len())],
            );
            fresh.open(&edited.text);
            assert_eq!(edited.pull(), fresh.pull(), "seed {seed}, round {round}");
            let colours =
                |client: &mut Client| client.document_request("semanticTokens/full", json!({}));
            assert_eq!(colours(&mut edited), colours(&mut fresh), "seed {seed}, round {round}");
            let position = json!({"line": rng.u32(..30), "character": rng.u32(..40)});
            for method in
                ["hover", "completion", "definition", "documentHighlight", "prepareRename"]
            {
                edited.document_request(method, json!({"position": position}));
            }
            edited.actions(&json!({"start": position, "end": position}));
            edited.request("memsyn/preview", edited.about(json!({"position": position})));
        }
    }
}

#[test]
fn any_uri_works_however_it_is_spelled() {
    let spellings = [
        ("untitled:Untitled-1", "untitled:Untitled-1"),
        ("file:///c%3A/My%20Specs/caf%C3%A9.msyn", "file:///C:/My Specs/café.msyn"),
        ("vscode-vfs://github/a/b.msyn", "vscode-vfs://github/a/b.msyn"),
    ];
    for (opened, asked) in spellings {
        let mut client = Client::start(json!({}));
        client.uri = opened.into();
        client.open(&example("pump"));
        assert_eq!(
            client.wait_for(|it| it["method"] == "textDocument/publishDiagnostics")["params"]["uri"],
            opened
        );
        client.uri = asked.into();
        assert_eq!(client.request_at("definition", "{|bind}", json!({}))["uri"], opened);
    }
}

#[test]
fn closing_takes_the_diagnostics_down() {
    let mut client = Client::start(json!({}));
    client.open(&example("inseparable"));
    assert_eq!(client.pushed().len(), 1);
    client.notify("textDocument/didClose", client.about(json!({})));
    assert_eq!(
        client.wait_for(|it| it["method"] == "textDocument/publishDiagnostics")["params"]["diagnostics"],
        json!([])
    );
    assert_eq!(client.request_at("hover", "|start", json!({})), Value::Null);
}
