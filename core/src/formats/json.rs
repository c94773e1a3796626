//! Any block as JSON, for scripts. `docs/formats.md` describes the shape.

use serde_json::{Map, Value, json};

use crate::document::Model;
use crate::model::{Membranes, Net, Place, Side, Spec, Step};

pub(super) fn write(model: &Model) -> String {
    match model {
        Model::Spec(it) => spec(it),
        Model::Net(it) => format!("{}\n", net(it)),
    }
}

fn membranes(membranes: &Membranes) -> Value {
    let node = |id| json!({"name": membranes.name(id), "parent": membranes.parent(id).map(|it| membranes.name(it))});
    membranes.ids().map(node).collect()
}

fn spec(spec: &Spec) -> String {
    let home = |home: Option<_>| home.map(|it| spec.membranes.name(it));
    let head = json!({
        "kind": "spec",
        "name": spec.name,
        "mode": spec.mode.name(),
        "semantics": spec.semantics.name(),
        "allow": spec.allow.names(),
        "localities": spec.membranes.flat,
        "membranes": membranes(&spec.membranes),
        "actions": spec.actions.iter().map(|it| json!({"name": it.name, "membrane": home(it.home)})).collect::<Value>(),
        "states": spec.states,
        "initial": spec.states.get(spec.initial.0 as usize),
        "open": spec.states.iter().zip(&spec.open).filter(|it| *it.1).map(|it| it.0.as_str()).collect::<Value>(),
    });
    // A tree of values for millions of arcs would dwarf the spec, so they are written directly.
    let step = |step: &Step| {
        step.iter()
            .map(|(it, count)| (spec.actions[it].name.clone(), count))
            .collect::<Value>()
            .to_string()
    };
    let steps: Vec<String> = spec.steps.iter().map(step).collect();
    let states: Vec<String> = spec.states.iter().map(|it| json!(it).to_string()).collect();
    let mut text = head.to_string();
    text.pop();
    text += ",\"arcs\":[";
    for (at, arc) in spec.arcs.iter().enumerate() {
        let comma = if at == 0 { "" } else { "," };
        text.extend([
            comma,
            "{\"source\":",
            &states[arc.source],
            ",\"step\":",
            &steps[arc.step],
            ",\"target\":",
            &states[arc.target],
            "}",
        ]);
    }
    text + "]}\n"
}

fn net(net: &Net) -> Value {
    let membrane = |id| net.membranes.name(id);
    let item = |(id, count)| {
        let place: &Place = &net.places[id];
        json!({"name": place.name, "membrane": membrane(place.home), "count": count})
    };
    let transitions = net.transitions.iter().map(|it| {
        let mut fields = Map::from_iter([
            ("name".into(), json!(it.name)),
            ("membrane".into(), json!(membrane(it.home))),
        ]);
        for (key, side) in ["takes", "gives", "promoters", "inhibitors"].into_iter().zip(Side::ALL)
        {
            fields.insert(key.into(), it.side(side).iter().map(item).collect());
        }
        Value::Object(fields)
    });
    let places = net
        .places
        .iter()
        .map(|it| json!({"name": it.name, "membrane": membrane(it.home), "tokens": it.tokens}));
    json!({
        "kind": net.notation.word(),
        "name": net.name,
        "realises": net.realises,
        "mode": net.mode.name(),
        "semantics": net.semantics.name(),
        "localities": net.membranes.flat,
        "membranes": membranes(&net.membranes),
        (net.notation.pick("places", "objects")): places.collect::<Value>(),
        (net.notation.pick("transitions", "rules")): transitions.collect::<Value>(),
    })
}
