//! The edits that turn a spec into a draft of it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::editor::Editor;
use super::runs::change_runs;
use crate::model::{ActionId, ArcId, Class, Draft, Id, MembraneId, Spec, StateId, indexed};
use crate::syntax::{Kind, Role, Word, print};
use crate::text::{Edit, Span};

const SETTINGS: [Kind; 5] =
    [Kind::Mode, Kind::Semantics, Kind::Allow, Kind::Require, Kind::Equivalence];

pub fn spec_edits(mut editor: Editor, old: &Spec, draft: &Draft) -> Vec<Edit> {
    let new = &draft.spec;
    change_arcs(&mut editor, old, draft);
    let opened = change_states(&mut editor, old, draft);
    let moved: Vec<MembraneId> = old
        .membranes
        .ids()
        .filter(|&it| new.membranes.nodes.get(it.index()) != Some(&old.membranes.nodes[it]))
        .collect();
    let has_same_nodes = (old.membranes.count(), old.membranes.flat, old.membranes.declared)
        == (new.membranes.count(), new.membranes.flat, new.membranes.declared);
    let structure = match moved[..] {
        [] if has_same_nodes => Structure::Relocate,
        [one]
            if has_same_nodes
                && old.actions == new.actions
                && old.membranes.name(one) == new.membranes.name(one) =>
        {
            Structure::Nest(one)
        }
        _ => Structure::Replace,
    };
    if new.mode != old.mode {
        match editor.block.map.mode {
            Some(span) => editor.replace(span, new.mode.name()),
            None => editor.insert_in(None, &[], &[format!("mode {}", new.mode.name())]),
        }
    }
    let allowed = new.allow.names().into_iter().filter(|it| !old.allow.names().contains(it));
    editor.insert_in(None, &SETTINGS, &print::list("allow", allowed));
    weaken(&mut editor, new.require);
    if new.equivalence != old.equivalence {
        match editor.block.map.equivalence {
            Some(span) => editor.replace(span, new.equivalence.name()),
            None => editor.insert_in(
                None,
                &SETTINGS,
                &[format!("equivalence {}", new.equivalence.name())],
            ),
        }
    }
    match structure {
        Structure::Relocate => relocate(&mut editor, old, new),
        Structure::Nest(membrane) => nest(&mut editor, membrane, new.membranes.parent(membrane)),
        Structure::Replace => restructure(&mut editor, new),
    }
    add_states(&mut editor, old, draft, opened);
    add_arcs(&mut editor, old, draft);
    change_runs(&mut editor, old, draft);
    editor.finish()
}

enum Structure {
    Relocate,
    Nest(MembraneId),
    Replace,
}

/// The user's words stay where they still hold. The first that does not makes way for what is new.
fn weaken(editor: &mut Editor, class: Class) {
    let written = &editor.block.map.requirements;
    let kept: Class = written.iter().map(|it| it.0).filter(|&it| class.states(it)).collect();
    let new: Class = class.parts().into_iter().filter(|&it| !kept.states(it)).collect();
    let mut new = Some(new.names().join(", ")).filter(|it| !it.is_empty());
    for at in editor.statements(Kind::Require) {
        let own = written.iter().filter(|it| editor.tree.statements[at].span.contains(it.1));
        let item = |&(stated, span): &(Class, Span)| {
            (
                span,
                if class.states(stated) {
                    Some(editor.tree.slice(span).to_owned())
                } else {
                    new.take()
                },
            )
        };
        let items: Vec<_> = own.map(item).collect();
        editor.relist_statement(at, &items, &[]);
    }
}

