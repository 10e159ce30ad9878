//! Says how to write an array that is declared as other Kairos tools do it.

use super::{Checked, Checker};
use crate::core::Type;
use crate::limits;
use crate::syntax::{ForeignArray, ForeignIndex};

impl<'p> Checker<'p> {
    pub(super) fn foreign_array(&mut self, array: &'p ForeignArray) -> Checked<Type> {
        let element = self.ty(&array.element)?;
        let element = self.unit.type_name(&element);
        let singles: Option<Vec<&str>> = (array.indices.iter())
            .map(|index| if let ForeignIndex::Single(text) = index { Some(text.as_str()) } else { None })
            .collect();
        self.globals.listed_indices.extend(singles.iter().flatten());
        let (message, help) = match singles {
            Some(singles) => ("an array is not declared with a list", self.list_mend(&array.name, &singles, &element)),
            None => ("an array is not declared with a range", range_mend(array, element)),
        };
        Err(self.error(array.span, message, help))
    }

    /// The list may hold the indices themselves, or the size of each dimension.
    fn list_mend(&self, name: &str, list: &[&str], element: &str) -> String {
        if list.iter().enumerate().all(|(at, text)| *text == at.to_string()) {
            return format!("declare it as `{name}: [{element}; {}]`", list.len());
        }
        let is_name = |text: &str| text.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first));
        let is_size =
            |text: &&str| !is_name(text) || self.globals.types.contains_key(text) || self.const_named(text).is_some();
        if list.iter().any(is_size) {
            return format!("declare it as `{name}[{}]: {element}`", list.join(" * "));
        }
        let owners = self.globals.variants.get(list[0]).into_iter().flatten().map(|owner| &self.unit[owner.0]);
        let mut fitting = owners.filter(|ty| list.iter().all(|text| ty.variants.iter().any(|one| one.text == *text)));
        if let Some(ty) = fitting.next() {
            return format!("declare it as `{name}[{}]: {element}`, with an element for each variant", ty.name.text);
        }
        let mut index = format!("{}Index", crate::rust_names::camel_case(name));
        while self.globals.types.contains_key(index.as_str()) {
            index.push('_');
        }
        format!(
            "add `type {index} = {};` before the node, and declare it as `{name}[{index}]: {element}`",
            list.join(" | ")
        )
    }
}

fn range_mend(array: &ForeignArray, element: String) -> String {
    let ty = array.indices.iter().take(limits::DIMENSIONS).rev().fold(element, |element, index| {
        let (ForeignIndex::Range { length } | ForeignIndex::Single(length)) = index;
        format!("[{element}; {length}]")
    });
    format!("declare it as `{}: {ty}`, whose indices run from 0 up to and including the upper bound", array.name)
}
