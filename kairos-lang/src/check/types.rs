//! Written types, and how types relate.

use super::items::Declared;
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
            syntax::Type::Foreign(array) => return self.foreign_array(array),
            syntax::Type::Array { element, size, span } => (self.ty(element), size, *span),
        };
        let by = match &size.kind {
            ExprKind::Name(name) => self.indexing_enum(name)?,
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

    /// The library knows none of the user's types.
    pub(super) fn find_type(&self, name: &Name) -> Option<(Declared, Span)> {
        self.globals.types.get(name.text.as_str()).copied().filter(|_| !patterns::holds(&self.unit.files, name.span))
    }

    /// The type that `name` stands for, if it is the name of one.
    pub(super) fn type_named(&mut self, name: &Name) -> Checked<Option<Type>> {
        Ok(match self.find_type(name) {
            Some((Declared::Enum(id), _)) => Some(Type::Enum(id)),
            Some((Declared::Alias(at), _)) => Some(self.alias_type(at, name.span)?),
            None => built_in(&name.text),
        })
    }

    pub(super) fn enum_named(&mut self, name: &Name, help: &str) -> Checked<EnumId> {
        let (message, help) = match self.type_named(name)? {
            Some(Type::Enum(id)) => return Ok(id),
            Some(other) if self.find_type(name).is_some() => {
                (format!("`{}` is `{}`, which is no enum", name.text, self.unit.type_name(&other)), help.to_owned())
            }
            _ => {
                self.listening(name.span)?;
                let enums = self.globals.types.iter().filter(|(_, entry)| matches!(entry.0, Declared::Enum(_)));
                (format!("unknown enum `{}`", name.text), suggest(&name.text, enums.map(|(name, _)| *name), help))
            }
        };
        Err(self.error(name.span, message, help))
    }

    /// The enum that the size of an array names, unless it names a value.
    fn indexing_enum(&mut self, size: &Name) -> Checked<Option<EnumId>> {
        let Some((_, declared)) = self.find_type(size) else { return Ok(None) };
        let own_constant = self.const_named(&size.text).is_some_and(|constant| self.sees(size.span, constant));
        if own_constant && !self.sees(size.span, declared) {
            return Ok(None);
        }
        self.enum_named(size, "the size of an array is a constant or an enum").map(Some)
    }

    fn named_type(&mut self, name: &Name) -> Checked<Type> {
        let text = name.text.as_str();
        if let Some(ty) = self.type_named(name)? {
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
                let fallback = format!(
                    "use `bool`, `int` or a sized integer, or declare `type {text} = A | B;` or `type {text} = u16;`"
                );
                (
                    format!("unknown type `{text}`"),
                    suggest(text, self.globals.types.keys().copied().chain(BUILT_IN), &fallback),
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
        Err(self.error(written.span(), message, format!("use `{}`", self.unit.type_name(&ty.widened()))))
    }
}
