//! `Machine::repeat` gives what stepping gives, and in few steps where values hold or count.

use kairos_lang::core::Unit;
use kairos_lang::interpreter::{Breach, Effort, Ending, Repeated};

use crate::{Rig, compile};

const FOREVER: u128 = u128::MAX;

/// A node with one state and one input `x`, whose every tick runs `body`.
fn node(declarations: &str, body: &str) -> Unit {
    compile(&format!("node n(x: i32) {declarations} states Run(init); transitions Run: to Run {{ {body} }} end"))
}

fn repeat(rig: &mut Rig, block: &[i128], times: u128, steps: u64) -> Repeated {
    let block: Vec<Vec<i128>> = block.iter().map(|&input| vec![input]).collect();
    rig.machine.repeat(&block, times, &|_| false, Effort { steps, ..Effort::UNBOUNDED })
}

/// Holds jumps against stepping, for runs of several lengths up to `times` blocks.
#[track_caller]
fn agrees(unit: &Unit, block: &[i128], times: u128) {
    let start = Rig::new(unit);
    let mut stepped = start.clone();
    let mut expected = Repeated { ticks: 0, ending: Ending::Finished };
    for times in [0, 1, 2, 3, 7, times / 3, times - 1, times] {
        while expected.ending == Ending::Finished && expected.ticks < times * block.len() as u128 {
            let mut next = stepped.clone();
            let tick = next.step(&[block[expected.ticks as usize % block.len()]]);
            if tick.stop.is_some() || !tick.breaches.is_empty() {
                expected.ending = Ending::BeforeBreach;
            } else {
                stepped = next;
                expected.ticks += 1;
            }
        }
        let mut jumped = start.clone();
        assert_eq!(repeat(&mut jumped, block, times, u64::MAX), expected, "{times} times");
        assert_eq!(jumped.machine.cells(), stepped.machine.cells(), "{times} times");
    }
}

/// How many ticks pass before one goes wrong. They must take no more than so many `steps`.
#[track_caller]
fn lasts(unit: &Unit, block: &[i128], steps: u64) -> u128 {
    let mut rig = Rig::new(unit);
    let Repeated { ticks, ending } = repeat(&mut rig, block, FOREVER, steps);
    assert_eq!(ending, Ending::BeforeBreach, "after {ticks} ticks");
    let tick = rig.step(&[block[(ticks % block.len() as u128) as usize]]);
    assert!(tick.stop.is_some() || !tick.breaches.is_empty());
    ticks
}

#[test]
fn a_counter_reaches_the_end_of_its_type() {
    assert_eq!(lasts(&node("returns (n: i32)", "n := n + 1;"), &[0], 20), i32::MAX as u128);
    assert_eq!(lasts(&node("returns (n: i32)", "n := n + x;"), &[-2], 20), 1 << 30);
    assert_eq!(lasts(&node("returns (n: u64)", "n := n + 1;"), &[0], 20), u64::MAX.into());
    assert_eq!(lasts(&node("returns (n: i32)", "n := n + x;"), &[3, -2], 40), 2 * (i32::MAX as u128 - 2));
}

#[test]
fn the_timer_of_a_deadline_reaches_its_limit() {
    let lasts_under =
        |clause: &str| lasts(&node(&format!("returns (y: i32) contracts {clause};"), "y := x;"), &[0], 50);
    assert_eq!(lasts_under("ensures: G (x == 0 => within(u32::MAX, y == 1))"), u32::MAX.into());
    assert_eq!(lasts_under("requires: G (during(3_600_000, x == 0) => within(30_000, x == 1))"), 3_600_000);
}

#[test]
fn a_run_may_be_longer_than_64_bits_count() {
    let unit =
        node("returns (low: u64, high: u8)", "low := low.wrapping_add(1); if low == 0 then high := high + 1; end;");
    assert_eq!(lasts(&unit, &[0], 500), (1 << 72) - 1);
    let idle = node("returns (y: i32)", "y := x;");
    let repeated = repeat(&mut Rig::new(&idle), &[1, 2], FOREVER, 100);
    assert_eq!(repeated, Repeated { ticks: FOREVER - 1, ending: Ending::Finished });
}

#[test]
fn an_observer_outgrows_128_bits() {
    let unit = node("returns (y: bool) observers age: int = 0 -> pre(age) + 1;", "");
    assert_eq!(lasts(&unit, &[0], 20_000), 1 << 127);
}

