//! Puts what a tick broke into words, once for each promise, and knows which promises are still owed.

use kairos_lang::core::{Clause, ExprId, Node, Op, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::interpreter::{Breach, Stop};

/// Variables whose values one message shows.
const SHOWN: usize = 12;

/// The first tick on which something broke.
pub struct Event {
    pub diagnostic: Diagnostic,
    /// False if an assumption that it rests on was broken by then, so that the node is not to blame.
    pub owed: bool,
}

/// The tick being judged.
pub struct Moment<'a> {
    pub tick: u128,
    pub row: u64,
    /// The latest value of each of the node's variables.
    pub value: &'a dyn Fn(VarId) -> &'a [i128],
}

pub struct Judge<'u> {
    unit: &'u Unit,
    node: &'u Node,
    told: Vec<Breach>,
    /// The instances, as paths from the node, whose assumptions are broken, and since which tick.
    /// The empty path is the node itself.
    released: Vec<(Vec<usize>, u128)>,
}

impl<'u> Judge<'u> {
    pub fn new(unit: &'u Unit, node: &'u Node) -> Judge<'u> {
        Judge { unit, node, told: Vec::new(), released: Vec::new() }
    }

    pub fn has_told(&self, breach: &Breach) -> bool {
        self.told.contains(breach)
    }

    /// Nothing if this has been told before.
    pub fn breach(&mut self, breach: &Breach, now: &Moment) -> Option<Event> {
        if self.has_told(breach) {
            return None;
        }
        self.told.push(breach.clone());

        let unit = self.unit;
        let (mut node, mut inner, mut path, mut names) = (self.node, breach, Vec::new(), Vec::new());
        while let Breach::Inside { instance, breach } = inner {
            path.push(*instance);
            names.push(node.instances[*instance].name.text.as_str());
            (node, inner) = (&unit[node.instances[*instance].node], breach);
        }
        let excuse = self.excuse(&path).filter(|_| !matches!(inner, Breach::Requires(_)));
        let (kind, index, clause) = match *inner {
            Breach::Requires(at) => {
                self.released.push((Vec::new(), now.tick));
                ("assumption", at, &node.requires[at])
            }
            Breach::Call { instance, clause } => {
                path.push(instance);
                names.push(&node.instances[instance].name.text);
                self.released.push((path, now.tick));
                ("assumption", clause, &unit[node.instances[instance].node].requires[clause])
            }
            Breach::Ensures(at) => ("guarantee", at, &node.ensures[at]),
            Breach::Invariant(at) => ("invariant", at, &node.invariants[at].clause),
            Breach::Site(site) => {
                let message = format!("{} {}", unit[site].failure, now.when());
                return Some(event(Diagnostic::new(unit[site].span, message, self.inputs(now)), excuse));
            }
            Breach::Inside { .. } => unreachable!("every instance has been entered"),
        };
        let name = clause.name.as_ref().map_or_else(|| (index + 1).to_string(), |name| format!("`{name}`"));
        let owner = if names.is_empty() { String::new() } else { format!(" of the instance `{}`", names.join(".")) };
        let mut help = if names.is_empty() { self.values_in(clause, now) } else { self.inputs(now) };
        if matches!(inner, Breach::Requires(_)) {
            help += "; from this tick on, the node promises nothing";
        }
        let message = format!("{kind} {name}{owner} breaks {}", now.when());
        Some(event(Diagnostic::new(clause.span, message, help), excuse))
    }

    /// An error if it is the interpreter that cannot go on, and not the node.
    pub fn stop(&self, stop: Stop, now: &Moment) -> Result<Event, Diagnostic> {
        let (site, what) = match stop {
            Stop::Fault(site) => (site, self.unit[site].failure.as_str()),
            Stop::Endless(site) => (site, "this loop does not seem to end"),
            Stop::TooLarge => {
                let message = format!("a formula, observer or ghost needs more than 128 bits {}", now.when());
                let help = "`run` computes with 128 bits: bound the value, as with `min`, or shorten the trace";
                return Err(Diagnostic::new(self.node.name.span, message, help));
            }
        };
        let excuse = self.excuse(&[]).map(|excuse| format!("; {excuse}")).unwrap_or_default();
        let help = format!("{}; the run ends here{excuse}", self.inputs(now));
        Ok(event(Diagnostic::new(self.unit[site].span, format!("{what} {}", now.when()), help), None))
    }

    fn excuse(&self, path: &[usize]) -> Option<String> {
        let (_, tick) = self.released.iter().find(|(released, _)| path.starts_with(released))?;
        Some(format!("an assumption broke on tick {tick}"))
    }

    fn inputs(&self, now: &Moment) -> String {
        self.values(self.node.inputs.clone(), now)
    }

    fn values_in(&self, clause: &Clause, now: &Moment) -> String {
        let read = vars_read(self.unit, clause.formula);
        self.values(self.node.vars().filter(|var| read.contains(var)).collect(), now)
    }

    fn values(&self, vars: Vec<VarId>, now: &Moment) -> String {
        let value = |&var: &VarId| {
            let (cells, var) = ((now.value)(var), &self.unit[var]);
            let text = if cells.len() > SHOWN { "[...]".to_owned() } else { self.unit.value_text(&var.ty, cells) };
            format!("{} = {text}", var.name.text)
        };
        let values: Vec<String> = vars.iter().take(SHOWN).map(value).collect();
        match vars.len() {
            0 => "`--all-variables` shows every value of the run".to_owned(),
            count => format!("on this tick, {}{}", values.join(", "), if count > SHOWN { ", ..." } else { "" }),
        }
    }
}

impl Moment<'_> {
    fn when(&self) -> String {
        format!("on tick {} (row {} of the trace)", self.tick, self.row)
    }
}

fn event(mut diagnostic: Diagnostic, excuse: Option<String>) -> Event {
    if let Some(excuse) = &excuse {
        diagnostic.message += &format!(", but is not owed: {excuse}");
    }
    Event { diagnostic, owed: excuse.is_none() }
}

/// The variables that `formula` reads, on any tick.
pub fn vars_read(unit: &Unit, formula: ExprId) -> Vec<VarId> {
    let read = |id: ExprId| if let Op::Read { var, .. } = unit[id].op { Some(var) } else { None };
    unit.reachable([formula]).into_iter().filter_map(read).collect()
}
