//! One small file for each dialect and each refusal, and round trips for every writer that has a reader.

use std::path::Path;
use std::sync::Arc;

use memsyn_core::document::{Document, Model};
use memsyn_core::formats::{Format, Target, decode, write};
use memsyn_core::model::{Mode, Net, Notation};
use memsyn_core::semantics::translate;
use memsyn_core::syntax::print;

use crate::support::random::{self, Class, System};
use crate::support::tape::property;
use crate::support::{canonical, document, graph, net, read_as, spec, worded};

fn samples() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/samples");
    let files = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    files
        .map(|path| {
            (
                path.file_name().unwrap().to_str().unwrap().into(),
                std::fs::read_to_string(&path).unwrap(),
            )
        })
        .collect()
}

fn detected(name: &str, text: &str) -> Document {
    read_as(Format::detect(name.rsplit('.').next(), text), text)
}

fn as_msyn(document: &Document) -> String {
    assert!(
        document.diagnostics.is_empty() && document.blocks.iter().all(|it| it.is_sound()),
        "{document:#?}"
    );
    document
        .blocks
        .iter()
        .map(|it| write(&it.model, Target::Text(Format::Msyn)).unwrap().text)
        .collect()
}

/// Each sample stands beside the `.msyn` text that it means.
#[test]
fn every_dialect_is_read() {
    let all = samples();
    let foreign: Vec<_> = all.iter().filter(|it| !it.0.ends_with(".msyn")).collect();
    assert!(foreign.len() >= 12);
    for (name, text) in foreign {
        let expected = &all.iter().find(|it| it.0 == format!("{name}.msyn")).unwrap().1;
        assert_eq!(as_msyn(&detected(name, text)), *expected, "{name}");
        assert_eq!(as_msyn(&detected("no ending", text)), *expected, "{name}");
    }
}

#[test]
fn files_as_people_save_them() {
    for (name, text) in samples() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let marked = format!("\u{FEFF}{text}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            text.chars().map(|it| u8::try_from(it).unwrap()).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace("  ", "\t").into_bytes(),
            text.replace("  ", "\u{A0}\u{A0}").into_bytes(),
            text.replace('é', "e\u{301}").into_bytes(),
            text.trim_end().into(),
        ];
        for (number, bytes) in variants.into_iter().enumerate() {
            let (decoded, encoding) = decode(bytes.clone()).unwrap();
            assert_eq!(encoding.encode(&decoded), bytes);
            assert_eq!(
                as_msyn(&detected(&name, &decoded)),
                as_msyn(&detected(&name, &text)),
                "{name}, variant {number}"
            );
        }
    }
    assert_eq!(
        decode(b"ok\n\xC3\xA9 \xE9".into()).unwrap_err().to_string(),
        "line 2, column 3: this byte is not UTF-8, although the rest is; save the file as UTF-8"
    );
    assert!(decode(b"PK\x03\x04\x14\0abcdefghijklmnopqrstuvwxyz".into()).is_err());
}

