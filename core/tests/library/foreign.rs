//! Nothing in another tool's file is skipped in silence, and labels survive every format for nets.

use std::sync::Arc;

use memsyn_core::document::Model;
use memsyn_core::formats::{Format, Target, write};
use memsyn_core::model::{Net, Spec};

use crate::support::{canonical, graph, net, read_as, worded};

/// All that is said about the text.
fn reading(format: Format, text: &str) -> String {
    let document = read_as(format, text);
    let said =
        document.diagnostics.iter().chain(document.blocks.iter().flat_map(|it| &it.diagnostics));
    said.map(|it| worded(text, it)).collect()
}

fn net_in(format: Format, text: &str) -> Net {
    assert_eq!(reading(format, text), "", "{text}");
    Net::clone(read_as(format, text).blocks[0].net().unwrap())
}

fn spec_in(format: Format, text: &str) -> Spec {
    Spec::clone(read_as(format, text).blocks[0].spec().unwrap())
}

fn names(net: &Net) -> Vec<&str> {
    net.transitions.iter().map(|it| it.name.as_str()).collect()
}

fn pnml(body: &str) -> String {
    let place = "<place id='p'><initialMarking><text>1</text></initialMarking></place>";
    format!("<pnml><net id='n'>{place}<transition id='t'/>\n{body}</net></pnml>")
}

fn petrify(graph: &str, foot: &str) -> String {
    format!(".inputs a b\n.graph\n{graph}\n{foot}\n.end\n")
}

#[test]
fn what_is_not_understood_is_named() {
    let cases = [
        (Format::Pnml, pnml("<transition id='u' guard='x &gt; 3'/>")),
        (Format::Pnml, pnml("<transition id='u'><guard><text>x</text></guard></transition>")),
        (Format::Pnml, pnml("<variables><variable><name>x</name></variable></variables>")),
        (Format::Pnml, pnml("<transition id='u' delay='3'><window>2</window></transition>")),
        (Format::Pnml, pnml("<place id='q'><place id='r'/></place>")),
        (Format::Pnml, pnml("<module><page><arc source='p' target='t'/></page></module>")),
        (Format::Pnml, pnml("<place id='q'><initalMarking><text>2</text></initalMarking></place>")),
        (Format::Pnml, pnml("<place id='q'>2</place>")),
        (Format::Pnml, pnml("<place id='q'><marking>1</marking><marking>2</marking></place>")),
        (Format::Pnml, pnml("<place id='q'><marking>-2</marking></place>")),
        (Format::Pnml, pnml("<arc source='p' target='t'><initialMarking>2</initialMarking></arc>")),
        (Format::Pnml, "<pnml><net id='n'/></pnml>".into()),
        (Format::Pnml, "<pnml><net id='n'><place id='p'/></net></pnml>".into()),
        (Format::Apt, ".type PN .places p[capacity=1] .initial_marking {p}".into()),
        (Format::Apt, ".type PN .places p .initial_marking {p} .initial_marking {p}".into()),
        (Format::Apt, ".type LTS .states s[initial] .labels a[label=\"b\"] .arcs s a s".into()),
        (Format::Aut, "des (0,2,2)\n(0,a,5)\n(5,b,0)".into()),
        (Format::Sg, petrify("p a\na q", ".marking {p}\n.time a<|b")),
        (Format::Sg, petrify("p a", ".markin {p}")),
        (Format::Sg, petrify("p c", ".marking {p}")),
        (Format::Sg, petrify("p c+", ".marking {p}")),
        (Format::Sg, petrify("p a a", ".marking {p}")),
        (Format::Sg, petrify("p a(0)", ".marking {p}")),
        (Format::Sg, petrify("a b", ".marking {<b,a>}")),
        (Format::Sg, petrify("a b", "")),
        (Format::Sg, petrify("p a\na p q", ".capacity q=3\n.marking {p}")),
        (Format::Sg, petrify("p a–", ".marking {p}")),
    ];
    insta::assert_snapshot!(cases.map(|(format, text)| reading(format, &text)).join("\n"));
}

#[test]
fn what_is_harmless_is_skipped() {
    let body = "<transition id='u' guard='true'><guard><expression>True</expression></guard>\
        <description>any<b/></description><toolspecific tool='x'><place/></toolspecific></transition>\
        <place id='q'><graphics><fill/></graphics><initialMarking><text>-0</text></initialMarking></place>";
    assert_eq!(net_in(Format::Pnml, &pnml(body)).initial_marking(), [1, 0]);
}

