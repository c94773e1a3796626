//! Writes down what was done in the player, as a run.

use super::edit::Editor;
use crate::document::Document;
use crate::model::Spec;
use crate::syntax::{Kind, Role, Tree, items, points, print};
use crate::text::{Edit, Span};

/// The edits that add the printed steps as a run to the block's spec, the last with a `!` if it is
/// forbidden. A net or system that has no spec gets one.
pub fn save_run(
    document: &Document,
    block: usize,
    steps: &[String],
    forbids_last: bool,
) -> Result<Vec<Edit>, String> {
    let run = statement(steps, forbids_last).ok_or("These are no steps.")?;
    let own = &document.blocks[block];
    let mut editor = Editor::new(document, own.realises.unwrap_or(block))
        .ok_or("Only a `.msyn` block can hold a run.")?;
    match own.net().filter(|_| own.realises.is_none()) {
        Some(net) if net.realises.is_some() => return Err("Its spec is not in this file.".into()),
        Some(net) => {
            let name = document.fresh_name(&format!("{}Runs", net.name));
            editor.overwrite(
                Span::at(own.map.name.end as usize),
                format!(" realises {}", print::name(&name)),
            );
            let frame = print::spec(&Spec { name, ..net.frame() });
            editor.append_block(&format!(
                "{}  {run}\n}}\n",
                frame.strip_suffix("}\n").unwrap_or_default()
            ));
        }
        None => match editor.last_in(None, &[Kind::Run]) {
            Some(last) => editor.insert_after(last, &[run]),
            None => editor.append_in(None, &[run]),
        },
    }
    Ok(editor.finish())
}

fn statement(steps: &[String], forbids_last: bool) -> Option<String> {
    let tree = Tree::parse(format!("run {}", steps.join(" ")));
    let is_one_run =
        tree.errors.is_empty() && tree.comments.is_empty() && tree.statements.len() == 1;
    let mut written = Vec::new();
    for point in points(&tree, &tree.words) {
        let own: Vec<_> = items(&tree, point.words, Role::Action).collect();
        written.push(tree.slice(if let [only] = own[..] { only.span } else { point.span }));
    }
    let (last, before) =
        written.split_last().filter(|_| is_one_run && written.len() == steps.len())?;
    let before: String = before.iter().map(|step| format!("{step} ")).collect();
    Some(format!("run {before}{}{last}", if forbids_last { "!" } else { "" }))
}
