//! The rules of a tick, statements and functions.

use kairos_lang::core::{FunctionId, SiteKind};
use kairos_lang::interpreter::{Machine, Stop, failures_of_call};

use crate::{Rig, compile};

#[test]
fn the_first_enabled_transition_runs_and_otherwise_nothing_does() {
    let unit = compile(
        "node n(x: int) returns (y: int = 5) states A, B(init);
         transitions B: to A when x > 9 { y := 1; } to B when x > 0 { y := 2; } to A when x > 0 { y := 3; } end",
    );
    let mut rig = Rig::new(&unit);
    for (x, transition, y, state) in [(0, None, 5, "B"), (1, Some(1), 2, "B"), (10, Some(0), 1, "A"), (1, None, 1, "A")]
    {
        assert_eq!((rig.step(&[x]).transition, rig.get("y")[0], rig.state()), (transition, y, state));
    }
}

#[test]
fn code_short_circuits() {
    let unit = compile(
        "node n(x: int) returns (y: bool) states S(init); transitions S:
           to S when x != 0 and 9 / x > 9 { }
           to S { y := (x == 0 or 9 / x > 0) and (x != 0 => 9 / x > 0) and (if x == 0 then 1 else 9 / x end) > 0; }
         end",
    );
    assert_eq!(Rig::new(&unit).series("y", &[0, 10, 3]), [1, 0, 1]);
}

#[test]
fn a_fault_names_its_transition_and_leaves_everything_as_it_was() {
    let unit = compile(
        "node n(x: u8) returns (y: u8, z: u8) observers last: int = 0 -> pre(x); states A(init), B;
         transitions A: to B { y := x; } B: to B when x == 1 { } to A when 9 / x < 9 { y := 0; z := x + 200; } end",
    );
    let mut rig = Rig::new(&unit);
    rig.step(&[7]);
    for x in [0, 100] {
        let tick = rig.step(&[x]);
        assert!(matches!(tick.stop, Some(Stop::Fault(_))) && tick.transition == Some(1));
        assert_eq!((rig.get("x"), rig.get("y"), rig.state()), (&[7][..], &[7][..], "B"));
    }
    assert_eq!(rig.series("last", &[2]), [7]);
}

#[test]
fn an_assignment_reads_everything_before_it_writes() {
    let unit = compile(
        "node n(x: int) returns (a: [int; 2] = [1, 2], b: [int; 2] = [3, 4], i: int, same: bool) states S(init);
         transitions S: to S { a, b := b, a; i, a[i] := 1, x; b := [b[1], b[0]]; same := a == [9, 4]; } end",
    );
    let mut rig = Rig::new(&unit);
    rig.step(&[9]);
    assert_eq!(rig.machine.outputs(), [9, 4, 2, 1, 1, 1]);
}

#[test]
fn a_shared_expression_is_computed_again_after_a_write() {
    let unit =
        compile("node n(x: int) returns (y: int) states S(init); transitions S: to S { y := y + x; y := y + x; } end");
    assert_eq!(Rig::new(&unit).series("y", &[1, 10]), [2, 22]);
}

#[test]
fn a_shared_graph_costs_its_size_and_not_its_paths() {
    let layers: String = (0..60).map(|at| format!("predicate p{}() = p{at}() == p{at}();\n", at + 1)).collect();
    let calls: String =
        (0..60).map(|at| format!("function f{}(n: int): int = f{at}(n) + f{at}(n);\n", at + 1)).collect();
    let unit = compile(&format!(
        "function f0(n: int): int = n; {calls} node n(x: int) returns (y: int) predicate p0() = x > 0; {layers}
         observers o: int = f60(x) -> 0; states S(init); transitions S: to S when p60() {{ y := f60(x); }} end"
    ));
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.series("y", &[1]), [1 << 60]);
    assert_eq!(rig.get("o"), [1 << 60]);
}

#[test]
fn ghosts_compute_as_formulas() {
    let unit = compile(
        "node n(x: u8) returns (y: u8) ghosts g: int; seen: [int; 2]; states S(init);
         transitions S: to S { g := g + x + x + 1 / x; seen[x] := g; if g / x > 1 then g := 0; end; } end",
    );
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.series("g", &[0, 1, 200]), [0, 0, 0]);
    assert_eq!(rig.get("seen"), [0, 3]);
}

