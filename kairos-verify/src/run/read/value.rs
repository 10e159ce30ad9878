//! Reads one value from the text of a cell.

use kairos_lang::core::{Enum, Type, Unit};

use super::lines::is_blank;
use super::mistake::{Mistake, listed, quoted};
use super::names::fold;

/// `radix` is what the name of the column states.
pub fn scalar(unit: &Unit, ty: &Type, radix: Option<u32>, text: &str) -> Result<i128, Mistake> {
    let number = || {
        let (least, greatest) = unit.cell_range(ty);
        let plain = text.parse::<i64>().ok().filter(|_| radix.is_none()).map(i128::from);
        plain.or_else(|| integer(text, radix).ok()).filter(|value| (least..=greatest).contains(value))
    };
    let value = match ty {
        Type::Bool => truth(text).or_else(number),
        Type::Enum(id) => variant(&unit[*id], text).or_else(number),
        _ => number(),
    };
    value.ok_or_else(|| explain(unit, ty, radix, text))
}

fn truth(text: &str) -> Option<i128> {
    const WORDS: [&str; 6] = ["false", "true", "no", "yes", "off", "on"];
    match text {
        "0" | "false" => Some(0),
        "1" | "true" => Some(1),
        _ => WORDS.iter().position(|word| word.eq_ignore_ascii_case(text)).map(|at| at as i128 % 2),
    }
}

fn variant(declared: &Enum, text: &str) -> Option<i128> {
    let text = text.split_once("::").filter(|path| path.0 == declared.name.text).map_or(text, |path| path.1);
    let names = || declared.variants.iter().map(|variant| variant.text.as_str()).zip(0..);
    let loosely = || {
        let folded = fold(text);
        let mut alike = names().filter(|(name, _)| !folded.is_empty() && fold(name) == folded);
        alike.next().filter(|_| alike.next().is_none())
    };
    names().find(|&(name, _)| name == text).or_else(loosely).map(|(_, index)| index)
}

/// Why some text is not taken as an integer.
enum Doubt {
    NoNumber,
    Fraction,
    /// `1,234` and `1.000` are thousands in some countries, and decimals in others.
    Separator,
    /// A spreadsheet that shows `1.23457E+11` has dropped digits.
    Exponent,
    /// `03E0` is 3 in scientific notation, and 992 in hexadecimal.
    MayBeHex,
}

/// Whether `text` is digits, an `E` and digits.
pub fn may_be_hex(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(['e', 'E']).is_some_and(|(left, right)| is_digits(left) && is_digits(right))
}

/// A number beyond 128 bits is given as the nearest one within them.
fn integer(text: &str, radix: Option<u32>) -> Result<i128, Doubt> {
    if radix.is_none() && may_be_hex(text) {
        return Err(Doubt::MayBeHex);
    }
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let magnitude = match (text.split_at_checked(2), radix) {
        (Some(("0x" | "0X", rest)), _) => digits(rest, 16)?,
        // `0B10` is among these.
        (_, Some(16)) => digits(text.strip_suffix(['h', 'H']).unwrap_or(text), 16)?,
        (Some(("0b" | "0B", rest)), _) => digits(rest, 2)?,
        (Some(("0o" | "0O", rest)), _) => digits(rest, 8)?,
        (_, Some(2)) => digits(&text.replace(is_blank, ""), 2)?,
        (_, Some(radix)) => digits(text, radix)?,
        (_, None) => match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => scientific(mantissa, exponent)?,
            None => decimal(text)?,
        },
    };
    Ok(sign * magnitude)
}

/// Only a number that shows every digit down to the units is taken.
fn scientific(mantissa: &str, exponent: &str) -> Result<i128, Doubt> {
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().map_err(|_| Doubt::NoNumber)?;
    if digits(&[whole, fraction].concat(), 10)? == 0 {
        return Ok(0);
    }
    let shift = usize::try_from(exponent).map_err(|_| Doubt::Fraction)?;
    let (units, rest) = fraction.split_at_checked(shift).ok_or(Doubt::Exponent)?;
    if rest.bytes().any(|digit| digit != b'0') {
        return Err(Doubt::Fraction);
    }
    digits(&[whole, units].concat(), 10)
}

