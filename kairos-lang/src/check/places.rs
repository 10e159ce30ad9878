//! One grammar serves code and formulas; the place of an expression decides what it may hold.
//! That is judged on the expanded expression, and traced back to the tokens at fault.

use super::errors::counted;
use super::graph::{Facts, Roles, negates};
use super::scope::{Mode, role_name};
use super::{Checked, Checker};
use crate::core::{ExprId, Op, Role, Type, VarId};
use crate::source::Span;
use crate::syntax::Expr;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Constant,
    /// A length, a bound or a number of ticks.
    Count,
    Code,
    /// An argument of an instance, which may read the outputs declared before this one.
    Argument(VarId),
    /// A formula about the store as it stands: a ghost's value, or an annotation of code.
    Annotation,
    /// `ready` is the first observer that has no value for this tick yet.
    Observer {
        first_tick: bool,
        own: VarId,
        ready: VarId,
    },
    Requires,
    Ensures,
    /// With the selected state that can be reached soonest, and in how many ticks.
    Invariant(usize, u32),
}

/// A written expression and its value. The marks of its parts are those from `first_part` up to itself.
pub struct Mark {
    pub expr: ExprId,
    pub span: Span,
    pub first_part: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Offence {
    Variable,
    Temporal,
    History,
    Observer,
    Ghost,
    LaterInstance,
    LaterObserver,
    NotAnInput,
    NotSampled,
    TooEarly,
    NotSafety,
}

/// The way from the root of a formula to one of its parts.
#[derive(Clone, Copy, Default)]
struct Way {
    nexts: u32,
    negative: bool,
}

impl Place {
    fn mode(self) -> Mode {
        if matches!(self, Place::Constant | Place::Code | Place::Argument(_)) { Mode::Code } else { Mode::Math }
    }

    /// The first rule of this place that an expression with these facts breaks.
    fn offence(self, facts: Facts, way: Way) -> Option<Offence> {
        let first = |rules: &[(bool, Offence)]| rules.iter().find(|rule| rule.0).map(|rule| rule.1);
        let temporal = (facts.temporal, Offence::Temporal);
        let history = (facts.back > 0, Offence::History);
        let observer = (facts.reads.has(Role::Observer), Offence::Observer);
        let ghost = (facts.reads.has_ghost(), Offence::Ghost);
        let early = (facts.age > way.nexts, Offence::TooEarly);
        let liveness = (facts.unbounded[usize::from(!way.negative)], Offence::NotSafety);
        match self {
            Place::Constant | Place::Count => first(&[(facts.reads != Roles::NONE, Offence::Variable), temporal]),
            Place::Code => first(&[temporal, observer, history, ghost]),
            Place::Argument(later) => first(&[
                temporal,
                observer,
                history,
                ghost,
                (facts.last_instance_output >= Some(later), Offence::LaterInstance),
            ]),
            Place::Annotation => first(&[temporal, observer, history]),
            Place::Observer { first_tick, ready, .. } => first(&[
                temporal,
                ghost,
                (facts.back > u32::from(!first_tick), Offence::TooEarly),
                (facts.last_observer >= Some(ready), Offence::LaterObserver),
            ]),
            Place::Requires => first(&[(!facts.reads.only(Role::Input), Offence::NotAnInput), liveness, early]),
            Place::Ensures => first(&[ghost, liveness, early]),
            Place::Invariant(_, age) => first(&[
                temporal,
                (facts.reads_now.has(Role::Input) || facts.reads_now.has(Role::InstanceOutput), Offence::NotSampled),
                (facts.back > age, Offence::TooEarly),
            ]),
        }
    }
}

impl<'p> Checker<'p> {
    /// A whole expression that stands in `place`, of type `ty` if one is given.
    pub(super) fn expression(&mut self, source: &'p Expr, place: Place, ty: Option<&Type>) -> Checked<ExprId> {
        match place.mode() {
            Mode::Code => self.placed(source, place, ty),
            Mode::Math => self.by_rank(|checker| checker.placed(source, place, ty)),
        }
    }

    fn placed(&mut self, source: &'p Expr, place: Place, ty: Option<&Type>) -> Checked<ExprId> {
        let first_mark = self.trail.len();
        let result = self.in_mode(place.mode(), |checker| checker.typed(source, ty)).and_then(|root| {
            let Some(offence) = place.offence(self.facts(root), Way::default()) else { return Ok(root) };
            let (path, way) = self.path_to(offence, place, root);
            let (span, shown) = self.locate(&path, first_mark).unwrap_or((source.span, root));
            let culprit = path[path.len() - 1];
            let (message, help) = self.explain(offence, place, root, culprit, way);
            let through = if shown == culprit { None } else { self.graph.labels.get(&shown) };
            let through = through.map_or_else(String::new, |label| format!(" (through `{label}`)"));
            Err(self.error(span, message + &through, help))
        });
        self.trail.truncate(first_mark);
        result
    }

    /// The expressions from `root` down to the smallest one that commits `offence`.
    fn path_to(&self, offence: Offence, place: Place, root: ExprId) -> (Vec<ExprId>, Way) {
        let (mut path, mut way) = (vec![root], Way::default());
        loop {
            let expr = &self.unit[path[path.len() - 1]];
            let mut operands = expr.args.iter().enumerate().map(|(position, &arg)| {
                let nexts = way.nexts + u32::from(expr.op == Op::Next);
                (arg, Way { nexts, negative: way.negative != negates(expr.op, position) })
            });
            let Some(next) = operands.find(|&(arg, way)| place.offence(self.facts(arg), way) == Some(offence)) else {
                return (path, way);
            };
            path.push(next.0);
            way = next.1;
        }
    }

