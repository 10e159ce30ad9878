//! When a tick goes the same way on every lap of a phase.
//!
//! The counters move along a line. A sum of them then does too, and a comparison of two sums that has one outcome
//! at both ends of the line has it throughout. So it is enough to compare the first lap with the last.

use rustc_hash::FxHashMap;

use crate::engine::logic::{Kind, Sort, Term, operands_first, substitute};

/// The variable for a register's value on the last lap. The register itself stands for that on the first.
pub fn on_last_lap(register: Term) -> Term {
    Term::var(&format!("{}#last", register.name()), register.sort()).at(register.back())
}

/// That each of `roots` is constant or linear in the number of the lap, if `counters` are linear and all else is
/// constant. What lies on a branch that is not taken plays no part.
pub fn is_steady(roots: &[Term], counters: &[Term]) -> Term {
    let parts = operands_first(roots);
    let later = substitute(&parts, |var| if counters.contains(&var) { on_last_lap(var) } else { var });
    let mut laps = Laps { later: parts.iter().copied().zip(later).collect(), steady: FxHashMap::default() };
    for part in parts {
        let steady = if laps.later[&part] == part { Term::bool(true) } else { laps.operation(part) };
        laps.steady.insert(part, steady);
    }
    Term::all(roots.iter().map(|root| laps.steady[root]))
}

struct Laps {
    /// The value of each term on the last lap.
    later: FxHashMap<Term, Term>,
    steady: FxHashMap<Term, Term>,
}

impl Laps {
    fn operation(&self, term: Term) -> Term {
        let args = term.args();
        let all_steady = Term::all(args.iter().map(|arg| self.steady[arg]));
        let stays = |term: Term| term.equals(self.later[&term]);
        let stays_at = |arg: Term, truth: bool| self.steady[&arg] & arg.holds(truth);
        let keeps_order = |a: Term, b: Term| a.at_most(b).equals(self.later[&a].at_most(self.later[&b]));
        match (term.kind(), args) {
            (Kind::And, _) => all_steady | Term::any(args.iter().map(|&arg| stays_at(arg, false))),
            (Kind::Or, _) => all_steady | Term::any(args.iter().map(|&arg| stays_at(arg, true))),
            (Kind::Implies, &[a, b]) => all_steady | stays_at(a, false) | stays_at(b, true),
            (Kind::Ite, &[condition, a, b]) => {
                self.steady[&condition] & condition.ite(self.steady[&a], self.steady[&b])
            }
            (Kind::Le, &[a, b]) => all_steady & keeps_order(a, b),
            (Kind::Eq, &[a, b]) if a.sort() == Sort::Int => all_steady & keeps_order(a, b) & keeps_order(b, a),
            (Kind::Mul, &[a, b]) => all_steady & (stays(a) | stays(b)),
            (Kind::Div | Kind::Mod, &[a, b]) => {
                all_steady & stays(b) & a.div_euclid(b).equals(self.later[&a].div_euclid(b))
            }
            _ => all_steady,
        }
    }
}
