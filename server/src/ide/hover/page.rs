//! The text of a hover, in Markdown or plain. Users' names only ever appear as code or escaped.

use memsyn_core::model::{MembraneId, Membranes};
use memsyn_core::text::excerpt;

pub struct Page {
    is_markdown: bool,
    text: String,
    is_in_list: bool,
}

impl Page {
    pub fn new(is_markdown: bool) -> Self {
        Self { is_markdown, text: String::new(), is_in_list: false }
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn paragraph(&mut self, text: &str) -> &mut Self {
        self.text.extend([if self.text.is_empty() { "" } else { "\n\n" }, text]);
        self.is_in_list = false;
        self
    }

    /// More backticks than any run of them in the text.
    fn fence(text: &str, least: usize) -> String {
        "`".repeat(text.split(|it| it != '`').map(|run| run.len() + 1).fold(least, usize::max))
    }

    pub fn code(&self, text: &str) -> String {
        let text: String = text.chars().take(400).collect();
        if !self.is_markdown {
            return text;
        }
        let (fence, pad) =
            (Self::fence(&text, 1), if text.contains('`') || text.is_empty() { " " } else { "" });
        format!("{fence}{pad}{text}{pad}{fence}")
    }

    pub fn escaped(&self, text: &str) -> String {
        let escape = |it: char| {
            (self.is_markdown && it.is_ascii_punctuation()).then_some('\\').into_iter().chain([it])
        };
        text.chars().flat_map(escape).collect()
    }

    pub fn heading(&mut self, kind: &str, name: &str) -> &mut Self {
        let kind = if self.is_markdown && !kind.is_empty() {
            format!("**{kind}**")
        } else {
            kind.to_owned()
        };
        self.paragraph(format!("{kind} {}", self.code(&excerpt(name))).trim_start())
    }

    /// Goes on with the heading.
    pub fn remark(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    pub fn home(&mut self, membranes: &Membranes, home: Option<MembraneId>) -> &mut Self {
        match home {
            Some(home) => self.remark(&format!(
                " in {} {}",
                membranes.word(),
                self.code(&excerpt(membranes.name(home)))
            )),
            None => self.remark(&format!(" in no {}", membranes.word())),
        }
    }

    /// Our own words, with any names already made code.
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.paragraph(text)
    }

    pub fn listing(&mut self, line: &str) -> &mut Self {
        let (fence, line) = (
            Self::fence(line, 3),
            line.char_indices()
                .nth(400)
                .map_or(line.to_owned(), |(end, _)| format!("{}…", &line[..end])),
        );
        self.paragraph(&if self.is_markdown {
            format!("{fence}msyn\n{line}\n{fence}")
        } else {
            line
        })
    }

    pub fn item(&mut self, label: &str, value: &str) {
        let line = format!("- {label}: {value}");
        if self.is_in_list {
            self.text.extend(["\n", &line]);
        } else {
            self.paragraph(&line).is_in_list = true;
        }
    }

    /// An item that lists the first few of `parts`, and counts the rest. None gives no item.
    pub fn list<T>(
        &mut self,
        label: &str,
        parts: impl IntoIterator<Item = T>,
        show: impl Fn(&Self, T) -> String,
    ) {
        let mut parts = parts.into_iter();
        let mut shown: Vec<String> =
            parts.by_ref().take(MOST).map(|part| show(self, part)).collect();
        shown.extend(
            Some(parts.count()).filter(|&rest| rest > 0).map(|rest| format!("and {rest} more")),
        );
        if !shown.is_empty() {
            self.item(label, &shown.join(", "));
        }
    }

    pub fn names(&mut self, label: &str, names: impl IntoIterator<Item = String>) {
        self.list(label, names, |page, name| page.code(&excerpt(&name)));
    }
}

/// The most items in one list of a hover.
pub(super) const MOST: usize = 8;
