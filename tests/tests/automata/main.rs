//! `emit hoa`, `emit dot` and `emit mermaid`, and the automata held against Spot's.

mod hoa;
mod pictures;
mod spot;

use kairos_tests::{Run, sandbox};

const PUMP: &str = "
node pump(start: bool, level: u8) returns (motor: bool)
predicate full() = level > 200;
contracts
  requires: G (start => X not start);
  ensures stops: G (full() => within(2, not motor));
states Running, Idle(init);
transitions
  Idle: to Running when start && !full() { motor := true; }
  Running:
    to Idle when full() { motor := false; }
    to Running { }
end
";

/// Runs `emit` on a file that holds `source`.
fn emit(source: &str, arguments: &[&str]) -> Run {
    let sandbox = sandbox!();
    sandbox.write("node.kairos", source);
    sandbox.run(&[&["emit"], arguments, &["node.kairos"]].concat())
}