fn decimal(text: &str) -> Result<i128, Doubt> {
    let Some((whole, fraction)) = text.split_once(['.', ',']) else { return grouped(text) };
    let value = grouped(whole)?;
    if !fraction.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',') {
        Err(Doubt::NoNumber)
    } else if fraction.contains(['.', ',']) || (fraction.len() == 3 && (1..1000).contains(&value)) {
        Err(Doubt::Separator)
    } else if fraction.bytes().any(|digit| digit != b'0') {
        Err(Doubt::Fraction)
    } else {
        Ok(value)
    }
}

/// Decimal digits, perhaps in threes with a space or an apostrophe between.
fn grouped(text: &str) -> Result<i128, Doubt> {
    let groups: Vec<&str> = text.split(|c| is_blank(c) || c == '\'' || c == '\u{2019}').collect();
    if groups.len() > 1 && (!(1..=3).contains(&groups[0].len()) || groups[1..].iter().any(|group| group.len() != 3)) {
        return Err(Doubt::NoNumber);
    }
    digits(&groups.concat(), 10)
}

fn digits(text: &str, radix: u32) -> Result<i128, Doubt> {
    let append =
        |value: i128, c: char| Some(value.saturating_mul(radix.into()).saturating_add(c.to_digit(radix)?.into()));
    let starts_well = text.starts_with(|c: char| c.is_digit(radix));
    text.chars().filter(|&c| c != '_').try_fold(0, append).filter(|_| starts_well).ok_or(Doubt::NoNumber)
}

#[cold]
fn explain(unit: &Unit, ty: &Type, radix: Option<u32>, text: &str) -> Mistake {
    let (least, greatest) = unit.cell_range(ty);
    let (shown, ty_name) = (quoted(text), unit.type_name(ty));
    let wanted = match ty {
        Type::Bool => "write `true` or `false`, or `1` or `0`".to_owned(),
        Type::Enum(id) => {
            format!("write one of {}", listed(unit[*id].variants.iter().map(|variant| quoted(&variant.text))))
        }
        _ => format!("write a whole number from {least} to {greatest}"),
    };
    if text.is_empty() {
        return Mistake::new("the cell is empty", format!("every input needs a value on every tick: {wanted}"));
    }
    if !ty.is_integer() {
        return Mistake::new(format!("{shown} is not a value of type {ty_name}"), wanted);
    }
    let in_hex = "if the column is hexadecimal, write `(hex)` after its name";
    match integer(text, radix) {
        Ok(value) if radix.is_some() => {
            Mistake::new(format!("{shown} is {value}, which is out of range for {ty_name}"), wanted)
        }
        Err(Doubt::NoNumber) if radix.is_some() => Mistake::new(
            format!("{shown} is not a number in base {}", radix.unwrap_or(10)),
            "the name of the column states that base: correct the cell or the name",
        ),
        Err(Doubt::NoNumber) if digits(text, 16).is_ok() => {
            Mistake::new(format!("{shown} is not a number"), format!("{wanted}; {in_hex}"))
        }
        Err(Doubt::MayBeHex) => Mistake::new(
            format!("{shown} may be hexadecimal, or scientific notation"),
            format!("{in_hex}; otherwise write plain whole numbers"),
        ),
        Ok(_) => Mistake::new(format!("{shown} is out of range for {ty_name}"), wanted),
        Err(Doubt::NoNumber) => Mistake::new(format!("{shown} is not a number"), wanted),
        Err(Doubt::Fraction) => Mistake::new(
            format!("{shown} is not a whole number"),
            "inputs are integers: scale or round the column as the firmware does",
        ),
        Err(Doubt::Separator) => Mistake::new(
            format!("{shown} has a separator that may mark thousands or decimals"),
            "save the column as plain whole numbers, with no separator",
        ),
        Err(Doubt::Exponent) => Mistake::new(
            format!("{shown} is in scientific notation, which may have lost digits"),
            "save the column as plain whole numbers, with every digit",
        ),
    }
}
