//! Hovers and inlay hints.

use serde_json::json;

use super::fields;
use crate::support::client::Client;
use crate::support::example;

impl Client {
    fn hover(&mut self, marked: &str) -> String {
        // Hints wait for the regions, however slow the machine, and a hover does not.
        self.hints();
        self.request_at("hover", marked, json!({}))["contents"]["value"].as_str().unwrap().into()
    }

    fn hints(&mut self) -> serde_json::Value {
        self.document_request(
            "inlayHint",
            json!({"range": {"start": self.position(0), "end": self.position(self.text.len())}}),
        )
    }
}

#[test]
fn a_bare_spec_is_explained_by_its_synthesised_system() {
    let mut client = Client::with(&example("pump"));
    let places = [
        "-> ins|ide",
        "actions p|ump",
        "inside |-{bind}",
        "membrane c|ell",
        "spec P|ump",
        "mode lm|ax",
    ];
    insta::assert_snapshot!(places.map(|at| format!("> {at}\n{}\n", client.hover(at))).join("\n"));
    assert_eq!(
        fields(client.hints().as_array().unwrap(), "/label"),
        ["{2*before_pump}", "{2*after_pump}", "{after_bind}"]
    );
}

#[test]
fn a_place_shows_its_region_and_what_only_it_does() {
    let expected = "**place** `ready` in membrane `1`

- Initially: 1
- Given by: `c`
- Taken by: `a`
- Bound: 1

As a region of `Cycle`:

- 1 token: `q0`
- 0 tokens: `q1`, `q2`
- Only it blocks: `{a}` at `q1`, `{a}` at `q2`, `{2*a}` at `q0`
- Only it separates: `q0` from `q1`, `q0` from `q2`";
    assert_eq!(Client::with(&example("draft")).hover("place re|ady"), expected);
}

#[test]
fn a_spec_speaks_in_the_names_of_the_block_that_realises_it() {
    let mut client = Client::with(
        "spec S { q0 -{a}-> q1 }\nsystem T realises S { objects fuel; rule a: fuel -> {} }",
    );
    assert!(client.hover("|q1").contains("`a` by `fuel`"));
    assert!(client.hover("a: |fuel").starts_with("**object** `fuel`"));
    assert!(
        Client::with(&example("inseparable"))
            .hover("-> |left")
            .contains("Inseparable from: `right`")
    );
}

#[test]
fn hovers_stay_short_and_names_stay_text() {
    let arcs: String = (0..300).map(|at| format!("q0 -{{a{at}}}-> r{at}\n")).collect();
    let mut client = Client::with(&format!("spec S {{ mode seq\n{arcs}}}"));
    assert!(["|q0", "|r7", "|a7"].iter().all(|at| client.hover(at).len() < 600));
    let mut client = Client::with("spec S { \"``[x](y)<b>\" -{a}-> q1 }");
    assert!(client.hover("[|x]").starts_with("**state** ``` ``[x](y)<b> ```"));
}

#[test]
fn plain_text_for_a_client_without_markdown() {
    let mut client = Client::start(json!({}));
    client.open(&example("pump"));
    assert!(
        client
            .hover("-> ins|ide")
            .starts_with("state inside\n\n- Marking, as synthesised: {2*after_pump}")
    );
}
