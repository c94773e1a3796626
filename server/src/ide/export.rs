//! A block in another format: as it is, or else what is synthesised or explored from it.

use std::sync::Arc;

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Model;
use memsyn_core::formats::{self, Format, Refusal, Target, Written};
use memsyn_core::model::{Net, Notation, Spec};
use memsyn_core::report::Analysis;
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::syntax::print;

use super::preview::{Subject, View};

/// The work for finding out whether a net's graph is finite, while the user waits for a list.
const LISTING_WORK: u64 = 500_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Convert,
    Synthesise,
    Explore,
}

/// The targets that can hold the block, by name.
pub fn targets(
    analysis: &Analysis,
    block: usize,
    budget: &Budget,
) -> Outcome<Vec<(&'static str, Way)>> {
    let (mut explored, mut found) = (None, Vec::new());
    for (name, target) in Target::NAMES.into_iter().filter_map(|it| Some((it, Target::named(it)?)))
    {
        let model = &analysis.document.blocks[block].model;
        let (way, budget) = (way(model, target), budget.apart());
        let made = match (way, &explored) {
            (Way::Explore, Some(made)) => Option::clone(made),
            (Way::Explore, None) => explored
                .insert(optional(made(
                    analysis,
                    block,
                    View::Source,
                    target,
                    &budget.part(LISTING_WORK),
                ))?)
                .clone(),
            _ => optional(made(analysis, block, View::Source, target, &budget))?,
        };
        if target != Target::Text(Format::Msyn)
            && made.is_some_and(|it| it.and_then(|it| formats::write(&it, target)).is_ok())
        {
            found.push((name, way));
        }
    }
    Ok(found)
}

pub fn export(
    analysis: &Analysis,
    block: usize,
    view: View,
    target: Target,
    budget: &Budget,
) -> Outcome<Result<Written, Refusal>> {
    Ok(made(analysis, block, view, target, budget)?
        .and_then(|model| formats::write(&model, target)))
}

fn way(model: &Model, target: Target) -> Way {
    match (model, target) {
        (
            Model::Spec(_),
            Target::Text(Format::Pnml | Format::Pli) | Target::Pli5 | Target::PetrifyNet,
        ) => Way::Synthesise,
        (Model::Net(_), Target::Text(Format::Aut | Format::Sg)) => Way::Explore,
        _ => Way::Convert,
    }
}

fn made(
    analysis: &Analysis,
    block: usize,
    view: View,
    target: Target,
    budget: &Budget,
) -> Outcome<Result<Model, Refusal>> {
    let (document, subject) = (&analysis.document, Subject::of(analysis, block, view, budget)?);
    let way = way(&subject.model, target);
    let tolerated = match (way, &subject.model) {
        (Way::Convert, model) => formats::tolerated(model, target),
        (_, Model::Net(net)) if net.notation == Notation::Net => vec![Code::UnspannedArc],
        _ => Vec::new(),
    };
    if !document.blocks[subject.block].is_sound_but(&tolerated) {
        return Ok(Err(Refusal("the block has errors".into())));
    }
    Ok(match (way, &subject.model) {
        (Way::Explore, Model::Net(net)) => {
            let name = document.fresh_name(&format!("{}Spec", net.name));
            Ok(Model::Spec(Arc::new(Spec { name, ..explore(net, Bounds::default(), budget)? })))
        }
        (Way::Synthesise, _) => {
            let is_system = matches!(target, Target::Text(Format::Pli) | Target::Pli5);
            let notation = if is_system { Notation::System } else { Notation::Net };
            synthesised(analysis, block, notation, budget)?.map(|net| Model::Net(Arc::new(net)))
        }
        _ => Ok(subject.model),
    })
}

fn synthesised(
    analysis: &Analysis,
    block: usize,
    notation: Notation,
    budget: &Budget,
) -> Outcome<Result<Net, Refusal>> {
    let check = analysis.spec_check(block);
    check.map_or(Ok(()), |it| it.decision.as_ref().map(drop).map_err(Clone::clone))?;
    Ok(match check.map_or(Ok(None), |it| it.result(budget))? {
        None => Err(Refusal("the spec is not realisable".into())),
        Some((net, _)) if net.membranes.flat && notation == Notation::System => {
            Err(Refusal("a spec with localities yields a net, not a system".into()))
        }
        Some((net, _)) if net.notation_for(notation) != notation => Err(Refusal(
            "the class leaves a transition without an input, so the result is a net only".into(),
        )),
        Some((net, _)) => Ok(analysis.document.adopt(net, notation)),
    })
}

/// A block of a foreign file as the text of a `.msyn` file, perhaps with what is synthesised from it.
pub fn as_new_file(
    analysis: &Analysis,
    block: usize,
    result: Option<Notation>,
    budget: &Budget,
) -> Outcome<Result<String, Refusal>> {
    let own = export(analysis, block, View::Source, Target::Text(Format::Msyn), budget)?;
    let Some(notation) = result else { return Ok(own.map(|it| it.text)) };
    let net = synthesised(analysis, block, notation, budget)?;
    Ok(own.and_then(|own| Ok(own.text + "\n" + &print::net(&net?))))
}
