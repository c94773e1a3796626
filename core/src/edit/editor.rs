//! Inserting, changing and deleting statements in the style of the text around them.

use std::collections::BTreeSet;

use crate::document::{Block, Document};
use crate::model::{Id, MembraneId};
use crate::syntax::{BlockOutline, Body, Kind, Tree};
use crate::text::{Edit, Span, disjoint, line_end, line_start, newline_of, next_line};

/// Collects edits to one block, which has no syntax error in its nesting. Delete before inserting,
/// so that nothing is anchored to a statement that goes.
pub struct Editor<'a> {
    pub tree: &'a Tree,
    pub outline: &'a BlockOutline,
    pub block: &'a Block,
    edits: Vec<Edit>,
    deleted: BTreeSet<usize>,
    /// Comments that move with deleted statements.
    carried: Vec<Span>,
}

impl<'a> Editor<'a> {
    /// `None` for a foreign file, or a block whose braces do not match.
    pub fn new(document: &'a Document, block: usize) -> Option<Self> {
        let (tree, outline) = document.syntax()?;
        let (outline, block) = (&outline.blocks[block], &document.blocks[block]);
        outline.body.begin.and(outline.body.end)?;
        Some(Self {
            tree,
            outline,
            block,
            edits: Vec::new(),
            deleted: BTreeSet::new(),
            carried: Vec::new(),
        })
    }