fn change_arcs(editor: &mut Editor, old: &Spec, draft: &Draft) {
    let (map, new) = (&editor.block.map, &draft.spec);
    for (id, span) in indexed::<ArcId, _>(&map.arcs)
        .map(|(id, span)| (id, *span))
        .filter(|it| old.runs.is_stated(it.0))
        .chain(map.repeats.iter().copied())
    {
        let (before, after) = (old.arcs[id], new.arcs[id]);
        if draft.is_dropped[id] {
            editor.delete(editor.statement_of(span));
        } else if before.step != after.step {
            editor.replace(span, print::arc(new, &after));
        } else if before != after {
            let words = editor.tree.words_of(editor.statement_of(span));
            for (word, was, is) in [
                (words[0], before.source, after.source),
                (words[words.len() - 1], before.target, after.target),
            ] {
                if was != is {
                    editor.replace(word.span, print::state(new, is));
                }
            }
        }
    }
}

/// Takes the states that go or close out of `open` lists and empty loops. Returns the last item of
/// an `open` list, if one stays.
fn change_states(editor: &mut Editor, old: &Spec, draft: &Draft) -> Option<Span> {
    let tree = editor.tree;
    let changed = indexed::<StateId, _>(&old.states)
        .filter(|&(id, _)| old.runs.is_named(id))
        .filter(|&(id, _)| !draft.is_kept[id] || draft.spec.open[id] != old.open[id]);
    let changed: FxHashMap<&str, StateId> = changed.map(|(id, name)| (name.as_str(), id)).collect();
    let mut last = None;
    for at in editor.statements(Kind::Open) {
        let item = |word: &Word| {
            (
                word.span,
                (!changed.contains_key(&*tree.name(word)))
                    .then(|| tree.slice(word.span).to_owned()),
            )
        };
        let items: Vec<_> = tree.words_of(at)[1..].iter().map(item).collect();
        editor.relist_statement(at, &items, &[]);
        last = items.last().filter(|item| item.1.is_some()).map(|item| item.0).or(last);
    }
    for at in editor.statements(Kind::Arc).filter(|_| !changed.is_empty()) {
        let (words, span) = (tree.words_of(at), tree.statements[at].span);
        let is_gone =
            || changed.get(&*tree.name(&words[0])).is_some_and(|&state| !draft.is_kept[state]);
        if is_gone() && editor.block.map.stated_arc(old, span).is_none() {
            editor.delete(at);
        }
    }
    last
}

fn add_states(editor: &mut Editor, old: &Spec, draft: &Draft, open_list: Option<Span>) {
    let new = &draft.spec;
    let mut lines = Vec::new();
    let first_source = indexed::<ArcId, _>(&new.arcs[..old.arcs.len()])
        .find(|&(id, _)| !draft.is_dropped[id] && old.runs.is_stated(id))
        .map(|it| it.1.source);
    // The first arc names the initial state, and arcs inside a membrane move with it.
    let may_move = old.membranes != new.membranes
        && editor.statements(Kind::Arc).any(|at| editor.outline.membrane_of(at).is_some());
    let is_implied = match first_source {
        Some(first) => first == new.initial && !may_move,
        // Without an arc, the first run does.
        None if !old.runs.list.is_empty() => {
            let has_had_arcs = editor.statements(Kind::Arc).next().is_some();
            let keeps_start = draft.points(0).first().is_some_and(|it| !it.is_empty());
            !old.runs.is_named(old.initial)
                || (keeps_start && !has_had_arcs && new.initial == old.initial)
        }
        None => old.arcs.is_empty(),
    };
    match editor.block.map.initial {
        Some(span) if new.initial != old.initial => {
            editor.replace(span, print::state(new, new.initial))
        }
        None if !is_implied => lines.push(format!("initial {}", print::state(new, new.initial))),
        _ => {}
    }
    let opened = (old.states.len()..new.states.len())
        .map(StateId::new)
        .filter(|&it| draft.is_kept[it] && new.open[it]);
    let opened: Vec<_> = opened.map(|state| print::state(new, state)).collect();
    match open_list {
        Some(last) if (1..8).contains(&opened.len()) => {
            editor.overwrite(Span::at(last.end as usize), format!(", {}", opened.join(", ")))
        }
        _ => lines.extend(print::list("open", opened)),
    }
    let arcs = editor
        .statements(Kind::Arc)
        .chain(editor.statements(Kind::Run))
        .find(|&at| editor.outline.membrane_of(at).is_none());
    match editor.last_in(None, &[Kind::Initial, Kind::Open]).or(arcs.map(|first| first - 1)) {
        Some(anchor) => editor.insert_after(anchor, &lines),
        None => editor.append_in(None, &lines),
    }
}

