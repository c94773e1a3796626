//! The sections of an APT file, which may come in any order, and its transition systems.

use super::net::NetParts;
use super::options::{Named, Unknown, has_entry, option_list, options};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, SpecBuilder};
use crate::formats::reading::{Read, ReadOptions};
use crate::formats::scanner::{Scanner, clean_name, frame, lossy, syntax};
use crate::model::{Id, Mode, nearest};
use crate::syntax::normalised;
use crate::text::Span;

const SECTIONS: [&str; 12] = [
    "name",
    "type",
    "description",
    "options",
    "states",
    "labels",
    "arcs",
    "places",
    "transitions",
    "flows",
    "initial_marking",
    "final_markings",
];

pub fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    let mut scanner = Scanner::new(text);
    let mut lts = Lts {
        builder: SpecBuilder::new(frame(options, scanner.here(), Mode::Seq)),
        declared: Default::default(),
    };
    let (mut net, mut unknown) = (NetParts::default(), Unknown::default());
    let (mut kind, mut first_of_kind): (Option<Named>, [Option<Span>; 2]) = Default::default();
    while !scanner.is_done() {
        let start = scanner.at;
        if !scanner.eat(".") {
            return Err(scanner.expected("a section such as `.states`"));
        }
        let (section, word) = scanner.word("the name of a section")?;
        let span = scanner.since(start);
        match section {
            "name" => {
                let (name, span) = scanner.string()?;
                let frame = &mut lts.builder.frame;
                (frame.map.name, frame.map.header) = (span, span);
                if !name.trim().is_empty() {
                    frame.name = clean_name(name).into_owned();
                }
            }
            "type" if kind.is_some() => return Err(syntax(span, "`.type` is stated twice")),
            "type" => kind = Some(scanner.word("`LTS`, `PN` or `LPN`")?),
            "description" => drop(scanner.string()?),
            "options" if scanner.peek_word().is_empty() => {}
            "options" => drop(option_list(&mut scanner, &[], &mut unknown)?),
            "states" | "labels" | "arcs" => {
                first_of_kind[0].get_or_insert(span);
                lts.section(section, &mut scanner, &mut unknown)?;
            }
            _ if SECTIONS.contains(&section) => {
                first_of_kind[1].get_or_insert(span);
                if net.section(section, &mut scanner, &mut unknown)? {
                    lts.builder.frame.diagnostics.push(lossy(span, "final markings are left out"));
                }
            }
            _ => {
                let unknown = Diagnostic::new(
                    Code::Syntax,
                    span,
                    format!("APT has no section {}", quote(section)),
                );
                return Err(unknown.suggest(nearest(section, SECTIONS), word).into());
            }
        }
    }
    lts.builder.frame.diagnostics.extend(unknown.warnings());
    match (kind, first_of_kind) {
        (Some(("LTS", _)), [_, None]) => lts.finish(),
        (Some(("PN" | "LPN", _)), [None, _]) => net.finish(lts.builder.frame),
        (Some(("LTS", _)), [_, Some(span)]) => {
            Err(syntax(span, "this section belongs in a net, and the type is `LTS`"))
        }
        (Some(("PN" | "LPN", _)), [Some(span), _]) => {
            Err(syntax(span, "this section belongs in an `LTS`, and this is a net"))
        }
        (Some((other, span)), _) => {
            Err(syntax(span, format!("expected `LTS`, `PN` or `LPN`, found {}", quote(other))))
        }
        (None, _) => Err(syntax(Span::at(0), "`.type LTS` or `.type PN` is missing")),
    }
    .map(|block| vec![block])
}

struct Lts {
    builder: SpecBuilder,
    /// For states and for labels, by id.
    declared: [Vec<bool>; 2],
}

impl Lts {
    fn section<'a>(
        &mut self,
        section: &str,
        scanner: &mut Scanner<'a>,
        unknown: &mut Unknown<'a>,
    ) -> Read<()> {
        let mut step = Vec::new();
        while has_entry(scanner) {
            let (word, span) =
                scanner.word(if section == "labels" { "a label" } else { "a state" })?;
            let name = normalised(word);
            if section == "arcs" {
                let ((label, at_label), (target, at_target)) =
                    (scanner.word("a label")?, scanner.word("a state")?);
                options(scanner, &[], unknown)?;
                let source = self.builder.state(&name, span);
                step.clear();
                step.push((self.builder.action(&normalised(label), at_label), 1));
                let target = self.builder.state(&normalised(target), at_target);
                self.builder.arc(source, &mut step, target, span.to(at_target));
                continue;
            }
            let known = if section == "states" { "initial" } else { "location" };
            let options = options(scanner, &[known], unknown)?;
            let (kind, id) = if section == "states" {
                if options.is_initial {
                    self.builder.initial(&name, span);
                }
                (0, self.builder.state(&name, span).index())
            } else {
                let home = options.location.map(|(location, span)| {
                    self.builder.frame.locality(&clean_name(location), span)
                });
                self.builder.declare(&name, span, home);
                (1, self.builder.action(&name, span).index())
            };
            let declared = &mut self.declared[kind];
            declared.resize(declared.len().max(id + 1), false);
            if std::mem::replace(&mut declared[id], true) {
                let map = &self.builder.frame.map;
                let first = [&map.states, &map.actions][kind][id];
                return Err(
                    Diagnostic::duplicate(["state", "label"][kind], &name, span, first).into()
                );
            }
        }
        Ok(())
    }

    fn finish(self) -> Read<Block> {
        let mut block = self.builder.finish();
        let Some(spec) = block.spec().cloned() else { return Ok(block) };
        let states: Vec<&str> = spec.states.iter().map(String::as_str).collect();
        let labels: Vec<&str> = spec.actions.iter().map(|it| it.name.as_str()).collect();
        let kinds = [(states, &block.map.states, "states"), (labels, &block.map.actions, "labels")];
        for ((names, spans, section), declared) in kinds.into_iter().zip(&self.declared) {
            let is_declared = |id: &usize| declared.get(*id) == Some(&true);
            if let Some(id) = (0..names.len()).find(|id| !is_declared(id)) {
                let meant =
                    nearest(names[id], (0..names.len()).filter(is_declared).map(|id| names[id]));
                let unknown = Diagnostic::new(
                    Code::UnknownName,
                    spans[id],
                    format!("{} is not in `.{section}`", quote(names[id])),
                );
                return Err(unknown.suggest(meant, spans[id]).into());
            }
        }
        if block.map.initial.is_none() {
            block.diagnostics = vec![*syntax(
                block.map.states.first().copied().unwrap_or_default(),
                "no state is marked `[initial]`",
            )];
        }
        Ok(block)
    }
}
