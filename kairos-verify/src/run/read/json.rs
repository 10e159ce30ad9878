//! Reads ticks from JSON Lines: one object a line.

use std::borrow::Cow;
use std::fmt;

use kairos_lang::core::{Type, Unit};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::trim;
use super::names::{Field, Inputs};
use super::{Mistake, quoted, value};

/// Where the latest object had the inputs. The next one nearly always has the same keys.
#[derive(Default)]
pub struct Objects<'u> {
    known: Option<(Vec<String>, Vec<Field<'u>>)>,
}

impl<'u> Objects<'u> {
    pub fn read(&mut self, inputs: &Inputs<'u>, line: &str, cells: &mut Vec<i128>) -> Result<(), Mistake> {
        let mut object = Object::parse(line).map_err(|error| {
            let reason = error.to_string();
            let reason = reason.rsplit_once(" at line ").map_or(reason.as_str(), |parts| parts.0);
            Mistake::new(
                format!("this is not a JSON object: {reason:.80}, at character {}", error.column().max(1)),
                "write each tick as one object on one line, such as `{\"speed\": 3}`",
            )
        })?;
        // Saved counterexamples and the verifier's own JSON keep the inputs in an object of their own.
        let nested = object.0.iter().find(|entry| entry.0 == "inputs").and_then(|entry| Object::parse(entry.1).ok());
        if let Some(nested) =
            nested.filter(|nested| !inputs.is_named("inputs") || nested.keys().any(|key| key == "inputs"))
        {
            object = nested;
        }
        let known = match self.known.take().filter(|known| object.keys().eq(&known.0)) {
            Some(known) => known,
            None => {
                let keys: Vec<&str> = object.keys().map(trim).collect();
                (
                    object.keys().map(str::to_owned).collect(),
                    inputs.locate(keys.iter().copied()).complete("key", &keys)?,
                )
            }
        };
        for field in &self.known.insert(known).1 {
            read_value(inputs.unit, field.ty, object.0[field.column].1, cells)
                .map_err(|mistake| mistake.at(format!("key `{}`", field.name)))?;
        }
        Ok(())
    }
}

pub fn is_object(line: &str) -> bool {
    Object::parse(line).is_ok()
}

/// Appends the cells of a value written in JSON.
pub fn read_value(unit: &Unit, ty: &Type, json: &str, cells: &mut Vec<i128>) -> Result<(), Mistake> {
    let Type::Array { element, length, by } = ty else {
        let string = json.starts_with('"').then(|| serde_json::from_str::<String>(json).ok()).flatten();
        let text = match &string {
            Some(string) => trim(string),
            None if json == "null" => {
                return Err(Mistake::new("the value is null", "give every input a value on every tick"));
            }
            // JSON has no thousands separator, so here `1.000` is 1.
            None => json
                .split_once('.')
                .filter(|parts| parts.1.bytes().all(|digit| digit == b'0'))
                .map_or(json, |parts| parts.0),
        };
        cells.push(value::scalar(unit, ty, text)?);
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
    elements.into_iter().try_for_each(|json| read_value(unit, element, json, cells))
}

/// Keys in order, repeated ones too, with their values as written, so that no digit is lost.
struct Object<'j>(Vec<(Cow<'j, str>, &'j str)>);

#[derive(serde::Deserialize)]
struct Key<'j>(#[serde(borrow)] Cow<'j, str>);

impl<'j> Object<'j> {
    fn parse(json: &'j str) -> serde_json::Result<Object<'j>> {
        serde_json::from_str(json)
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
