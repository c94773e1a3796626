//! Where a block's membranes, rules or guards are not those of the spec that it realises.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic, Subject, enumerate, quote};
use crate::document::{Block, Document};
use crate::model::{ActionId, MembraneId, Membranes, Net, Side, Spec, indexed, nearest};

pub(super) fn mismatches(document: &Document, block: &Block) -> Vec<Diagnostic> {
    let is_readable = |block: &Block| {
        ![Code::Syntax, Code::DuplicateName, Code::Unsupported].iter().any(|&it| block.has(it))
    };
    let Some(theirs) = block
        .realises
        .map(|at| &document.blocks[at])
        .filter(|it| is_readable(it) && is_readable(block))
    else {
        return Vec::new();
    };
    let (Some(net), Some(spec)) = (block.net(), theirs.spec()) else { return Vec::new() };
    match membranes(block, theirs) {
        Some(differs) => vec![
            differs
                .hint("the block needs the same membranes as its spec")
                .about(Subject::DiffersFromSpec),
        ],
        None => [rules(net, spec, block, theirs), guards(net, spec, block)].concat(),
    }
}

fn membranes(block: &Block, theirs: &Block) -> Option<Diagnostic> {
    let (own, wanted) = (block.model.membranes(), theirs.model.membranes());
    let mismatch = |span, message| Diagnostic::new(Code::RealisesMismatch, span, message);
    if own.flat != wanted.flat {
        let plural = |it: &Membranes| if it.flat { "localities" } else { "membranes" };
        return Some(mismatch(
            block.map.name,
            format!("this block has {}, and its spec has {}", plural(own), plural(wanted)),
        ));
    }
    let by_name = |it: &Membranes| -> FxHashMap<String, MembraneId> {
        it.ids().map(|id| (it.name(id).to_owned(), id)).collect()
    };
    let (own_ids, wanted_ids) = (by_name(own), by_name(wanted));
    if let Some(missing) =
        wanted.ids().find(|&id| !own_ids.contains_key(wanted.name(id)) && wanted.declared)
    {
        let message =
            format!("the spec's {} {} is missing", wanted.word(), quote(wanted.name(missing)));
        return Some(
            mismatch(block.map.name, message)
                .related(theirs.map.membranes[missing], "declared here")
                .about(Subject::MissingMembranes),
        );
    }
    own.ids().find_map(|id| {
        let (span, name) = (block.map.membranes[id], quote(own.name(id)));
        let Some(&same) = wanted_ids.get(own.name(id)) else {
            return Some(mismatch(span, format!("the spec has no {} {name}", own.word())));
        };
        let around = wanted.parent(same).map(|it| wanted.name(it));
        (own.parent(id).map(|it| own.name(it)) != around).then(|| {
            let place = around.map_or("outermost".into(), |it| format!("inside {}", quote(it)));
            mismatch(span, format!("in the spec, {name} is {place}"))
                .related(theirs.map.membranes[same], "declared here")
        })
    })
}

fn rules(net: &Net, spec: &Spec, block: &Block, theirs: &Block) -> Vec<Diagnostic> {
    let word = net.notation.transition_word();
    let mut unmatched: FxHashMap<&str, ActionId> =
        indexed(&spec.actions).map(|(id, it)| (it.name.as_str(), id)).collect();
    let matches: Vec<Option<ActionId>> =
        net.transitions.iter().map(|it| unmatched.remove(it.name.as_str())).collect();
    let mut missing: Vec<ActionId> = unmatched.into_values().collect();
    missing.sort_unstable();
    let mut found = Vec::new();
    for (id, transition) in indexed::<ActionId, _>(&net.transitions) {
        let (span, name) = (block.map.actions[id], quote(&transition.name));
        let mismatch = |message| Diagnostic::new(Code::RealisesMismatch, span, message);
        let Some(action) = matches[id] else {
            let meant = nearest(
                &transition.name,
                missing.iter().take(100).map(|&it| spec.actions[it].name.as_str()),
            );
            let extra = mismatch(format!("the spec has no action {name}"))
                .hint(format!("each {word} is named after an action"));
            found.push(
                extra
                    .suggest(meant, span)
                    .about(Subject::Statement)
                    .about(Subject::DiffersFromSpec),
            );
            continue;
        };
        let Some(home) = spec.actions[action].home.map(|it| spec.membranes.name(it)) else {
            continue;
        };
        if home != net.membranes.name(transition.home) {
            let moved = mismatch(format!(
                "in the spec, {name} is in {} {}",
                spec.membranes.word(),
                quote(home)
            ));
            let moved = moved
                .related(theirs.map.actions[action], "declared here")
                .hint(format!("move the {word} there"));
            found.push(moved.about(Subject::DiffersFromSpec));
        }
    }
    if !missing.is_empty() {
        let names = enumerate(missing.iter().map(|&it| quote(&spec.actions[it].name)));
        let mut lack = Diagnostic::new(
            Code::RealisesMismatch,
            block.map.name,
            format!("there is no {word} for {names}"),
        );
        // A misspelt rule is both an extra one and a missing one, and one fix cures both.
        let respellings =
            found.iter().flat_map(|it| &it.subjects).filter(|it| matches!(it, Subject::Edit(..)));
        lack.subjects.extend(respellings.cloned());
        lack.related.extend(
            missing.iter().take(20).map(|&it| (theirs.map.actions[it], "the action".to_owned())),
        );
        found.push(
            lack.hint(format!("each action of the spec needs one {word}"))
                .about(Subject::MissingRules)
                .about(Subject::DiffersFromSpec),
        );
    }
    found
}

fn guards(net: &Net, spec: &Spec, block: &Block) -> Vec<Diagnostic> {
    let kinds = [
        (Side::Promoters, spec.allow.promoters, "promoters"),
        (Side::Inhibitors, spec.allow.inhibitors, "inhibitors"),
    ];
    let forbidden = |(side, allowed, name): (Side, bool, &str)| {
        let (id, flow) = indexed::<ActionId, _>(&block.map.flows).find_map(|(id, flows)| {
            Some((id, flows.iter().find(|flow| flow.side == side && !allowed)?))
        })?;
        let message = format!(
            "{} has a guard, and the spec does not allow {name}",
            quote(&net.transitions[id].name)
        );
        let guard = Diagnostic::new(Code::RealisesMismatch, flow.span, message)
            .hint(format!("add `allow {name}` to the spec"));
        Some(guard.about(Subject::Flow(id, side, flow.place)).about(Subject::DiffersFromSpec))
    };
    kinds.into_iter().filter_map(forbidden).collect()
}
