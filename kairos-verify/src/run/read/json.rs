//! Reads ticks from JSON Lines: one object a line.

use std::borrow::Cow;
use std::fmt;

use kairos_lang::core::{Type, Unit};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::trim;
use super::mistake::{Mistake, quoted};
use super::names::{Field, Inputs};
use super::time::TimeColumn;
use super::{fold, value};
use crate::outcome::Fold;

#[derive(Default)]
pub struct Objects<'u> {
    /// Where the latest object had the inputs and the time. The next one nearly always has the same keys.
    known: Option<Keys<'u>>,
    /// The fold that it opens.
    pub fold: Option<Fold>,
    stamp: String,
}

struct Keys<'u> {
    /// Those beside the inputs, and then those beside any object that holds them.
    names: Vec<String>,
    /// How many are beside the inputs.
    own: usize,
    fields: Vec<Field<'u>>,
    time: Option<TimeColumn>,
}

impl<'u> Objects<'u> {
    /// The time stamp of the latest object.
    pub fn time(&self) -> Option<(&TimeColumn, &str)> {
        Some((self.known.as_ref()?.time.as_ref()?, &self.stamp))
    }

    pub fn read(&mut self, inputs: &Inputs<'u>, line: &str, cells: &mut Vec<i128>) -> Result<(), Mistake> {
        let mut object = Object::parse(line).map_err(|error| {
            let reason = error.to_string();
            let reason = reason.rsplit_once(" at line ").map_or(reason.as_str(), |parts| parts.0);
            Mistake::new(
                format!("this is not a JSON object: {reason:.80}, at character {}", error.column().max(1)),
                "write each tick as one object on one line, such as `{\"speed\": 3}`",
            )
        })?;
        let mut own = object.0.len();
        self.fold = None;
        if let Some(mut nested) = object.nested(inputs) {
            // A `period` alone is a logger's own.
            let repeat = object.mark("repeat");
            self.fold = if repeat.is_empty() { None } else { fold::parse(repeat, object.mark("period"))? };
            own = nested.0.len();
            nested.0.append(&mut object.0);
            object = nested;
        }
        let known = match self.known.take().filter(|known| known.own == own && object.keys().eq(&known.names)) {
            Some(known) => known,
            None => {
                let keys: Vec<&str> = object.keys().map(trim).collect();
                Keys {
                    names: object.keys().map(str::to_owned).collect(),
                    own,
                    fields: inputs.locate(keys[..own].iter().copied()).complete("key", &keys[..own])?,
                    time: TimeColumn::find(inputs, &keys, |key| format!("key {}", quoted(keys[key]))),
                }
            }
        };
        let known = self.known.insert(known);
        for field in &known.fields {
            read_value(inputs.unit, field.ty, field.radix, object.0[field.column].1, cells)
                .map_err(|mistake| mistake.at(format!("key `{}`", field.name)))?;
        }
        if let Some(time) = &known.time {
            let json = object.0[time.column].1;
            if json == "null" { "" } else { trim(json.trim_matches('"')) }.clone_into(&mut self.stamp);
        }
        Ok(())
    }
}

/// Whether `line` is a tick with a `repeat` of ours.
pub fn has_fold(inputs: &Inputs, line: &str) -> bool {
    line.contains("\"repeat\"")
        && Object::parse(line).is_ok_and(|object| object.nested(inputs).is_some() && !object.mark("repeat").is_empty())
}

pub fn is_object(line: &str) -> bool {
    Object::parse(line).is_ok()
}

/// Appends the cells of a value written in JSON.
pub fn read_value(
    unit: &Unit,
    ty: &Type,
    radix: Option<u32>,
    json: &str,
    cells: &mut Vec<i128>,
) -> Result<(), Mistake> {
    let Type::Array { element, length, by } = ty else {
        cells.push(scalar(unit, ty, radix, json)?);
        return Ok(());
    };
    let listed = || Some(serde_json::from_str::<Vec<&RawValue>>(json).ok()?.into_iter().map(RawValue::get).collect());
    let keyed = || {
        let object = Object::parse(json).ok().filter(|object| object.0.len() == *length)?;
        let entry = |name: &str| object.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
        unit[(*by)?].variants.iter().map(|variant| entry(&variant.text)).collect()
    };
    let elements: Option<Vec<&str>> = listed().or_else(keyed);
    let Some(elements) = elements.filter(|elements| elements.len() == *length) else {
        let or_object = if by.is_some() { ", or an object with a key for each variant" } else { "" };
        return Err(Mistake::new(
            format!("{} is not a value of type {}", quoted(json), unit.type_name(ty)),
            format!("write a JSON array of length {length}{or_object}"),
        ));
    };
    elements.into_iter().try_for_each(|json| read_value(unit, element, radix, json, cells))
}

fn scalar(unit: &Unit, ty: &Type, radix: Option<u32>, json: &str) -> Result<i128, Mistake> {
    if let Some(string) = json.starts_with('"').then(|| serde_json::from_str::<String>(json).ok()).flatten() {
        return value::scalar(unit, ty, radix, trim(&string));
    }
    if json == "null" {
        return Err(Mistake::new("the value is null", "give every input a value on every tick"));
    }
    // JSON has no thousands separator, so here `1.000` is 1. Nor is its `3E0` hexadecimal.
    let number = json.split_once('.').filter(|parts| parts.1.bytes().all(|digit| digit == b'0'));
    let number = number.map_or(json, |parts| parts.0);
    let value = match value::may_be_hex(number) {
        true => value::scalar(unit, ty, None, &format!("+{number}"))?,
        false => value::scalar(unit, ty, None, number)?,
    };
    match radix {
        Some(radix) if ty.is_integer() && value.abs() >= radix.min(10).into() => Err(Mistake::new(
            format!("{} is a JSON number, which is decimal, but its name says base {radix}", quoted(json)),
            "put the digits in quotes, or take the radix out of the name",
        )),
        _ => Ok(value),
    }
}

/// Keys in order, repeated ones too, with their values as written, so that no digit is lost.
struct Object<'j>(Vec<(Cow<'j, str>, &'j str)>);

#[derive(serde::Deserialize)]
struct Key<'j>(#[serde(borrow)] Cow<'j, str>);

impl<'j> Object<'j> {
    fn parse(json: &'j str) -> serde_json::Result<Object<'j>> {
        serde_json::from_str(json)
    }

    /// Saved counterexamples and the verifier's own JSON keep the inputs in an object of their own.
    fn nested(&self, inputs: &Inputs) -> Option<Object<'j>> {
        let nested = Object::parse(self.0.iter().find(|entry| entry.0 == "inputs")?.1).ok()?;
        (!inputs.is_named("inputs") || nested.keys().any(|key| key == "inputs")).then_some(nested)
    }

    /// The value of `repeat` or `period`; empty if there is none.
    fn mark(&self, key: &str) -> &'j str {
        self.0.iter().find(|entry| entry.0 == key && entry.1 != "null").map_or("", |entry| entry.1)
    }

    fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|entry| &*entry.0)
    }
}

impl<'j> Deserialize<'j> for Object<'j> {
    fn deserialize<D: Deserializer<'j>>(deserializer: D) -> Result<Object<'j>, D::Error> {
        deserializer.deserialize_map(Object(Vec::with_capacity(16)))
    }
}

impl<'j> Visitor<'j> for Object<'j> {
    type Value = Object<'j>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut map: A) -> Result<Object<'j>, A::Error> {
        while let Some((Key(key), value)) = map.next_entry::<Key, &RawValue>()? {
            self.0.push((key, value.get()));
        }
        Ok(self)
    }
}