#[test]
fn a_cap_in_mid_range_is_met() {
    let body = "if n == 2_000_000_000 then n, laps := 0, laps.wrapping_add(1); else n := n + 1; end;";
    let unit = node("returns (n: i32, laps: u8)", body);
    let mut rig = Rig::new(&unit);
    assert_eq!(repeat(&mut rig, &[0], 1 << 100, 5_000).ending, Ending::Finished);
    assert_eq!(rig.get("n"), [(1 << 100) % 2_000_000_001]);
    assert_eq!(rig.get("laps"), [(1 << 100) / 2_000_000_001 % 256]);
}

#[test]
fn a_guard_on_one_value_is_met_only_if_the_counter_hits_it() {
    let unit =
        node("returns (n: i32, hit: bool) contracts ensures: G (not hit);", "n := n + x; hit := n == 1_000_001;");
    assert_eq!(lasts(&unit, &[1], 40), 1_000_000);
    assert_eq!(lasts(&unit, &[2], 40), (1 << 30) - 1);
}

#[test]
fn an_assumption_runs_out() {
    let unit = node("returns (n: i32) contracts requires: G within(300, x == 0);", "n := n + 1;");
    assert_eq!(lasts(&unit, &[1], 400), 300);
    assert_eq!(lasts(&unit, &[1, 1, 0], 80), i32::MAX as u128);
}

#[test]
fn the_timers_of_deadlines_are_jumped() {
    let waiting = node("returns (n: i64) contracts requires: G within(4_000_000_000, x == 0);", "n := n + 1;");
    assert_eq!(lasts(&waiting, &[1], 40), 4_000_000_000);
    let flasher = |period: u32, deadline: u32| {
        let declarations = format!("returns (n: i64, on: bool) contracts ensures: G within({deadline}, on);");
        node(&declarations, &format!("n := n + 1; on := n % {period} == 0;"))
    };
    assert_eq!(lasts(&flasher(3_600_000, 3_599_998), &[0], 60), 3_599_998);
    assert_eq!(lasts(&flasher(3_600_000, 3_599_999), &[0], 1_000), i64::MAX as u128);
    agrees(&flasher(700, 698), &[0], 3_000);
    agrees(&flasher(700, 699), &[0], 3_000);
}

#[test]
fn nested_counters_are_jumped() {
    let seconds = node("returns (ms: u16, s: u32)", "ms := (ms + 1) % 1000; if ms == 0 then s := s + 1; end;");
    assert_eq!(lasts(&seconds, &[0], 500), (1000 << 32) - 1);
    let clock = node(
        "returns (ms: u16, s: u8, m: u8, h: u8, days: u16)",
        "ms := ms + 1;
         if ms == 1000 then ms, s := 0, s + 1; end;
         if s == 60 then s, m := 0, m + 1; end;
         if m == 60 then m, h := 0, h + 1; end;
         if h == 24 then h, days := 0, days + 1; end;",
    );
    assert_eq!(lasts(&clock, &[0], 100_000), (86_400_000 << 16) - 1);
    agrees(&clock, &[0], 200_000);
}

#[test]
fn a_longer_period_beside_an_uptime_is_found() {
    for (variables, body, steps) in [
        ("led: bool", "led := not led;", 100),
        ("led: bool", "led := n % 2 == 0;", 100),
        ("led: bool", "led := n / 500 % 2 == 0;", 1_000),
        ("led: bool, t: u16", "t := t + 1; if t == 500 then t, led := 0, not led; end;", 500),
        ("s: i32", "s := n / 1000;", 500),
        ("s: i32", "s := n / 1000 / 60 % 60;", 20_000),
        ("b: u8", "b := b.wrapping_add(1);", 500),
        ("b: u8", "b := b.wrapping_add(37);", 20_000),
        ("b: u8", "b := b.wrapping_mul(5).wrapping_add(1);", 20_000),
        ("b: u8, ms: u16", "b, ms := b.wrapping_add(1), (ms + 1) % 1000;", 20_000),
        ("ring: [i32; 64], at: u8", "ring[at] := n; at := (at + 1) % 64;", 1_000),
    ] {
        println!("{body}");
        let unit = node(&format!("returns (n: i32, {variables})"), &format!("n := n + 1; {body}"));
        assert_eq!(lasts(&unit, &[0], steps), i32::MAX as u128);
        agrees(&unit, &[0], 3_000);
    }
}