    fn text(&self) -> &'a str {
        &self.tree.text
    }

    pub fn statement_of(&self, span: Span) -> usize {
        self.tree.statement_before(span.start as usize).unwrap_or(0)
    }

    /// The block's statements of one kind.
    pub fn statements(&self, kind: Kind) -> impl Iterator<Item = usize> + use<'a> {
        let tree = self.tree;
        self.outline.statements.clone().filter(move |&at| tree.statements[at].kind == kind)
    }

    pub fn indent_at(&self, offset: u32) -> &'a str {
        let line = &self.text()[line_start(self.text(), offset as usize)..offset as usize];
        &line[..line.len() - line.trim_start().len()]
    }

    /// One level of the block's indentation.
    fn unit(&self) -> &'a str {
        let indent = |at: usize| self.indent_at(self.tree.statements[at].span.start);
        let outer = indent(self.outline.body.header);
        let deeper = |at| indent(at).strip_prefix(outer).filter(|it| !it.is_empty());
        self.outline.statements.clone().take(50).find_map(deeper).unwrap_or("  ")
    }

    /// Lines from the printer, each after a line break and in this block's indentation.
    pub fn broken_lines(&self, lines: &[String], indent: &str) -> String {
        let (newline, unit) = (newline_of(self.text()), self.unit());
        let styled = |line: &String| {
            let content = line.trim_start_matches("  ");
            let indent = if line.is_empty() { "" } else { indent };
            format!("{newline}{indent}{}{content}", unit.repeat((line.len() - content.len()) / 2))
        };
        lines.iter().map(styled).collect()
    }

    pub fn inner_indent(&self, body: Body) -> String {
        format!("{}{}", self.indent_at(self.tree.statements[body.header].span.start), self.unit())
    }

    /// Replaces text exactly, whatever it holds.
    pub fn overwrite(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push(Edit::new(span, text));
    }

    /// Replaces text within a statement. Comments in it move to lines of their own above.
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        let start = self.tree.statements[self.statement_of(span)].span.start;
        let carried = self.carried.clone();
        for &comment in self
            .tree
            .comments_in(span)
            .iter()
            .filter(|&&it| !carried.iter().any(|all| all.contains(it)))
        {
            let line =
                [self.indent_at(start), self.tree.slice(comment), newline_of(self.text())].concat();
            self.overwrite(Span::at(line_start(self.text(), start as usize)), line);
        }
        self.overwrite(span, text);
    }

    pub fn delete(&mut self, statement: usize) {
        self.deleted.insert(statement);
    }

    /// Deletes a run of statements, and returns their lines with their comments, to be put elsewhere.
    pub fn cut(&mut self, first: usize, last: usize) -> Vec<String> {
        let mut span = self.tree.statements[first].span.to(self.tree.statements[last].span);
        let rest = Span::new(span.end as usize, line_end(self.text(), span.end as usize));
        if self.tree.statements.get(last + 1).is_none_or(|next| next.span.start >= rest.end) {
            span = self.tree.comments_in(rest).first().map_or(span, |&comment| span.to(comment));
        }
        self.carried.push(span);
        self.deleted.extend(first..=last);
        let indent = self.indent_at(span.start);
        let lines = crate::text::lines(self.tree.slice(span));
        lines.map(|(_, line)| line.strip_prefix(indent).unwrap_or(line).to_owned()).collect()
    }

    /// Changes, removes and appends items of a list. `None` removes an item; at least one must stay
    /// or be added.
    pub fn relist(&mut self, items: &[(Span, Option<String>)], added: &[String]) {
        let (Some(first), Some(last)) = (items.first(), items.last()) else { return };
        let Some(last_kept) = items.iter().rposition(|item| item.1.is_some()) else {
            return self.replace(first.0.to(last.0), added.join(", "));
        };
        for (at, (span, text)) in items[..=last_kept].iter().enumerate() {
            match text {
                Some(text) if text == self.tree.slice(*span) => {}
                Some(text) => self.replace(*span, text),
                None => self.replace(Span { start: span.start, end: items[at + 1].0.start }, ""),
            }
        }
        let tail = Span { start: items[last_kept].0.end, end: last.0.end };
        if last_kept + 1 < items.len() || !added.is_empty() {
            self.replace(tail, added.iter().map(|item| format!(", {item}")).collect::<String>());
        }
    }

    /// [`Editor::relist`] for a statement that is a list, which goes if nothing is left in it.
    pub fn relist_statement(
        &mut self,
        statement: usize,
        items: &[(Span, Option<String>)],
        added: &[String],
    ) {
        if !items.is_empty() && items.iter().all(|item| item.1.is_none()) && added.is_empty() {
            self.delete(statement);
        } else {
            self.relist(items, added);
        }
    }

    /// The body of a membrane, or of the block if it declares none.
    pub fn body(&self, membrane: Option<MembraneId>) -> (Body, Option<usize>) {
        let index = membrane.map(Id::index).filter(|&index| index < self.outline.membranes.len());
        (index.map_or(self.outline.body, |index| self.outline.membranes[index]), index)
    }

    /// The last statement of one of these kinds directly in the membrane, or the block.
    pub fn last_in(&self, membrane: Option<MembraneId>, kinds: &[Kind]) -> Option<usize> {
        let (body, index) = self.body(membrane);
        let fits = |at: &usize| {
            kinds.contains(&self.tree.statements[*at].kind)
                && self.outline.membrane_of(*at) == index
        };
        (body.header..body.end?).rev().filter(fits).find(|at| !self.deleted.contains(at))
    }

    /// Inserts after the last statement of one of these kinds, or else first in the body.
    pub fn insert_in(&mut self, membrane: Option<MembraneId>, after: &[Kind], lines: &[String]) {
        let body = self.body(membrane).0;
        self.insert_after(
            self.last_in(membrane, after).or(body.begin).unwrap_or(body.header),
            lines,
        );
    }

    /// Inserts last in the body.
    pub fn append_in(&mut self, membrane: Option<MembraneId>, lines: &[String]) {
        let body = self.body(membrane).0;
        self.insert_after(body.end.map_or(body.header, |end| end - 1), lines);
    }

    pub fn insert_after(&mut self, statement: usize, lines: &[String]) {
        let Some(statement) = (0..=statement)
            .rev()
            .find(|at| !self.deleted.contains(at))
            .filter(|_| !lines.is_empty())
        else {
            return;
        };
        let (text, anchor) = (self.text(), self.tree.statements[statement]);
        let end = anchor.span.end as usize;
        let innermost = match (anchor.kind, self.outline.membrane_of(statement)) {
            (Kind::End, closed) => closed.and_then(|it| self.outline.membranes[it].parent),
            (_, around) => around,
        };
        let body = innermost.map_or(self.outline.body, |it| self.outline.membranes[it]);
        let starts_line = line_start(text, anchor.span.start as usize)
            + self.indent_at(anchor.span.start).len()
            == anchor.span.start as usize;
        let indent = if starts_line && anchor.kind != Kind::Begin {
            self.indent_at(anchor.span.start).to_owned()
        } else {
            self.inner_indent(body)
        };
        let next = self
            .tree
            .statements
            .get(statement + 1)
            .filter(|next| (next.span.start as usize) < line_end(text, end));
        let Some(next) = next else {
            let newline = newline_of(text);
            let inserted = self.broken_lines(lines, &indent)[newline.len()..].to_owned() + newline;
            return self.overwrite(Span::at(next_line(text, end)), inserted);
        };
        // The body goes on along this line. The text stays on it too, if it can.
        let is_flat = |line: &String| {
            !line.ends_with([',', '{']) && !line.contains('#') && !line.contains("//")
        };
        let inserted = match (lines.iter().all(is_flat), anchor.kind, next.kind) {
            (true, Kind::Begin, Kind::End) if next.span.start == anchor.span.end => {
                format!(" {}; ", lines.join("; "))
            }
            (true, Kind::Begin, _) => format!(" {};", lines.join("; ")),
            (true, ..) => format!("; {}", lines.join("; ")),
            (false, ..) => {
                let resumed = if next.kind == Kind::End {
                    self.indent_at(self.tree.statements[body.header].span.start)
                } else {
                    &indent
                };
                let resumed = resumed
                    .strip_suffix(' ')
                    .filter(|_| text[end..].starts_with(' '))
                    .unwrap_or(resumed);
                [&self.broken_lines(lines, &indent), newline_of(text), resumed].concat()
            }
        };
        self.overwrite(Span::at(end), inserted);
    }

    /// Adds a block after this one, with a blank line between.
    pub fn append_block(&mut self, printed: &str) {
        let (text, end) = (self.text(), self.outline.span.end as usize);
        let lines: Vec<String> =
            std::iter::once("").chain(printed.lines()).map(str::to_owned).collect();
        let mut inserted = self.broken_lines(&lines, "");
        let next = self.tree.statements.get(self.outline.statements.end);
        let shares_line = next.is_some_and(|next| (next.span.start as usize) < line_end(text, end));
        if shares_line || line_end(text, end) == text.len() {
            inserted += newline_of(text);
        }
        self.overwrite(Span::at(if shares_line { end } else { line_end(text, end) }), inserted);
    }

    pub fn finish(mut self) -> Vec<Edit> {
        let mut runs: Vec<Span> = Vec::new();
        let mut previous = None;
        for &at in &self.deleted {
            let span = self.tree.statements[at].span;
            let is_free = |gap: Span| {
                self.tree.comments_in(gap).is_empty()
                    || self.carried.iter().any(|all| all.contains(gap))
            };
            match runs.last_mut() {
                Some(run)
                    if previous == at.checked_sub(1)
                        && is_free(Span { start: run.end, end: span.start }) =>
                {
                    run.end = span.end
                }
                _ => runs.push(span),
            }
            previous = Some(at);
        }
        for mut run in runs {
            run.end = self
                .carried
                .iter()
                .filter(|all| all.meets(run))
                .map(|all| all.end)
                .fold(run.end, u32::max);
            self.erase(run);
        }
        disjoint(self.edits)
    }

    /// Removes statements with their separator, and with their lines if nothing else is on them.
    fn erase(&mut self, span: Span) {
        let (text, start, end) = (self.text(), span.start as usize, span.end as usize);
        let is_filler = |it: char| it == ';' || it.is_whitespace();
        let (from, to) = (line_start(text, start), line_end(text, end));
        let (before, after) = (
            text[from..start].trim_end_matches(is_filler),
            text[end..to].trim_start_matches(is_filler),
        );
        let erased = match (before.is_empty(), after.chars().next()) {
            (true, None) => Span::new(from, next_line(text, end)),
            (false, None | Some('}' | '#' | '/')) => Span::new(from + before.len(), end),
            _ => Span::new(start, to - after.len()),
        };
        self.replace(span, "");
        self.overwrite(erased, "");
    }
}
