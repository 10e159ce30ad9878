//! Types. Every value is a row of integer cells: `false` is 0, a variant is its index, and an array is
//! its elements in order.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{EnumId, Unit};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Type {
    Bool,
    /// Unbounded in proofs, a checked `i64` in running code.
    Int,
    Sized(IntType),
    Enum(EnumId),
    /// Never empty. Indexed by the enum `by` if there is one, and else by integers.
    Array {
        element: Box<Type>,
        length: usize,
        by: Option<EnumId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IntType {
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
}

impl IntType {
    pub const ALL: [IntType; 8] =
        [Self::I8, Self::I16, Self::I32, Self::I64, Self::U8, Self::U16, Self::U32, Self::U64];

    pub fn named(name: &str) -> Option<IntType> {
        Self::ALL.into_iter().find(|ty| ty.to_string() == name)
    }

    pub fn signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::I8 | Self::U8 => 8,
            Self::I16 | Self::U16 => 16,
            Self::I32 | Self::U32 => 32,
            Self::I64 | Self::U64 => 64,
        }
    }

    /// The least and the greatest value.
    pub fn range(self) -> (i128, i128) {
        let least = if self.signed() { -(1 << (self.bits() - 1)) } else { 0 };
        (least, least + (1 << self.bits()) - 1)
    }

    pub fn holds(self, value: i128) -> bool {
        let (least, greatest) = self.range();
        (least..=greatest).contains(&value)
    }
}

impl fmt::Display for IntType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed() { 'i' } else { 'u' }, self.bits())
    }
}

impl Type {
    pub fn is_integer(&self) -> bool {
        self.machine().is_some()
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Type::Array { .. })
    }

    /// The Rust type that holds an integer of this type.
    pub fn machine(&self) -> Option<IntType> {
        match self {
            Type::Int => Some(IntType::I64),
            Type::Sized(ty) => Some(*ty),
            _ => None,
        }
    }

    /// The type of each cell.
    pub fn scalar(&self) -> &Type {
        match self {
            Type::Array { element, .. } => element.scalar(),
            scalar => scalar,
        }
    }

    /// This type with `int` for any sized one. Formulas tell no two types apart that widen to the same.
    pub fn widened(&self) -> Type {
        match self {
            Type::Sized(_) => Type::Int,
            Type::Array { element, length, by } => {
                Type::Array { element: Box::new(element.widened()), length: *length, by: *by }
            }
            other => other.clone(),
        }
    }

    /// How many indices lead to a cell.
    pub fn dimensions(&self) -> usize {
        if let Type::Array { element, .. } = self { 1 + element.dimensions() } else { 0 }
    }

    pub fn cells(&self) -> usize {
        match self {
            Type::Array { element, length, .. } => length * element.cells(),
            _ => 1,
        }
    }
}

impl Unit {
    /// The least and the greatest value that a cell of this type holds in running code.
    pub fn cell_range(&self, ty: &Type) -> (i128, i128) {
        match ty.scalar() {
            Type::Enum(id) => (0, self[*id].variants.len() as i128 - 1),
            scalar => scalar.machine().map_or((0, 1), IntType::range),
        }
    }

    /// The type as the user would write it.
    pub fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Bool => "bool".to_owned(),
            Type::Int => "int".to_owned(),
            Type::Sized(ty) => ty.to_string(),
            Type::Enum(id) => self[*id].name.text.clone(),
            Type::Array { element, length, by } => {
                let size = by.map_or_else(|| length.to_string(), |id| self[id].name.text.clone());
                format!("[{}; {size}]", self.type_name(element))
            }
        }
    }

    /// A name for each cell of the variable `name`, such as `link[Front][2]`.
    pub fn cell_names(&self, name: &str, ty: &Type) -> Vec<String> {
        let Type::Array { element, length, by } = ty else { return vec![name.to_owned()] };
        let index = |at: usize| by.map_or_else(|| at.to_string(), |id| self[id].variants[at].text.clone());
        (0..*length).flat_map(|at| self.cell_names(&format!("{name}[{}]", index(at)), element)).collect()
    }

    /// A value as the user would write it.
    pub fn value_text(&self, ty: &Type, cells: &[i128]) -> String {
        match ty {
            Type::Bool => (cells[0] != 0).to_string(),
            Type::Int | Type::Sized(_) => cells[0].to_string(),
            Type::Enum(id) => {
                let variant = usize::try_from(cells[0]).ok().and_then(|at| self[*id].variants.get(at));
                variant.map_or_else(|| cells[0].to_string(), |variant| variant.text.clone())
            }
            Type::Array { element, .. } => {
                let items: Vec<String> =
                    cells.chunks(element.cells()).map(|item| self.value_text(element, item)).collect();
                format!("[{}]", items.join(", "))
            }
        }
    }
}
