//! What the thing under the cursor is, and what the regions say about it.

mod findings;
mod page;
mod place;
mod spec;

use memsyn_core::diagnostic::plural;
use memsyn_core::document::{Block, Model};
use memsyn_core::model::{ActionId, Class, MembraneId, indexed};
use memsyn_core::report::findings::headline;
use memsyn_core::report::{Analysis, Checked};
use memsyn_core::syntax::{Kind, Role, print};
use memsyn_core::text::Span;

pub use page::Page;

use super::regions::Regions;
use super::symbols::{Sort, Symbol, place_at, symbol_at};

pub fn hover(analysis: &Analysis, offset: usize, is_markdown: bool) -> Option<(Span, String)> {
    let (document, mut page) = (&*analysis.document, Page::new(is_markdown));
    let (tree, outline) = document.syntax()?;
    let index = outline.block_at(offset)?;
    let (block, regions) = (&document.blocks[index], Regions::of(analysis, index));
    let point = block.spec().zip(block.map.point_at(offset));
    let symbol = symbol_at(document, offset).filter(|it| point.is_none() || it.sort == Sort::State);
    let span = if let Some(symbol) = symbol {
        name(&mut page, analysis, &symbol, regions)?;
        symbol.span
    } else if let Some((spec, (run, position))) = point {
        let (state, point) = spec.walk(&spec.runs.list[run]).nth(position)?;
        spec::point(&mut page, spec, state, point, regions, analysis.spec_check(index));
        block.map.point((run, position))
    } else if let Some((_, word)) = tree.word_at(offset).filter(|it| {
        matches!(it.1.role, Role::Value | Role::If | Role::Unless | Role::Dissolves | Role::Keyword)
            && meaning(tree.slice(it.1.span)).is_some()
    }) {
        page.heading("", tree.slice(word.span)).text(&meaning(tree.slice(word.span))?);
        word.span
    } else {
        let span = tree
            .statement_at(offset)
            .map(|at| tree.statements[at])
            .filter(|it| it.kind == Kind::Arc)?
            .span;
        let spec = block.spec()?;
        let arc = block.map.stated_arc(spec, span)?;
        page.listing(&print::arc(spec, &spec.arcs[arc]));
        spec::arc(&mut page, spec, arc, regions);
        span
    };
    Some((span, page.finish()))
}

fn name(
    page: &mut Page,
    analysis: &Analysis,
    symbol: &Symbol,
    regions: Option<Regions>,
) -> Option<()> {
    let document = &analysis.document;
    let block = &document.blocks[symbol.block];
    match (symbol.sort, &block.model) {
        (Sort::Block, _) => {
            summary(page, analysis, document.blocks.iter().position(|it| it.name() == symbol.name)?)
        }
        (Sort::Membrane, model) => {
            membrane(page, block, model.membranes().find(&symbol.name)?, regions)
        }
        (Sort::State, Model::Spec(spec)) => {
            spec::state(
                page,
                spec,
                spec.state_named(&symbol.name)?,
                regions,
                analysis.spec_check(symbol.block),
            );
        }
        (Sort::Action, Model::Spec(spec)) => {
            spec::action(page, spec, spec.action_named(&symbol.name)?, regions)
        }
        (Sort::Action, Model::Net(net)) => {
            let id = net.transition_named(&symbol.name)?;
            page.heading(net.notation.transition_word(), &symbol.name)
                .home(&net.membranes, Some(net.transitions[id].home));
            page.listing(&print::transition(net, id));
            if let Some(spec) = block.realises.and_then(|it| document.blocks[it].spec()) {
                spec::occurrences(page, spec, spec.action_named(&symbol.name));
            }
        }
        (Sort::Place, Model::Net(net)) => {
            let id = place_at(document, symbol)?;
            place::place(page, net, id, regions);
            analysis
                .lone_check(symbol.block)
                .into_iter()
                .for_each(|it| findings::place(page, it, id));
        }
        _ => return None,
    }
    Some(())
}