#[test]
fn a_run_of_many_phases_is_jumped() {
    let unit =
        node("returns (t: i32, phase: i32)", "t := t + 1; if t > phase * 100_000 then t, phase := 0, phase + 1; end;");
    let mut rig = Rig::new(&unit);
    let ticks = (0..500).map(|phase| phase * 100_000 + 1).sum();
    assert_eq!(repeat(&mut rig, &[0], ticks, 30_000).ending, Ending::Finished);
    assert_eq!((rig.get("t"), rig.get("phase")), (&[0][..], &[500][..]));
}

/// Each expression is straight for a while and then bends, and `total` remembers any tick that was misjudged.
#[test]
fn every_bend_is_noticed() {
    for expression in [
        "n.min(40)",
        "n.max(40)",
        "n.abs().min(1)",
        "n.clamp(-5, 5)",
        "x.clamp(n, 77)",
        "x.clamp(-100, n + 150)",
        "n / 90",
        "n / -90",
        "n % 90 - n",
        "1000 / (n - 100)",
        "1000 / (2 * n + 1)",
        "(n * n < 50) as i32",
        "((n + 100) * (n - 100) > -9000) as i32",
        "(n.wrapping_mul(16_777_216) < 0) as i32",
        "(n.saturating_mul(100_000_000) == 2_147_483_647) as i32",
        "(n.saturating_add(2_147_483_600) - n == 2_147_483_600) as i32",
        "([x, n] == [x, 33]) as i32",
        "([n, n] != [33, 2 * n - 33]) as i32",
        "[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 5, 1, 1][n.clamp(0, 14)] as i32",
        "(n + 200) as u8 as i32 - n",
    ] {
        println!("{expression}");
        let unit =
            node("returns (n: i32 = -200, total: i32)", &format!("n := n + x; total := total + ({expression});"));
        for block in [&[1][..], &[3], &[5, -4]] {
            agrees(&unit, block, 400);
        }
    }
}

#[test]
fn history_instances_observers_and_automata_come_along() {
    let unit = compile(
        "node lag(v: i32) returns (w: i32)
         contracts requires: X X X G (v - pre_k(v, 3) < 100 and v < 9_000);
         states Run(init); transitions Run: to Run { w := w + 1; } end
         node n(x: i32) returns (n: i32, w: i32)
         instances inner = lag(n);
         observers age: int = 7 -> pre(age) + 2;
         contracts ensures: X X X X X G (pre_k(n, 5) < n and (x == 1 => X (x == 2)) and age != 5_001);
         states A(init), B, C;
         transitions
           A: to B { n := n + x; }
           B: to C { n, w := n + x, inner.w; }
           C: to A { n := n + x; }
         end",
    );
    for block in [&[2][..], &[1, 2], &[7], &[2, 2, 2, 2, 1]] {
        agrees(&unit, block, 3_000);
        lasts(&unit, block, 500);
    }
}

#[test]
fn a_tolerated_breach_does_not_end_the_run() {
    let unit = node("returns (n: i32) contracts ensures: G (n < 100); ensures: G (n < 1_000_000);", "n := n + 1;");
    let tolerated = |breach: &Breach| *breach == Breach::Ensures(0);
    let repeated = Rig::new(&unit).machine.repeat(&[vec![0]], FOREVER, &tolerated, Effort::UNBOUNDED);
    assert_eq!(repeated, Repeated { ticks: 999_999, ending: Ending::BeforeBreach });
}

#[test]
fn a_run_that_cannot_be_jumped_ends_with_its_effort() {
    let unit = node("returns (n: int, sum: int)", "n := n + 1; sum := sum + n;");
    let mut rig = Rig::new(&unit);
    let Repeated { ticks, ending } = repeat(&mut rig, &[0], FOREVER, 1_000);
    assert_eq!((ticks, ending), (1_000, Ending::OutOfEffort));
    assert_eq!(rig.get("sum"), [500_500]);
    let interrupted = Effort { is_interrupted: &|| true, ..Effort::UNBOUNDED };
    assert_eq!(rig.machine.repeat(&[vec![0]], FOREVER, &|_| false, interrupted).ending, Ending::OutOfEffort);
}
