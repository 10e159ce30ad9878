//! A sequencer that grows in three directions: states in a ring, guarantees, and tanks that fill on every tick.

#[derive(Clone, Copy)]
pub struct Size {
    pub states: usize,
    pub guarantees: usize,
    pub variables: usize,
}

const BASE: Size = Size { states: 20, guarantees: 10, variables: 5 };

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} states, {} guarantees, {} variables", self.states, self.guarantees, self.variables)
    }
}

/// The base; ten times its states, its guarantees and its variables; and the first two together.
pub const SIZES: [Size; 5] = [
    BASE,
    Size { states: 200, ..BASE },
    Size { guarantees: 100, ..BASE },
    Size { variables: 50, ..BASE },
    Size { states: 200, guarantees: 100, ..BASE },
];

pub fn node(size: Size) -> String {
    let each = |count: usize, text: &dyn Fn(usize) -> String| (0..count).map(text).collect::<String>();
    let (phases, variables) = (size.states - 1, size.variables);
    let tanks = each(variables, &|at| format!(", tank{at}: int"));
    let fill = each(variables, &|at| format!("    tank{at} := (tank{at} + amount).min({});\n", capacity(at)));
    let drain = each(variables, &|at| format!("    tank{at} := 0;\n"));
    let guarantees = each(size.guarantees, &|at| format!("    ensures: {};\n", guarantee(at, phases, variables)));
    let states = each(phases, &|at| format!(", Phase{at}"));
    let levels = each(variables, &|at| format!("        tank{at} >= 0 and tank{at} <= {};\n", capacity(at)));
    let places = each(phases, &|at| format!("    in Phase{at}: phase == {at};\n"));
    let transitions = each(phases, &|at| {
        let next = (at + 1) % phases;
        format!(
            "    Phase{at}:
        to Phase0 when reset {{ drain(); }}
        to Phase{next} when advance {{ phase := {next}; fill(); }}
        to Phase{at} {{ fill(); }}\n"
        )
    });
    format!(
        "node sequencer(advance: bool, reset: bool, amount: int) returns (phase: int{tanks})
action fill() {{\n{fill}}}
action drain() {{\n    phase := 0;\n{drain}}}
contracts
    requires: G (amount >= 0 and amount <= 500);
{guarantees}states
    Boot(init){states};
invariants
    in states except {{Boot}}:
{levels}{places}transitions
    Boot: to Phase0 {{ drain(); }}
{transitions}end
"
    )
}

fn capacity(tank: usize) -> usize {
    1000 + 10 * tank
}

/// Four kinds in turn: a hold, a bound, a step with history and a response. No two are the same formula.
fn guarantee(at: usize, phases: usize, variables: usize) -> String {
    let (phase, tank) = (at * 7 % phases, at % variables);
    match at % 4 {
        0 => format!("G (phase == {phase} and tank{tank} > {at} => X (phase == {phase} W advance or reset))"),
        1 => format!("G (amount > {at} => tank{tank} <= {})", capacity(tank)),
        2 => format!(
            "X G (advance and not reset and pre(phase) == {phase} and amount > {at} => phase == {})",
            (phase + 1) % phases
        ),
        _ => format!("G (reset and amount != {at} => X (tank{tank} <= amount))"),
    }
}