#[test]
fn subprocesses_are_flattened_at_any_depth() {
    let sub = |id: &str| {
        format!(
            "<transition id='{id}'><toolspecific tool='WoPeD'><subprocess>true</subprocess></toolspecific></transition>"
        )
    };
    let path = |nodes: &[&str]| -> String {
        nodes.windows(2).map(|it| format!("<arc source='{}' target='{}'/>", it[0], it[1])).collect()
    };
    let page = |id: &str, places: [&str; 2], body: String| {
        let places: String = places.map(|it| format!("<place id='{it}'/>")).concat();
        format!("<page id='{id}'><net>{places}{body}</net></page>")
    };
    let inner =
        page("s2", ["mid", "end"], format!("<transition id='y'/>{}", path(&["mid", "y", "end"])));
    let middle = format!(
        "<place id='mid'/><transition id='x'/>{}{}{inner}",
        sub("s2"),
        path(&["p", "x", "mid", "s2", "end"])
    );
    let pages = page("s1", ["p", "end"], middle) + &page("stub", ["end", "p"], String::new());
    let arcs = path(&["p", "s1", "end", "stub", "p"]);
    let text = pnml(&format!("{pages}<place id='end'/>{}{}{arcs}", sub("s1"), sub("stub")));
    let expected = "net N { mode seq; place p = 1, mid, end; transition t: {} -> {}
        transition x: p -> mid; transition y: mid -> end; transition stub: end -> p }";
    assert_eq!(
        canonical(&graph(&net_in(Format::Pnml, &text), None)),
        canonical(&graph(&net(expected), None))
    );
}

#[test]
fn transitions_that_share_a_label_are_copies_in_every_format() {
    let named = |id| format!("<transition id='{id}'><name><text>t</text></name></transition>");
    assert_eq!(
        names(&net_in(Format::Pnml, &pnml(&(named("u") + &named("v"))))),
        ["t", "t/1", "t/2"]
    );
    let source = net(r#"net N { mode seq; place p = 1
        transition "a/2": p -> p; transition a: p -> {}; transition "b+/1": p -> p; transition "a/1": p -> p }"#);
    for (format, label) in
        [(Format::Pnml, "<text>a</text>"), (Format::Apt, "label=\"a\""), (Format::Sg, "\na/")]
    {
        let written = write(&Model::Net(Arc::new(source.clone())), Target::Text(format)).unwrap();
        assert_eq!((written.warnings, net_in(format, &written.text)), (vec![], source.clone()));
        assert!(written.text.matches(label).count() >= 2, "{}", written.text);
    }
}

#[test]
fn a_petrify_net_is_written_with_its_implicit_places_and_capacities() {
    let bounded = ".model m\n.inputs a b\n.graph\na+ p(2)\nb/1 a+\np b/1(2)\n.capacity p=2\n.marking {<b/1,a+>}\n.end\n";
    let write =
        |text: &str| write(&read_as(Format::Sg, text).blocks[0].model, Target::PetrifyNet).unwrap();
    assert_eq!(write(bounded).text, bounded);
    let growing = bounded.replace("a+ p(2)", "a+ p(3)");
    assert!(!write(&growing).text.contains(".capacity") && write(&growing).warnings.len() == 2);
}

#[test]
fn a_bar_separates_only_outside_strings_characters_and_brackets() {
    let cases: [(&str, &[&str]); 8] = [
        (r#"G !"a|b"|H"#, &[r#"G !"a|b""#, "H"]),
        (r#"G !"a\"|b""#, &[r#"G !"a\"|b""#]),
        ("G !'|' | H", &["G !'|'", "H"]),
        ("G !'(' | H", &["G !'('", "H"]),
        ("a'|b'|c", &["a'", "b'", "c"]),
        ("f([x|y])|{u|v}", &["f([x|y])", "{u|v}"]),
        ("a  b ", &["a  b "]),
        ("a\u{A0}b\tc", &["a b\tc"]),
    ];
    for (label, expected) in cases {
        let spec = spec_in(Format::Aut, &format!("des (0,1,2)\n(0,\"{label}\",1)"));
        assert_eq!(spec.actions.iter().map(|it| &it.name).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn the_format_is_told_by_directives_outside_comments_and_strings() {
    for (text, expected) in [
        (".name \"a .graph\" /* .marking */ // .inputs\n.type LTS", Format::Apt),
        (".name a.type # .states\n.inputs a", Format::Sg),
        (".description \".model\"", Format::Apt),
    ] {
        for ending in [None, Some("apt"), Some("g")] {
            assert_eq!(Format::detect(ending, text), expected, "{text}");
        }
    }
    assert_eq!(["ats", "APN"].map(Format::of_ending), [Some(Format::Apt); 2]);
}
