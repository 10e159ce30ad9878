//! Reads one time stamp: a number with or without a unit, a time of day, or a date and a time.

use crate::run::read::lines::trim;

/// Times are whole femtoseconds.
pub const SECOND: i128 = 1_000_000_000_000_000;
pub const DAY: i128 = 86_400 * SECOND;

/// Longer ones first, and each under its usual name first.
const UNITS: [(i128, &[&str]); 7] = [
    (3600 * SECOND, &["h", "hr", "hrs", "hour", "hours"]),
    (60 * SECOND, &["min", "mins", "minute", "minutes"]),
    (SECOND, &["s", "sec", "secs", "second", "seconds"]),
    (SECOND / 1_000, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (SECOND / 1_000_000, &["us", "\u{b5}s", "\u{3bc}s", "usec", "micros", "microsecond", "microseconds"]),
    (SECOND / 1_000_000_000, &["ns", "nsec", "nanos", "nanosecond", "nanoseconds"]),
    (SECOND / 1_000_000_000_000, &["ps", "picosecond", "picoseconds"]),
];

pub fn unit(name: &str) -> Option<i128> {
    UNITS.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name))).map(|unit| unit.0)
}

/// As in `2.5 ms`, rounded down to three decimals.
pub fn duration_text(duration: i128) -> String {
    let below_minutes = &UNITS[2..];
    let (length, names) = below_minutes.iter().find(|unit| unit.0 <= duration).unwrap_or(&below_minutes[0]);
    let number = format!("{}.{:03}", duration / length, duration % length * 1000 / length);
    format!("{} {}", number.trim_end_matches('0').trim_end_matches('.'), names[0])
}

#[derive(Clone, Copy)]
pub struct Stamp {
    pub time: i128,
    /// What one in its last digit is worth.
    pub resolution: i128,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Number,
    /// A time of day, which starts again at midnight.
    Clock,
    Dated,
}

impl Stamp {
    /// A bare number counts `unit`s, in `radix`.
    pub fn parse(text: &str, unit: i128, radix: Option<u32>) -> Option<Stamp> {
        let hex = text.strip_prefix("0x").map(|digits| (digits, 16));
        let stamp = match hex.or(radix.map(|radix| (text, radix))) {
            Some((digits, radix)) => {
                let time = i128::from_str_radix(digits, radix).ok()?.checked_mul(unit)?;
                Stamp { time, resolution: unit, form: Form::Number }
            }
            None if text.contains(':') => date_and_time(text)?,
            None => number(text, unit).or_else(|| with_unit(text))?,
        };
        // This leaves room for sums and differences.
        (stamp.time.unsigned_abs() < 1 << 120).then_some(stamp)
    }
}

/// Digits below a femtosecond are dropped.
fn number(text: &str, unit: i128) -> Option<Stamp> {
    let magnitude = text.strip_prefix(['-', '\u{2212}']);
    let sign = if magnitude.is_some() { -1 } else { 1 };
    let text = magnitude.or(text.strip_prefix('+')).unwrap_or(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent: i8 = exponent.parse().ok().filter(|_| whole.len() + fraction.len() > 0)?;
    let scale = 10_i128.checked_pow(exponent.unsigned_abs().into())?;
    let mut resolution = if exponent < 0 { unit / scale } else { unit.checked_mul(scale)? };
    let digit = |c: char| c.to_digit(10).map(i128::from);
    let append = |value: i128, c| value.checked_mul(10)?.checked_add(digit(c)?);
    let mut time = whole.chars().try_fold(0, append)?.checked_mul(resolution)?;
    for c in fraction.chars() {
        resolution /= 10;
        time = time.checked_add(digit(c)? * resolution)?;
    }
    Some(Stamp { time: sign * time, resolution, form: Form::Number })
}

fn with_unit(text: &str) -> Option<Stamp> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    number(trim(digits), unit(&text[digits.len()..])?)
}

/// A date that does not start with its year is ambiguous, so then only the time of day counts.
fn date_and_time(text: &str) -> Option<Stamp> {
    let hours = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (date, rest) = text.split_at(hours);
    let (clock, suffix) = rest.split_at(rest.find(|c| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(rest.len()));
    let mut stamp = time_of_day(clock)?;
    match trim(suffix.trim_end_matches(']')).to_ascii_uppercase().as_str() {
        "AM" => stamp.time %= DAY / 2,
        "PM" => stamp.time = stamp.time % (DAY / 2) + DAY / 2,
        zone => stamp.time -= offset(zone)?,
    }
    Some(match days(date) {
        Some(days) => Stamp { time: stamp.time + days * DAY, form: Form::Dated, ..stamp },
        None if date == "-" => Stamp { time: -stamp.time, ..stamp },
        None => stamp,
    })
}

/// `h:mm:ss`, `h:mm` or, with a fraction, `m:ss.f`. A fourth part is a fraction too.
fn time_of_day(text: &str) -> Option<Stamp> {
    let (hours, minutes, seconds) = match text.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds, fraction] => (hours, minutes, number(&format!("{seconds}.{fraction}"), SECOND)?),
        [hours, minutes, seconds] => (hours, minutes, number(seconds, SECOND)?),
        [minutes, seconds] if seconds.contains(['.', ',']) => ("0", minutes, number(seconds, SECOND)?),
        [hours, minutes] => (hours, minutes, number("0", 60 * SECOND)?),
        _ => return None,
    };
    let minutes = i128::from(hours.parse::<u32>().ok()?) * 60 + i128::from(minutes.parse::<u32>().ok()?);
    let time = seconds.time.checked_add(minutes * 60 * SECOND).filter(|&time| time < 1 << 120)?;
    Some(Stamp { time, resolution: seconds.resolution, form: Form::Clock })
}

/// How far a zone such as `+02:00` is ahead. One that has only a name is taken not to change.
fn offset(zone: &str) -> Option<i128> {
    let zone = zone.trim_start_matches(char::is_alphabetic);
    let Some(digits) = zone.strip_prefix(['+', '-']) else { return zone.is_empty().then_some(0) };
    let number = i128::from(digits.replace(':', "").parse::<u16>().ok()?);
    let minutes = if digits.len() > 2 { number / 100 * 60 + number % 100 } else { number * 60 };
    Some(minutes * 60 * SECOND * if zone.starts_with('-') { -1 } else { 1 })
}

/// The days from the start of the calendar to a date that is written year, month, day.
fn days(date: &str) -> Option<i128> {
    let parts = date.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    let parts: Vec<i128> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year @ 1000..=9999, month @ 1..=12, day @ 1..=31] = parts[..] else { return None };
    // A year that starts in March ends with its leap day.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day)
}
