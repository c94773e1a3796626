//! Nets: each line is a node, and then the nodes that it has an arc to.
//!
//! A name is a transition if it is declared, or is written as an edge or a copy. An arc between two
//! transitions stands for a place, which goes by `<a,b>`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::directives::{File, signal_of};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, Frame, NetBuilder};
use crate::formats::labels::split_copy;
use crate::formats::reading::Read;
use crate::formats::scanner::{count, is_blank, lossy, span_of, syntax, unsupported};
use crate::model::{ActionId, Count, MembraneId, Notation, PlaceId, Side};
use crate::semantics::peaks;
use crate::syntax::{describe_character, normalised};
use crate::text::Span;

const PUNCTUATION: [char; 8] = ['(', ')', '<', '>', '{', '}', ',', '='];
/// The work for finding out whether a net keeps to its capacities.
pub(super) const CAPACITY_WORK: u64 = 200_000_000;

/// What is left of a line.
struct Line<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Line<'a> {
    fn is_done(&mut self) -> bool {
        self.rest = self.rest.trim_start_matches(is_blank);
        self.rest.is_empty()
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = !self.is_done() && self.rest.starts_with(symbol);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expect(&mut self, symbol: char) -> Read<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn word(&mut self, what: &str) -> Read<&'a str> {
        self.is_done();
        let length = self.rest.find(|it| is_blank(it) || PUNCTUATION.contains(&it));
        let (word, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        if word.is_empty() { Err(self.expected(what)) } else { Ok(word) }
    }

    fn number(&mut self) -> Read<Count> {
        let digits = self.word("a number")?;
        count(digits, span_of(self.text, digits))
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let next = self.rest.chars().next();
        let found = next.map_or("the end of the line".into(), describe_character);
        let span = span_of(self.text, &self.rest[..next.map_or(0, char::len_utf8)]);
        syntax(span, format!("expected {what}, found {found}"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Place(PlaceId),
    Transition(ActionId),
}

struct Reader<'a> {
    file: File<'a>,
    builder: NetBuilder,
    /// By [`Reader::key`].
    nodes: FxHashMap<String, Node>,
    implicit: FxHashMap<(ActionId, ActionId), PlaceId>,
    names: Vec<String>,
}

pub(super) fn read(mut file: File) -> Read<Block> {
    // The file goes on collecting warnings in a frame of its own.
    let spare = Frame::new(String::new(), Span::at(0));
    let builder = NetBuilder::new(std::mem::replace(&mut file.frame, spare), Notation::Net);
    let (graph, marking) = (std::mem::take(&mut file.graph), file.marking.take());
    let (text, capacities) = (file.text, std::mem::take(&mut file.capacities));
    let (nodes, implicit, names) = Default::default();
    let (mut reader, mut arcs) =
        (Reader { file, builder, nodes, implicit, names }, FxHashSet::default());
    for rest in graph {
        reader.line(Line { text, rest }, &mut arcs)?;
    }
    let mut marked = FxHashSet::default();
    for (place, tokens, span) in reader.entries(&marking.unwrap_or_default().0)? {
        if !marked.insert(place) {
            return Err(syntax(span, "this place is marked twice"));
        }
        reader.builder.hold(place, tokens.unwrap_or(1), span);
    }
    let capacities = reader.entries(&capacities)?;
    reader.builder.frame.diagnostics.append(&mut reader.file.frame.diagnostics);
    let mut block = reader.builder.finish();
    check_capacities(&mut block, &capacities)?;
    Ok(block)
}

/// A place in a marking or a capacity, with its number if it has one.
type Entry = (PlaceId, Option<Count>, Span);

impl<'a> Reader<'a> {
    /// The one spelling of a node: `a/0` is `a`, and so is `a~` for a signal.
    fn key(&self, word: &str) -> String {
        let word = normalised(word);
        let (label, copy) = split_copy(&word).unwrap_or((&word, "0"));
        let label =
            label.strip_suffix('~').filter(|it| self.file.signals.contains(*it)).unwrap_or(label);
        match copy.trim_start_matches('0') {
            "" => label.to_owned(),
            copy => format!("{label}/{copy}"),
        }
    }

    fn node(&mut self, word: &'a str) -> Read<Node> {
        let (key, span, name) = (self.key(word), self.file.span(word), normalised(word));
        if let Some(&node) = self.nodes.get(&key) {
            return Ok(node);
        }
        let is_edge = signal_of(word) != word || word.ends_with(|it| matches!(it, '‐'..='―' | '−'));
        let node = if is_edge || self.file.is_declared(&name) {
            self.file.check_event(word)?;
            let name = name.strip_suffix("/0").unwrap_or(&name);
            self.names.push(name.to_owned());
            Node::Transition(self.builder.transition(name, span, MembraneId(0)))
        } else {
            Node::Place(self.builder.place(&name, span, MembraneId(0)))
        };
        self.nodes.insert(key, node);
        Ok(node)
    }

    fn line(&mut self, mut line: Line<'a>, arcs: &mut FxHashSet<(Node, Node)>) -> Read<()> {
        let first = line.word("a place or transition")?;
        let source = self.node(first)?;
        while !line.is_done() {
            let word = line.word("a place or transition")?;
            let (target, span, mut weight) = (self.node(word)?, self.file.span(word), 1);
            if line.eat('(') {
                weight = line.number()?;
                line.expect(')')?;
            }
            match (source, target) {
                _ if weight == 0 => return Err(unsupported(span, "arcs of weight 0")),
                _ if !arcs.insert((source, target)) => {
                    return Err(syntax(span, "this arc is given twice"));
                }
                (Node::Place(place), Node::Transition(to)) => {
                    self.builder.flow(to, Side::Takes, place, weight, span)
                }
                (Node::Transition(from), Node::Place(place)) => {
                    self.builder.flow(from, Side::Gives, place, weight, span)
                }
                (Node::Transition(_), Node::Transition(_)) if weight > 1 => {
                    return Err(unsupported(span, "weights between two transitions"));
                }
                (Node::Transition(from), Node::Transition(to)) => {
                    let name = format!("<{},{}>", self.names[from], self.names[to]);
                    let place = self.builder.place(&name, span, MembraneId(0));
                    self.implicit.insert((from, to), place);
                    self.builder.flow(from, Side::Gives, place, 1, span);
                    self.builder.flow(to, Side::Takes, place, 1, span);
                }
                (Node::Place(_), Node::Place(_)) => {
                    let message = format!(
                        "neither {} nor {} is declared as an event",
                        quote(first),
                        quote(word)
                    );
                    let joined = Diagnostic::new(Code::UnknownName, span, message);
                    return Err(joined.hint("an arc cannot join two places").into());
                }
            }
        }
        Ok(())
    }

    fn entries(&self, lines: &[&'a str]) -> Read<Vec<Entry>> {
        let mut entries = Vec::new();
        for &rest in lines {
            let mut line = Line { text: self.file.text, rest };
            while !line.is_done() {
                let start = line.rest;
                let place = self.place(&mut line)?;
                let written = start[..start.len() - line.rest.len()].trim_end_matches(is_blank);
                let (span, message) =
                    (self.file.span(written), format!("the graph has no place {}", quote(written)));
                let place =
                    place.ok_or_else(|| Diagnostic::new(Code::UnknownName, span, message))?;
                entries.push((place, line.eat('=').then(|| line.number()).transpose()?, span));
                line.eat(',');
            }
        }
        Ok(entries)
    }

    /// `p` or `<a,b>`.
    fn place(&self, line: &mut Line<'a>) -> Read<Option<PlaceId>> {
        let known = |word| self.nodes.get(&self.key(word)).copied();
        if !line.eat('<') {
            return Ok(if let Some(Node::Place(it)) = known(line.word("a place")?) {
                Some(it)
            } else {
                None
            });
        }
        let from = known(line.word("a transition")?);
        line.expect(',')?;
        let to = known(line.word("a transition")?);
        line.expect('>')?;
        let (Some(Node::Transition(from)), Some(Node::Transition(to))) = (from, to) else {
            return Ok(None);
        };
        Ok(self.implicit.get(&(from, to)).copied())
    }
}

/// A capacity here is a promise that a place holds no more, and stops no transition. One that is
/// kept can be left out without a word.
fn check_capacities(block: &mut Block, capacities: &[Entry]) -> Read<()> {
    let Some(net) = block.net().filter(|_| !capacities.is_empty()) else { return Ok(()) };
    let (peaks, is_whole) = peaks(net, &Budget::new(CAPACITY_WORK));
    let mut warning = (!is_whole).then(|| {
        lossy(capacities[0].2, "capacities are left out, and the net is too large to check them")
    });
    for &(place, most, span) in capacities.iter().rev() {
        let most = most.ok_or_else(|| syntax(span, "expected a capacity, as in `p=2`"))?;
        if peaks[place] > most {
            let name = quote(&net.places[place].name);
            let exceeded =
                lossy(span, format!("{name} can exceed its capacity of {most}, which is left out"));
            warning = Some(
                exceeded
                    .hint("to stop what would exceed it, add a place that counts the room left"),
            );
        }
    }
    block.diagnostics.extend(warning);
    Ok(())
}
