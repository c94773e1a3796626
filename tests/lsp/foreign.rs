//! Other tools' formats, in and out.

use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;
use crate::support::{example, root, run};

const BLINK: &str = "des (0,2,2)\n(0,\"rise\",1)\n(1,\"fall\",0)\n";

fn opened(uri: &str, text: &str, capabilities: Value) -> Client {
    let mut client = Client::start(capabilities);
    client.uri = uri.into();
    client.open(text);
    client
}

#[test]
fn every_sample_gets_what_the_command_line_gives_and_is_never_edited() {
    let samples = std::fs::read_dir(root().join("tests/samples")).unwrap();
    for name in samples
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .filter(|it| !it.ends_with(".msyn"))
    {
        let bytes = std::fs::read(root().join("tests/samples").join(&name)).unwrap();
        let text = memsyn_core::formats::decode(bytes).unwrap().0;
        let mut client = opened(
            &format!("file:///x/{name}"),
            &text,
            json!({"textDocument": {"diagnostic": {}}}),
        );
        let printed = run(&format!("check --format json tests/samples/{name}"), "").stdout;
        let printed: Value = serde_json::from_str(&printed).unwrap();
        assert_eq!(
            fields(&client.pull(), "/code"),
            fields(printed["diagnostics"].as_array().unwrap(), "/code")
        );
        let at = json!({"position": client.position(0), "options": {"tabSize": 2, "insertSpaces": true}});
        let scene = client.request("memsyn/preview", client.about(at.clone()));
        assert!(scene["picture"]["sources"].as_object().unwrap().len() > 1, "{name}");
        for method in ["formatting", "completion", "hover", "prepareRename"] {
            assert_eq!(
                client.document_request(method, at.clone()),
                Value::Null,
                "{name}: {method}"
            );
        }
    }
}

#[test]
fn the_verdict_and_the_preview_follow_edits() {
    let mut client = opened("file:///x/my%20blink.AUT", BLINK, json!({}));
    let verdict = |client: &mut Client| {
        client.request("memsyn/verdicts", client.about(json!({})))["blocks"][0].take()
    };
    assert_eq!(verdict(&mut client)["name"], "my blink");
    let scene =
        client.request("memsyn/preview", client.about(json!({"position": client.at("f|all")})));
    assert_eq!(scene["focus"], "e1");
    let at = BLINK.find("fall").unwrap();
    client.edit(at..at + 4, "rise");
    assert_eq!(fields(&client.pushed(), "/code"), ["state-separation"]);
    assert_eq!(verdict(&mut client)["verdict"], "no");
}

#[test]
fn a_g_file_of_another_language_is_left_alone() {
    assert_eq!(
        opened("file:///x/calc.g", "grammar Calc;\nexpr : term ;", json!({})).pushed().len(),
        0
    );
    assert_eq!(
        fields(
            &opened("file:///x/a.g", ".model a\n.state graph\ns0", json!({})).pushed(),
            "/source"
        ),
        ["memsyn"]
    );
}

#[test]
fn the_result_goes_into_a_new_file_and_replaces_none() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("blink.msyn"), "mine").unwrap();
    let uri = format!("file://{}/blink.aut", folder.path().display());

    let mut client = opened(&uri, BLINK, json!({}));
    let action = client.actions_at("|des").remove(0);
    assert_eq!(action["title"], "Generate membrane system in a new .msyn file");
    client.request("workspace/executeCommand", action);
    let written = std::fs::read_to_string(folder.path().join("blink_2.msyn")).unwrap();
    assert!(
        written.contains("system blinkSystem realises blink")
            && memsyn_core::check(&written).is_empty()
    );

    let edits = json!({"documentChanges": true, "resourceOperations": ["create"]});
    let mut client =
        opened(&uri, BLINK, json!({"workspace": {"applyEdit": true, "workspaceEdit": edits}}));
    let command = client.lens("Generate membrane system");
    client.ask("workspace/executeCommand", command);
    let changes = client.asked("workspace/applyEdit")["params"]["edit"]["documentChanges"].take();
    assert_eq!(changes[0], json!({"kind": "create", "uri": uri.replace(".aut", "_3.msyn")}));
    assert_eq!(changes[1]["edits"][0]["newText"], written);
    assert_eq!(std::fs::read_to_string(folder.path().join("blink.msyn")).unwrap(), "mine");
}

#[test]
fn only_formats_that_can_hold_a_block_are_offered() {
    for (text, expected) in [
        (example("pump"), "aut g pnml pli pli5 dot tikz json"),
        (example("inseparable"), "apt aut sg dot tikz json"),
        (example("bms0"), "apt g pnml pli pli5 dot tikz json"),
        (
            "net N { mode seq; place p = 1; transition t: p -> {} if p }".into(),
            "apt aut sg g pnml dot tikz json",
        ),
        ("spec S { q0 -{a ".into(), ""),
    ] {
        let mut client = Client::with(&text);
        let at = client.about(json!({"position": client.position(text.len())}));
        let offered = client.request("memsyn/targets", at.clone())["targets"].take();
        assert_eq!(fields(offered.as_array().unwrap(), "/to").join(" "), expected);
        for to in expected.split_whitespace() {
            let params = client.about(json!({"position": at["position"], "to": to}));
            assert!(client.request("memsyn/export", params)["text"].is_string(), "{to}");
        }
    }
}

#[test]
fn an_export_has_the_editors_budget() {
    let switches: String =
        (0..12).map(|at| format!("objects a{at}; rule r{at}: a{at} -> b{at}\n")).collect();
    let mut client = Client::with(&format!("system S {{ mode seq\n{switches}}}"));
    let params = client.about(json!({"position": client.position(0), "to": "aut"}));
    assert!(
        client.request("memsyn/export", params.clone())["text"]
            .as_str()
            .unwrap()
            .starts_with("des (0,")
    );
    client
        .notify("workspace/didChangeConfiguration", json!({"settings": {"limits": {"budget": 1}}}));
    let id = client.ask("memsyn/export", params);
    assert_eq!(client.response(id)["error"]["message"], "Undecided: the work budget ran out.");
}
