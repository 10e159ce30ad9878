//! The operations, each as a node writes it and as Rust computes it.

use kairos_lang::core::IntType;
use kairos_runtime::FaultKind;

use super::Operands;

pub struct Width {
    /// The type as a node writes it.
    pub name: &'static str,
    pub machine: IntType,
    pub operations: fn() -> Vec<Operation>,
}

pub struct Operation {
    pub name: &'static str,
    /// An expression over the first `arity` of `a`, `b` and `c`.
    pub source: &'static str,
    pub arity: usize,
    /// The type of `source`.
    pub result: &'static str,
    /// None where Rust has no result.
    pub rust: fn(Operands) -> Option<i128>,
    pub compiled: fn(Operands) -> Result<i128, FaultKind>,
}

/// One node that can do each of the operations, and the list of them.
macro_rules! operations {
    ($ty:ident $rust:ident $a:ident $b:ident $c:ident;
     $($name:ident / $arity:literal: $result:ident = ($($source:tt)*) => $native:expr;)*) => {
        kairos_runtime::kairos_node! {
            node calculator(wanted: u8, $a: $ty, $b: $ty, $c: $ty) returns ($($name: $result),*)
            locals row: u8;
            states Only(init);
            transitions Only: to Only { $(row := row + 1; if row == wanted then $name := $($source)*; end;)* }
            end
        }

        pub fn operations() -> Vec<super::Operation> {
            const NAMES: &[&str] = &[$(stringify!($name)),*];
            vec![$(super::Operation {
                name: stringify!($name),
                source: stringify!($($source)*),
                arity: $arity,
                result: stringify!($result),
                rust: |operands| {
                    #[allow(unused_variables)]
                    let [$a, $b, $c] = operands.map(|operand| $rust::try_from(operand).unwrap());
                    $native.map(i128::from)
                },
                compiled: |operands| {
                    let [$a, $b, $c] = operands.map(|operand| $rust::try_from(operand).unwrap());
                    let wanted = 1 + NAMES.iter().position(|&name| name == stringify!($name)).unwrap() as u8;
                    let outputs = Calculator::new().try_step(CalculatorInputs { wanted, $a, $b, $c });
                    outputs.map(|outputs| outputs.$name.into()).map_err(|fault| fault.kind())
                },
            }),*]
        }
    };
}

/// Adds the operations of each family that is listed to those that every integer has.
macro_rules! families {
    ([] $ty:ident $rust:ident $a:ident $b:ident $c:ident; $($rows:tt)*) => {
        operations! {
            $ty $rust $a $b $c;
            $($rows)*
            add / 2: $ty = ($a + $b) => $a.checked_add($b);
            sub / 2: $ty = ($a - $b) => $a.checked_sub($b);
            mul / 2: $ty = ($a * $b) => $a.checked_mul($b);
            div / 2: $ty = ($a / $b) => $a.checked_div($b);
            rem / 2: $ty = ($a % $b) => $a.checked_rem($b);
            least / 2: $ty = ($a.min($b)) => Some($a.min($b));
            greatest / 2: $ty = ($a.max($b)) => Some($a.max($b));
            clamped / 3: $ty = ($a.clamp($b, $c)) => ($b <= $c).then(|| $a.clamp($b, $c));
            eq / 2: bool = ($a == $b) => Some($a == $b);
            ne / 2: bool = ($a != $b) => Some($a != $b);
            lt / 2: bool = ($a < $b) => Some($a < $b);
            le / 2: bool = ($a <= $b) => Some($a <= $b);
            gt / 2: bool = ($a > $b) => Some($a > $b);
            ge / 2: bool = ($a >= $b) => Some($a >= $b);
            from_bool / 2: $ty = (($a < $b) as $ty) => Some($rust::from($a < $b));
            to_i8 / 1: i8 = ($a as i8) => i8::try_from(i128::from($a)).ok();
            to_i16 / 1: i16 = ($a as i16) => i16::try_from(i128::from($a)).ok();
            to_i32 / 1: i32 = ($a as i32) => i32::try_from(i128::from($a)).ok();
            to_i64 / 1: i64 = ($a as i64) => i64::try_from(i128::from($a)).ok();
            to_u8 / 1: u8 = ($a as u8) => u8::try_from(i128::from($a)).ok();
            to_u16 / 1: u16 = ($a as u16) => u16::try_from(i128::from($a)).ok();
            to_u32 / 1: u32 = ($a as u32) => u32::try_from(i128::from($a)).ok();
            to_u64 / 1: u64 = ($a as u64) => u64::try_from(i128::from($a)).ok();
            to_int / 1: int = ($a as int) => i64::try_from(i128::from($a)).ok();
        }
    };
    ([signed $($more:ident)*] $ty:ident $rust:ident $a:ident $b:ident $c:ident; $($rows:tt)*) => {
        families! {
            [$($more)*] $ty $rust $a $b $c;
            $($rows)*
            negated / 1: $ty = (-$a) => $a.checked_neg();
            magnitude / 1: $ty = ($a.abs()) => $a.checked_abs();
        }
    };
    ([sized $($more:ident)*] $ty:ident $rust:ident $a:ident $b:ident $c:ident; $($rows:tt)*) => {
        families! {
            [$($more)*] $ty $rust $a $b $c;
            $($rows)*
            saturated_sum / 2: $ty = ($a.saturating_add($b)) => Some($a.saturating_add($b));
            saturated_difference / 2: $ty = ($a.saturating_sub($b)) => Some($a.saturating_sub($b));
            saturated_product / 2: $ty = ($a.saturating_mul($b)) => Some($a.saturating_mul($b));
            wrapped_sum / 2: $ty = ($a.wrapping_add($b)) => Some($a.wrapping_add($b));
            wrapped_difference / 2: $ty = ($a.wrapping_sub($b)) => Some($a.wrapping_sub($b));
            wrapped_product / 2: $ty = ($a.wrapping_mul($b)) => Some($a.wrapping_mul($b));
        }
    };
}

macro_rules! widths {
    ($($module:ident: $ty:ident as $rust:ident $machine:ident $families:tt,)*) => {
        $(mod $module { families! { $families $ty $rust a b c; } })*

        pub const WIDTHS: &[Width] =
            &[$(Width { name: stringify!($ty), machine: IntType::$machine, operations: $module::operations }),*];
    };
}

widths! {
    of_i8: i8 as i8 I8 [signed sized],
    of_i16: i16 as i16 I16 [signed sized],
    of_i32: i32 as i32 I32 [signed sized],
    of_i64: i64 as i64 I64 [signed sized],
    of_u8: u8 as u8 U8 [sized],
    of_u16: u16 as u16 U16 [sized],
    of_u32: u32 as u32 U32 [sized],
    of_u64: u64 as u64 U64 [sized],
    of_int: int as i64 I64 [signed],
}
