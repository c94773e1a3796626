//! Actions that no diagnostic calls for: generating, converting, extracting and tidying.

use super::edit::rewrite_block;
use super::fixer::{Fix, Fixer};
use super::whole::{MENDABLE, Pinned, Remedy, mend};
use crate::budget::{Budget, Outcome, optional};
use crate::diagnostic::{Code, plural};
use crate::document::Model;
use crate::model::{Draft, Mode, Net, Notation, PlaceId, Spec};
use crate::report::{self, Analysis, Verdict};
use crate::semantics::{Bounds, explore, translate};
use crate::syntax::print;
use crate::synthesis::{Discovery, Effort, Fit, discover, realise};
use crate::text::{Edit, Span, line_start, newline_of};

/// A finite graph of up to this many states is extracted whole.
const WHOLE_STATES: usize = 20_000;
/// A larger one is cut at the greatest depth with at most this many arcs.
const CUT_ARCS: usize = 200;
const EXTRACTION_WORK: u64 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Generate(Notation),
    GenerateMinimal,
    /// Meets only what runs state.
    GenerateLoose,
    /// The whole graph of the result, for a spec of runs.
    Expand,
    Discover,
    Grow,
    Split,
    Convert,
    Extract,
    Regenerate,
    /// "Insert all missing places", offered at the header too.
    Complete,

    RemoveRedundant(PlaceId),
    /// The fixes of a `not-a-region` diagnostic, which stands at the spec's arc, offered at the place.
    CorrectPlace(PlaceId),
}

impl Task {
    /// The title, if the task may take so long that it should only be done once it is chosen.
    pub fn deferred_title(self, model: &Model) -> Option<String> {
        match self {
            Task::GenerateMinimal => Some(format!(
                "{} with the fewest places",
                generate_title(Notation::suiting(model.membranes()))
            )),
            Task::GenerateLoose => Some(format!(
                "{} for the runs alone",
                generate_title(Notation::suiting(model.membranes()))
            )),
            Task::Expand => Some("Write out the full spec of the result".into()),
            Task::Grow => Some("Grow to the least realisable behaviour".into()),
            Task::Split => Some("Split actions until it is realisable".into()),
            Task::Discover => Some("Discover membranes".into()),
            Task::Extract => Some(format!("Extract a spec from this {}", model.kind().word())),
            _ => None,
        }
    }
}

fn generate_title(notation: Notation) -> &'static str {
    notation.pick("Generate Petri net", "Generate membrane system")
}

/// The tasks that suit a selection, each with its block.
pub fn offered_at(analysis: &Analysis, selection: Span) -> Vec<(usize, Task)> {
    let mut tasks = Vec::new();
    let Some((tree, outline)) = analysis.document.syntax() else { return tasks };
    for (index, block) in analysis
        .document
        .blocks
        .iter()
        .enumerate()
        .filter(|(at, _)| outline.blocks[*at].span.meets(selection))
    {
        let begin = outline.blocks[index]
            .body
            .begin
            .map_or(block.map.header, |at| tree.statements[at].span);
        let mut offer = |task, suits: bool| tasks.extend(suits.then_some((index, task)));
        let (is_on_header, verdict) =
            (block.map.header.to(begin).meets(selection), analysis.verdict(index));
        match &block.model {
            Model::Spec(spec) if is_on_header && verdict == Verdict::Realisable => {
                offer(Task::Generate(Notation::System), !spec.membranes.flat);
                offer(Task::Generate(Notation::Net), true);
                offer(Task::GenerateMinimal, true);
                offer(Task::GenerateLoose, spec.runs.tight.contains(&true));
                offer(Task::Expand, spec.is_partial());
                offer(
                    Task::Discover,
                    (spec.membranes.flat || !spec.membranes.declared)
                        && spec.actions.len() > 1
                        && analysis.document.blocks.iter().all(|it| it.realises != Some(index)),
                );
            }
            Model::Spec(spec) if is_on_header && is_mendable(analysis, index) => {
                offer(Task::Grow, matches!(spec.mode, Mode::Free | Mode::Seq));
                offer(Task::Split, true);
            }
            Model::Spec(_) => {}
            Model::Net(net) => {
                offer(Task::Convert, is_on_header && block.is_sound() && net.is_basic());
                offer(Task::Extract, is_on_header && block.is_sound());
                offer(
                    Task::Regenerate,
                    is_on_header && block.realises.is_some() && !block.has(Code::Syntax),
                );
                let Some(Ok(verification)) =
                    analysis.basic_check(index).map(|check| &check.verification)
                else {
                    continue;
                };
                offer(
                    Task::Complete,
                    is_on_header
                        && verification.wrong_places.is_empty()
                        && verdict != Verdict::Realises,
                );
                let flows = block.map.flows.iter().flatten().map(|flow| (flow.place, flow.span));
                let mut mentions = block.map.holdings.iter().copied().chain(flows);
                if let Some((place, _)) = mentions.find(|(_, span)| span.meets(selection)) {
                    offer(
                        Task::CorrectPlace(place),
                        verification.wrong_places.iter().any(|failure| failure.0 == place),
                    );
                    offer(Task::RemoveRedundant(place), verification.wrong_places.is_empty());
                }
            }
        }
    }
    tasks
}

