//! Code against Rust's own arithmetic, and formulas against mathematics.

use kairos_lang::core::{IntType, SiteKind};
use kairos_lang::interpreter::Stop;

use crate::{Rig, compile};

/// Zero, one, minus one, the extremes, and their neighbours.
fn edges(ty: IntType) -> Vec<i128> {
    let (least, greatest) = ty.range();
    [least, least + 1, -2, -1, 0, 1, 2, 7, greatest / 2 + 1, greatest - 1, greatest]
        .into_iter()
        .filter(|&value| ty.holds(value))
        .collect()
}

/// `expected` is `None` where the code must fault.
fn holds_against(from: &str, to: &str, machine: IntType, text: &str, expected: impl Fn(i128, i128) -> Option<i128>) {
    let unit = compile(&format!(
        "node n(a: {from}, b: {from}) returns (y: {to}) states S(init); transitions S: to S {{ y := {text}; }} end"
    ));
    let mut rig = Rig::new(&unit);
    for a in edges(machine) {
        for b in edges(machine) {
            let actual = match rig.step(&[a, b]).stop {
                None => Some(rig.get("y")[0]),
                Some(Stop::Fault(_)) => None,
                Some(other) => panic!("{other:?} in {text} on {from}"),
            };
            assert_eq!(actual, expected(a, b), "{text} on {from}, with a = {a} and b = {b}");
        }
    }
}

macro_rules! against_rust {
    ($name:literal as $ty:ty: $($text:literal => $rust:expr,)*) => {$({
        let rust: fn($ty, $ty) -> Option<$ty> = $rust;
        let machine = IntType::named(stringify!($ty)).unwrap();
        holds_against($name, $name, machine, $text, |a, b| rust(a as $ty, b as $ty).map(i128::from));
    })*};
}

macro_rules! integers {
    ($($name:literal as $ty:ty),*) => {$(against_rust! { $name as $ty:
        "a + b" => <$ty>::checked_add,
        "a - b" => <$ty>::checked_sub,
        "a * b" => <$ty>::checked_mul,
        "a / b" => <$ty>::checked_div,
        "a % b" => <$ty>::checked_rem,
        "a.min(b)" => |a, b| Some(a.min(b)),
        "a.max(b)" => |a, b| Some(a.max(b)),
        "a.clamp(b, 7)" => |a, b| (b <= 7).then(|| a.clamp(b, 7)),
        "if a < b then 1 else if a <= b then 2 else 3 end end" => |a, b| Some((a.cmp(&b) as i8 + 2) as $ty),
        "if a > b then 3 else if a >= b then 2 else 1 end end" => |a, b| Some((a.cmp(&b) as i8 + 2) as $ty),
    })*};
}

macro_rules! sized {
    ($($name:literal as $ty:ty),*) => {$(
        integers!($name as $ty);
        against_rust! { $name as $ty:
            "a.saturating_add(b)" => |a, b| Some(a.saturating_add(b)),
            "a.saturating_sub(b)" => |a, b| Some(a.saturating_sub(b)),
            "a.saturating_mul(b)" => |a, b| Some(a.saturating_mul(b)),
            "a.wrapping_add(b)" => |a, b| Some(a.wrapping_add(b)),
            "a.wrapping_sub(b)" => |a, b| Some(a.wrapping_sub(b)),
            "a.wrapping_mul(b)" => |a, b| Some(a.wrapping_mul(b)),
        }
        for from in IntType::ALL {
            holds_against(&from.to_string(), $name, from, concat!("a as ", $name), |a, _| <$ty>::try_from(a).ok().map(i128::from));
        }
    )*};
}

macro_rules! signed {
    ($($name:literal as $ty:ty),*) => {$(against_rust! { $name as $ty:
        "-a" => |a, _| a.checked_neg(),
        "a.abs()" => |a, _| a.checked_abs(),
    })*};
}

#[test]
fn sized_code_agrees_with_rust() {
    sized!("i8" as i8, "i16" as i16, "i32" as i32, "i64" as i64, "u8" as u8, "u16" as u16, "u32" as u32, "u64" as u64);
    signed!("i8" as i8, "i16" as i16, "i32" as i32, "i64" as i64);
}

#[test]
fn int_runs_as_a_checked_i64() {
    integers!("int" as i64);
    signed!("int" as i64);
    holds_against("u64", "int", IntType::U64, "a as int", |a, _| i64::try_from(a).ok().map(i128::from));
}

#[test]
fn each_fault_has_its_kind_and_operands_go_from_left_to_right() {
    let unit = compile(
        "node n(a: i8, b: i8, at: int) returns (y: i8) locals t: [i8; 2]; states S(init);
         transitions S: to S { y := a / b + t[at] + a.clamp(b, 9) + (at * 200) as i8; } end",
    );
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.sites(&[1, 0, 5]), [SiteKind::DivisionByZero]);
    assert_eq!(rig.sites(&[-128, -1, 5]), [SiteKind::Overflow]);
    assert_eq!(rig.sites(&[1, 10, -1]), [SiteKind::IndexOutOfBounds]);
    assert_eq!(rig.sites(&[1, 10, 1]), [SiteKind::CrossedBounds]);
    assert_eq!(rig.sites(&[1, 1, 1]), [SiteKind::LossyCast]);
    assert_eq!(rig.sites(&[1, 1, 0]), []);
}

#[test]
fn formulas_are_total_and_mathematical() {
    let cases = [
        ("a + b", [200, 100], 300),
        ("a - b", [1, 3], -2),
        ("a / b", [7, 0], 0),
        ("a % b", [7, 0], 7),
        ("(a - 9) / b", [2, 2], -3),
        ("(a - 9) % b", [2, 2], -1),
        ("a as i8", [200, 0], 200),
        ("(a + b).saturating_sub(1)", [200, 100], 255),
        ("(a - b).wrapping_add(0)", [0, 3], 253),
        ("a.clamp(9, b)", [5, 2], 9),
        ("a.clamp(9, b)", [10, 2], 2),
        ("grid[a][b]", [1, 0], 3),
        ("grid[a][b]", [2, 0], 0),
        ("grid[a][b]", [0, 2], 0),
        ("halve(a + a, b)", [200, 0], 0),
        ("halve(a + a, b)", [200, 1], 400),
    ];
    for (text, inputs, expected) in cases {
        let unit = compile(&format!(
            "function halve(n: u8, by: u8): u8 requires: by > 0; = n / by;
             node n(a: u8, b: u8) returns (y: bool) locals grid: [[u8; 2]; 2] = [[1, 2], [3, 4]];
             observers o: int = ({text}) -> 0; states S(init); transitions S: to S {{ }} end"
        ));
        let mut rig = Rig::new(&unit);
        assert_eq!(rig.sites(&inputs), []);
        assert_eq!(rig.get("o"), [expected], "{text} on {inputs:?}");
    }
}

#[test]
fn a_formula_beyond_128_bits_stops_and_changes_nothing() {
    let unit = compile(
        "node n(a: int) returns (y: int) observers o: int = a -> pre(o) * a;
         states S(init); transitions S: to S { y := y + 1; } end",
    );
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.series("o", &[1 << 62, 1 << 62]), [1 << 62, 1 << 124]);
    assert_eq!(rig.step(&[8]).stop, Some(Stop::TooLarge));
    assert_eq!([rig.get("y"), rig.get("o")], [[2], [1 << 124]]);
}
