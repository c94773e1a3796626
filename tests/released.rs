//! Files of earlier releases keep their meaning.
//!
//! `released/N` holds files that the release with format version N wrote or accepted. Beside each is
//! what that release made of it: the exit status and errors of `check`, every block as JSON, and the
//! first steps of every net and system. These records are never renewed.

use std::fs;

use serde_json::{Value, json};

use crate::support::{root, run};

/// Later releases may add fields.
fn holds(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            let is_step = then.values().all(Value::is_number);
            let is_kept = |(key, old)| now.get(key).is_some_and(|new| holds(new, old));
            then.iter().all(is_kept) && !(is_step && now.len() > then.len())
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(new, old)| holds(new, old))
        }
        _ => now == then,
    }
}

/// A graph up to the names of its states: each state goes by the least path to it.
fn shape(graph: &Value) -> Vec<String> {
    let step = |arc: &Value| {
        let mut items: Vec<_> = arc["step"].as_object().unwrap().iter().collect();
        items.sort_by_key(|it| it.0);
        json!(items).to_string()
    };
    let mut arcs: Vec<&Value> = graph["arcs"].as_array().unwrap().iter().collect();
    arcs.sort_by_cached_key(|it| step(it));
    let (mut states, mut lines, mut at) = (vec![&graph["initial"]], Vec::new(), 0);
    while let Some(&state) = states.get(at) {
        for arc in arcs.iter().filter(|it| &it["source"] == state) {
            let known = states.iter().position(|&it| it == &arc["target"]);
            lines.push(format!("{at} {} {}", step(arc), known.unwrap_or(states.len())));
            states.extend(known.is_none().then_some(&arc["target"]));
        }
        at += 1;
    }
    lines
}

fn printed(arguments: &str, text: &str) -> Value {
    let done = run(arguments, text);
    serde_json::from_str(&done.stdout).unwrap_or_else(|_| panic!("{arguments}: {done:#?}"))
}

fn compare(name: &str, text: &str, then: &Value) {
    assert_eq!(run("check -", text).status, then["status"], "{name}");
    let found = printed("check - --format json", text);
    let errors = found["diagnostics"].as_array().unwrap().iter();
    let mut errors: Vec<_> =
        errors.filter(|it| it["severity"] == "error").map(|it| &it["code"]).collect();
    errors.sort_by_key(|it| it.as_str());
    assert_eq!(json!(errors), then["errors"], "{name}");
    for (block, old) in then["blocks"].as_object().unwrap() {
        let new = printed(&format!("convert - --block {block} --to json"), text);
        assert!(holds(&new, old), "{name}: {block}\n{new}\n{old}");
    }
    for (block, old) in then["graphs"].as_object().unwrap() {
        let new = printed(&format!("explore - --block {block} --depth 2 --to json"), text);
        assert_eq!(shape(&new), shape(old), "{name}: {block}");
    }
}

#[test]
fn the_files_of_each_release_keep_their_meaning_and_survive_fmt() {
    let versions = fs::read_dir(root().join("tests/released")).unwrap();
    let files = versions.flat_map(|it| fs::read_dir(it.unwrap().path()).unwrap());
    let files = files.map(|it| it.unwrap().path());
    let files: Vec<_> = files.filter(|it| it.extension().is_some_and(|it| it == "msyn")).collect();
    assert!(files.len() > 20);
    for path in files {
        let (name, text) = (path.display().to_string(), fs::read_to_string(&path).unwrap());
        let then = fs::read_to_string(path.with_extension("json")).unwrap();
        let then: Value = serde_json::from_str(&then).unwrap();
        compare(&name, &text, &then);
        compare(&name, &run("fmt -", &text).stdout, &then);
    }
}
