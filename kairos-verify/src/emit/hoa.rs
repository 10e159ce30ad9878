//! A node's automata in the Hanoi Omega-Automata format, version 1.
//!
//! Each is a complete, deterministic Büchi automaton in which every state but the bad one accepts. The
//! labels are the guards that the proof uses, spelled out down to the atoms.
//!
//! The format has no counters, so deadlines are unfolded where the limits allow. Otherwise the expiry of each timer
//! is one more proposition, and a comment on each edge says what it does to the timers.

use kairos_lang::automata::{Automaton, Guard};
use kairos_lang::core::{ExprId, NodeId, Op, Type, Unit};
use kairos_lang::diagnostic::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

use super::watchers::Watcher;

/// A longer label gets an alias, so that shared guards stay shared.
const LONGEST_LABEL: usize = 60;

pub fn hoa(unit: &Unit, node: NodeId) -> Result<String, Diagnostic> {
    Ok(Watcher::all(unit, &unit[node])?
        .into_iter()
        .map(|watcher| document(unit, &watcher.without_timers(unit)))
        .collect())
}

fn document(unit: &Unit, watcher: &Watcher) -> String {
    let automaton = &watcher.automaton;
    let labels = Labels::new(unit, automaton);
    let bad = automaton.states.len();
    let timers: String =
        (0..automaton.timers.len()).map(|timer| format!(" {}", quoted(&automaton.timer_text(timer, "==")))).collect();
    let mut lines = vec![
        "HOA: v1".to_owned(),
        format!("name: {}", quoted(&format!("{}: {}", watcher.title, watcher.formula))),
        format!("tool: \"kairos\" {}", quoted(env!("CARGO_PKG_VERSION"))),
        format!("States: {}", bad + usize::from(watcher.can_go_bad())),
        "Start: 0".to_owned(),
        format!(
            "AP: {}{timers}{}",
            automaton.timers.len() + labels.propositions.len(),
            names(unit, &labels.propositions)
        ),
    ];
    lines.extend(labels.aliases.iter().enumerate().map(|(at, label)| format!("Alias: @g{at} {label}")));
    lines.push("acc-name: Buchi\nAcceptance: 1 Inf(0)".to_owned());
    lines.push("properties: trans-labels explicit-labels state-acc deterministic complete weak".to_owned());
    lines.push("--BODY--".to_owned());
    for (at, state) in automaton.states.iter().enumerate() {
        lines.push(format!("State: {at} {{0}}"));
        for edge in &state.edges {
            let effect = automaton.effect_text(edge.effect).join("; ");
            let comment = if effect.is_empty() { effect } else { format!(" /* {effect} */") };
            lines.push(format!("  [{}] {}{comment}", labels.guards[edge.guard], edge.target.state().unwrap_or(bad)));
        }
    }
    if watcher.can_go_bad() {
        lines.push(format!("State: {bad} \"bad\"\n  [t] {bad}"));
    }
    lines.push("--END--\n".to_owned());
    lines.join("\n")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The format wants names to differ, and two atoms can read alike, so a repeat gains a prime.
fn names(unit: &Unit, atoms: &[ExprId]) -> String {
    let mut taken = FxHashSet::default();
    let mut list = String::new();
    for &atom in atoms {
        let mut name = unit.expr_text(atom);
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        list += &format!(" {}", quoted(&name));
    }
    list
}

/// Every label can stand as an operand: it is a name, a negation or in brackets.
struct Labels<'a> {
    unit: &'a Unit,
    /// How many propositions stand for timers. They come first.
    timers: usize,
    propositions: Vec<ExprId>,
    aliases: Vec<String>,
    guards: Vec<String>,
    exprs: FxHashMap<ExprId, String>,
}

impl<'a> Labels<'a> {
    fn new(unit: &'a Unit, automaton: &Automaton) -> Self {
        let timers = automaton.timers.len();
        let exprs = (timers..).zip(&automaton.atoms).map(|(at, &atom)| (atom, at.to_string())).collect();
        let mut labels = Labels {
            unit,
            timers,
            propositions: automaton.atoms.clone(),
            aliases: Vec::new(),
            guards: Vec::new(),
            exprs,
        };
        for guard in &automaton.guards {
            let operands: Vec<String> = guard.operands().iter().map(|&at| labels.guards[at].clone()).collect();
            let label = match guard {
                Guard::True => "t".to_owned(),
                Guard::Holds(expr) => labels.of_expr(*expr),
                Guard::Expired(timer) => timer.to_string(),
                Guard::Not(_) => not(&operands[0]),
                Guard::And(_) => labels.join(&operands, " & "),
                Guard::Or(_) => labels.join(&operands, " | "),
            };
            labels.guards.push(label);
        }
        labels
    }

    fn of_expr(&mut self, id: ExprId) -> String {
        if let Some(known) = self.exprs.get(&id) {
            return known.clone();
        }
        let (unit, expr) = (self.unit, &self.unit[id]);
        let connects =
            matches!(expr.op, Op::Const(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::If | Op::Eq | Op::Ne)
                && expr.args.iter().all(|&arg| unit[arg].ty == Type::Bool);
        let label = if connects {
            let operands: Vec<String> = expr.args.iter().map(|&arg| self.of_expr(arg)).collect();
            self.connect(expr.op, &operands)
        } else {
            self.proposition(id)
        };
        self.exprs.insert(id, label.clone());
        label
    }

    fn connect(&mut self, op: Op, operands: &[String]) -> String {
        let mut choice = |test: &String, then: String, otherwise: String| {
            let sides = [self.join(&[test.clone(), then], " & "), self.join(&[not(test), otherwise], " & ")];
            self.join(&sides, " | ")
        };
        match (op, operands) {
            (Op::Const(value), _) => if value == 0 { "f" } else { "t" }.to_owned(),
            (Op::Not, [f]) => not(f),
            (Op::If, [f, g, h]) => choice(f, g.clone(), h.clone()),
            (Op::Eq, [f, g]) => choice(f, g.clone(), not(g)),
            (Op::Ne, [f, g]) => choice(f, not(g), g.clone()),
            (Op::Implies, [f, g]) => self.join(&[not(f), g.clone()], " | "),
            (Op::And, _) => self.join(operands, " & "),
            _ => self.join(operands, " | "),
        }
    }

    /// `a == b` and `a != b` are one proposition.
    fn proposition(&mut self, id: ExprId) -> String {
        let expr = &self.unit[id];
        let is_equation = |op| matches!(op, Op::Eq | Op::Ne);
        let is_twin = |&other: &ExprId| is_equation(self.unit[other].op) && self.unit[other].args == expr.args;
        match self.propositions.iter().position(is_twin).filter(|_| is_equation(expr.op)) {
            Some(at) if self.unit[self.propositions[at]].op == expr.op => (self.timers + at).to_string(),
            Some(at) => format!("!{}", self.timers + at),
            None => {
                self.propositions.push(id);
                (self.timers + self.propositions.len() - 1).to_string()
            }
        }
    }

    fn join(&mut self, operands: &[String], operator: &str) -> String {
        let label = operands.join(operator);
        if label.len() <= LONGEST_LABEL {
            return format!("({label})");
        }
        self.aliases.push(label);
        format!("@g{}", self.aliases.len() - 1)
    }
}

fn not(label: &str) -> String {
    label.strip_prefix('!').map_or_else(|| format!("!{label}"), str::to_owned)
}
