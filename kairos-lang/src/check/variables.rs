//! The variables of nodes and functions, and the definitions of observers.

use super::scope::{Meaning, role_name};
use super::statements::Writes;
use super::{Checked, Checker};
use crate::core::{Name, Observer, Role, Type, Var, VarId};
use crate::syntax::{self, Declaration};

impl<'p> Checker<'p> {
    pub(super) fn add_var(&mut self, name: Name, ty: Type, role: Role) -> VarId {
        self.unit.vars.push(Var { name, ty, role, initial: Vec::new() });
        VarId::new(self.unit.vars.len() - 1)
    }

    pub(super) fn variable(&mut self, declaration: &'p Declaration, role: Role) -> Checked<VarId> {
        self.check_variable_name(&declaration.name, self.owner());
        let ty = if role.is_proof_only() { self.unsized_type(&declaration.ty) } else { self.ty(&declaration.ty) }?;
        let initial = match &declaration.initial {
            None => None,
            Some(initial) if matches!(role, Role::Input | Role::Parameter) => {
                self.error(
                    initial.span,
                    format!("{} has no initial value", role_name(role)),
                    "remove the `=` and the value",
                );
                None
            }
            Some(initial) => {
                let cells = self.constant(initial, &ty);
                self.salvage(initial.span, cells)
            }
        };
        let var = self.add_var(declaration.name.clone(), ty, role);
        self.unit.vars[var.index()].initial =
            initial.filter(|cells| cells.iter().any(|&cell| cell != 0)).unwrap_or_default();
        Ok(var)
    }

    /// Declares a variable of the current node.
    pub(super) fn node_variable(&mut self, declaration: &'p Declaration, role: Role) -> Checked<VarId> {
        let var = self.variable(declaration, role);
        self.declare(&declaration.name, var.map_or(Meaning::Poison, Meaning::Var), |checker| {
            &mut checker.node.names.values
        })?;
        var
    }

    pub(super) fn observer(&mut self, observer: &'p syntax::Observer, own: VarId) -> Checked<Observer> {
        // In a block, its own name means the value so far.
        let ready = VarId::new(own.index() + usize::from(!observer.arrow));
        self.node.writes = Writes::Observer { first_tick: true, own, ready };
        let first = self.block(&observer.first);
        self.node.writes = Writes::Observer { first_tick: false, own, ready };
        let step = self.block(&observer.step);
        self.node.writes = Writes::Store;
        Ok(Observer { var: own, first: first?, step: step? })
    }
}
