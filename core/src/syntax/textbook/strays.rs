//! Statements outside any block, and the block that would hold them.

use std::ops::Range;

use super::reader::Reading;
use crate::model::{Names, Notation};
use crate::syntax::outline::Outline;
use crate::syntax::tree::{BlockKind, Kind, Role, SyntaxError, Tree};
use crate::text::{Span, line_end, line_start, lines, newline_of};

/// The stretches of statements between blocks.
pub(super) fn runs(tree: &Tree, outline: &Outline) -> Vec<Range<usize>> {
    let blocks = || outline.blocks.iter().map(|it| &it.statements);
    let starts = [0].into_iter().chain(blocks().map(|it| it.end));
    let ends = blocks().map(|it| it.start).chain([tree.statements.len()]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|run| !run.is_empty()).collect()
}

/// One for each group of such statements that could be one block. Its fix makes it so.
pub(super) fn errors(
    tree: &Tree,
    outline: &Outline,
    readings: &[(usize, Reading)],
) -> Vec<SyntaxError> {
    let headers = outline.blocks.iter().filter_map(|it| tree.word_with(it.body.header, Role::Name));
    let mut names: Names = headers.map(|word| tree.name(word)).collect();
    let groups = runs(tree, outline).into_iter().flat_map(|run| groups(tree, run, readings));
    groups.filter_map(|group| group.error(tree, &mut names)).collect()
}

#[derive(Default)]
struct Group {
    statements: Range<usize>,
    kind: Option<BlockKind>,
    has_membranes: bool,
    /// Where its rules send objects.
    sends_out: bool,
    children: Vec<String>,
}

/// A run is cut where arcs give way to rules, or the other way round. It has no group if its braces do
/// not match.
fn groups(tree: &Tree, run: Range<usize>, readings: &[(usize, Reading)]) -> Vec<Group> {
    let fresh = |at: usize| Group { statements: at..at, ..Group::default() };
    let (mut groups, mut group, mut depth) = (Vec::new(), fresh(run.start), 0usize);
    for at in run {
        let reading = readings.binary_search_by_key(&at, |it| it.0).ok();
        let proper = reading.map(|it| Tree::parse(readings[it].1.statements.join("\n")));
        let (own, kind, words) = match &proper {
            Some(proper) => (proper, proper.statements[0].kind, &proper.words[..]),
            None => (tree, tree.statements[at].kind, tree.words_of(at)),
        };
        let wanted = kind.belongs_in();
        if depth == 0 && wanted.zip(group.kind).is_some_and(|(a, b)| a != b) {
            groups.push(std::mem::replace(&mut group, fresh(at)));
        }
        match kind {
            Kind::Begin => depth += 1,
            Kind::End if depth == 0 => return Vec::new(),
            Kind::End => depth -= 1,
            _ => {}
        }
        (group.statements.end, group.kind) = (at + 1, group.kind.or(wanted));
        group.has_membranes |= kind.is_header();
        group.sends_out |= words.iter().any(|it| it.role == Role::Out);
        let children = words.iter().filter(|it| it.role == Role::Target);
        group.children.extend(children.map(|it| own.slice(it.span).to_owned()));
    }
    groups.push(group);
    if depth == 0 { groups } else { Vec::new() }
}

impl Group {
    fn error(self, tree: &Tree, names: &mut Names) -> Option<SyntaxError> {
        let (text, kind, statements) = (&tree.text, self.kind?, self.statements.clone());
        let (first, last) =
            (tree.statements[statements.start].span, tree.statements[statements.end - 1].span);
        // Whole lines go in, with their comments, unless they are shared.
        let (from, to) =
            (line_start(text, first.start as usize), line_end(text, last.end as usize));
        let before = text[from..first.start as usize].trim_start_matches('\u{FEFF}');
        let is_shared =
            tree.statements.get(statements.end).is_some_and(|it| (it.span.start as usize) < to);
        let span = Span::new(
            first.start as usize - if before.trim().is_empty() { before.len() } else { 0 },
            if is_shared { last.end as usize } else { to },
        );

        let mut body: Vec<String> = lines(tree.slice(span)).map(|line| line.1.to_owned()).collect();
        let mut headers = vec![format!("{} {}", kind.word(), names.fresh("Example"))];
        if kind == BlockKind::Net(Notation::System) && !self.has_membranes {
            self.add_membranes(&mut headers, &mut body);
        }
        for header in headers.into_iter().rev() {
            body.iter_mut()
                .filter(|line| !line.is_empty())
                .for_each(|line| line.insert_str(0, "  "));
            body = [vec![header + " {"], body, vec!["}".into()]].concat();
        }
        let word = kind.word();
        let error = SyntaxError::new(first, "this statement is in no block")
            .hint(format!("put it inside `{word} Name {{ … }}`"));
        let what = if statements.len() == 1 { "it" } else { "these statements" };
        Some(error.fix(format!("Put {what} in a {word}"), span, body.join(newline_of(text))))
    }

    /// The rules' targets need membranes to exist.
    fn add_membranes(mut self, headers: &mut Vec<String>, body: &mut Vec<String>) {
        self.children.sort();
        self.children.dedup();
        let mut names: Names = self.children.iter().collect();
        headers.extend(self.sends_out.then(|| format!("membrane {}", names.fresh("outside"))));
        if self.sends_out || !self.children.is_empty() {
            headers.push(format!("membrane {}", names.fresh("skin")));
        }
        body.extend(self.children.iter().map(|child| format!("membrane {child} {{}}")));
    }
}
