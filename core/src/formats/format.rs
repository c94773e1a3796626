//! The formats that can be read, and how to tell which one a file has.

use super::scanner::{Scanner, skip_comments};
use crate::text::line_end;

/// Directives that only APT has, and only petrify.
const APT_ONLY: [&str; 9] = [
    "type",
    "description",
    "states",
    "labels",
    "arcs",
    "places",
    "transitions",
    "flows",
    "initial_marking",
];
const PETRIFY_ONLY: [&str; 8] =
    ["model", "inputs", "outputs", "internal", "dummy", "graph", "state", "marking"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Msyn,
    Apt,
    Aut,
    /// petrify: a state graph or a net.
    Sg,
    Pnml,
    Pli,
}

impl Format {
    pub const ALL: [Format; 6] =
        [Format::Msyn, Format::Apt, Format::Aut, Format::Sg, Format::Pnml, Format::Pli];

    /// Also its usual ending.
    pub fn name(self) -> &'static str {
        match self {
            Format::Msyn => "msyn",
            Format::Apt => "apt",
            Format::Aut => "aut",
            Format::Sg => "sg",
            Format::Pnml => "pnml",
            Format::Pli => "pli",
        }
    }

    pub fn named(name: &str) -> Option<Format> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    pub fn of_ending(ending: &str) -> Option<Format> {
        match ending.to_ascii_lowercase().as_str() {
            "g" => Some(Format::Sg),
            "ats" | "apn" => Some(Format::Apt),
            _ => Self::named(ending),
        }
    }

    /// By the content where that is plain, else by the file's ending, else `.msyn`.
    pub fn detect(ending: Option<&str>, text: &str) -> Format {
        let by_ending = ending.and_then(Self::of_ending);
        let start = skip_comments(text);
        match start.chars().next() {
            Some('<') => Format::Pnml,
            Some('@' | '!') => Format::Pli,
            Some('.') => by_directives(start)
                .or(by_ending.filter(|&it| it == Format::Sg))
                .unwrap_or(Format::Apt),
            _ if start
                .strip_prefix("des")
                .is_some_and(|rest| rest.trim_start().starts_with('(')) =>
            {
                Format::Aut
            }
            _ if start.starts_with("def ") => Format::Pli,
            _ if ["spec ", "net ", "system "].iter().any(|it| start.starts_with(it)) => {
                Format::Msyn
            }
            _ => by_ending.unwrap_or(Format::Msyn),
        }
    }
}

/// By the first directive that tells them apart, outside comments and strings.
fn by_directives(text: &str) -> Option<Format> {
    let mut scanner = Scanner::new(text);
    while !scanner.is_done() {
        let goes_on_a_word = text[..scanner.at].ends_with(char::is_alphanumeric);
        if scanner.sees("#") {
            scanner.jump(line_end(text, scanner.at));
        } else if scanner.sees("\"") {
            scanner.string().ok()?;
        } else if scanner.eat(".") {
            match scanner.peek_word() {
                _ if goes_on_a_word => {}
                word if APT_ONLY.contains(&word) => return Some(Format::Apt),
                word if PETRIFY_ONLY.contains(&word) => return Some(Format::Sg),
                _ => {}
            }
        } else {
            scanner.jump(scanner.here().end as usize);
        }
    }
    None
}
