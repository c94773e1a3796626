//! Completion, definitions, rename, symbols, folding, colours and formatting.

use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;

const FILE: &str = "// one
// two
spec S {
  membrane skin {
    actions send
    membrane cell { actions back }
  }
  q0 -{send}-> q1
  q1 -{back}-> q0
}
system T realises S {
  membrane skin {
    objects ball
    rule send: ball -> ball in cell
    membrane cell {
      rule back: ball -> ball out
    }
  }
}
spec Other { q0 -{send}-> q1 }
";

/// The completions after replacing `old` by `marked`, at its `|`.
fn completions(old: &str, marked: &str) -> Vec<String> {
    let text = FILE.replacen(old, marked, 1);
    let mut client = Client::with(&text.replace('|', ""));
    let found = client.document_request(
        "completion",
        json!({"position": client.position(text.find('|').unwrap())}),
    );
    fields(found["items"].as_array().unwrap(), "/label").into_iter().map(Into::into).collect()
}

#[test]
fn completion_knows_its_context() {
    assert_eq!(completions("// one", "s|"), ["spec", "system", "net"]);
    assert_eq!(completions("// one", "// s|"), [""; 0]);
    assert_eq!(completions("  q1 -{back}-> q0", "  q1 -{b|"), ["send", "back"]);
    assert_eq!(completions("{back}-> q0", "{send, |}-> q0"), ["send", "back"]);
    assert_eq!(completions("{back}-> q0", "{back}-> q|"), ["q0", "q1"]);
    assert_eq!(completions("  q1 -", "  mode |\n  q1 -"), ["free", "max", "lmax", "seq"]);
    assert_eq!(completions("  q1 -", "  allow promoters, |\n  q1 -"), ["promoters", "inhibitors"]);
    assert_eq!(
        completions("  q1 -", "  |\n  q1 -"),
        [
            "run",
            "equivalence",
            "require",
            "actions",
            "initial",
            "open",
            "allow",
            "membrane",
            "locality",
            "mode",
            "semantics",
            "q0",
            "q1"
        ]
    );
    assert_eq!(
        completions("    objects ball", "    |"),
        [
            "objects",
            "rule",
            "priority",
            "priorities",
            "environment",
            "membrane",
            "mode",
            "semantics"
        ]
    );
    assert_eq!(completions("T realises S", "T |"), ["realises"]);
    assert_eq!(completions("T realises S", "T realises |"), ["S", "Other"]);
    assert_eq!(completions("rule back: ball -> ball out", "rule |"), ["back"]);
    assert_eq!(completions("ball in cell", "ball in |"), ["cell"]);
    assert_eq!(completions("ball in cell", "ball |"), ["in", "if", "unless"]);
    assert_eq!(completions("ball out", "ball |"), ["out", "dissolves", "if", "unless"]);
    assert_eq!(completions("ball out", "ball out unless |"), ["ball"]);
    assert_eq!(completions("actions back", "actions |"), ["back"]);
}

#[test]
fn snippets_only_for_a_client_that_takes_them() {
    let first = |takes: bool| {
        let mut client = Client::start(
            json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": takes}}}}),
        );
        client.open("sp");
        client.request_at("completion", "sp|", json!({}))["items"][0]["textEdit"]["newText"].take()
    };
    assert_eq!(first(false), "spec");
    assert!(first(true).as_str().unwrap().starts_with("spec ${1:Name} {"));
}

