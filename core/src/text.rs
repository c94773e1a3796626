//! Places in text, and changes to it. Lines end at LF, CRLF or CR, as in the editor protocol.

use std::ops::Range;

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `other`.
    pub fn to(self, other: Span) -> Self {
        Self { start: self.start, end: other.end }
    }

    /// Whether the offset is inside or at either end, as a cursor would be.
    pub fn touches(self, offset: usize) -> bool {
        (self.start as usize..=self.end as usize).contains(&offset)
    }

    pub fn meets(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

/// Sorts edits and joins those that touch or overlap, so that every client applies them alike.
pub fn disjoint(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|next, kept| {
        let touches = next.span.start <= kept.span.end;
        if touches {
            kept.span.end = kept.span.end.max(next.span.end);
            kept.text.push_str(&next.text);
        }
        touches
    });
    edits
}

/// `edits` must be [`disjoint`].
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.push_str(&text[done..edit.span.start as usize]);
        result.push_str(&edit.text);
        done = edit.span.end as usize;
    }
    result + &text[done..]
}

pub fn line_start(text: &str, offset: usize) -> usize {
    text.as_bytes()[..offset]
        .iter()
        .rposition(|byte| matches!(byte, b'\n' | b'\r'))
        .map_or(0, |at| at + 1)
}

/// Where the line's terminator starts.
pub fn line_end(text: &str, offset: usize) -> usize {
    text.as_bytes()[offset..]
        .iter()
        .position(|byte| matches!(byte, b'\n' | b'\r'))
        .map_or(text.len(), |at| offset + at)
}

pub fn next_line(text: &str, offset: usize) -> usize {
    let end = line_end(text, offset);
    if text[end..].starts_with("\r\n") { end + 2 } else { (end + 1).min(text.len()) }
}

/// The first line's terminator, which new lines imitate.
pub fn newline_of(text: &str) -> &str {
    Some(&text[line_end(text, 0)..next_line(text, 0)]).filter(|it| !it.is_empty()).unwrap_or("\n")
}

/// The lines without their terminators, each with its offset.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = std::iter::successors(Some(0), |&start| Some(next_line(text, start)));
    starts
        .take_while(|&start| start < text.len())
        .map(|start| (start, &text[start..line_end(text, start)]))
}

/// Turns offsets into lines and columns.
pub struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The characters before every [`Self::STRIDE`]th byte, so that a very long line costs no more.
    characters: Vec<usize>,
}

impl<'a> LineIndex<'a> {
    const STRIDE: usize = 1_024;

    pub fn new(text: &'a str) -> Self {
        let mut starts: Vec<usize> = lines(text).map(|line| line.0).collect();
        if text.is_empty() || text.ends_with(['\n', '\r']) {
            starts.push(text.len());
        }
        let mut characters = vec![0];
        for chunk in text.as_bytes().chunks(Self::STRIDE) {
            characters.push(characters[characters.len() - 1] + count_characters(chunk));
        }
        Self { text, starts, characters }
    }

    /// Both start at 1, and columns count characters.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let line = self.starts.partition_point(|&start| start <= offset);
        (line, self.characters_before(offset) - self.characters_before(self.starts[line - 1]) + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / Self::STRIDE;
        self.characters[block]
            + count_characters(&self.text.as_bytes()[block * Self::STRIDE..offset])
    }
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// The text, cut short if it would swamp a message.
pub fn excerpt(text: &str) -> std::borrow::Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The one replacement that turns `old` into `new`, less what they share at both ends. It splits
/// no character and no CRLF.
pub fn difference<'a>(old: &str, new: &'a str) -> (Span, &'a str) {
    let is_seam = |text: &str, at: usize| {
        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    let shared = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let head = (0..=shared).rfind(|&at| is_seam(old, at) && is_seam(new, at)).unwrap_or(0);
    let shared = old[head..]
        .bytes()
        .rev()
        .zip(new[head..].bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let tail = (0..=shared)
        .rfind(|&length| is_seam(old, old.len() - length) && is_seam(new, new.len() - length))
        .unwrap_or(0);
    (Span::new(head, old.len() - tail), &new[head..new.len() - tail])
}
