//! The automata of a node's contract, each under the name by which the user knows it.

use kairos_lang::automata::{Allowance, Automaton, Target, TooLarge};
use kairos_lang::core::{Clause, ExprId, Node, Unit};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::limits::AUTOMATON_STATES;
use kairos_lang::source::Span;

pub struct Watcher {
    /// Such as `pump: ensures 2 (stops_in_time)`.
    pub title: String,
    pub formula: String,
    pub span: Span,
    /// What it watches. The automaton of `true` may stand for no formula.
    pub part: Option<ExprId>,
    pub automaton: Automaton,
}

impl Watcher {
    pub fn assumptions(unit: &Unit, node: &Node) -> Result<Vec<Watcher>, Diagnostic> {
        let mut watchers = Watcher::of_clauses(unit, node, "requires", &node.requires)?;
        if let Some((blamed, joint)) = node.joint_assumption {
            let title = format!("{}: all requires together", node.name.text);
            watchers.push(Watcher::new(unit, title, &node.requires[blamed], joint)?);
        }
        Ok(watchers)
    }

    pub fn guarantees(unit: &Unit, node: &Node) -> Result<Vec<Watcher>, Diagnostic> {
        Watcher::of_clauses(unit, node, "ensures", &node.ensures)
    }

    pub fn all(unit: &Unit, node: &Node) -> Result<Vec<Watcher>, Diagnostic> {
        Ok(Watcher::assumptions(unit, node)?.into_iter().chain(Watcher::guarantees(unit, node)?).collect())
    }

    fn of_clauses(unit: &Unit, node: &Node, kind: &str, clauses: &[Clause]) -> Result<Vec<Watcher>, Diagnostic> {
        let mut watchers = Vec::new();
        for (index, clause) in (1..).zip(clauses) {
            let name = clause.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            for (number, &part) in (1..).zip(&clause.parts) {
                let count = clause.parts.len();
                let share = if count > 1 { format!(", part {number} of {count}") } else { String::new() };
                watchers.push(Watcher::new(
                    unit,
                    format!("{}: {kind} {index}{name}{share}", node.name.text),
                    clause,
                    part,
                )?);
            }
        }
        Ok(watchers)
    }

    fn new(unit: &Unit, title: String, clause: &Clause, part: ExprId) -> Result<Watcher, Diagnostic> {
        let automaton = Automaton::new(unit, part).map_err(|TooLarge| {
            Diagnostic::new(clause.span, "the automaton of this clause is too large", "split it into simpler clauses")
        })?;
        let formula = if part == clause.formula { clause.text.clone() } else { unit.expr_text(part) };
        Ok(Watcher { title, formula, span: clause.span, part: Some(part), automaton })
    }

    /// The same with a state for each tick in place of timers, if that is within the limits.
    pub fn without_timers(self, unit: &Unit) -> Watcher {
        let unfold = |part| Automaton::unfolded(unit, part, AUTOMATON_STATES, &mut Allowance::new(usize::MAX)).ok();
        let unfolded = self.part.filter(|_| !self.automaton.timers.is_empty()).and_then(unfold);
        Watcher { automaton: unfolded.unwrap_or(self.automaton), ..self }
    }

    /// Whether any word leads to the bad state.
    pub fn can_go_bad(&self) -> bool {
        let edges = self.automaton.states.iter().flat_map(|state| &state.edges);
        edges.map(|edge| edge.target).chain([self.automaton.initial()]).any(|target| target == Target::Bad)
    }
}
