//! What a user types stays what they typed, in an editor that takes the first completion at Enter.

use serde_json::{Value, json};

use super::fields;
use crate::support::client::Client;
use crate::support::{example, root};

impl Client {
    /// The items that an editor shows after the last character of the text.
    fn shown(&mut self) -> Vec<Value> {
        let word = self
            .text
            .rsplit(|it: char| !it.is_alphanumeric() && it != '_')
            .next()
            .unwrap()
            .to_owned();
        let context = match self.text.chars().next_back() {
            Some(last @ ('{' | '*')) => json!({"triggerKind": 2, "triggerCharacter": last}),
            _ if word.is_empty() => return Vec::new(),
            _ => json!({"triggerKind": 1}),
        };
        let params = json!({"position": self.position(self.text.len()), "context": context});
        let mut list = self.document_request("completion", params);
        let mut items: Vec<Value> = serde_json::from_value(list["items"].take()).unwrap();
        assert!(items.is_empty() || list["isIncomplete"] == true);
        items.retain(|it| it["label"].as_str().unwrap().starts_with(&word));
        items
    }
}

#[test]
fn enter_ends_every_line_as_it_was_typed() {
    let tutorial = std::fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let listings =
        tutorial.split("```msyn\n").skip(1).map(|it| it.split("```").next().unwrap().to_owned());
    let prefixes = "spec S {\nmode seq\nbusy2 -{a}-> idler\nidler -{b}-> busy\nbusy -{c}-> idle\nopen idl\n}\n";
    for text in listings.chain(["bms0", "draft", "repressor"].map(example)).chain([prefixes.into()])
    {
        let snippets = json!({"completionItem": {"snippetSupport": true}});
        let mut client =
            Client::start(json!({"textDocument": {"completion": snippets, "diagnostic": {}}}));
        client.open("");
        for line in text.lines() {
            client.edit(client.text.len()..client.text.len(), line);
            if let Some(first) = client.shown().first() {
                client.apply(&json!([first["textEdit"]]));
            }
            client.edit(client.text.len()..client.text.len(), "\n");
        }
        assert_eq!(client.text, text);
    }
}

#[test]
fn nothing_is_offered_for_a_whole_word_and_the_rest_still_is() {
    let shown = |tail: &str| {
        let items = Client::with(&format!("spec S {{\nidle -{{a}}-> busy2\n{tail}")).shown();
        fields(&items, "/label").join(" ")
    };
    for whole in ["mode lmax", "mode", "x -{b}-> idle", "x -{b}-> busy", "membrane skin {"] {
        assert_eq!(shown(whole), "", "{whole}");
    }
    assert_eq!(shown("mode lm"), "lmax");
    assert_eq!(shown("x -{b}-> id"), "id idle");
    assert_eq!(shown("x -{"), "a");
}
