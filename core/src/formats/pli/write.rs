//! Writes a system for pLinguaCore (Java), or for P-Lingua 5, which needs its rule patterns declared.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::ranks::ranks;
use crate::formats::losses::{Losses, Refusal, ascii_word, require_basic};
use crate::model::{Count, MembraneId, Mode, Net, PlaceId, Transition};

/// Of either tool. pLinguaCore knows its own in any case.
const RESERVED: [&str; 19] = [
    "def", "call", "let", "main", "true", "false", "system", "return", "if", "else", "while", "do",
    "for", "int_t", "long_t", "double_t", "string_t", "prob_t", "rexp_t",
];
/// pLinguaCore computes in double precision.
const MOST_EXACT: Count = 1 << f64::MANTISSA_DIGITS;

fn object(name: &str) -> String {
    let word = ascii_word(name);
    let is_reserved = RESERVED.iter().any(|it| it.eq_ignore_ascii_case(&word));
    if word.starts_with('_') || is_reserved { format!("x{word}") } else { word }
}

/// Label 0 is the environment's.
fn label(name: &str) -> String {
    if name.parse::<i32>().is_ok_and(|number| number > 0 && number.to_string() == name) {
        name.to_owned()
    } else {
        object(name)
    }
}

pub fn write(net: &Net, is_version_5: bool, losses: &mut Losses) -> Result<String, Refusal> {
    require_basic(net, "P-Lingua")?;
    if !net.is_spanned() || net.membranes.flat || net.membranes.roots().count() != 1 {
        return Err(Refusal(
            "P-Lingua needs one tree of membranes, and rules that reach only their neighbours"
                .into(),
        ));
    }
    losses.mode(net.mode, Mode::Max, "P-Lingua");
    if !is_version_5 {
        losses.counts(net, MOST_EXACT, "pLinguaCore");
    }
    let kinds: BTreeSet<&str> = net.places.iter().map(|it| it.name.as_str()).collect();
    let objects = kinds.iter().copied().zip(losses.rename(kinds.iter().copied(), object)).collect();
    let labels = losses.rename(net.membranes.nodes.iter().map(|it| it.name.as_str()), label);
    let mut writer = Writer {
        net,
        objects,
        labels,
        children: net.membranes.children(),
        shapes: BTreeSet::new(),
    };

    let mut lines: Vec<String> =
        net.membranes.roots().map(|root| format!("@mu = {};", writer.structure(root))).collect();
    for (membrane, places) in net.membranes.ids().zip(net.places_by_membrane()) {
        let held = writer.bag(places.iter().map(|&place| (place, net.places[place].tokens)));
        lines.extend(
            (!held.is_empty()).then(|| format!("@ms({}) = {held};", writer.labels[membrane])),
        );
    }
    let (mut distinct, ranks) = (BTreeSet::new(), ranks(net, losses)?);
    for (transition, rank) in net.transitions.iter().zip(ranks) {
        let rule = writer.rule(transition, rank.is_some());
        let rank = rank.map(|it| format!("({it}) ")).unwrap_or_default();
        lines.push(format!("{rank}{rule}; /* {} */", ascii_word(&transition.name)));
        distinct.insert(rule);
    }
    if !net.transitions.is_empty() {
        losses.warn("P-Lingua has no rule names, so they stay only as comments");
    }
    if distinct.len() < net.transitions.len() {
        losses.warn("some rules are identical, and P-Lingua will take them for one");
    }
    let mut text = "@model<transition>\n\n".to_owned();
    if is_version_5 {
        writer.shapes.insert(Shape::default());
        let patterns: String =
            writer.shapes.iter().map(|shape| format!("  {};\n", pattern(shape))).collect();
        text += &format!("!basic\n{{\n{patterns}}}\n\n@model(transition) = basic;\n\n");
    }
    Ok(lines.iter().fold(text + "def main()\n{\n", |text, line| text + "  " + line + "\n") + "}\n")
}

/// A rule from its parts; `children` holds labels with what is sent there.
fn shaped(
    label: &str,
    takes: &str,
    here: &str,
    out: &str,
    children: &[(String, String)],
) -> String {
    let before: String = children.iter().map(|(child, _)| format!(" []'{child}")).collect();
    let after: String = children.iter().map(|(child, sent)| format!(" [{sent}]'{child}")).collect();
    let inside = format!("{here}{after}");
    match (out, inside.trim_start()) {
        ("", "") => format!("[{takes} --> #]'{label}"),
        ("", inside) => format!("[{takes}{before} --> {inside}]'{label}"),
        (out, inside) => format!("[{takes}{before}]'{label} --> {out} [{inside}]'{label}"),
    }
}

/// What P-Lingua 5 tells rules apart by.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    children: usize,
    sends_out: bool,
    dissolves: bool,
    is_ranked: bool,
}

fn pattern(shape: &Shape) -> String {
    let children: Vec<_> =
        (1..=shape.children).map(|at| (format!("h{at}"), format!("v{at}"))).collect();
    let (here, out) =
        (if shape.dissolves { "v, @d" } else { "v" }, if shape.sends_out { "w" } else { "" });
    format!(
        "{}{}",
        if shape.is_ranked { "(?) " } else { "" },
        shaped("h", "u", here, out, &children)
    )
}

struct Writer<'a> {
    net: &'a Net,
    objects: FxHashMap<&'a str, String>,
    labels: Vec<String>,
    children: Vec<Vec<MembraneId>>,
    /// Of the rules so far.
    shapes: BTreeSet<Shape>,
}

impl Writer<'_> {
    fn structure(&self, membrane: MembraneId) -> String {
        let inner: Vec<String> =
            self.children[membrane].iter().map(|&child| self.structure(child)).collect();
        format!("[{}]'{}", inner.join(" "), self.labels[membrane])
    }

    fn bag(&self, items: impl Iterator<Item = (PlaceId, Count)>) -> String {
        let item = |(place, count): (PlaceId, Count)| {
            let name = &self.objects[self.net.places[place].name.as_str()];
            if count == 1 { name.clone() } else { format!("{name}*{count}") }
        };
        items.filter(|item| item.1 > 0).map(item).collect::<Vec<_>>().join(", ")
    }

    fn rule(&mut self, rule: &Transition, is_ranked: bool) -> String {
        let (out, inside): (Vec<_>, Vec<_>) =
            rule.gives().iter().partition(|it| self.net.is_out_of(rule.home, it.0));
        let mut sent: BTreeMap<MembraneId, Vec<(PlaceId, Count)>> = BTreeMap::new();
        inside
            .into_iter()
            .for_each(|item| sent.entry(self.net.places[item.0].home).or_default().push(item));
        let (mut here, out) =
            (self.bag(sent.remove(&rule.home).into_iter().flatten()), self.bag(out.into_iter()));
        if rule.dissolves {
            here += if here.is_empty() { "@d" } else { ", @d" };
        }
        let children: Vec<_> = sent
            .into_iter()
            .map(|(child, items)| (self.labels[child].clone(), self.bag(items.into_iter())))
            .collect();
        self.shapes.insert(Shape {
            children: children.len(),
            sends_out: !out.is_empty(),
            dissolves: rule.dissolves,
            is_ranked,
        });
        shaped(&self.labels[rule.home], &self.bag(rule.takes().iter()), &here, &out, &children)
    }
}