const FUNCTIONS: &str = "
    function pick(row: [int; 2], at: int): int requires: at >= 0; ensures: result != 7; = row[at];
    function minus(a: int, b: int): int = a - b;
    node n(x: int) returns (y: int) states S(init);
    transitions S: to S { y := minus(minus(pick([x, 7], x), 1), minus(x, 5)); } end";

#[test]
fn a_call_checks_the_contract_of_its_function_without_stopping() {
    let unit = compile(FUNCTIONS);
    let mut rig = Rig::new(&unit);
    assert_eq!((rig.sites(&[0]), rig.get("y")), (vec![], &[4][..]));
    assert_eq!((rig.sites(&[1]), rig.get("y")), (vec![SiteKind::Postcondition], &[10][..]));
    assert_eq!(rig.sites(&[-1]), [SiteKind::Precondition, SiteKind::IndexOutOfBounds]);
}

#[test]
fn a_function_can_be_tried_by_itself() {
    let unit = compile(FUNCTIONS);
    let pick = FunctionId::new(unit.functions.iter().position(|function| function.name.text == "pick").unwrap());
    let kinds = |arguments: [i128; 3]| {
        failures_of_call(&unit, pick, &arguments)
            .map(|sites| sites.iter().map(|&site| unit[site].kind).collect::<Vec<_>>())
    };
    assert_eq!(kinds([7, 1, 1]), Some(vec![]));
    assert_eq!(kinds([7, 1, 0]), Some(vec![SiteKind::Postcondition]));
    assert_eq!(kinds([7, 1, 2]), Some(vec![SiteKind::IndexOutOfBounds]));
    assert_eq!(kinds([7, 1, -1]), None);
}

#[test]
fn an_action_is_checked_around_its_use() {
    let unit = compile(
        "node n(x: int) returns (y: int)
         action set(to_value: int) contracts requires: to_value > 0; ensures: y < 9; { y := to_value; }
         states S(init); transitions S: to S { set(x); } end",
    );
    let mut rig = Rig::new(&unit);
    assert_eq!(
        [1, 0, 9].map(|x| rig.sites(&[x])),
        [vec![], vec![SiteKind::Precondition], vec![SiteKind::Postcondition]]
    );
}

const LOOP: &str = "
    node n(goal: int, by: int, bound: int, top: int) returns (i: int) states S(init);
    transitions S: to S { i := 0; while i < goal invariant: i <= bound; variant: top - i; do i := i + by; end; } end";

#[test]
fn a_loop_is_checked_at_each_turn() {
    let unit = compile(LOOP);
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.sites(&[3, 1, 3, 2]), [], "the variant may end below zero");
    assert_eq!(rig.sites(&[0, 1, -1, -5]), [SiteKind::LoopInvariant], "on entry");
    assert_eq!(rig.sites(&[3, 1, 2, 3]), [SiteKind::LoopInvariant], "on exit");
    assert_eq!((rig.sites(&[9, 1, 9, 1]), rig.get("i")), (vec![SiteKind::LoopVariant], &[9][..]));
}

#[test]
fn only_a_loop_that_broke_its_variant_runs_out_of_fuel() {
    let unit = compile(LOOP);
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.step(&[150_000, 1, 150_000, 150_000]).stop, None);
    let tick = rig.step(&[1, 0, 1, 1]);
    assert!(matches!(tick.stop, Some(Stop::Endless(site)) if unit[site].kind == SiteKind::LoopVariant));
    assert_eq!((tick.breaches.len(), rig.get("i")), (1, &[150_000][..]));
}

#[test]
fn a_bounded_step_gives_up_cleanly() {
    let unit = compile(LOOP);
    let mut rig = Rig::new(&unit);
    assert!(rig.machine.step_within(&[5, 1, 5, 5], 5).is_some_and(|tick| tick.stop.is_none()));
    assert_eq!(rig.machine.step_within(&[6, 1, 6, 6], 5), None);
    assert_eq!(rig.get("i"), [5]);
}

#[test]
fn a_clone_goes_its_own_way_on_another_thread() {
    let unit = compile("node n(x: int) returns (y: int) states S(init); transitions S: to S { y := y + x; } end");
    let mut rig = Rig::new(&unit);
    rig.step(&[1]);
    let mut clone: Machine = rig.machine.clone();
    std::thread::scope(|scope| scope.spawn(|| clone.step(&[10])).join().unwrap());
    assert_eq!((clone.outputs(), rig.series("y", &[2])), (&[11][..], vec![3]));
}
