//! A run as the `trace` of a check.

use kairos_lang::core::{Node, Role, Type, Unit, VarId};
use serde::{Serialize, Serializer};

use super::object::Object;
use crate::outcome::Run;

/// Its entries are made one at a time, since each holds every array whole.
pub struct Trace<'a> {
    pub unit: &'a Unit,
    pub node: &'a Node,
    pub run: &'a Run,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<u128>,
    #[serde(skip_serializing_if = "Option::is_none")]
    period: Option<usize>,
    inputs: Object<'a, Value<'a>>,
    outputs: Option<Object<'a, Value<'a>>>,
    state: &'a str,
    #[serde(skip_serializing_if = "Object::is_empty")]
    instances: Object<'a, Value<'a>>,
    #[serde(skip_serializing_if = "Object::is_empty")]
    internals: Object<'a, Value<'a>>,
}

struct Value<'a>(&'a Unit, &'a Type, Vec<i128>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Value(unit, ty, ref cells) = self;
        match ty {
            Type::Bool => serializer.serialize_bool(cells[0] != 0),
            Type::Int | Type::Sized(_) => serializer.serialize_i128(cells[0]),
            Type::Enum(_) => serializer.serialize_str(&unit.value_text(ty, cells)),
            Type::Array { element, .. } => {
                serializer.collect_seq(cells.chunks(element.cells()).map(|item| Value(unit, element, item.to_vec())))
            }
        }
    }
}

impl Serialize for Trace<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.run.entries().len()).map(|at| self.entry(at)))
    }
}

impl Trace<'_> {
    fn entry(&self, at: usize) -> Entry<'_> {
        let Trace { unit, node, run } = *self;
        let value = |var: VarId| Some((&*unit[var].name.text, Value(unit, &unit[var].ty, run.value(at, var)?)));
        let group = |roles: &[Role]| {
            Object(run.vars().filter(|&var| roles.contains(&unit[var].role)).filter_map(value).collect())
        };
        let entry = run.entries()[at];
        Entry {
            repeat: entry.fold.map(|fold| fold.times),
            period: entry.fold.map(|fold| fold.period).filter(|&period| period > 1),
            inputs: group(&[Role::Input]),
            outputs: entry.completes.then(|| group(&[Role::Output])),
            state: &node.states[entry.state].name.text,
            instances: group(&[Role::InstanceOutput]),
            internals: group(&[Role::Local, Role::Ghost, Role::Observer]),
        }
    }
}
