//! What every block has: a name, a mode, a semantics and membranes.

use rustc_hash::FxHashMap;

use super::block::SourceMap;
use crate::diagnostic::{Code, Diagnostic, Subject, quote};
use crate::model::{Id, Membrane, MembraneId, Membranes, Mode, Semantics, nearest};
use crate::syntax::print;
use crate::text::Span;

#[derive(Debug)]
pub struct Frame {
    pub name: String,
    pub realises: Option<(String, Span)>,
    pub mode: Option<Mode>,
    pub semantics: Option<Semantics>,
    pub membranes: Membranes,
    pub map: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    /// The position of the realised spec.
    pub(super) spec: Option<usize>,
    membrane_ids: FxHashMap<String, MembraneId>,
}

impl Frame {
    pub fn new(name: String, span: Span) -> Self {
        Self {
            name,
            realises: None,
            mode: None,
            semantics: None,
            membranes: Membranes::default(),
            map: SourceMap {
                name: span,
                header: span,
                membranes: vec![span],
                ..SourceMap::default()
            },
            diagnostics: Vec::new(),
            spec: None,
            membrane_ids: FxHashMap::from_iter([("1".into(), MembraneId(0))]),
        }
    }

    /// Declares the next membrane or locality. Ids count up from zero, whatever is wrong with them.
    pub fn membrane(
        &mut self,
        name: &str,
        span: Span,
        parent: Option<MembraneId>,
        is_locality: bool,
    ) -> MembraneId {
        if !self.membranes.declared {
            self.membranes = Membranes { nodes: Vec::new(), flat: is_locality, declared: true };
            self.map.membranes.clear();
            self.membrane_ids.clear();
        }
        let id = MembraneId::new(self.membranes.count());
        let invalid = |message: &str, hint: &str| {
            Diagnostic::new(Code::InvalidStructure, span, message).hint(hint)
        };
        let first = *self.membrane_ids.entry(name.to_owned()).or_insert(id);
        if first != id {
            self.diagnostics.push(Diagnostic::duplicate(
                self.membranes.word(),
                name,
                span,
                self.map.membranes[first],
            ));
        } else if is_locality != self.membranes.flat {
            let mixed = invalid(
                "membranes and localities cannot be mixed",
                "use one kind throughout the block",
            );
            self.diagnostics.push(mixed.related(self.map.membranes[0], "the other kind"));
        } else if is_locality && parent.is_some() {
            self.diagnostics.push(invalid(
                "localities do not nest",
                "put them side by side, or use `membrane`",
            ));
        } else if !is_locality && parent.is_none() && id.index() > 0 {
            let second = invalid(
                "this is a second outermost membrane",
                "membranes form one tree: put one around both",
            );
            self.diagnostics.push(second.related(self.map.membranes[0], "the first"));
        }
        self.membranes.nodes.push(Membrane { name: name.to_owned(), parent });
        self.map.membranes.push(span);
        id
    }

    pub fn find_membrane(&self, name: &str) -> Option<MembraneId> {
        self.membrane_ids.get(name).copied()
    }

    /// The locality of this name, declared if it is new.
    pub fn locality(&mut self, name: &str, span: Span) -> MembraneId {
        let known = self.find_membrane(name).filter(|_| self.membranes.declared);
        known.unwrap_or_else(|| self.membrane(name, span, None, true))
    }

    /// Reports the name if it is no membrane's.
    pub fn known_membrane(&mut self, name: &str, span: Span) -> Option<MembraneId> {
        let found = self.find_membrane(name);
        if found.is_none() {
            let meant = self
                .nearest(name, self.membranes.nodes.iter().map(|it| it.name.as_str()))
                .map(print::id);
            let unknown = Diagnostic::new(
                Code::UnknownName,
                span,
                format!("there is no membrane {}", quote(name)),
            );
            let unknown = unknown
                .hint("`in` names a membrane directly inside the rule's own")
                .suggest_text(meant.as_deref(), span);
            self.diagnostics.push(unknown);
        }
        found
    }

    /// [`nearest`], unless the block has so many errors that nobody will read this one.
    pub fn nearest<'a>(
        &self,
        wrong: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if self.diagnostics.len() < 50 { nearest(wrong, known) } else { None }
    }

    /// Takes the mode and semantics of the spec that the block realises.
    pub fn inherit(&mut self, spec: usize, mode: Mode, semantics: Semantics) {
        self.spec = Some(spec);
        let stated = [
            ("mode", self.map.mode, self.mode.replace(mode).map(Mode::name), mode.name()),
            (
                "semantics",
                self.map.semantics,
                self.semantics.replace(semantics).map(Semantics::name),
                semantics.name(),
            ),
        ];
        for (what, span, own, theirs) in stated {
            if let (Some(span), Some(own)) = (span, own.filter(|&own| own != theirs)) {
                let message = format!("the {what} is `{own}` here, and `{theirs}` in the spec");
                let mismatch = Diagnostic::new(Code::RealisesMismatch, span, message)
                    .suggest(Some(theirs), span);
                self.diagnostics
                    .push(mismatch.hint(format!("a block that realises a spec takes its {what}")));
            }
        }
    }

    pub(super) fn count_in_set(span: Span) -> Diagnostic {
        Diagnostic::new(
            Code::InvalidStructure,
            span,
            "a count above one has no meaning under `semantics set`",
        )
        .hint("an object or rule is there or it is not")
        .about(Subject::CountInSet)
    }
}
