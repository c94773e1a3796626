//! The edits to a spec's runs.

use super::editor::Editor;
use crate::model::{Draft, Point, Spec, StepId};
use crate::syntax::{Kind, print};
use crate::text::Span;

pub(super) fn change_runs(editor: &mut Editor, old: &Spec, draft: &Draft) {
    let (map, new) = (&editor.block.map, &draft.spec);
    let printed = |point: &Point<StepId>| print::point(new, point, |step| &new.steps[step]);
    for (number, (run, (statement, spans))) in old.runs.list.iter().zip(&map.runs).enumerate() {
        let points = draft.points(number);
        if points.iter().all(Vec::is_empty) {
            editor.delete(editor.statement_of(*statement));
            continue;
        }
        for ((was, now), &span) in run.points.iter().zip(points).zip(spans) {
            if now.is_empty() {
                let before = editor.tree.text[..span.start as usize].trim_end_matches([' ', '\t']);
                let is_last_word = !editor.tree.text[span.end as usize..]
                    .starts_with(|it: char| !it.is_whitespace());
                editor.replace(
                    Span::new(before.len(), span.end as usize),
                    if is_last_word { "" } else { " " },
                );
            } else if now != [was.clone().with_step(|arc| old.arcs[arc].step)] {
                // A brace or a quote may touch the word beside it, and a bare name may not.
                let pad = |it: Option<char>| {
                    if it.is_some_and(|it| it.is_alphanumeric() || "_'".contains(it)) {
                        " "
                    } else {
                        ""
                    }
                };
                let before = pad(editor.tree.text[..span.start as usize].chars().next_back());
                let after = pad(editor.tree.text[span.end as usize..].chars().next());
                editor.replace(
                    span,
                    [before, &now.iter().map(printed).collect::<Vec<_>>().join(" "), after]
                        .concat(),
                );
            }
        }
    }
    let added = draft.added_runs.iter().map(|run| print::run(new, run, |step| &new.steps[step]));
    match editor.last_in(None, &[Kind::Run]) {
        Some(last) => editor.insert_after(last, &added.collect::<Vec<_>>()),
        None => editor.append_in(None, &added.collect::<Vec<_>>()),
    }
}
