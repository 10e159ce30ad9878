//! Random inputs that keep the assumptions, and that favour the values a node cares about.

use fastrand::Rng;

use crate::engine::logic::{Circuit, Kind, Sort, Term, operands_first};
use crate::engine::model::{Role, System};

const REPAIRS: usize = 40;
const SPLIT_DEPTH: usize = 10;

#[derive(Clone)]
pub struct Environment {
    pub rng: Rng,
    ranges: Vec<(i128, i128)>,
    constants: Vec<i128>,
    /// The conjuncts of the assumptions, over the registers and the inputs.
    assumptions: Circuit,
    /// For each input in this episode: how often it changes, and how often a Boolean is then true.
    habits: Vec<(f32, f32)>,
    afresh: bool,
    /// For each input, the register that holds its last value, if there is one.
    history: Vec<Option<usize>>,
}

impl Environment {
    pub fn new(system: &System, parameters: &[Term]) -> Environment {
        let leading = system
            .events
            .iter()
            .filter(|event| event.role != Role::Fits)
            .take_while(|event| event.role == Role::Assume);
        let conjuncts: Vec<Term> = leading.flat_map(|event| conjuncts(event.term, SPLIT_DEPTH)).collect();
        let history = system
            .inputs
            .iter()
            .map(|input| parameters.iter().position(|&register| register == input.0.at(1)))
            .collect();
        let numbers = operands_first(&system.model.terms())
            .into_iter()
            .filter(|term| term.sort() == Sort::Int)
            .filter_map(Term::value);
        Environment {
            rng: Rng::with_seed(1),
            ranges: system.inputs.iter().map(|input| input.1).collect(),
            constants: numbers.filter(|number| number.unsigned_abs() < 1 << 30).chain([0, 1]).collect(),
            assumptions: Circuit::new(parameters, &conjuncts),
            habits: Vec::new(),
            afresh: true,
            history,
        }
    }

    /// Takes on new habits. A latch needs a signal that is rare, and a timer one that stays.
    pub fn begin_episode(&mut self) {
        let (rng, few) = (&mut self.rng, 1.5 / self.ranges.len().max(1) as f32);
        let mood = rng.u8(..4);
        let habit = |_| match mood {
            // Go on much as before, which has led this far.
            0 | 1 => (few, 0.5),
            // Few signals at a time, since most are alarms.
            2 => (1.0, few.min(0.5)),
            _ => ([1.0, 0.5, 0.2, 0.02][rng.usize(..4)], [0.0, 0.0, 0.03, 0.1, 0.5, 0.5, 0.9, 1.0][rng.usize(..8)]),
        };
        self.habits = self.ranges.iter().map(habit).collect();
        self.afresh = mood > 1;
    }

    /// Has the next tick draw every input anew.
    pub fn forget(&mut self) {
        self.afresh = true;
    }

    fn pick(&mut self, input: usize, values: &[i128], truth: f32) -> i128 {
        let (rng, (least, greatest)) = (&mut self.rng, self.ranges[input]);
        let value = match rng.u8(..16) {
            _ if (least, greatest) == (0, 1) => (rng.f32() < truth).into(),
            _ if greatest - least < 16 => rng.i128(least..=greatest),
            0 | 1 => 0,
            2..=4 => rng.i128(-3..=9),
            5..=8 => self.constants[rng.usize(..self.constants.len())] + rng.i128(-1..=1),
            9 | 10 => values[rng.usize(..values.len())].saturating_add(rng.i128(-1..=1)),
            11 | 12 => rng.i128(
                0..=self.constants.iter().copied().filter(|&constant| constant < greatest).max().unwrap_or(0).max(0),
            ),
            _ => {
                let bound = self.constants[rng.usize(..self.constants.len())].abs() + 20;
                rng.i128(least.max(-bound)..=bound)
            }
        };
        value.clamp(least, greatest)
    }

    fn broken(&mut self, values: &[i128]) -> usize {
        self.assumptions.run(values);
        self.assumptions.results().filter(|&truth| truth == 0).count()
    }

    /// Changes the inputs at the end of `values`, and gives whether they keep the assumptions.
    pub fn choose(&mut self, values: &mut [i128]) -> bool {
        let afresh = std::mem::take(&mut self.afresh);
        let (first, count) = (values.len() - self.ranges.len(), self.ranges.len());
        let previous: Vec<i128> =
            self.history.iter().zip(first..).map(|(register, at)| values[register.unwrap_or(at)]).collect();
        for (input, (change, truth)) in self.habits.clone().into_iter().enumerate() {
            if afresh || self.rng.f32() < change {
                values[first + input] = self.pick(input, values, truth);
            }
        }
        let mut broken = self.broken(values);
        for attempt in 0..if count == 0 { 0 } else { REPAIRS + 4 * count } {
            if broken == 0 {
                break;
            }
            let input = if attempt < count { attempt } else { self.rng.usize(..count) };
            let new = if attempt < count { previous[input] } else { self.pick(input, values, 0.5) };
            let old = std::mem::replace(&mut values[first + input], new);
            match self.broken(values) {
                now if now < broken || (now == broken && attempt >= count) => broken = now,
                _ => values[first + input] = old,
            }
        }
        broken == 0
    }
}

/// Terms whose conjunction is `term`. The more there are, the better their count guides a repair.
fn conjuncts(term: Term, depth: usize) -> Vec<Term> {
    let (positive, inner) = if term.kind() == Kind::Not { (false, term.args()[0]) } else { (true, term) };
    let signed = || inner.args().iter().map(|arg| arg.holds(positive)).collect::<Vec<_>>();
    let (is_conjunction, parts) = match (inner.kind(), inner.args()) {
        _ if depth == 0 => return vec![term],
        (Kind::And, _) => (positive, signed()),
        (Kind::Or, _) => (!positive, signed()),
        (Kind::Implies, &[a, b]) => (!positive, vec![a.holds(!positive), b.holds(positive)]),
        (Kind::Ite, &[c, a, b]) => (true, vec![!c | a.holds(positive), c | b.holds(positive)]),
        _ => return vec![term],
    };
    let split =
        parts.iter().map(|&part| conjuncts(part, depth - 1 - (depth - 1).min(parts.len().ilog2() as usize / 2)));
    if is_conjunction {
        return split.flatten().collect();
    }
    // A disjunction is distributed over the one operand that has the most parts.
    let Some((at, most)) = split.enumerate().max_by_key(|(_, pieces)| pieces.len()) else { return vec![term] };
    let others = Term::any(parts.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, &part)| part));
    most.into_iter().map(|piece| others | piece).collect()
}
