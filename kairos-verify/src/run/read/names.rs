//! Finds each input of a node among the names in a header or the keys of an object.

use kairos_lang::core::{Node, Type, Unit, VarId};
use rustc_hash::FxHashMap;

use super::lines::is_blank;
use super::{Mistake, listed, quoted};

/// An input, or one cell of it, and where a row has it.
pub struct Field<'u> {
    pub name: String,
    pub ty: &'u Type,
    pub column: usize,
}

/// What a node wants of a trace.
pub struct Inputs<'u> {
    pub unit: &'u Unit,
    inputs: Vec<Input<'u>>,
    /// How many inputs and cells have each folded name.
    folded: FxHashMap<String, usize>,
}

struct Input<'u> {
    name: &'u str,
    ty: &'u Type,
    /// Empty for a scalar.
    cells: Vec<String>,
}

/// How well some names serve.
#[derive(Default)]
pub struct Layout<'u> {
    /// In the order of the inputs' cells.
    pub fields: Vec<Field<'u>>,
    pub missing: Vec<String>,
    /// A name that two columns have.
    pub twice: Option<(String, [usize; 2])>,
}

impl<'u> Inputs<'u> {
    pub fn new(unit: &'u Unit, node: &Node) -> Inputs<'u> {
        let input = |&var: &VarId| {
            let (name, ty) = (unit[var].name.text.as_str(), &unit[var].ty);
            Input { name, ty, cells: if ty.is_array() { unit.cell_names(name, ty) } else { Vec::new() } }
        };
        let inputs: Vec<Input> = node.inputs.iter().map(input).collect();
        let mut folded = FxHashMap::default();
        for input in &inputs {
            for name in input.cells.iter().map(String::as_str).chain([input.name]) {
                *folded.entry(fold(name)).or_default() += 1;
            }
        }
        Inputs { unit, inputs, folded }
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.inputs.iter().any(|input| input.name == name)
    }

    /// The header that a clean table would have.
    pub fn columns(&self) -> Vec<String> {
        self.inputs.iter().flat_map(|input| self.unit.cell_names(input.name, input.ty)).collect()
    }

    /// An exact name wins over one in another case or spacing, and that over one with a unit after it.
    pub fn locate<'n>(&self, names: impl Iterator<Item = &'n str>) -> Layout<'u> {
        let mut tiers: [FxHashMap<String, Vec<usize>>; 3] = Default::default();
        for (column, name) in names.enumerate() {
            for (tier, key) in tiers.iter_mut().zip([name.to_owned(), fold(name), fold(without_unit(name))]) {
                tier.entry(key).or_default().push(column);
            }
        }
        let find = |name: &str| {
            let folded = fold(name);
            // Inputs that differ only in case must be spelled exactly.
            let mut loose = tiers[1..].iter().filter(|_| self.folded[&folded] == 1);
            tiers[0].get(name).or_else(|| loose.find_map(|tier| tier.get(&folded)))
        };
        let mut layout = Layout::default();
        for input in &self.inputs {
            if input.cells.iter().any(|cell| find(cell).is_some()) {
                input.cells.iter().for_each(|cell| layout.add(cell, input.ty.scalar(), find(cell)));
            } else {
                layout.add(input.name, input.ty, find(input.name));
            }
        }
        layout
    }
}

impl<'u> Layout<'u> {
    fn add(&mut self, name: &str, ty: &'u Type, columns: Option<&Vec<usize>>) {
        let name = name.to_owned();
        let Some(columns) = columns else { return self.missing.push(name) };
        if let [first, second, ..] = columns[..] {
            self.twice.get_or_insert((name.clone(), [first, second]));
        }
        self.fields.push(Field { name, ty, column: columns[0] });
    }

    /// The fields, if each input has exactly one `kind` ("column" or "key") among `names`.
    pub fn complete(self, kind: &str, names: &[&str]) -> Result<Vec<Field<'u>>, Mistake> {
        if !self.missing.is_empty() {
            let plural = if self.missing.len() == 1 { "" } else { "s" };
            let missing = listed(self.missing.iter().map(|name| format!("`{name}`")));
            let is_spare = |&(column, name): &(usize, &&str)| {
                !name.is_empty() && self.fields.iter().all(|field| field.column != column)
            };
            let spare = listed(names.iter().enumerate().filter(is_spare).map(|(_, name)| quoted(name)));
            let rename = if spare.is_empty() { spare } else { format!(", or rename one that no input uses: {spare}") };
            return Err(Mistake::new(
                format!("there is no {kind} for the input{plural} {missing}"),
                format!("add the {kind}{plural}{rename}"),
            ));
        }
        if let Some((name, [first, second])) = self.twice {
            let message = format!("{kind}s {} and {} both name the input `{name}`", first + 1, second + 1);
            return Err(Mistake::new(message, "remove or rename one of them"));
        }
        Ok(self.fields)
    }
}

/// A name without its case, and without what people put between words.
pub fn fold(name: &str) -> String {
    name.chars().filter(|&c| !is_blank(c) && c != '_' && c != '-').flat_map(char::to_lowercase).collect()
}

/// `rate` for `rate (ml/h)` and `rate [ml/h]`, but not for the cell `rate[0]`.
fn without_unit(name: &str) -> &str {
    let before = |open, close| Some(name.strip_suffix(close)?.rsplit_once(open)?.0);
    before("(", ')').or_else(|| before(" [", ']')).unwrap_or(name)
}
