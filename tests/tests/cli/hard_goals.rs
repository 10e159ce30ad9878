//! A goal that a prover crashes on, or never answers, costs that check and no other.

use kairos_tests::{Run, sandbox};

use crate::mocks::{mock, verify};

/// The mocks single out the second guarantee by its constant.
const GAUGE: &str = "node gauge(level: u8) returns (low: bool)
contracts
  ensures: G (low => level < 10);
  ensures: G (level <= 12345);
states Run(init);
transitions Run: to Run { low := level < 10; }
end
";

/// No solver proves the first guarantee, and it is a goal in each state.
const CUBES: &str = "node cubes(a: u16, b: u16, c: u16, next: bool) returns (big: bool)
contracts
  ensures: G (a > 0 and b > 0 => a * a * a + b * b * b != c * c * c);
  ensures: G (big => a > 9);
states One(init), Two, Three, Four;
transitions
  One: to Two when next { big := a > 9; } to One { big := false; }
  Two: to Three when next { big := a > 99; } to Two { big := false; }
  Three: to Four when next { big := a > 999; } to Three { big := false; }
  Four: to One { big := false; }
end
";

/// The filter's state is hidden, so its bound has to be inferred, and it passes through two products.
const FILTER: &str = "node smooth(sample: u16, alpha: u8) returns (out: u16)
locals level: u32;
contracts
  requires: G (sample <= 1023);
  ensures: G (out <= 61_380);
states Run(init);
transitions Run: to Run {
  out := (level * 60) as u16;
  level := (alpha as u32 * sample as u32 + (256 - alpha as u32) * level) / 256;
}
end
";

/// Verifies [`GAUGE`] with a `prover` that does `mishap` when Why3 gives it a goal of the second guarantee.
fn through_why3(prover: &str, mishap: &str, timeout: &str) -> Run {
    let sandbox = sandbox!();
    let has_the_goal = "[ -f \"$last\" ] && grep -q 'k_level 12345' \"$last\"";
    mock(
        &sandbox,
        prover,
        &format!("for last; do :; done\nif {has_the_goal}; then {mishap}; fi\nexec \"$REAL\" \"$@\""),
    );
    let run = Run::of(&mut verify(&sandbox, GAUGE, &["--backend", "why3", "--prover", prover, "--timeout", timeout]));
    assert_eq!([1, 2].map(|index| run.check("ensures", index)["verdict"].clone()), ["proved", "undecided"], "{run}");
    run.exits(3)
}

#[test]
fn a_crash_behind_why3_costs_one_check() {
    through_why3("cvc5", "kill -ABRT $$", "60").says("crashed");
}

#[test]
fn a_solver_behind_why3_may_give_up_on_one_check() {
    through_why3("z3", "echo unknown; exit", "60").says("gave up");
}

#[test]
fn a_hang_behind_why3_costs_one_check() {
    through_why3("z3", "sleep 600", "20").says("ran out");
}

#[test]
fn a_solver_that_dies_on_one_node_still_proves_another() {
    let sandbox = sandbox!();
    mock(
        &sandbox,
        "z3",
        "exec 3<&0\nmkfifo \"$TMPDIR/in\"\nsed -u /12345/Q <&3 > \"$TMPDIR/in\" &\nexec \"$REAL\" \"$@\" < \"$TMPDIR/in\"",
    );
    let source = GAUGE.to_owned() + &GAUGE.replace("gauge", "other").replace("12345", "255");
    let run = Run::of(&mut verify(&sandbox, &source, &["--backend", "smt", "--prover", "z3", "--timeout", "10"]));
    let verdicts = [0, 1].map(|node| run.json()["nodes"][node]["verdict"].clone());
    assert_eq!(verdicts, ["undecided", "proved"], "{run}");
    run.exits(3).says("crashed");
}

#[test]
fn an_easy_check_is_proved_beside_a_hard_one() {
    for (backend, prover) in [("smt", "z3"), ("why3", "cvc5")] {
        let run = sandbox!().verify(CUBES, &["--backend", backend, "--prover", prover, "--timeout", "10"]).exits(3);
        assert_eq!(
            [1, 2].map(|index| run.check("ensures", index)["verdict"].clone()),
            ["undecided", "proved"],
            "{run}"
        );
    }
}

/// This is no case, since cvc5 may run out of time on it behind Why3.
#[test]
fn z3_infers_a_bound_through_products() {
    sandbox!().verify(FILTER, &["--backend", "why3", "--prover", "z3", "--timeout", "60"]).exits(0);
}
