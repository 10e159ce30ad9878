//! Functions: a stateless node for each, and the check of its contract on arguments of any value.

use kairos_lang::core::{ExprId, FunctionId, Op, SiteKind, VarId};

use super::expr::{Cells, Reading, Store};
use super::program::Program;
use super::sites::Sites;

impl Program<'_> {
    /// Writes the node of a function, after those of the functions that it calls.
    pub fn function(&mut self, id: FunctionId) {
        if self.functions.contains_key(&id) {
            return;
        }
        let (unit, function) = (self.unit, &self.unit[id]);
        for expr in unit.reachable([function.body]) {
            if let Op::Call(callee) = unit[expr].op {
                self.function(callee);
            }
        }
        let name = self.names.global(&function.name.text);
        let store = self.parameters(id, "", false);
        let values = self.values(&store, &[function.body], Reading::Formula);
        self.draft.outputs = self.streams("result", &unit[function.result].ty);
        for (stream, &value) in self.draft.outputs.clone().into_iter().zip(&*values[&function.body]) {
            self.equate(stream, value);
        }
        self.finish_node(&name, false);
        self.functions.insert(id, name);
    }

    /// Adds what the function owes for all arguments that meet its `requires`, which become inputs.
    pub fn check_function(&mut self, id: FunctionId, sites: &mut Sites) {
        let (unit, function) = (self.unit, &self.unit[id]);
        let can_fail = |expr: ExprId| unit[expr].sites.iter().any(|&site| unit[site].kind != SiteKind::IntOverflow);
        if function.ensures.is_empty() && !unit.reachable([function.body]).into_iter().any(can_fail) {
            return;
        }
        let mut store = self.parameters(id, &format!("{}_", function.name.text), true);
        let arguments: Vec<Cells> = function.parameters.iter().map(|&var| store[&(var, 0)].clone()).collect();
        let admitted = self.admits(id, &arguments);
        let result = self.code(&store, &[function.body], admitted, sites)[&function.body].clone();
        store.insert((function.result, 0), result);
        for &(site, clause) in &function.ensures {
            let holds = self.formula(&store, clause);
            sites.require(site, admitted, holds);
        }
    }

    fn parameters(&mut self, id: FunctionId, prefix: &str, main: bool) -> Store {
        let unit = self.unit;
        let mut input = |var: VarId| self.inputs(&format!("{prefix}{}", unit[var].name.text), &unit[var].ty, main);
        unit[id].parameters.iter().map(|&var| ((var, 0), input(var).into())).collect()
    }
}
