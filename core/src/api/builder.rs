//! A spec from code. The calls are kept, and replayed into the builder that every reader fills.

use rustc_hash::FxHashMap;

use super::message::{Error, messages};
use super::spec::{Origin, Spec};
use super::step::{Point, Step};
use super::words::{Class, Mode};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{self, Block, Frame, Model};
use crate::limits;
use crate::model::{self, ActionId, Count, Equivalence, MembraneId, Semantics};
use crate::syntax::normalised;
use crate::text::Span;

/// Puts a [`Spec`] together. Each method stands for one statement of a `spec` block, and nothing is
/// checked before [`build`](Self::build). A name is any text on one line.
///
/// ```
/// use memsyn_core::{Mode, Point, Spec, Step};
///
/// let spec = Spec::builder("Gate")
///     .mode(Mode::Lmax)
///     .membrane("skin", None, ["load"])
///     .membrane("cell", Some("skin"), ["work"])
///     .run([Step::from([("load", 2)]).into(), Step::from([("work", 2)]).into(), Point::Halt])
///     .build()?;
/// assert!(spec.to_string().contains("run 2*load 2*work !*"));
/// # Ok::<(), memsyn_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SpecBuilder {
    name: String,
    calls: Vec<Call>,
}

#[derive(Clone, Debug)]
enum Call {
    Mode(Mode),
    Sets,
    Language,
    Allow { promoters: bool },
    Require(Class),
    Home(Home),
    Initial(String),
    Open(String),
    Arc(String, Step, String),
    Run(Vec<Point>),
}

#[derive(Clone, Debug)]
struct Home {
    name: String,
    parent: Option<String>,
    is_locality: bool,
    actions: Vec<String>,
}

fn owned(name: impl AsRef<str>) -> String {
    normalised(name.as_ref()).into_owned()
}

impl Spec {
    /// Starts a spec in the mode `free`, with one membrane and no behaviour.
    pub fn builder(name: impl AsRef<str>) -> SpecBuilder {
        SpecBuilder { name: owned(name), calls: Vec::new() }
    }
}

impl SpecBuilder {
    /// Sets the mode. The last call counts.
    pub fn mode(&mut self, mode: Mode) -> &mut Self {
        self.push(Call::Mode(mode))
    }

    /// `semantics set`: a membrane only knows which objects are present.
    pub fn sets(&mut self) -> &mut Self {
        self.push(Call::Sets)
    }

    /// `equivalence language`: asks only for the same sequences of steps.
    pub fn language(&mut self) -> &mut Self {
        self.push(Call::Language)
    }

    /// Lets a rule ask for objects that it does not consume.
    pub fn allow_promoters(&mut self) -> &mut Self {
        self.push(Call::Allow { promoters: true })
    }

    /// Lets a rule ask for the absence of objects.
    pub fn allow_inhibitors(&mut self) -> &mut Self {
        self.push(Call::Allow { promoters: false })
    }

    /// Adds a requirement on the result.
    pub fn require(&mut self, class: Class) -> &mut Self {
        self.push(Call::Require(class))
    }

    /// Declares a membrane and the actions in it. Only the outermost has no parent, and a parent is
    /// declared before its children.
    pub fn membrane<'a>(
        &mut self,
        name: impl AsRef<str>,
        parent: Option<&str>,
        actions: impl IntoIterator<Item = &'a str>,
    ) -> &mut Self {
        let (name, parent) = (owned(name), parent.map(owned));
        let actions = actions.into_iter().map(owned).collect();
        self.push(Call::Home(Home { name, parent, is_locality: false, actions }))
    }

    /// Declares a locality and the actions in it. The result is then a net.
    pub fn locality<'a>(
        &mut self,
        name: impl AsRef<str>,
        actions: impl IntoIterator<Item = &'a str>,
    ) -> &mut Self {
        let (name, actions) = (owned(name), actions.into_iter().map(owned).collect());
        self.push(Call::Home(Home { name, parent: None, is_locality: true, actions }))
    }

    /// Names the initial state, once. Otherwise it is the source of the first arc, or where runs start.
    pub fn initial(&mut self, state: impl AsRef<str>) -> &mut Self {
        self.push(Call::Initial(owned(state)))
    }

    /// Lets the state have steps that are not listed.
    pub fn open(&mut self, state: impl AsRef<str>) -> &mut Self {
        self.push(Call::Open(owned(state)))
    }

    /// Adds an arc. Unless it is open, a state has exactly the steps of its arcs.
    pub fn arc(
        &mut self,
        source: impl AsRef<str>,
        step: impl Into<Step>,
        target: impl AsRef<str>,
    ) -> &mut Self {
        self.push(Call::Arc(owned(source), step.into(), owned(target)))
    }

    /// Adds an example run. It starts at the initial state, unless its first point names another.
    /// A text is the name of one action, and is not parsed: [`Point`] has the `!` and the `@`.
    pub fn run(&mut self, points: impl IntoIterator<Item = impl Into<Point>>) -> &mut Self {
        self.push(Call::Run(points.into_iter().map(Into::into).collect()))
    }

    /// Checks the spec so far. The builder can go on after that.
    ///
    /// # Errors
    ///
    /// Those that the same spec gets in a file, such as `nondeterministic` or `unreachable-state`.
    pub fn build(&self) -> Result<Spec, Error> {
        let mut replay =
            Replay(document::SpecBuilder::new(Frame::new(self.name.clone(), Span::at(0))));
        replay.name(&self.name, Span::at(0));
        let calls = || self.calls.iter().zip((1..).map(|at| Span::new(at, at + 1)));
        let homes = calls().filter_map(|(call, span)| match call {
            Call::Home(home) => Some((home, span)),
            _ => None,
        });
        replay.homes(&homes.collect::<Vec<_>>());
        calls().for_each(|(call, span)| replay.call(call, span));
        let Block { model, map, diagnostics, .. } = replay.0.finish();
        let (errors, warnings): (Vec<_>, _) =
            diagnostics.into_iter().partition(|it| it.code.is_error());
        match model {
            Model::Spec(spec) if errors.is_empty() => {
                Ok(Spec::new(spec, Origin::Built(Box::new(map), warnings)))
            }
            _ => Err(Error::of(messages(None, errors))),
        }
    }

    fn push(&mut self, call: Call) -> &mut Self {
        self.calls.push(call);
        self
    }
}

