//! From a spec's statements to its model.

use super::block::Block;
use super::frame::Frame;
use super::spec_builder::SpecBuilder;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Class, Equivalence, Id, MembraneId, Point, Step};
use crate::syntax::{BlockOutline, Kind, PointKind, PointSyntax, Role, Tree, items, points};

pub(super) fn lower_spec(tree: &Tree, block: &BlockOutline, frame: Frame) -> Block {
    let mut builder = SpecBuilder::new(frame);
    builder.reserve(block.statements.len());
    let mut step = Vec::new();
    for at in block.statements.clone() {
        let (statement, words) = (tree.statements[at], tree.words_of(at));
        let with = |role| words.iter().filter(move |word| word.role == role);
        match statement.kind {
            Kind::Arc if !statement.is_broken => {
                let (first, last) = (&words[0], &words[words.len() - 1]);
                let source = builder.state(&tree.name(first), first.span);
                step.clear();
                for item in items(tree, words, Role::Action).filter(|item| item.count != Some(0)) {
                    step.push((
                        builder.action(&tree.name(item.name), item.name.span),
                        item.count.unwrap_or(1),
                    ));
                }
                let target = builder.state(&tree.name(last), last.span);
                builder.arc(source, &mut step, target, statement.span);
            }
            // Of a broken run, the points before the slip still count.
            Kind::Run => {
                builder.run(statement.span);
                points(tree, words).for_each(|point| add_point(tree, point, &mut builder));
            }
            Kind::Require => items(tree, words, Role::Value).for_each(|item| {
                builder.require(Class::of(tree.slice(item.name.span), item.count), item.span)
            }),
            Kind::Equivalence => with(Role::Value)
                .filter_map(|word| Equivalence::named(tree.slice(word.span)))
                .for_each(|it| builder.equivalence(it)),
            Kind::Actions => {
                let home = block.membrane_of(at).map(MembraneId::new);
                with(Role::Action)
                    .for_each(|word| builder.declare(&tree.name(word), word.span, home));
            }
            Kind::Initial => {
                with(Role::State).for_each(|word| builder.initial(&tree.name(word), word.span))
            }
            Kind::Open => {
                with(Role::State).for_each(|word| builder.open(&tree.name(word), word.span))
            }
            Kind::Allow => with(Role::Value)
                .for_each(|word| builder.allow(tree.slice(word.span) == "promoters")),
            _ => {}
        }
    }
    builder.finish()
}

fn add_point(tree: &Tree, written: PointSyntax, builder: &mut SpecBuilder) {
    let PointSyntax { kind, words, span } = written;
    let items = items(tree, words, Role::Action).filter(|item| item.count != Some(0));
    let step: Step = items
        .map(|it| (builder.action(&tree.name(it.name), it.name.span), it.count.unwrap_or(1)))
        .collect();
    let point = match kind {
        PointKind::Name => Point::Name(builder.state(&tree.name(&words[1]), words[1].span)),
        _ if step.is_empty() && words.iter().all(|word| word.role != Role::Star) => {
            let empty = Diagnostic::new(Code::EmptyStep, span, "a step of a run needs an action");
            return builder.frame.diagnostics.push(empty.hint("`!*` says that nothing can fire"));
        }
        PointKind::Step => Point::Step(step),
        PointKind::Forbid => Point::Forbid(step),
    };
    builder.point(point, span);
}