    /// The innermost written expression on `path`, among the marks from `first` on.
    fn locate(&self, mut path: &[ExprId], mut first: usize) -> Option<(Span, ExprId)> {
        let (mut found, mut end) = (None, self.trail.len());
        loop {
            let before = |at: usize| at.checked_sub(1).filter(|&before| before >= first);
            let parts = std::iter::successors(before(end), |&part| before(self.trail[part].first_part));
            let depth = |part: usize| path.iter().position(|&expr| expr == self.trail[part].expr);
            let Some((depth, part)) = parts.filter_map(|part| Some((depth(part)?, part))).min() else { return found };
            let mark = &self.trail[part];
            (found, path, first, end) = (Some((mark.span, mark.expr)), &path[depth..], mark.first_part, part);
        }
    }

    fn explain(&self, offence: Offence, place: Place, root: ExprId, culprit: ExprId, way: Way) -> (String, String) {
        let Op::Read { var, back } = self.unit[culprit].op else {
            return explain_operator(offence, place, self.unit[culprit].op);
        };
        let (name, role) = (&self.unit[var].name.text, role_name(self.unit[var].role));
        let reaches = format!("`{}` reads {} back", self.unit.expr_text(culprit), counted(back, "tick"));
        let (message, help) = match (offence, place) {
            (Offence::Variable, _) => {
                (format!("this must be a constant, but `{name}` is {role}"), "use a number or a `const`")
            }
            (Offence::History, _) => (
                format!("{reaches}, but code and its annotations have no history"),
                if place == Place::Annotation {
                    "keep the old value in a local or a ghost"
                } else {
                    "keep the old value in a local"
                },
            ),
            (Offence::Observer, _) => (
                format!("`{name}` is an observer, which code and its annotations cannot read"),
                "observers exist only for contracts and invariants; keep the value in a local",
            ),
            (Offence::Ghost, Place::Ensures | Place::Observer { .. }) => (
                format!("`{name}` is {role}, which must not flow into a contract"),
                "use an observer or a local instead",
            ),
            (Offence::Ghost, _) => (
                format!("`{name}` is {role}, which must not flow into running code"),
                "declare the ghost under `locals` instead",
            ),
            (Offence::LaterInstance, _) => (
                format!("`{name}` has no value yet, because instances tick in order"),
                "move that instance up, or keep its output in a local and read that a tick later",
            ),
            (Offence::NotAnInput, _) => (
                format!("`requires` reads inputs only, but `{name}` is {role}"),
                "state it under `ensures`, or in terms of the inputs",
            ),
            (Offence::NotSampled, _) => {
                let message = format!("an invariant holds between ticks, when `{name}` has no current value");
                return (message, format!("write `pre({name})` for its value on the tick just ended"));
            }
            (Offence::LaterObserver, Place::Observer { first_tick, own, .. }) => {
                let help = match (first_tick, own == var) {
                    (true, true) => "give it a first value that does not depend on itself".to_owned(),
                    (false, true) => format!("write `pre({name})` for its previous value"),
                    (true, false) => format!("declare `{name}` before this observer"),
                    (false, false) => format!("declare `{name}` before this observer, or write `pre({name})`"),
                };
                return (
                    format!("`{name}` has no value for this tick yet, because observers are updated in order"),
                    help,
                );
            }
            (_, Place::Observer { first_tick: true, .. }) => (
                format!("{reaches}, but the first tick has no history"),
                "write `first -> later`, with history only in `later`",
            ),
            (_, Place::Observer { .. }) => (
                format!("{reaches}, but on the second tick only 1 has passed"),
                "keep the previous value in another observer, and read that through `pre`",
            ),
            (_, Place::Invariant(state, age)) => (
                format!("{reaches}, but `{}` can be reached after {}", self.state_name(state), counted(age, "tick")),
                "state it only for states that are reached later, or keep the value in an observer",
            ),
            _ => {
                let message = format!("{reaches}, but is judged from tick {}", way.nexts);
                let nexts = vec!["X"; self.facts(root).age as usize].join(" ");
                let binds_looser =
                    matches!(self.unit[root].op, Op::And | Op::Or | Op::Implies | Op::WeakUntil | Op::Release);
                let brackets = if binds_looser { format!(", as in `{nexts} (...)`") } else { String::new() };
                return (message, format!("put `{nexts}` before the formula{brackets}"));
            }
        };
        (message, help.to_owned())
    }
}

fn explain_operator(offence: Offence, place: Place, op: Op) -> (String, String) {
    let (name, instead) = match op {
        Op::Next => ("X", ""),
        Op::Within(_) => ("within", ""),
        Op::During(_) => ("during", ""),
        Op::Always => ("G", "bound it with `during(n, f)`; if you meant `G (a => b)`, add the brackets"),
        Op::WeakUntil => ("W", "move it to the right of `=>`, or bound it with `within` and `during`"),
        _ => ("R", "move it to the right of `=>`, or bound it with `within` and `during`"),
    };
    let (message, help) = match (offence, place) {
        (Offence::NotSafety, _) => (
            format!(
                "this is not a safety formula: a negated `{name}` promises that something happens some day, and no finite run can break that"
            ),
            format!("`not`, the left of `=>`, `==` and the condition of an `if` all negate: {instead}"),
        ),
        (_, Place::Invariant(..)) => (
            format!("an invariant speaks of one moment, so it cannot hold `{name}`"),
            "remove the operator, or state the formula under `ensures`".to_owned(),
        ),
        _ => (
            format!("`{name}` speaks of other ticks, which only a node's `requires` and `ensures` can"),
            "remove the operator, or state the formula under the node's `contracts`".to_owned(),
        ),
    };
    (message, help)
}