/// Whether the block is a spec that is not realisable, and has no other error than mending cures.
pub fn is_mendable(analysis: &Analysis, index: usize) -> bool {
    let block = &analysis.document.blocks[index];
    let has_failed = matches!(analysis.verdict(index), Verdict::Unrealisable(_) | Verdict::Invalid);
    has_failed && block.spec().is_some() && block.is_sound_but(&MENDABLE)
}

/// The task's fixes, which may be none; or why it cannot be done.
pub fn perform(
    analysis: &Analysis,
    block: usize,
    task: Task,
    budget: &Budget,
) -> Outcome<Result<Vec<Fix>, String>> {
    let mut fixer = Fixer::new(analysis, block, budget);
    let title = task.deferred_title(&fixer.block.model).unwrap_or_default();
    match (task, &fixer.block.model) {
        (Task::Generate(notation), _) => {
            let result =
                analysis.spec_check(block).map(|check| check.result(budget)).transpose()?.flatten();
            if let Some((net, _)) = result.filter(|it| it.0.notation_for(notation) == notation) {
                fixer.append_net(generate_title(notation), "", net, notation);
            }
        }
        (Task::GenerateLoose, Model::Spec(spec)) if fixer.block.is_sound() => {
            if let Ok(found) = realise(spec, Fit::Loose, Effort::Readable, budget)? {
                fixer.append_net(&title, "", &found.net, found.net.notation_for(Notation::System));
            }
        }
        (Task::Expand, _) => {
            if let Some((net, _)) =
                analysis.spec_check(block).map_or(Ok(None), |it| it.result(budget))?
            {
                fixer.extract(title, net, "Full")?;
            }
        }
        (Task::GenerateMinimal, Model::Spec(spec)) if fixer.block.is_sound() => {
            if let Ok(found) = realise(spec, Fit::Tight, Effort::fewest(budget), budget)? {
                let notation = found.net.notation_for(Notation::System);
                let comment = format!("// {}\n", found.minimality(notation));
                fixer.append_net(&title, &comment, &found.net, notation);
            }
        }
        (Task::Discover, Model::Spec(spec)) if fixer.block.is_sound() => {
            match discover(spec, false, budget)? {
                Discovery::Impossible(why) => {
                    return Ok(Err(report::failure_of_discovery(
                        spec,
                        &fixer.block.map,
                        &why,
                        false,
                    )
                    .message));
                }
                Discovery::Found { spec: found, is_finest } => {
                    fixer.offer_draft(title, &Draft::of(&found));
                    if !is_finest {
                        fixer.remark("// The search ran out of budget, so a structure with more membranes may exist.");
                    }
                }
            }
        }
        (Task::Grow | Task::Split, _) if is_mendable(analysis, block) => {
            let remedy = if task == Task::Grow { Remedy::Grow } else { Remedy::Split };
            match mend(&analysis.document, block, None, remedy, Pinned::default(), budget)? {
                Err(why) => return Ok(Err(why.message)),
                Ok(mended) => {
                    mended.draft().into_iter().for_each(|draft| fixer.offer_draft(&title, draft));
                    mended.changes.iter().for_each(|it| fixer.remark(&format!("// Repair {it}.")));
                }
            }
        }
        (Task::Convert, Model::Net(net)) => {
            let to = net.notation.pick(Notation::System, Notation::Net);
            let title = to.pick("Convert to a Petri net", "Convert to a membrane system");
            translate(net, to)
                .into_iter()
                .for_each(|new| fixer.offer(title, |editor| rewrite_block(editor, &new)));
        }
        (Task::Extract, Model::Net(net)) if fixer.block.is_sound() => {
            fixer.extract(title, net, "Spec")?
        }
        (Task::Regenerate, _) => fixer.regenerate()?,
        (Task::Complete, _) => fixer.supply(None)?,
        (Task::CorrectPlace(place), _) => fixer.correct_place(place)?,
        (Task::RemoveRedundant(place), Model::Net(net)) => {
            if let Some(check) = analysis.basic_check(block)
                && check.table(budget)?.is_redundant(&check.aligned, place, budget)?
            {
                let name = print::name(&net.places[place].name);
                fixer.remove_place(
                    format!("Remove redundant {} {name}", net.notation.place_word()),
                    place,
                );
            }
        }
        _ => {}
    }
    Ok(Ok(fixer.fixes))
}

