//! Between byte offsets and the client's positions.

use memsyn_core::text::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

#[derive(Clone, Debug)]
pub struct Positions {
    pub rope: Rope,
    pub unit: Unit,
}

impl Positions {
    fn units_before(&self, character: usize) -> usize {
        match self.unit {
            Unit::Utf8 => self.rope.char_to_byte(character),
            Unit::Utf16 => self.rope.char_to_utf16_cu(character),
            Unit::Utf32 => character,
        }
    }

    /// A position past the end of its line means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position) -> usize {
        let (rope, line) = (&self.rope, position.line as usize);
        if line >= rope.len_lines() {
            return rope.len_bytes();
        }
        let (start, mut end) = (rope.line_to_char(line), rope.line_to_char(line + 1));
        while end > start && matches!(rope.char(end - 1), '\n' | '\r') {
            end -= 1;
        }
        let units =
            (self.units_before(start) + position.character as usize).min(self.units_before(end));
        rope.char_to_byte(match self.unit {
            Unit::Utf8 => rope.byte_to_char(units),
            Unit::Utf16 => rope.utf16_cu_to_char(units),
            Unit::Utf32 => units,
        })
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: usize) -> Position {
        let character = self.rope.byte_to_char(offset.min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(character);
        Position::new(
            line as u32,
            (self.units_before(character) - self.units_before(self.rope.line_to_char(line))) as u32,
        )
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let [start, end] =
            [span.start, span.end].map(|offset| self.rope.byte_to_char(offset as usize));
        self.rope.remove(start..end);
        self.rope.insert(start, text);
    }
}
