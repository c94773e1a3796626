//! Any block as JSON, for scripts. `docs/formats.md` describes the shape.

use serde_json::{Map, Value, json};

use crate::document::Model;
use crate::model::{ActionId, Membranes, Net, Place, Point, Side, Spec, StateId, Step, indexed};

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
    let names = spec.distinct_names();
    let those = |keep: &dyn Fn(StateId) -> bool| -> Value {
        indexed(&names).filter(|it| keep(it.0)).map(|it| it.1.as_str()).collect()
    };
    let step = |step: &Step| -> Value {
        step.iter().map(|(it, count)| (spec.actions[it].name.clone(), count)).collect()
    };
    let point = |point: &Point| match point {
        Point::Step(arc) => json!({"step": step(spec.step_of(*arc))}),
        Point::Forbid(forbidden) => json!({"forbid": step(forbidden)}),
        Point::Name(state) => json!({"state": names[*state]}),
    };
    let head = json!({
        "kind": "spec",
        "name": spec.name,
        "mode": spec.mode.name(),
        "semantics": spec.semantics.name(),
        "allow": spec.allow.names(),
        "localities": spec.membranes.flat,
        "membranes": membranes(&spec.membranes),
        "actions": spec.actions.iter().map(|it| json!({"name": it.name, "membrane": home(it.home)})).collect::<Value>(),
        "states": names,
        "initial": names.get(spec.initial.0 as usize),
        "open": those(&|it| spec.open[it] && !spec.runs.is_tight(it)),
        "tight": those(&|it| spec.runs.is_tight(it)),
        "unnamed": those(&|it| !spec.runs.is_named(it)),
        "runs": spec.runs.list.iter().map(|run| run.points.iter().map(point).collect::<Value>()).collect::<Value>(),
        "equivalence": spec.equivalence.name(),
        "require": spec.require.names(),
    });
    // A tree of values for millions of arcs would dwarf the spec, so they are written directly.
    let steps: Vec<String> = spec.steps.iter().map(|it| step(it).to_string()).collect();
    let states: Vec<String> = names.iter().map(|it| json!(it).to_string()).collect();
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
    let home = |place: &Place| (!place.is_outside).then(|| membrane(place.home));
    let level = |rules: &Vec<ActionId>| {
        rules.iter().map(|&it| net.transitions[it].name.as_str()).collect::<Value>()
    };
    let item = |(id, count)| {
        let place: &Place = &net.places[id];
        json!({"name": place.name, "membrane": home(place), "count": count})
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
        fields.extend(it.dissolves.then(|| ("dissolves".into(), true.into())));
        Value::Object(fields)
    });
    let places = net
        .places
        .iter()
        .map(|it| json!({"name": it.name, "membrane": home(it), "tokens": it.tokens}));
    let mut all = json!({
        "kind": net.notation.word(),
        "name": net.name,
        "realises": net.realises,
        "mode": net.mode.name(),
        "semantics": net.semantics.name(),
        "localities": net.membranes.flat,
        "membranes": membranes(&net.membranes),
        (net.notation.pick("places", "objects")): places.collect::<Value>(),
        (net.notation.pick("transitions", "rules")): transitions.collect::<Value>(),
    });
    if !net.is_basic() {
        all["priority"] = net
            .priorities
            .chains
            .iter()
            .map(|it| it.iter().map(level).collect::<Value>())
            .collect();
        all["priorities"] = if net.priorities.is_weak { "weak" } else { "strong" }.into();
        all["environment"] = net.has_environment.into();
    }
    all
}
