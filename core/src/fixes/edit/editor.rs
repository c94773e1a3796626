//! Inserting, changing and deleting statements in the style of the text around them.

use std::collections::{BTreeMap, BTreeSet};

use crate::document::{Block, Document};
use crate::model::{Id, MembraneId};
use crate::syntax::{BlockOutline, Body, Kind, Tree};
use crate::text::{Edit, Span, disjoint, line_end, line_start, newline_of, next_line};

/// Collects edits to one block, which has no syntax error in its nesting.
pub struct Editor<'a> {
    pub tree: &'a Tree,
    pub outline: &'a BlockOutline,
    pub block: &'a Block,
    edits: Vec<Edit>,
    deleted: BTreeSet<usize>,
    /// Lines, each with the statement that it follows.
    inserted: Vec<(usize, String)>,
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
            inserted: Vec::new(),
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
        while let Some(comment) = self.comment_above(span.start as usize) {
            span.start = comment.start;
        }
        self.carried.push(span);
        self.deleted.extend(first..=last);
        let indent = self.indent_at(span.start);
        let lines = crate::text::lines(self.tree.slice(span));
        lines.map(|(_, line)| line.strip_prefix(indent).unwrap_or(line).to_owned()).collect()
    }

    /// The comment that has the line before to itself, if the offset starts its own line.
    fn comment_above(&self, offset: usize) -> Option<Span> {
        let comment = *self.tree.comments_in(Span::new(0, offset)).last()?;
        let is_adjacent =
            next_line(self.text(), comment.end as usize) == line_start(self.text(), offset);
        (is_adjacent && self.starts_line(offset) && self.starts_line(comment.start as usize))
            .then_some(comment)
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

    /// If the statement is deleted, the lines take its place.
    pub fn insert_after(&mut self, statement: usize, lines: &[String]) {
        self.inserted.extend(lines.iter().map(|line| (statement, line.clone())));
    }

    /// Lays out the lines that follow a statement that stays.
    fn place_after(&mut self, statement: usize, lines: &[String], erased: &[Span]) {
        let (text, statements) = (self.text(), &self.tree.statements);
        let (anchor, newline) = (statements[statement], newline_of(text));
        let (start, end) = (anchor.span.start as usize, anchor.span.end as usize);
        debug_assert!(!self.deleted.contains(&statement));
        // 1. The lines are indented like the anchor if it starts its line, or else like its body.
        let innermost = match (anchor.kind, self.outline.membrane_of(statement)) {
            (Kind::End, closed) => closed.and_then(|it| self.outline.membranes[it].parent),
            (_, around) => around,
        };
        let body = innermost.map_or(self.outline.body, |it| self.outline.membranes[it]);
        let indent = match self.starts_line(start) && anchor.kind != Kind::Begin {
            true => self.indent_at(anchor.span.start).to_owned(),
            false => self.inner_indent(body),
        };
        // 2. If nothing that stays follows on the anchor's line, they go below it. An erased run
        // that starts on this line joins it to the line where the run ends.
        let joined =
            erased.iter().find(|run| (end..line_end(text, end)).contains(&(run.start as usize)));
        let tail = joined.map_or(end, |run| run.end as usize);
        let next = (statement + 1..statements.len()).find(|at| !self.deleted.contains(at));
        let Some(next) =
            next.filter(|&at| (statements[at].span.start as usize) < line_end(text, tail))
        else {
            let inserted = self.broken_lines(lines, &indent)[newline.len()..].to_owned() + newline;
            return self.overwrite(Span::at(next_line(text, tail)), inserted);
        };
        // 3. The body goes on along this line. The text stays on it too, if it is short and plain.
        let is_flat = |line: &String| {
            !line.ends_with([',', '{']) && !line.contains('#') && !line.contains("//")
        };
        let is_closed = statements[next].kind == Kind::End;
        let gap = Span { start: anchor.span.end, end: statements[next].span.start };
        match (lines.iter().all(is_flat), anchor.kind == Kind::Begin, lines) {
            (true, true, [only]) if is_closed => self.overwrite(gap, format!(" {only} ")),
            (true, true, _) if !is_closed => {
                self.overwrite(Span::at(end), format!(" {};", lines.join("; ")))
            }
            (true, false, _) => self.overwrite(Span::at(end), format!("; {}", lines.join("; "))),
            _ => {
                // 4. Otherwise the line is broken, and the rest of it resumes below the new lines.
                let resumed = if is_closed {
                    self.indent_at(statements[body.header].span.start)
                } else {
                    &indent
                };
                self.overwrite(
                    gap,
                    [&self.broken_lines(lines, &indent), newline, resumed].concat(),
                );
                // 5. The body now spans lines, so its first statement leaves the brace's line too.
                let brace =
                    body.begin.filter(|&it| it < statement && !self.deleted.contains(&(it + 1)));
                let hugging = brace.map(|it| Span {
                    start: statements[it].span.end,
                    end: statements[it + 1].span.start,
                });
                if let Some(gap) = hugging.filter(|&it| !self.tree.slice(it).contains(['\n', '\r']))
                {
                    self.overwrite(gap, [newline, &indent].concat());
                }
            }
        }
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.text()[line_start(self.text(), offset)..offset].trim().is_empty()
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
        let mut groups: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (statement, line) in std::mem::take(&mut self.inserted) {
            let anchor = (0..=statement).rfind(|at| !self.deleted.contains(at));
            groups.entry(anchor.unwrap_or(0)).or_default().push(line);
        }
        let runs = self.deleted_runs();
        groups.iter().for_each(|(&anchor, lines)| self.place_after(anchor, lines, &runs));
        runs.into_iter().for_each(|run| self.erase(run));
        disjoint(self.edits)
    }

    /// The stretches of deleted statements, with the comments that move with them.
    fn deleted_runs(&self) -> Vec<Span> {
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
        for run in &mut runs {
            for all in &self.carried {
                if all.meets(*run) {
                    *run = Span { start: run.start.min(all.start), end: run.end.max(all.end) };
                }
            }
        }
        runs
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
