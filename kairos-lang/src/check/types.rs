//! Written types, and how types relate.

use super::{Checked, Checker};
use crate::core::{EnumId, IntType, Name, Type};
use crate::diagnostic::suggest;
use crate::source::Span;
use crate::syntax::{self, ExprKind};
use crate::{limits, patterns};

const BUILT_IN: [&str; 10] = ["bool", "int", "i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"];

pub fn built_in(name: &str) -> Option<Type> {
    match name {
        "bool" => Some(Type::Bool),
        "int" => Some(Type::Int),
        _ => IntType::named(name).map(Type::Sized),
    }
}

impl<'p> Checker<'p> {
    pub(super) fn ty(&mut self, written: &'p syntax::Type) -> Checked<Type> {
        let (element, size, span) = match written {
            syntax::Type::Named(name) => return self.named_type(name),
            syntax::Type::Array { element, size, span } => (self.ty(element), size, *span),
        };
        let by = match &size.kind {
            ExprKind::Name(name) => self.find_enum(name),
            _ => None,
        };
        let length = match by {
            Some(id) => self.unit[id].variants.len(),
            None => self.array_length(size)?,
        };
        self.array_type(span, element?, length, by)
    }

    pub(super) fn array_length(&mut self, size: &'p syntax::Expr) -> Checked<usize> {
        let length = self.count(size)?;
        if length < 1 {
            return Err(self.error(size.span, format!("an array cannot have {length} elements"), "give it at least 1"));
        }
        Ok(usize::try_from(length).unwrap_or(usize::MAX))
    }

    pub(super) fn array_type(&mut self, span: Span, element: Type, length: usize, by: Option<EnumId>) -> Checked<Type> {
        if length.saturating_mul(element.cells()) > limits::ARRAY {
            let message = format!("this array has more than {} elements", limits::ARRAY);
            return Err(self.error(span, message, "keep bulk data outside the node, and pass in what a tick needs"));
        }
        if element.dimensions() >= limits::DIMENSIONS {
            let message = format!("this array has more than {} dimensions", limits::DIMENSIONS);
            return Err(self.error(span, message, "use fewer, and compute the index"));
        }
        Ok(Type::Array { element: Box::new(element), length, by })
    }

    pub(super) fn find_enum(&self, name: &Name) -> Option<EnumId> {
        self.globals
            .enums
            .get(name.text.as_str())
            .map(|entry| entry.0)
            .filter(|_| !patterns::holds(&self.unit.files, name.span))
    }

    fn named_type(&mut self, name: &Name) -> Checked<Type> {
        let text = name.text.as_str();
        if let Some(ty) = built_in(text).or_else(|| self.find_enum(name).map(Type::Enum)) {
            return Ok(ty);
        }
        self.listening(name.span)?;
        let (message, help) = match text {
            "real" | "float" | "f32" | "f64" => (
                format!("there are no floating-point types, such as `{text}`"),
                "use a scaled integer: an `i32` that counts thousandths, say".to_owned(),
            ),
            "usize" | "isize" | "i128" | "u128" => (
                format!("there is no type `{text}`"),
                "use `int`, or one of `i8` to `i64` and `u8` to `u64`".to_owned(),
            ),
            "Formula" | "HExpr" | "Nat" => (
                format!("only a parameter of a `spec def` or a predicate can be a `{text}`"),
                "use `bool`, `int` or another type of values".to_owned(),
            ),
            _ => {
                let fallback = format!("use `bool`, `int` or a sized integer, or declare `type {text} = A | B;`");
                (
                    format!("unknown type `{text}`"),
                    suggest(text, self.globals.enums.keys().copied().chain(BUILT_IN), &fallback),
                )
            }
        };
        Err(self.error(name.span, message, help))
    }

    /// The type of a ghost or an observer.
    pub(super) fn unsized_type(&mut self, written: &'p syntax::Type) -> Checked<Type> {
        let ty = self.ty(written)?;
        let Type::Sized(sized) = ty.scalar() else { return Ok(ty) };
        let message = format!("observers and ghosts count with mathematical integers, so they cannot be `{sized}`");
        Err(self.error(written.span(), message, "use `int`"))
    }
}
