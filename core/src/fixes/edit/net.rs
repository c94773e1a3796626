//! The edits that turn a net or system into a changed one.
//!
//! The two may be numbered differently. Transitions and membranes are matched by name; so are
//! places, in a system together with their membrane.

use rustc_hash::{FxHashMap, FxHashSet};

use super::editor::Editor;
use crate::model::{ActionId, MembraneId, Net, Notation, PlaceId, Side, indexed};
use crate::syntax::{Kind, Role, SideSyntax, print, sides};
use crate::text::{Edit, Span, line_start, newline_of};

const SETTINGS: [Kind; 2] = [Kind::Mode, Kind::Semantics];

pub fn net_edits(mut editor: Editor, old: &Net, new: &Net) -> Vec<Edit> {
    let ids: FxHashMap<_, PlaceId> =
        indexed(&new.places).map(|(id, _)| (key(new, id), id)).collect();
    let image = indexed(&old.places).map(|(id, _)| ids.get(&key(old, id)).copied()).collect();
    let diff = Diff { old, new, image };
    let mut added: Vec<(MembraneId, Vec<String>)> = Vec::new();
    let mut unmatched: FxHashMap<&str, ActionId> =
        indexed(&new.transitions).map(|(id, it)| (it.name.as_str(), id)).collect();
    for (id, before) in indexed::<ActionId, _>(&old.transitions) {
        let statement = editor.statement_of(editor.block.map.actions[id]);
        match unmatched.remove(before.name.as_str()) {
            None => editor.delete(statement),
            Some(after) if diff.own(new.transitions[after].home) != before.home => {
                added.push((
                    diff.own(new.transitions[after].home),
                    editor.cut(statement, statement),
                ));
            }
            Some(after) => diff.change_sides(&mut editor, statement, id, after),
        }
    }
    diff.change_holdings(&mut editor);
    let mut fresh: Vec<ActionId> = unmatched.into_values().collect();
    fresh.sort_unstable();
    added.extend(
        fresh
            .into_iter()
            .map(|id| (diff.own(new.transitions[id].home), vec![print::transition(new, id)])),
    );
    let after =
        [Kind::Mode, Kind::Semantics, Kind::Place, Kind::Objects, Kind::Transition(old.notation)];
    for (home, lines) in old.membranes.ids().zip(old.membranes.group(added.into_iter())) {
        editor.insert_in(Some(home), &after, &lines.concat());
    }
    editor.finish()
}

fn key(net: &Net, place: PlaceId) -> (&str, &str, bool) {
    let place = &net.places[place];
    (&place.name, net.notation.pick("", net.membranes.name(place.home)), place.is_outside)
}

struct Diff<'a> {
    old: &'a Net,
    new: &'a Net,
    /// For each old place, the new one.
    image: Vec<Option<PlaceId>>,
}

