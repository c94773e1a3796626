//! Solves the arcs' equations in one pass, breadth first.
//!
//! Each action's effect starts as a variable of its own. A tree arc whose step still has such a
//! variable makes its target an anchor, whose tokens take that variable's place. Any other arc is an
//! equation: nearly always it holds already, which fingerprints show without building it, and
//! otherwise it removes a variable.

use super::fingerprint::Fingerprint;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::linear::{Accumulator, Int, Sparse, combine, cost, entry, reduce};
use crate::model::{ActionId, Id, StateId, StepId};
use crate::synthesis::regions::graph::{Edge, Graph};

/// `terms / denominator`, over the variables: first the actions' own, then the anchors.
pub(super) struct Form {
    pub terms: Sparse,
    pub denominator: Int,
}

pub(super) struct Solved {
    /// Each action's effect, and then each root's tokens.
    pub forms: Vec<Form>,
    pub closing: Vec<Edge>,
    /// By state: of its tokens.
    pub prints: Vec<Fingerprint>,
    /// By variable.
    variables: Vec<Variable>,
}

#[derive(Clone, Default)]
struct Variable {
    anchor: Option<StateId>,
    is_gone: bool,
    /// The forms that have held it at some time.
    users: Vec<usize>,
}

impl Solved {
    pub(super) fn variables(&self) -> usize {
        self.variables.len()
    }

    /// The variables that are left, in order, each with its anchor.
    pub(super) fn survivors(&self) -> impl Iterator<Item = (usize, Option<StateId>)> + '_ {
        let left = self.variables.iter().enumerate().filter(|it| !it.1.is_gone);
        left.map(|(number, it)| (number, it.anchor))
    }
}

/// The actions that are `still` have no effect. With `closing`, no other arc outside the tree is
/// looked at.
pub(super) fn eliminate(
    graph: &Graph,
    still: &[ActionId],
    mut closing: Option<&[Edge]>,
    budget: &Budget,
) -> Outcome<Solved> {
    budget
        .spend(if closing.is_some() { 1 } else { 8 } * graph.edges.len() + 100 * graph.actions)?;
    let mut work = Elimination::new(graph, budget);
    for action in still.iter().map(|it| it.index()) {
        work.solved.forms[action].terms.clear();
        work.solved.variables[action].is_gone = true;
        work.form_prints[action] = Fingerprint::default();
    }
    for edge in &graph.edges {
        if graph.tree.get(work.reached).is_some_and(|next| next.arc == edge.arc) {
            work.reach(edge)?;
            continue;
        }
        match &mut closing {
            Some(rest) if rest.first().is_none_or(|next| next.arc != edge.arc) => continue,
            Some(rest) => *rest = &rest[1..],
            None => {}
        }
        if work.prints[edge.source] + work.print_of(edge.step) != work.prints[edge.target] {
            work.close(edge)?;
        }
    }
    work.renew_prints();
    Ok(Solved { prints: work.prints, ..work.solved })
}

struct Elimination<'a> {
    graph: &'a Graph<'a>,
    budget: &'a Budget,
    solved: Solved,
    /// By state.
    variable_of: Vec<Option<u32>>,
    /// By form.
    form_prints: Vec<Fingerprint>,
    /// By state. Those from before an anchor was removed can differ where the states' tokens agree,
    /// but not the other way round.
    prints: Vec<Fingerprint>,
    /// The work lost to such old fingerprints since all were renewed.
    lost: usize,
    /// The tree's arcs that have been passed.
    reached: usize,
    /// The terms of all forms together.
    terms: usize,
    sum: Accumulator,
}