struct Replay(document::SpecBuilder);

impl Replay {
    fn refuse(&mut self, fault: Diagnostic) {
        self.0.frame.diagnostics.push(fault);
    }

    /// Every spec can be printed and read again.
    fn name<'a>(&mut self, name: &'a str, span: Span) -> &'a str {
        if name.is_empty() || name.contains(['\n', '\r', '\0']) {
            let message = format!("{name:?} is no name: it must be some text on one line");
            self.refuse(Diagnostic::new(Code::Syntax, span, message));
        }
        name
    }

    /// In the order in which a file would nest them.
    fn homes(&mut self, homes: &[(&Home, Span)]) {
        let (mut known, mut roots) = (FxHashMap::default(), Vec::new());
        let mut children = vec![Vec::new(); homes.len()];
        for (at, &(home, span)) in homes.iter().enumerate() {
            match home.parent.as_deref().map(|name| (name, known.get(name))) {
                None => roots.push(at),
                Some((_, Some(&parent))) => Vec::push(&mut children[parent], at),
                Some((name, None)) => {
                    let message =
                        format!("no membrane {} is declared before this one", quote(name));
                    self.refuse(Diagnostic::new(Code::UnknownName, span, message));
                }
            }
            known.entry(home.name.as_str()).or_insert(at);
        }
        let mut waiting: Vec<(usize, Option<MembraneId>, usize)> =
            roots.iter().rev().map(|&at| (at, None, 1)).collect();
        while let Some((at, parent, depth)) = waiting.pop() {
            let (home, span) = homes[at];
            if depth > limits::MEMBRANE_DEPTH {
                return self.refuse(Diagnostic::too_deep(
                    "membranes",
                    limits::MEMBRANE_DEPTH,
                    span,
                ));
            }
            let name = self.name(&home.name, span);
            let id = self.0.frame.membrane(name, span, parent, home.is_locality);
            for action in &home.actions {
                let action = self.name(action, span);
                self.0.declare(action, span, Some(id));
            }
            waiting.extend(children[at].iter().rev().map(|&child| (child, Some(id), depth + 1)));
        }
    }

    fn call(&mut self, call: &Call, span: Span) {
        match call {
            Call::Mode(mode) => self.0.frame.mode = Some(mode.inner()),
            Call::Sets => self.0.frame.semantics = Some(Semantics::Set),
            Call::Language => self.0.equivalence(Equivalence::Language),
            Call::Allow { promoters } => self.0.allow(*promoters),
            Call::Require(class) => match class.inner() {
                Some(class) => self.0.require(class, span),
                None => self.refuse(Diagnostic::too_large(span)),
            },
            Call::Home(_) => {}
            Call::Initial(state) => {
                let state = self.name(state, span);
                self.0.initial(state, span);
            }
            Call::Open(state) => {
                let state = self.name(state, span);
                self.0.open(state, span);
            }
            Call::Arc(source, step, target) => {
                let [source, target] = [source, target].map(|it| self.state(it, span));
                let mut step = self.items(step, span);
                self.0.arc(source, &mut step, target, span);
            }
            Call::Run(points) if points.is_empty() => {
                self.refuse(Diagnostic::new(Code::Syntax, span, "a run needs a step"));
            }
            Call::Run(points) => {
                self.0.run(span);
                points.iter().for_each(|point| self.point(point, span));
            }
        }
    }

    fn state(&mut self, name: &str, span: Span) -> model::StateId {
        let name = self.name(name, span);
        self.0.state(name, span)
    }

    fn items(&mut self, step: &Step, span: Span) -> Vec<(ActionId, Count)> {
        let item = |(name, count): (&str, u64)| {
            let name = self.name(name, span);
            (self.0.action(name, span), Count::try_from(count).unwrap_or(Count::MAX))
        };
        step.iter().map(item).collect()
    }

    fn point(&mut self, point: &Point, span: Span) {
        let point = match point {
            Point::Fire(step) | Point::Forbid(step) if step.is_empty() => {
                let empty =
                    Diagnostic::new(Code::EmptyStep, span, "a step of a run needs an action");
                return self.refuse(empty.hint("`Point::Halt` says that nothing can fire"));
            }
            Point::Fire(step) => model::Point::Step(self.items(step, span).into_iter().collect()),
            Point::Forbid(step) => {
                model::Point::Forbid(self.items(step, span).into_iter().collect())
            }
            Point::Halt => model::Point::Forbid(model::Step::default()),
            Point::State(name) => model::Point::Name(self.state(&normalised(name), span)),
        };
        self.0.point(point, span);
    }
}
