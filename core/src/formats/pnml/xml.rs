//! XML as a tree with spans. A DTD is skipped unread, so nothing is fetched or expanded.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::diagnostic::{Code, Diagnostic};
use crate::formats::reading::Read;
use crate::formats::scanner::{is_blank, syntax};
use crate::limits;
use crate::text::{Span, excerpt};

#[derive(Debug, Default)]
pub(super) struct Element {
    /// Without its namespace prefix.
    pub name: Box<str>,
    /// Of the start tag.
    pub span: Span,
    pub children: Vec<Element>,
    attributes: Box<[(Box<str>, Box<str>)]>,
    text: String,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|it| &*it.0 == name).map(|it| &*it.1)
    }

    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        self.attributes.iter().map(|it| &*it.0)
    }

    /// Whether it has text of its own, beside any children.
    pub fn has_text(&self) -> bool {
        !self.text.chars().all(is_blank)
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| &*child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| &*child.name == name)
    }

    /// The content of a label, wherever the dialect puts it, if it is not blank.
    pub fn value(&self) -> Option<&str> {
        match ["text", "value", "token"].into_iter().find_map(|name| self.child(name)) {
            Some(inner) => inner.value(),
            None => Some(self.attribute("value").unwrap_or(&self.text).trim())
                .filter(|it| !it.is_empty()),
        }
    }

    /// A label as a child, or as an attribute as TAPAAL writes it.
    pub fn label(&self, name: &str) -> Option<(&str, Span)> {
        let child = self.child(name).and_then(|it| Some((it.value()?, it.span)));
        child.or_else(|| {
            Some((self.attribute(name).map(str::trim).filter(|it| !it.is_empty())?, self.span))
        })
    }
}

/// The root element.
pub(super) fn parse(text: &str) -> Read<Element> {
    // The reader would skip a byte-order mark without counting it.
    let start = text.len() - text.trim_start_matches('\u{FEFF}').len();
    let plain = plain_blanks(&text[start..]);
    let mut reader = Reader::from_str(&plain);
    let mut open = vec![Element::default()];
    let boundary = |offset: u64| {
        (0..=text.len().min(start + offset as usize))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0)
    };
    loop {
        let from = boundary(reader.buffer_position());
        let event = reader.read_event();
        let span = Span::new(from, boundary(reader.buffer_position()));
        let malformed = |error: &dyn std::fmt::Display| {
            syntax(span, format!("this is not well-formed XML: {}", excerpt(&error.to_string())))
        };
        let (depth, Some(current)) = (open.len(), open.last_mut()) else {
            return Err(malformed(&"too many end tags"));
        };
        match event.map_err(|error| malformed(&error))? {
            Event::Start(_) if depth > limits::XML_DEPTH => {
                return Err(Diagnostic::too_deep("elements", limits::XML_DEPTH, span).into());
            }
            Event::Start(tag) => open.push(element(&tag, span)?),
            Event::Empty(tag) => current.children.push(element(&tag, span)?),
            Event::End(_) => {
                let mut done = open.pop().unwrap_or_default();
                done.children.shrink_to_fit();
                if !done.children.is_empty() {
                    done.text = done.text.trim().to_owned();
                }
                open.last_mut().ok_or_else(|| malformed(&"too many end tags"))?.children.push(done);
            }
            Event::Text(_) => current.text += &text[span.range()],
            Event::CData(data) => current.text += &String::from_utf8_lossy(&data),
            Event::GeneralRef(reference) => {
                match reference.resolve_char_ref().map_err(|error| malformed(&error))? {
                    Some(character) => current.text.push(character),
                    None => {
                        current.text +=
                            resolve_predefined_entity(&String::from_utf8_lossy(&reference))
                                .ok_or_else(|| entity(span))?
                    }
                }
            }
            Event::Eof if depth > 1 => {
                return Err(syntax(
                    current.span,
                    format!("`<{}>` does not end", excerpt(&current.name)),
                ));
            }
            Event::Eof if current.children.len() > 1 => {
                return Err(syntax(current.children[1].span, "XML has one root element"));
            }
            Event::Eof => {
                return current
                    .children
                    .pop()
                    .ok_or_else(|| syntax(Span::at(0), "expected a `<pnml>` element"));
            }
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
        }
    }
}

/// No-break spaces between attributes become two plain ones, which keeps every offset.
fn plain_blanks(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\u{A0}') { text.replace('\u{A0}', "  ").into() } else { text.into() }
}

fn entity(span: Span) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::Unsupported,
        span,
        "memsyn expands no XML entities but the predefined ones",
    )
    .hint("write the entity's text in its place")
    .into()
}

fn element(tag: &BytesStart, span: Span) -> Read<Element> {
    let mut attributes = Vec::new();
    // The library's own check for repeats is quadratic.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute
            .map_err(|error| syntax(span, format!("this is not well-formed XML: {error}")))?;
        let value = attribute.unescape_value().map_err(|_| entity(span))?;
        attributes.push((String::from_utf8_lossy(attribute.key.as_ref()).into(), value.into()));
    }
    attributes.sort_by(|a: &(Box<str>, Box<str>), b| a.0.cmp(&b.0));
    if let Some(pair) = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(syntax(
            span,
            format!("the attribute `{}` is given twice", excerpt(&pair[0].0)),
        ));
    }
    let name = String::from_utf8_lossy(tag.local_name().as_ref()).into();
    Ok(Element { name, span, attributes: attributes.into(), ..Element::default() })
}
