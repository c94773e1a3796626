//! APT's nets.

use rustc_hash::FxHashMap;

use super::options::{Named, Options, Unknown, has_entry, options};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, Frame, NetBuilder};
use crate::formats::labels::names_of;
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, clean_name, count, syntax};
use crate::model::{Count, MembraneId, Notation, Side};
use crate::syntax::normalised;

type Set<'a> = Vec<(Named<'a>, Count)>;

#[derive(Default)]
pub(super) struct NetParts<'a> {
    places: Vec<(Named<'a>, Options<'a>)>,
    transitions: Vec<(Named<'a>, Options<'a>)>,
    flows: Vec<(Named<'a>, [Set<'a>; 2])>,
    marking: Option<Set<'a>>,
}

fn set<'a>(scanner: &mut Scanner<'a>) -> Read<Set<'a>> {
    scanner.expect("{")?;
    let mut items = Vec::new();
    while !scanner.eat("}") {
        if !items.is_empty() && !scanner.eat(",") {
            return Err(scanner.expected("`,` or `}`"));
        }
        let first = scanner.word("a place")?;
        items.push(if scanner.eat("*") {
            (scanner.word("a place")?, count(first.0, first.1)?)
        } else {
            (first, 1)
        });
    }
    Ok(items)
}

impl<'a> NetParts<'a> {
    /// Returns whether the section held something that is left out.
    pub fn section(
        &mut self,
        section: &str,
        scanner: &mut Scanner<'a>,
        unknown: &mut Unknown<'a>,
    ) -> Read<bool> {
        let mut is_left_out = false;
        while has_entry(scanner) {
            match section {
                "places" => self
                    .places
                    .push((scanner.word("a place")?, options(scanner, &["location"], unknown)?)),
                "transitions" => {
                    let known = ["location", "label", "copy"];
                    self.transitions
                        .push((scanner.word("a transition")?, options(scanner, &known, unknown)?))
                }
                "initial_marking" if self.marking.is_some() => {
                    return Err(syntax(scanner.here(), "the initial marking is given twice"));
                }
                "initial_marking" => self.marking = Some(set(scanner)?),
                "flows" => {
                    let transition = scanner.word("a transition")?;
                    scanner.expect(":")?;
                    let takes = set(scanner)?;
                    scanner.expect("->")?;
                    self.flows.push((transition, [takes, set(scanner)?]));
                    options(scanner, &[], unknown)?;
                }
                _ => is_left_out = set(scanner).map(|_| true)?,
            }
        }
        Ok(is_left_out)
    }

    pub fn finish(self, mut frame: Frame) -> Read<Block> {
        let mut locate = |nodes: &[(Named, Options)]| -> Vec<Option<MembraneId>> {
            nodes
                .iter()
                .map(|(_, it)| {
                    it.location.map(|(name, span)| frame.locality(&clean_name(name), span))
                })
                .collect()
        };
        let (homes, place_homes) = (locate(&self.transitions), locate(&self.places));
        let mut builder = NetBuilder::new(frame, Notation::Net);

        let labels: Vec<_> = (self.transitions.iter())
            .map(|(id, it)| {
                (clean_name(it.label.unwrap_or(*id).0), it.copy.map(|copy| clean_name(copy.0)))
            })
            .collect();
        let names =
            names_of(&labels.iter().map(|it| (&*it.0, it.1.as_deref())).collect::<Vec<_>>());
        let mut ids = FxHashMap::default();
        for ((&((id, span), _), &home), name) in self.transitions.iter().zip(&homes).zip(names) {
            let home = builder.home(home, span);
            let new = (builder.transition(&name, span, home), home);
            if let Some((first, _)) = ids.insert(normalised(id), new) {
                let first = builder.frame.map.actions[first];
                return Err(Diagnostic::duplicate("transition", id, span, first).into());
            }
        }
        let mut flows = Vec::new();
        for ((name, span), sides) in &self.flows {
            let unknown = || {
                Diagnostic::new(
                    Code::UnknownName,
                    *span,
                    format!("{} is not in `.transitions`", quote(name)),
                )
            };
            flows.push((*ids.get(&normalised(name)).ok_or_else(unknown)?, sides));
        }

        // APT locates transitions only. A place goes with what consumes it, or else produces it.
        let mut users = FxHashMap::default();
        for side in [0, 1] {
            for ((_, home), sides) in &flows {
                sides[side].iter().for_each(|((place, _), _)| {
                    _ = users.entry(normalised(place)).or_insert(*home)
                });
            }
        }
        for (((name, span), _), home) in self.places.iter().zip(place_homes) {
            let name = normalised(name);
            builder.place(&name, *span, home.or(users.get(&name).copied()).unwrap_or_default());
        }
        for ((name, span), tokens) in self.marking.unwrap_or_default() {
            builder
                .declared(&normalised(name), span)
                .into_iter()
                .for_each(|place| builder.hold(place, tokens, span));
        }
        for ((transition, _), sides) in flows {
            for (side, items) in [Side::Takes, Side::Gives].into_iter().zip(sides) {
                for &((name, span), weight) in items {
                    match builder.declared(&normalised(name), span) {
                        Some(place) => builder.flow(transition, side, place, weight, span),
                        None => builder.doubt(transition),
                    }
                }
            }
        }
        Ok(builder.finish())
    }
}