/// Each new arc goes after the last one from its source, or else at the end.
fn add_arcs(editor: &mut Editor, old: &Spec, draft: &Draft) {
    let mut last = vec![None; draft.spec.states.len()];
    let mut groups: BTreeMap<Option<ArcId>, Vec<String>> = BTreeMap::new();
    for (id, arc) in indexed::<ArcId, _>(&draft.spec.arcs).filter(|&(id, _)| !draft.is_dropped[id])
    {
        if id.index() < old.arcs.len() {
            last[arc.source] = Some(id).filter(|&it| old.runs.is_stated(it)).or(last[arc.source]);
        } else {
            groups.entry(last[arc.source]).or_default().push(print::arc(&draft.spec, arc));
        }
    }
    for (anchor, lines) in groups {
        match anchor {
            Some(arc) => {
                editor.insert_after(editor.statement_of(editor.block.map.arcs[arc]), &lines)
            }
            None => editor.append_in(None, &lines),
        }
    }
}

/// Moves the declarations of actions whose membrane has changed, and declares new ones.
fn relocate(editor: &mut Editor, old: &Spec, new: &Spec) {
    let tree = editor.tree;
    let changed = indexed::<ActionId, _>(&new.actions)
        .filter(|&(id, it)| old.actions.get(id.index()) != Some(it));
    let changed: Vec<_> = changed.map(|entry| entry.1).filter(|_| new.membranes.declared).collect();
    let names_in = |home| {
        changed
            .iter()
            .filter(move |it| it.home == Some(home))
            .map(|it| print::name(&it.name).into_owned())
    };
    let hosts: Vec<Option<usize>> =
        new.membranes.ids().map(|home| editor.last_in(Some(home), &[Kind::Actions])).collect();
    for at in editor.statements(Kind::Actions) {
        let stays = |word: &&Word| !changed.iter().any(|it| it.name == tree.name(word));
        let items = tree.words_of(at).iter().filter(|word| word.role == Role::Action);
        let items: Vec<_> = items
            .map(|word| (word.span, stays(&word).then(|| tree.slice(word.span).to_owned())))
            .collect();
        let home = hosts.iter().position(|&host| host == Some(at)).map(MembraneId::new);
        editor.relist_statement(
            at,
            &items,
            &home.into_iter().flat_map(names_in).collect::<Vec<_>>(),
        );
    }
    for home in new.membranes.ids().filter(|&home| hosts[home].is_none()) {
        editor.insert_in(Some(home), &[], &print::list("actions", names_in(home)));
    }
}

fn nest(editor: &mut Editor, membrane: MembraneId, parent: Option<MembraneId>) {
    let body = editor.body(Some(membrane)).0;
    let lines = editor.cut(body.header, body.end.unwrap_or(body.header));
    editor.append_in(parent, &lines);
}

/// Whatever else stands inside the old membranes stays where it is.
fn restructure(editor: &mut Editor, new: &Spec) {
    let bodies = editor
        .outline
        .membranes
        .iter()
        .flat_map(|body| [Some(body.header), body.begin, body.end])
        .flatten();
    let gone: Vec<usize> = bodies.chain(editor.statements(Kind::Actions)).collect();
    gone.iter().for_each(|&at| editor.delete(at));
    match gone.iter().min() {
        Some(&first) => editor.insert_after(first, &print::structure(new)),
        None => editor.insert_in(None, &SETTINGS, &print::structure(new)),
    }
}
