//! A run as the `trace` of a check.

use kairos_lang::core::{Role, Type, Unit, VarId};
use serde::{Serialize, Serializer};

use super::object::Object;
use crate::outcome::TickRecord;
use crate::render::Verified;

#[derive(Serialize)]
pub struct Tick<'a> {
    inputs: Object<'a, Value<'a>>,
    outputs: Option<Object<'a, Value<'a>>>,
    state: &'a str,
    #[serde(skip_serializing_if = "Object::is_empty")]
    instances: Object<'a, Value<'a>>,
    #[serde(skip_serializing_if = "Object::is_empty")]
    internals: Object<'a, Value<'a>>,
}

struct Value<'a>(&'a Unit, &'a Type, &'a [i128]);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Value(unit, ty, cells) = self;
        match ty {
            Type::Bool => serializer.serialize_bool(cells[0] != 0),
            Type::Int | Type::Sized(_) => serializer.serialize_i128(cells[0]),
            Type::Enum(_) => serializer.serialize_str(&unit.value_text(ty, cells)),
            Type::Array { element, .. } => {
                serializer.collect_seq(cells.chunks(element.cells()).map(|item| Value(unit, element, item)))
            }
        }
    }
}

pub fn tick<'a>(verified: &'a Verified<'_>, record: &'a TickRecord) -> Tick<'a> {
    let (unit, node) = (verified.unit(), verified.node());
    let entry = |var: VarId, cells: &'a Vec<i128>| (&*unit[var].name.text, Value(unit, &unit[var].ty, cells));
    let row = |vars: &[VarId], values| Object(vars.iter().zip(values).map(|(&var, cells)| entry(var, cells)).collect());
    let internals = |of_instances: bool| {
        let wanted =
            record.internals.iter().filter(|(var, _)| (unit[*var].role == Role::InstanceOutput) == of_instances);
        Object(wanted.map(|(var, cells)| entry(*var, cells)).collect())
    };
    Tick {
        inputs: row(&node.inputs, &record.inputs),
        outputs: record.outputs.as_ref().map(|outputs| row(&node.outputs, outputs)),
        state: &node.states[record.state].name.text,
        instances: internals(true),
        internals: internals(false),
    }
}