impl Diff<'_> {
    /// A membrane of the new net, in the old one's numbering.
    fn own(&self, membrane: MembraneId) -> MembraneId {
        self.old.membranes.find(self.new.membranes.name(membrane)).unwrap_or_default()
    }

    fn change_sides(
        &self,
        editor: &mut Editor,
        statement: usize,
        before: ActionId,
        after: ActionId,
    ) {
        let written = sides(editor.tree.words_of(statement));
        let (was, is) = (&self.old.transitions[before], &self.new.transitions[after]);
        let mut end = 0;
        for side in Side::ALL {
            let mut left = is.side(side).clone();
            let flows = editor.block.map.flows[before].iter().filter(|flow| flow.side == side);
            let mut item = |span: Span, place: PlaceId| {
                let now = self.image[place]?;
                if is.side(side).get(now) == was.side(side).get(place) {
                    left.set(now, 0);
                    return Some(editor.tree.slice(span).to_owned());
                }
                let count = Some(left.get(now)).filter(|&count| count > 0)?;
                left.set(now, 0);
                Some(print::item(self.new, is.home, now, count))
            };
            let items: Vec<_> =
                flows.map(|flow| (flow.span, item(flow.span, flow.place))).collect();
            let added: Vec<String> = left
                .iter()
                .map(|(place, count)| print::item(self.new, is.home, place, count))
                .collect();
            match written.iter().find(|it| it.side == side) {
                Some(syntax) => end = change_side(editor, syntax, &items, &added).max(end),
                None if added.is_empty() => {}
                None => {
                    let word = if side == Side::Promoters { "if" } else { "unless" };
                    editor
                        .overwrite(Span::at(end as usize), format!(" {word} {}", added.join(", ")));
                }
            }
        }
    }

    /// The `place` statements of a net, or the `objects` statements of a system.
    fn change_holdings(&self, editor: &mut Editor) {
        let (old, new, holdings) = (self.old, self.new, &editor.block.map.holdings);
        let kind = old.notation.pick(Kind::Place, Kind::Objects);
        let mut written = FxHashSet::default();
        let mut statements: Vec<(usize, Vec<_>)> = Vec::new();
        for &(place, span) in holdings {
            let stays = |&now: &PlaceId| self.own(new.places[now].home) == old.places[place].home;
            let text = self.image[place].filter(stays).and_then(|now| {
                let is_first = written.insert(now);
                match new.places[now].tokens == old.places[place].tokens {
                    true => Some(editor.tree.slice(span).to_owned()),
                    false => print::holding(new, now).filter(|_| is_first),
                }
            });
            let statement = editor.statement_of(span);
            match statements.last_mut() {
                Some((last, items)) if *last == statement => items.push((span, text)),
                _ => statements.push((statement, vec![(span, text)])),
            }
        }
        let mut moved = Vec::new();
        for (statement, items) in &statements {
            // A place that has a statement to itself takes it along, with its comments.
            let place = match items[..] {
                [(span, None)] if old.notation == Notation::Net => {
                    holdings.iter().find(|it| it.1 == span)
                }
                _ => None,
            };
            match place.and_then(|it| self.image[it.0]) {
                Some(now) if written.insert(now) => {
                    moved.push((self.own(new.places[now].home), editor.cut(*statement, *statement)))
                }
                _ => editor.relist_statement(*statement, items, &[]),
            }
        }
        for (home, places) in new.membranes.ids().zip(new.places_by_membrane()) {
            let items = places
                .into_iter()
                .filter(|it| !written.contains(it))
                .filter_map(|it| print::holding(new, it));
            let mut lines = print::list(old.notation.pick("place", "objects"), items);
            lines.extend(
                moved.iter().filter(|it| it.0 == self.own(home)).flat_map(|it| it.1.clone()),
            );
            let has_list = editor.last_in(Some(self.own(home)), &[kind]).is_some();
            editor.insert_in(
                Some(self.own(home)),
                if has_list { std::slice::from_ref(&kind) } else { &SETTINGS },
                &lines,
            );
        }
    }
}

/// Returns where the side ends.
fn change_side(
    editor: &mut Editor,
    syntax: &SideSyntax,
    items: &[(Span, Option<String>)],
    added: &[String],
) -> u32 {
    let span = syntax.span().unwrap_or_default();
    let is_emptied = items.iter().all(|item| item.1.is_none()) && added.is_empty();
    match (items.is_empty(), is_emptied, syntax.side) {
        (true, true, _) => {}
        (true, false, _) => editor.replace(span, added.join(", ")),
        (false, true, Side::Takes | Side::Gives) => editor.replace(span, "{}"),
        (false, true, _) => editor.replace(Span { start: syntax.preceded_at, end: span.end }, ""),
        (false, false, _) => editor.relist(items, added),
    }
    span.end
}

/// Writes `net` in place of the block. A comment on or above a rule stays with the rule of that
/// name, and the others gather at the top.
pub fn rewrite_block(mut editor: Editor, net: &Net) -> Vec<Edit> {
    let (tree, body) = (editor.tree, editor.outline.body);
    let (Some(begin), Some(end)) = (body.begin, body.end) else { return Vec::new() };
    let inside =
        Span { start: tree.statements[begin].span.end, end: tree.statements[end].span.start };
    let mut lines = print::net_body(net);
    let mut loose = Vec::new();
    for &comment in tree.comments_in(inside) {
        let (text, before) =
            (tree.slice(comment), tree.statement_before(comment.start as usize).unwrap_or(begin));
        let trails = line_start(&tree.text, comment.start as usize)
            < tree.statements[before].span.end as usize;
        let owner = Some(before + usize::from(!trails))
            .filter(|&at| matches!(tree.statements[at].kind, Kind::Transition(_)));
        let head = owner.and_then(|at| tree.word_with(at, Role::Name));
        let head = head.map(|word| {
            format!("{} {}:", net.notation.transition_word(), print::name(&tree.name(word)))
        });
        match head
            .and_then(|head| lines.iter().position(|line| line.trim_start().starts_with(&head)))
        {
            Some(at) if trails => lines[at] += &format!(" {text}"),
            Some(at) => lines.insert(
                at,
                format!("{}{text}", &lines[at][..lines[at].len() - lines[at].trim_start().len()]),
            ),
            None => loose.push(text.to_owned()),
        }
    }
    loose.extend(lines);
    let closing =
        [newline_of(&tree.text), editor.indent_at(tree.statements[body.header].span.start)]
            .concat();
    editor.overwrite(inside, editor.broken_lines(&loose, &editor.inner_indent(body)) + &closing);
    editor.overwrite(tree.words_of(body.header)[0].span, net.notation.word());
    editor.finish()
}
