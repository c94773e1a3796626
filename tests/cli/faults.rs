//! The files of `tests/faults`: each is easy to misread, and `expected.tsv` has its right result.

use serde_json::Value;

use crate::support::{output, root, run};

fn json(command: &str, source: &str, input: &str) -> Value {
    serde_json::from_str(&output(&format!("{command} {source} --to json"), input)).unwrap()
}

fn holds(source: &str, input: &str, right: &str) -> bool {
    let length = |list: &Value| list.as_array().unwrap().len();
    match right.split_once(' ').unwrap() {
        ("graph", counts) => {
            let is_spec = json("convert", source, input)["kind"] == "spec";
            let graph = json(if is_spec { "convert" } else { "explore" }, source, input);
            counts == format!("{} {}", length(&graph["states"]), length(&graph["arcs"]))
        }
        ("actions", count) => {
            count == length(&json("convert", source, input)["actions"]).to_string()
        }
        ("objects", count) => {
            let net = json("convert", source, input);
            let places = net["objects"].as_array().or(net["places"].as_array()).unwrap();
            count == places.iter().map(|it| it["tokens"].as_i64().unwrap()).sum::<i64>().to_string()
        }
        (outcome @ ("refused" | "warned"), name) => {
            let done = run(&format!("convert {source} --to msyn"), input);
            done.status == i32::from(outcome == "refused")
                && done.stderr.lines().next().unwrap().contains(name)
        }
        ("as", rest) => {
            let (format, right) = rest.split_once(' ').unwrap();
            holds("-", &output(&format!("convert {source} --to {format}"), input), right)
        }
        ("lacks", word) => !output("convert - --to json", input).contains(&format!("\"{word}\"")),
        _ => panic!("{right}"),
    }
}

#[test]
fn each_file_gives_its_right_result() {
    let folder = root().join("tests/faults");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), std::fs::read_dir(folder).unwrap().count());
    for row in table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        assert!(holds(&format!("tests/faults/{}", row[0]), "", row[1]), "{row:?}");
    }
}