impl<'a> Elimination<'a> {
    fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        let count = graph.actions + graph.roots.len();
        let own = |at: usize| Form { terms: vec![(at, Int::ONE)], denominator: Int::ONE };
        let variable = |at: usize| Variable {
            anchor: at.checked_sub(graph.actions).map(|root| graph.roots[root]),
            is_gone: false,
            users: vec![at],
        };
        let solved = Solved {
            forms: (0..count).map(own).collect(),
            closing: Vec::new(),
            prints: Vec::new(),
            variables: (0..count).map(variable).collect(),
        };
        let mut work = Self {
            graph,
            budget,
            solved,
            variable_of: vec![None; graph.states()],
            form_prints: (0..count).map(Fingerprint::of_variable).collect(),
            prints: vec![Fingerprint::default(); graph.states()],
            lost: 0,
            reached: 0,
            terms: count,
            sum: Accumulator::default(),
        };
        for (&root, variable) in graph.roots.iter().zip(graph.actions as u32..) {
            work.variable_of[root] = Some(variable);
        }
        work.renew_prints();
        work
    }

    #[inline]
    fn print_of(&self, step: StepId) -> Fingerprint {
        let items = self.graph.steps[step].iter();
        items.fold(Fingerprint::default(), |sum, (it, count)| {
            sum + self.form_prints[it].times(count)
        })
    }

    fn renew_prints(&mut self) {
        let graph = self.graph;
        for (&root, &print) in graph.roots.iter().zip(&self.form_prints[graph.actions..]) {
            self.prints[root] = print;
        }
        for edge in &graph.tree[..self.reached] {
            self.prints[edge.target] = self.prints[edge.source] + self.print_of(edge.step);
        }
        self.lost = 0;
    }

    fn is_own(&self, term: &(usize, Int)) -> bool {
        term.0 < self.graph.actions
    }

    /// Passes an arc of the tree. Afterwards its target's tokens depend on anchors alone.
    fn reach(&mut self, edge: &Edge) -> Outcome<()> {
        self.reached += 1;
        self.prints[edge.target] = self.prints[edge.source] + self.print_of(edge.step);
        let step = &self.graph.steps[edge.step];
        let has_own = |terms: &Sparse, it: &Self| terms.first().is_some_and(|term| it.is_own(term));
        if !step.keys().any(|action| has_own(&self.solved.forms[action].terms, self)) {
            return Ok(());
        }
        let parts: Vec<_> = step.iter().map(|(action, count)| (action.index(), count)).collect();
        if !has_own(&self.total(&parts, &[])?, self) {
            return Ok(());
        }
        let variable = self.solved.variables.len();
        self.solved.variables.push(Variable { anchor: Some(edge.target), ..Variable::default() });
        self.variable_of[edge.target] = Some(variable as u32);
        self.prints[edge.target] = Fingerprint::of_variable(variable);
        let equation = self.equation(edge)?;
        self.impose(&equation)
    }

    /// Imposes the equation of an arc outside the tree, unless it holds.
    fn close(&mut self, edge: &Edge) -> Outcome<()> {
        let before = self.lost;
        let equation = self.equation(edge)?;
        if !equation.is_empty() {
            self.lost = before;
            self.solved.closing.push(*edge);
            return self.impose(&equation);
        }
        // Renewing all fingerprints is put off until that is cheaper than going on without.
        if self.lost > self.reached {
            self.budget.spend(5 * self.reached)?;
            self.renew_prints();
        }
        Ok(())
    }

    /// A positive multiple of σ(source) + effect(step) − σ(target).
    fn equation(&mut self, edge: &Edge) -> Outcome<Sparse> {
        let graph = self.graph;
        let items = |step: StepId, sign: i64| {
            graph.steps[step].iter().map(move |(action, count)| (action.index(), sign * count))
        };
        let (mut parts, mut anchors): (Vec<_>, _) = (items(edge.step, 1).collect(), Vec::new());
        for (mut state, sign) in [(edge.source, 1), (edge.target, -1)] {
            loop {
                match (self.variable_of[state], graph.parent(state)) {
                    (Some(variable), _) => break anchors.push((variable as usize, sign)),
                    (None, None) => break parts.push((graph.root_column(state), sign)),
                    (None, Some(edge)) => {
                        parts.extend(items(edge.step, sign));
                        state = edge.source;
                    }
                }
            }
        }
        self.lost += 20 + 5 * parts.len();
        self.total(&parts, &anchors)
    }

    /// A positive multiple of a sum of forms and of single variables, each so many times.
    fn total(&mut self, parts: &[(usize, i64)], variables: &[(usize, i64)]) -> Outcome<Sparse> {
        let forms = &self.solved.forms;
        let scale = parts.iter().fold(Int::ONE, |all, part| all.lcm(&forms[part.0].denominator));
        let mut work = 100;
        for &(form, times) in parts {
            let Form { terms, denominator } = &forms[form];
            self.sum.add(&(scale.divided(denominator) * times.into()), terms);
            work += 10 + terms.len() * scale.cost();
        }
        variables.iter().for_each(|&(at, times)| self.sum.add(&scale, &[(at, times.into())]));
        self.budget.spend(work)?;
        Ok(self.sum.take())
    }

    /// Solves `equation = 0` for one variable, and puts that into every form.
    fn impose(&mut self, equation: &Sparse) -> Outcome<()> {
        // An action's own variable goes first. A coefficient of one brings no fractions. Of the
        // rest, the newest has spread least.
        let rank = |term: &&(usize, Int)| (self.is_own(term), term.1.abs().is_one(), term.0);
        let Some((gone, lead)) = equation.iter().max_by_key(rank) else { return Ok(()) };
        let Solved { forms, variables, .. } = &mut self.solved;
        variables[*gone].is_gone = true;
        if let Some(state) = variables[*gone].anchor {
            self.variable_of[state] = None;
        }
        for user in std::mem::take(&mut variables[*gone].users) {
            let form = &mut forms[user];
            let Some(share) = entry(&form.terms, *gone) else { continue };
            for (variable, _) in equation.iter().filter(|it| entry(&form.terms, it.0).is_none()) {
                variables[*variable].users.push(user);
                self.terms += 1;
            }
            let factor = if lead.is_negative() { share.clone() } else { -share };
            form.terms = combine(&lead.abs(), &form.terms, &factor, equation);
            form.denominator = &form.denominator * &lead.abs();
            reduce(&mut form.terms, &mut form.denominator);
            self.form_prints[user] = Fingerprint::of_form(&form.terms, &form.denominator);
            self.budget.spend(200 + 10 * (cost(&form.terms) + equation.len()))?;
        }
        ensure_table(self.terms, 4)
    }
}
