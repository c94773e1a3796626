//! Brings a tree up to date after an edit by parsing only the lines around it.

use std::ops::Range;

use super::parser::parse;
use super::tree::Tree;
use crate::text::{Span, line_start};

impl Tree {
    /// Replaces `range` of the text. Returns the stretch of the new text that was parsed again.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Range<usize> {
        let from = self.restart_before(range.start);
        let growth = replacement.len() as isize - range.len() as isize;
        let edit_end = range.start + replacement.len();
        self.text.replace_range(range, replacement);
        // From a line start that lies between statements in both versions, the two parse alike.
        let is_shared = |offset: usize| {
            offset > edit_end && self.covering(offset.wrapping_add_signed(-growth)).is_none()
        };
        let (mut new, to) = parse(&self.text, from, is_shared);
        let old = from as u32..to.wrapping_add_signed(-growth) as u32;

        let shift = |span: &mut Span| {
            span.start = span.start.wrapping_add_signed(growth as i32);
            span.end = span.end.wrapping_add_signed(growth as i32);
        };
        let words = within(&self.words, &old, |word| word.span);
        let more_words = new.words.len() as i32 - words.len() as i32;
        new.statements.iter_mut().for_each(|it| it.first_word += words.start as u32);
        splice(&mut self.words, &old, new.words, |it| it.span, |it| shift(&mut it.span));
        splice(&mut self.comments, &old, new.comments, |it| *it, shift);
        splice(
            &mut self.statements,
            &old,
            new.statements,
            |it| it.span,
            |it| {
                shift(&mut it.span);
                it.first_word = it.first_word.wrapping_add_signed(more_words);
            },
        );
        splice(
            &mut self.errors,
            &old,
            new.errors,
            |it| it.span,
            |it| {
                shift(&mut it.span);
                it.fix.iter_mut().for_each(|fix| shift(&mut fix.1.span));
            },
        );
        from..to
    }

    /// The statement that starts before the offset and goes on after it.
    fn covering(&self, offset: usize) -> Option<Span> {
        let before = self.statements[self.statement_before(offset.checked_sub(1)?)?].span;
        (offset < before.end as usize).then_some(before)
    }

    /// A line start between statements, early enough that nothing before it looked at the offset.
    /// Only a statement that ends in a comma looks beyond its own lines.
    fn restart_before(&self, offset: usize) -> usize {
        let mut start = line_start(&self.text, offset);
        let before = start
            .checked_sub(1)
            .and_then(|it| self.statement_before(it))
            .map(|it| self.statements[it].span);
        if let Some(before) = before.filter(|&span| self.slice(span).ends_with(',')) {
            start = line_start(&self.text, before.start as usize);
        }
        while let Some(statement) = self.covering(start) {
            start = line_start(&self.text, statement.start as usize);
        }
        start
    }
}

fn within<T>(items: &[T], offsets: &Range<u32>, span: impl Fn(&T) -> Span) -> Range<usize> {
    items.partition_point(|it| span(it).start < offsets.start)
        ..items.partition_point(|it| span(it).start < offsets.end)
}

fn splice<T>(
    items: &mut Vec<T>,
    old: &Range<u32>,
    new: Vec<T>,
    span: impl Fn(&T) -> Span,
    shift: impl Fn(&mut T),
) {
    let replaced = within(items, old, span);
    items[replaced.end..].iter_mut().for_each(shift);
    items.splice(replaced, new);
}