impl Fixer<'_> {
    fn append_net(&mut self, title: &str, comment: &str, net: &Net, notation: Notation) {
        let text = comment.to_owned() + &print::net(&self.analysis.document.adopt(net, notation));
        self.offer(title, |mut editor| {
            editor.append_block(&text);
            editor.finish()
        });
    }

    /// Puts a comment above the block in each fix so far.
    fn remark(&mut self, comment: &str) {
        let text = self.analysis.document.text();
        let start = Span::at(line_start(text, self.block.map.header.start as usize));
        for fix in &mut self.fixes {
            fix.edits.insert(0, Edit::new(start, format!("{comment}{}", newline_of(text))));
        }
    }

    fn extract(&mut self, title: String, net: &Net, suffix: &str) -> Outcome<()> {
        let within = |depth, states| {
            optional(explore(net, Bounds { depth, states }, &self.budget.part(EXTRACTION_WORK)))
        };
        let (mut comment, mut graph) = (String::new(), within(None, WHOLE_STATES)?);
        if graph.is_none() {
            for depth in 0..=CUT_ARCS {
                let Some(deeper) = within(Some(depth), WHOLE_STATES)?
                    .filter(|it| depth <= 1 || it.arcs.len() <= CUT_ARCS)
                else {
                    break;
                };
                comment = format!(
                    "// The graph is too large or infinite, so it is cut after {}.\n",
                    plural(depth, "step")
                );
                graph = Some(deeper);
            }
        }
        let Some(graph) = graph else { return Ok(()) };
        let spec = Spec {
            name: self.analysis.document.fresh_name(&format!("{}{suffix}", net.name)),
            ..graph
        };
        let may_link = net.realises.is_none() && spec.actions.len() == net.transitions.len();
        self.offer(title, |mut editor| {
            if may_link {
                editor.overwrite(
                    Span::at(editor.block.map.name.end as usize),
                    format!(" realises {}", print::name(&spec.name)),
                );
            }
            editor.append_block(&(comment + &print::spec(&spec)));
            editor.finish()
        });
        Ok(())
    }
}