fn summary(page: &mut Page, analysis: &Analysis, index: usize) {
    let model = &analysis.document.blocks[index].model;
    page.heading(model.kind().word(), model.name());
    let (mode, sizes) = match model {
        Model::Spec(it) => (
            it.mode,
            vec![(it.states.len(), "state"), (it.arcs.len(), "arc"), (it.actions.len(), "action")],
        ),
        Model::Net(it) => (
            it.mode,
            vec![
                (it.places.len(), it.notation.place_word()),
                (it.transitions.len(), it.notation.transition_word()),
            ],
        ),
    };
    let sizes: Vec<String> = sizes.into_iter().map(|(count, noun)| plural(count, noun)).collect();
    page.text(&format!("{}, in mode {}.", sizes.join(", "), mode.name()));
    let survey = analysis.lone_check(index).and_then(|it| Some((&it.net, &it.known()?.0)));
    // While the analysis is still running, every block looks skipped.
    if !matches!(analysis.checks[index], Checked::Skipped) {
        let verdict = survey.map_or_else(|| analysis.summary(index), |(net, it)| headline(net, it));
        page.item("Verdict", &page.escaped(&verdict));
    }
    if let Some(net) =
        analysis.document.blocks[index].net().filter(|_| analysis.document.blocks[index].is_sound())
    {
        let peak = |it: Regions| {
            it.table.tokens.iter().try_fold(0, |most, it| Some(it.as_ref().ok()?.peak().max(most)))
        };
        let most = survey
            .and_then(|it| it.1.most_tokens())
            .or_else(|| peak(Regions::of(analysis, index)?));
        findings::classes(page, net, most);
    }
}

fn membrane(page: &mut Page, block: &Block, id: MembraneId, regions: Option<Regions>) {
    let membranes = block.model.membranes();
    page.heading(membranes.word(), membranes.name(id));
    page.names("Inside", membranes.parent(id).map(|it| membranes.name(it).to_owned()));
    page.names("Around", membranes.children()[id].iter().map(|&it| membranes.name(it).to_owned()));
    let net = match &block.model {
        Model::Spec(spec) => {
            page.names(
                "Actions",
                spec.actions.iter().filter(|it| it.home == Some(id)).map(|it| it.name.clone()),
            );
            regions.map(|it| it.net)
        }
        Model::Net(net) => {
            let rules = indexed::<ActionId, _>(&net.transitions).filter(|it| it.1.home == id);
            page.names(
                net.notation.pick("Transitions", "Rules"),
                rules.map(|it| it.1.name.clone()),
            );
            Some(&**net)
        }
    };
    let places =
        net.into_iter().flat_map(|net| &net.places).filter(|it| it.home == id && !it.is_outside);
    page.names(
        "Holds at first",
        places.clone().filter(|it| it.tokens > 0).map(|it| print::counted(it.tokens, &it.name)),
    );
    page.names("May also hold", places.filter(|it| it.tokens == 0).map(|it| it.name.clone()));
}

fn meaning(keyword: &str) -> Option<String> {
    if let Some((_, meaning)) = Class::WORDS.iter().find(|it| it.0 == keyword) {
        return Some(format!("A class of systems: {meaning}."));
    }
    Some(String::from(match keyword {
        "dissolves" => {
            "After the step the membrane vanishes, and its objects and children pass to the one around it."
        }
        "priority" => "An order on the rules of this membrane. The higher ones come first.",
        "strong" => "A rule cannot fire if one above it could, at the start of the step.",
        "weak" => "A rule may use the objects that those above it leave.",
        "environment" => "Objects can leave the outermost membrane, and gather outside.",
        "free" => "A step is any multiset of rules that the objects suffice for.",
        "max" => "A step is a multiset of rules to which no rule can be added.",
        "lmax" => "In a step, each membrane either rests or does all that it can.",
        "seq" => "A step is one action.",
        "run" => {
            "These steps can fire one after another. `!a` says that `a` cannot fire there, and `@q` that the state there is `q`."
        }
        "isomorphism" => {
            "The system's graph is the spec's: each named state has a marking of its own."
        }
        "language" => {
            "The system has the spec's sequences of steps, and each cycle restores its marking."
        }
        "multiset" => "Objects are counted, and rules compete for them.",
        "set" => "An object is present or absent, and rules never compete.",
        "promoters" | "if" => {
            "A promoter lets a rule fire only with at least so many of an object. It consumes nothing."
        }
        "inhibitors" | "unless" => {
            "An inhibitor lets a rule fire only with fewer than so many of an object."
        }
        _ => return None,
    }))
}
