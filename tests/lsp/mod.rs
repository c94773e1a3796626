mod actions;
mod foreign;
mod hover;
mod navigation;
mod preview;
mod protocol;
mod running;
mod runs;
mod traps;
mod typing;

use serde_json::{Value, json};

use crate::support::client::Client;

impl Client {
    /// The position of `|` in a piece of the text.
    fn at(&self, marked: &str) -> Value {
        self.position(
            self.text.find(&marked.replace('|', "")).unwrap_or_else(|| panic!("{marked}"))
                + marked.find('|').unwrap(),
        )
    }

    #[track_caller]
    fn request_at(&mut self, method: &str, marked: &str, mut params: Value) -> Value {
        params["position"] = self.at(marked);
        self.document_request(method, params)
    }

    fn offset(&self, position: &Value) -> usize {
        (0..=self.text.len())
            .rfind(|&at| self.text.is_char_boundary(at) && self.position(at) == *position)
            .unwrap()
    }

    fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// The next diagnostics that are pushed for the current version.
    fn pushed(&mut self) -> Vec<Value> {
        let version = self.version;
        let mut message = self.wait_for(|it| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["version"] == version
        });
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    fn actions(&mut self, range: &Value) -> Vec<Value> {
        serde_json::from_value(self.document_request(
            "codeAction",
            json!({"range": range, "context": {"diagnostics": []}}),
        ))
        .unwrap()
    }

    fn actions_at(&mut self, marked: &str) -> Vec<Value> {
        self.actions(&json!({"start": self.at(marked), "end": self.at(marked)}))
    }

    fn asked(&mut self, method: &str) -> Value {
        self.wait_for(|it| it["method"] == method)
    }

    fn reply(&mut self, request: &Value, result: Value) {
        let reply = json!({"jsonrpc": "2.0", "id": request["id"], "result": result});
        self.send_raw(reply.to_string().as_bytes());
    }

    fn lens(&mut self, title: &str) -> Value {
        let lenses = self.document_request("codeLens", json!({}));
        let mut commands = lenses.as_array().unwrap().iter().map(|it| &it["command"]);
        let fits = |it: &&Value| it["title"].as_str().unwrap().starts_with(title);
        commands.find(fits).unwrap_or_else(|| panic!("{lenses}")).clone()
    }

    /// Takes a workspace edit or a list of text edits.
    fn apply(&mut self, edit: &Value) {
        let edits = [edit, &edit["changes"][&self.uri], &edit["documentChanges"][0]["edits"]]
            .into_iter()
            .find_map(Value::as_array)
            .unwrap();
        for edit in edits.iter().rev() {
            self.edit(
                self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]),
                edit["newText"].as_str().unwrap(),
            );
        }
    }
}

fn fields<'a>(items: impl IntoIterator<Item = &'a Value>, pointer: &str) -> Vec<&'a str> {
    items.into_iter().map(|it| it.pointer(pointer).and_then(Value::as_str).unwrap()).collect()
}