#[test]
fn what_is_not_modelled_is_refused_by_name_and_place() {
    let pnml = |net: &str, body: &str| {
        format!("<pnml><net id='n' {net}><place id='p'/><transition id='t'/>\n{body}</net></pnml>")
    };
    let arc = |rest: &str| pnml("", &format!("<arc source='p' target='t' {rest}</arc>"));
    let pli = |rule: &str| format!("@model<transition> def main() {{ @mu = [[]'2]'1;\n{rule} }}");
    let ranked = |rank: u8| {
        format!(
            "<transition id='u{rank}'><toolspecific tool='StochasticPetriNet'><property key='priority'>{rank}</property></toolspecific></transition>"
        )
    };
    let laughs = "<!DOCTYPE pnml [<!ENTITY a 'x'><!ENTITY b SYSTEM 'secret.txt'>]>";
    let cases = [
        (Format::Pnml, pnml("", "<place id='q'><hlinitialMarking/></place>")),
        (Format::Pnml, "<pnml>\n<net type='grammar/symmetricnet'/></pnml>".into()),
        (
            Format::Pnml,
            pnml(
                "",
                "<place id='q'><initialMarking><value>Default,1,Red,2</value></initialMarking></place>",
            ),
        ),
        (Format::Pnml, pnml("", "<place id='q'><capacity><value>3</value></capacity></place>")),
        (
            Format::Pnml,
            pnml("", "<transition id='u' priority='1'/><transition id='v' priority='2'/>"),
        ),
        (Format::Pnml, arc("><arctype><text>reset</text></arctype>")),
        (Format::Pnml, arc("type='transport'>")),
        (
            Format::Pnml,
            pnml("", "<place id='q'><initialMarking><count>3</count></initialMarking></place>"),
        ),
        (Format::Pnml, pnml("", &(ranked(1) + &ranked(2)))),
        (Format::Pnml, arc("type='timed' inscription='[2,5]'>")),
        (Format::Pnml, arc("><inscription><text>1.5</text></inscription>")),
        (Format::Pnml, pnml("", "<arc source='p' target='p'/>")),
        (Format::Pnml, pnml("", "<referencePlace id='r' ref='r'/><arc source='r' target='t'/>")),
        (
            Format::Pnml,
            laughs.to_owned() + &pnml("", "<place id='q'><name><text>&b;</text></name></place>"),
        ),
        (Format::Pnml, pnml("", &"<page>".repeat(100_000))),
        (Format::Pnml, pnml("", "<place id='q'>")),
        (Format::Pli, pli("[a, @d --> b]'2;")),
        (Format::Pli, pli("c [a]'2 --> b;")),
        (Format::Pli, pli("[a --> @d]'2; [b []'2 --> c []'2]'1;")),
        (Format::Pli, pli("[a [b]'2 --> c []'2]'1;")),
        (Format::Pli, pli("[a]'2 --> [b]'2 [c]'2;")),
        (Format::Pli, pli("+[a --> b]'2;")),
        (Format::Pli, pli("[a --> b]'2 :: 0.5;")),
        (Format::Pli, pli("a []'1 --> [b]'1;")),
        (Format::Pli, pli("[a]'1 <--> [b]'2;")),
        (Format::Pli, pli("[a{i,j} --> b]'2 : 1<=i<=100000, 1<=j<=100000;")),
        (Format::Pli, pli("[a --> b]'3;")),
        (Format::Pli, pli("[a{1/0} --> b]'2;")),
        (Format::Pli, "\n@model<membrane_division> def main() {}".into()),
        (Format::Sg, ".state graph\ns0 a s1 b\n.marking {s0}".into()),
        (Format::Aut, "des (0,1,2)\n(0,\"a\",0 1/2 1)".into()),
        (Format::Aut, "des (0,1,2)\n(0,“a”,1)".into()),
        (Format::Apt, ".type LTS .states s[initial] .labels a .arcs\ns a t".into()),
        (Format::Apt, ".type LTS\n.States s".into()),
    ];
    let refusal = |(format, text): (Format, String)| {
        let found = read_as(format, &text).diagnostics;
        assert!(found.len() == 1 && found[0].code.is_error(), "{found:?}");
        worded(&text, &found[0])
    };
    insta::assert_snapshot!(cases.map(refusal).concat());
}

fn through(model: Model, target: Target, format: Format) -> Model {
    let text = write(&model, target).unwrap().text;
    assert_eq!(Format::detect(None, &text), format);
    let mut document = read_as(format, &text);
    assert!(
        document.diagnostics.is_empty() && document.blocks[0].is_sound(),
        "{text}\n{document:#?}"
    );
    document.blocks.remove(0).model
}

#[test]
fn specs_survive_a_round_trip() {
    let mut trips = [0; 3];
    property(200, |tape| {
        let (spec, _) = random::graph(tape, Class::Basic, 3..=20)?;
        for (at, format) in [Format::Aut, Format::Apt, Format::Sg].into_iter().enumerate() {
            let model = Model::Spec(Arc::new(spec.clone()));
            let fits = !spec.open.contains(&true)
                && (format == Format::Aut || spec.steps.iter().all(|it| it.only().is_some()));
            assert_eq!(write(&model, Target::Text(format)).is_ok(), fits);
            if fits {
                let Model::Spec(back) = through(model, Target::Text(format), format) else {
                    panic!()
                };
                assert_eq!(canonical(&back), canonical(&spec));
                trips[at] += 1;
            }
        }
        Some(())
    });
    assert!(trips.iter().all(|&count| count > 20), "{trips:?}");
}