#[test]
fn definitions_and_references() {
    let mut client = Client::with(FILE);
    for (from, to) in [
        ("rule |back", "actions |back"),
        ("-{|send}", "actions |send"),
        ("-> |q0", "|q0 -{send}"),
        ("realises |S", "spec |S"),
        ("in |cell", "membrane |cell {\n"),
        ("send: |ball", "objects |ball"),
    ] {
        assert_eq!(
            client.request_at("definition", from, json!({}))["range"]["start"],
            client.at(to),
            "{from}"
        );
    }
    let lines = |found: Value| {
        found
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["range"]["start"]["line"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        lines(client.request_at(
            "references",
            "-{|send}",
            json!({"context": {"includeDeclaration": true}})
        )),
        [4, 7, 13]
    );
    assert_eq!(
        lines(client.request_at(
            "references",
            "-{|send}",
            json!({"context": {"includeDeclaration": false}})
        )),
        [7]
    );
    assert_eq!(lines(client.request_at("documentHighlight", "-> |q0", json!({}))), [7, 8]);
}

#[test]
fn rename_spans_a_spec_and_what_realises_it() {
    let mut client = Client::with(FILE);
    for (at, name) in [
        ("rule |send", "pass on"),
        ("in |cell", "2"),
        ("spec |S", "Wanted"),
        ("objects |ball", "\"β\""),
    ] {
        let edit = client.request_at("rename", at, json!({"newName": name}));
        client.apply(&edit);
    }
    let expected = FILE
        .replacen("send", "\"pass on\"", 3)
        .replace("cell", "2")
        .replace(" S ", " Wanted ")
        .replace("ball", "β");
    assert_eq!(client.text, expected);
    assert_eq!(client.pull().len(), 0);
    let clash = client.ask(
        "textDocument/rename",
        client.about(json!({"position": client.at("-> |q0"), "newName": "q1"})),
    );
    assert_eq!(client.response(clash)["error"]["message"], "The name `q1` is taken.");
}

#[test]
fn symbols_folds_and_colours() {
    let mut client = Client::start(
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
    );
    client.open(FILE);
    let symbols = client.document_request("documentSymbol", json!({}));
    assert_eq!(fields(symbols.as_array().unwrap(), "/name"), ["S", "T", "Other"]);
    assert_eq!(
        fields(symbols[1]["children"][0]["children"].as_array().unwrap(), "/name"),
        ["ball", "send", "cell"]
    );
    let flat = Client::with(FILE).document_request("documentSymbol", json!({}));
    assert_eq!((&flat[2]["name"], &flat[2]["containerName"]), (&json!("send"), &json!("skin")));

    let folds = client.document_request("foldingRange", json!({}));
    let folds: Vec<_> = folds
        .as_array()
        .unwrap()
        .iter()
        .map(|it| [&it["startLine"], &it["endLine"]].map(|it| it.as_u64().unwrap()))
        .collect();
    assert_eq!(folds, [[0, 1], [2, 8], [3, 5], [10, 17], [11, 16], [14, 15]]);

    client.open("spec S { \"😀\" -{2*open}-> in } // c");
    let data: Vec<usize> = serde_json::from_value(
        client.document_request("semanticTokens/full", json!({}))["data"].take(),
    )
    .unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> =
        data.chunks(5).map(|it| (it[1], it[2], legend[it[3]].as_str().unwrap())).collect();
    assert_eq!(
        tokens,
        [
            (0, 4, "keyword"),
            (5, 1, "class"),
            (4, 4, "enumMember"),
            (7, 1, "number"),
            (2, 4, "function"),
            (8, 2, "enumMember"),
            (5, 4, "comment")
        ]
    );
}

#[test]
fn formatting() {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": false}});
    let mut client = Client::with("spec S{\r\n\r\n\r\nq0-a->q1 // 😀\r\n   }");
    let edits = client.document_request("formatting", options.clone());
    client.apply(&edits);
    assert_eq!(client.text, "spec S {\r\n\r\n\tq0 -{a}-> q1 // 😀\r\n}\r\n");
    assert_eq!(client.document_request("formatting", options.clone()), json!([]));
    assert_eq!(Client::with("spec S{ q0 -").document_request("formatting", options), Value::Null);
}

#[test]
fn completion_replaces_a_whole_quoted_name_and_keeps_out_of_a_new_body() {
    let mut client = Client::with("spec S { q0 -{\"two words\"}-> q1; q1 -{\"tw\"}-> q2 }");
    let found = client.request_at("completion", "\"tw|\"}", json!({}));
    client.apply(&json!([found["items"][0]["textEdit"]]));
    assert!(client.text.ends_with("q1 -{\"two words\"}-> q2 }"));
    let typed = json!({"context": {"triggerKind": 2, "triggerCharacter": "{"}});
    assert_eq!(client.request_at("completion", "S {|", typed.clone())["items"], json!([]));
    assert_eq!(
        client.request_at("completion", "q1 -{|", typed)["items"][0]["filterText"],
        "two words"
    );
}

#[test]
fn rename_waits_until_every_statement_can_be_read() {
    let mut client = Client::with("spec S { q0 -{a}-> q1; q1 -{a b}-> q0 }");
    let id = client.ask(
        "textDocument/rename",
        client.about(json!({"position": client.at("|q0"), "newName": "z"})),
    );
    assert!(
        client.response(id)["error"]["message"]
            .as_str()
            .unwrap()
            .starts_with("Mend the syntax errors")
    );
}
