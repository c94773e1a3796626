//! Writes standard PNML. Membranes, mode and semantics go in `<toolspecific tool="memsyn">`.

use quick_xml::escape::escape;

use crate::formats::labels::labels_of;
use crate::formats::losses::Losses;
use crate::formats::scanner::clean_name;
use crate::model::{ActionId, MembraneId, Net, PlaceId, Side, indexed};

const OURS: &str = r#"<toolspecific tool="memsyn" version="1">"#;
/// Nodes stand on a grid of this many columns, so that an editor does not pile them up.
const COLUMNS: usize = 12;

/// XML cannot hold control characters, and readers trim and fold white space.
fn fit(name: &str) -> String {
    let name = clean_name(name)
        .replace(|it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}'), "_");
    if name.is_empty() { "_".into() } else { name }
}

pub fn write(net: &Net, losses: &mut Losses) -> String {
    let mut fitted = |names: Vec<&str>| -> Vec<String> {
        losses.rename(names.into_iter(), fit).iter().map(|it| escape(it).into_owned()).collect()
    };
    let title = fitted(vec![&net.name]).concat();
    let membranes = fitted(net.membranes.nodes.iter().map(|it| it.name.as_str()).collect());
    let places = fitted(net.places.iter().map(|it| it.name.as_str()).collect());
    let transitions = fitted(net.transitions.iter().map(|it| it.name.as_str()).collect());
    let labels = labels_of(&transitions.iter().map(String::as_str).collect::<Vec<_>>());
    if net.guards().any() {
        losses.warn("standard PNML has no guards; they are written as PIPE's test and inhibitor arcs, which some tools take for ordinary ones");
    }

    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        r#"<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">"#.into(),
        r#"  <net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet">"#.into(),
        format!("    <name><text>{title}</text></name>"),
        format!("    {OURS}"),
        format!("      <mode>{}</mode>", net.mode.name()),
        format!("      <semantics>{}</semantics>", net.semantics.name()),
    ];
    let mut declared: Vec<MembraneId> =
        net.membranes.ids().filter(|_| net.membranes.declared).collect();
    if declared.iter().any(|&id| net.membranes.parent(id) > Some(id)) {
        declared.sort_by_key(|&id| net.membranes.ancestry(id).count());
    }
    for id in declared {
        let parent = net
            .membranes
            .parent(id)
            .map(|it| format!(r#" parent="{}""#, membranes[it]))
            .unwrap_or_default();
        lines.push(format!(
            r#"      <{} name="{}"{parent}/>"#,
            net.membranes.word(),
            membranes[id]
        ));
    }
    lines.extend(["    </toolspecific>".into(), r#"    <page id="page">"#.into()]);

    let mut node = |tag: &str,
                    index: usize,
                    (name, copy): (&str, Option<&str>),
                    home: MembraneId,
                    tokens: i64| {
        let row = 2 * (index / COLUMNS) + usize::from(tag == "transition");
        lines.push(format!(r#"      <{tag} id="{}{index}">"#, &tag[..1]));
        lines.push(format!("        <name><text>{name}</text></name>"));
        lines.push(format!(
            r#"        <graphics><position x="{}" y="{}"/></graphics>"#,
            60 + 120 * (index % COLUMNS),
            60 + 140 * row
        ));
        lines
            .extend((tokens > 0).then(|| {
                format!("        <initialMarking><text>{tokens}</text></initialMarking>")
            }));
        let located =
            net.membranes.declared.then(|| format!(r#"<in membrane="{}"/>"#, membranes[home]));
        let data: String =
            located.into_iter().chain(copy.map(|it| format!("<copy>{it}</copy>"))).collect();
        lines.extend((!data.is_empty()).then(|| format!("        {OURS}{data}</toolspecific>")));
        lines.push(format!("      </{tag}>"));
    };
    net.places
        .iter()
        .enumerate()
        .for_each(|(at, it)| node("place", at, (&places[at], None), it.home, it.tokens));
    net.transitions
        .iter()
        .enumerate()
        .for_each(|(at, it)| node("transition", at, labels[at], it.home, 0));
    let flows = indexed::<ActionId, _>(&net.transitions)
        .flat_map(|(id, it)| it.flows().map(move |flow| (id, flow)));
    lines.extend(
        flows
            .enumerate()
            .map(|(number, (id, (side, place, weight)))| arc(number, id, side, place, weight)),
    );
    lines.extend(["    </page>".into(), "  </net>".into(), "</pnml>\n".into()]);
    lines.join("\n")
}

fn arc(number: usize, transition: ActionId, side: Side, place: PlaceId, weight: i64) -> String {
    let (place, transition) = (format!("p{}", place.0), format!("t{}", transition.0));
    let (source, target) =
        if side == Side::Gives { (transition, place) } else { (place, transition) };
    let inscription = if weight == 1 {
        String::new()
    } else {
        format!("<inscription><text>{weight}</text></inscription>")
    };
    let kind = match side {
        Side::Promoters => r#"<type value="test"/>"#,
        Side::Inhibitors => r#"<type value="inhibitor"/><arctype><text>inhibitor</text></arctype>"#,
        Side::Takes | Side::Gives => "",
    };
    format!(
        r#"      <arc id="a{number}" source="{source}" target="{target}">{inscription}{kind}</arc>"#
    )
}