#[test]
fn nets_survive_a_round_trip() {
    property(200, |tape| {
        let class = tape.pick(&Class::ALL);
        let system = net(&System::random(tape, class).text());
        let back =
            |target, format| match through(Model::Net(Arc::new(system.clone())), target, format) {
                Model::Net(back) => Net::clone(&back),
                Model::Spec(_) => panic!(),
            };
        let plain = translate(&system, Notation::Net).unwrap();
        let from_pnml = back(Target::Text(Format::Pnml), Format::Pnml);
        assert_eq!(canonical(&graph(&from_pnml, Some(3))), canonical(&graph(&plain, Some(3))));
        match system.mode == Mode::Seq && system.guards().promoters {
            true => assert!(!from_pnml.guards().promoters),
            false => assert_eq!(from_pnml, plain),
        }
        if class != Class::Basic {
            return Some(());
        }
        let run = |net: &Net, mode| canonical(&graph(&Net { mode, ..net.clone() }, Some(2)));
        assert_eq!(
            run(&back(Target::Text(Format::Apt), Format::Apt), Mode::Lmax),
            run(&system, Mode::Lmax)
        );
        // Finding the capacities of an unbounded net takes a while.
        if tape.below(8) == 0 {
            assert_eq!(
                run(&back(Target::PetrifyNet, Format::Sg), Mode::Free),
                run(&system, Mode::Free)
            );
        }
        for target in [Target::Text(Format::Pli), Target::Pli5] {
            let mut back = back(target, Format::Pli);
            // Rules come back in order and nameless, unless two were identical.
            if back.transitions.len() == system.transitions.len() {
                back.transitions
                    .iter_mut()
                    .zip(&system.transitions)
                    .for_each(|(it, own)| it.name = own.name.clone());
                assert_eq!(run(&back, Mode::Max), run(&system, Mode::Max));
            }
        }
        Some(())
    });
}

#[test]
fn nothing_is_lost_silently() {
    let said = |text: &str, target: &str| match write(
        &document(text).blocks[0].model,
        Target::named(target).unwrap(),
    ) {
        Ok(written) => written.warnings.join("\n"),
        Err(refusal) => format!("refused: {refusal}"),
    };
    let cases = [
        ("spec S { q0 -{a, b}-> q1 }", "apt"),
        ("spec S { mode seq; open q1; q0 -{a}-> q1 }", "aut"),
        ("spec S { mode max; q0 -{1000000000000*a}-> q1 }", "aut"),
        ("spec S { mode seq; q0 -{\"a+\", 0*b}-> q1; q1 -{a_plus}-> q0 }", "apt"),
        ("spec S { mode seq; 0 -{\"a|b\"}-> 1 }", "aut"),
        ("spec S { mode seq; membrane m { actions a }; q0 -{a}-> q1 }", "sg"),
        ("system S { mode lmax; rule r: a -> b }", "pli"),
        ("system S { mode max; rule r: a -> b; rule s: a -> b }", "pli"),
        ("system S { rule r: a -> b unless c }", "pli"),
        ("net N { semantics set }", "apt"),
        ("spec S { mode seq; 0 -{tau}-> 1 }", "aut"),
        ("spec graph { mode seq; graph -{graph}-> PN }", "sg"),
        ("net N { mode seq; place PN = 1; transition LPN: PN -> {} }", "apt"),
        ("system S { mode max; objects DEF; rule r: DEF -> Let }", "pli"),
    ];
    let entry = |(text, target)| format!("> {text} as {target}\n{}\n", said(text, target));
    insta::assert_snapshot!(cases.map(entry).join("\n"));
    assert_eq!(said("spec S { mode seq; q0 -{a}-> q1 }", "apt"), "");
}

#[test]
fn names_stay_text() {
    let name = r#""</text><b x=\"1\">&amp; \\N */""#;
    let text = format!(
        "net {name} {{ mode max; membrane {name} {{ place {name} = 1; transition {name}: {name} -> {{}} }} }}"
    );
    let model = document(&text).blocks.remove(0).model;
    assert_eq!(through(model.clone(), Target::Text(Format::Pnml), Format::Pnml), model);
    through(model.clone(), Target::Text(Format::Pli), Format::Pli);
    let system = Model::Net(Arc::new(translate(&net(&text), Notation::System).unwrap()));
    for model in
        [model, system, Model::Spec(Arc::new(spec(&print::spec(&graph(&net(&text), None)))))]
    {
        let dot = write(&model, Target::Dot).unwrap().text;
        assert!(
            dot.contains(r"&lt;/text&gt;&lt;b x=&quot;1&quot;&gt;&amp;amp; \\N */")
                && !dot.contains("</text>"),
            "{dot}"
        );
        let json: serde_json::Value =
            serde_json::from_str(&write(&model, Target::Json).unwrap().text).unwrap();
        assert_eq!(json["name"], r#"</text><b x="1">&amp; \N */"#);
    }
}
