//! The part of the page about one node.

use kairos_lang::core::{Node, Unit, VarId};
use kairos_lang::source::Span;

use super::markup::{Text, badge, code, docs, prose, table};
use super::sources::Sources;
use super::{KINDS, states, timing};
use crate::append::append;
use crate::message::count;
use crate::outcome::{Check, NodeOutcome, Verdict};

pub struct Section<'a> {
    pub unit: &'a Unit,
    pub node: &'a Node,
    /// With as much of its path as tells it from other nodes.
    pub name: &'a str,
    pub outcome: &'a NodeOutcome,
    pub sources: &'a Sources,
    /// Its anchor, and the start of every anchor in it. It holds nothing that the user wrote.
    pub id: String,
}

impl<'a> Section<'a> {
    pub fn new(
        unit: &'a Unit,
        outcome: &'a NodeOutcome,
        name: &'a str,
        number: usize,
        sources: &'a Sources,
    ) -> Section<'a> {
        Section { unit, node: &unit[outcome.node], name, outcome, sources, id: format!("node{number}") }
    }

    pub fn checks(&self, kind: &'static str) -> impl Iterator<Item = &'a Check> + use<'a> {
        self.outcome.checks.iter().filter(move |check| check.subject.kind() == kind)
    }

    /// Under assumptions that nothing keeps, only a refutation means anything.
    pub fn verdict(&self, check: &Check) -> Verdict {
        match check.verdict() {
            Verdict::Proved | Verdict::Undecided if self.outcome.vacuity.is_some() => Verdict::Vacuous,
            verdict => verdict,
        }
    }

    pub fn link(&self, span: Span) -> String {
        self.sources.link(self.unit, span)
    }

    /// List items that lead to whatever is not in order.
    pub fn open_items(&self) -> String {
        let (mut html, id, node) = (String::new(), &self.id, code(self.name));
        if self.outcome.vacuity.is_some() {
            append!(
                html,
                "<li>{} <a href=\"#{id}-assumptions\">The assumptions</a> of {node}</li>\n",
                badge(Verdict::Vacuous)
            );
        }
        for check in self
            .outcome
            .checks
            .iter()
            .filter(|check| matches!(self.verdict(check), Verdict::Refuted | Verdict::Undecided))
        {
            let (badge, anchor, title) = (badge(check.verdict()), self.anchor(check), self.title(check));
            append!(html, "<li>{badge} <a href=\"#{anchor}\">{title}</a> in {node}</li>\n");
        }
        let warnings = self.outcome.remarks.len();
        if warnings > 0 {
            let warnings = count(warnings, "warning");
            append!(
                html,
                "<li><span class=\"badge warning\">warning</span> <a \
                 href=\"#{id}-remarks\">{warnings}</a> about {node}</li>\n"
            );
        }
        html
    }

    pub fn write(&self, html: &mut String) {
        let (name, stats) = (&self.node.name, self.outcome.stats);
        append!(html, "<section class=\"node\" id=\"{}\">\n", self.id);
        append!(html, "<h2>Node {} {} {}</h2>\n", code(self.name), badge(self.outcome.verdict()), self.link(name.span));
        html.push_str(&docs(&name.docs));
        self.assumptions(html);
        for (kind, heading) in KINDS {
            self.write_checks(html, kind, heading);
        }
        self.remarks(html);
        states::write(html, self);
        self.variables(html);

        html.push_str("<h3>The proof</h3>\n");
        if let Some(ticks) = self.outcome.induction {
            append!(html, "<p>It is by induction over {ticks} ticks.</p>\n");
        }
        if !self.outcome.inferred.is_empty() {
            html.push_str("<p>It needed these invariants, which were inferred and then proved:</p>\n");
            append!(html, "<pre class=\"inferred\">{}</pre>\n", Text(&self.outcome.inferred.join("\n")));
        }
        if !self.outcome.opened.is_empty() {
            let opened: Vec<String> = self.outcome.opened.iter().map(|instance| code(instance)).collect();
            append!(
                html,
                "<p class=\"opened\">It rests on the bodies of these instances, and not on their \
                 contracts alone: {}.</p>\n",
                opened.join(", ")
            );
        }
        let product = match stats.product_states.zip(stats.summaries) {
            Some((states, summaries)) => format!("Product states: {states}. Summaries: {summaries}."),
            None => "The product was too large to build, and the proof did without it.".to_owned(),
        };
        append!(
            html,
            "<p>{product} Goals: {}. {}</p>\n</section>\n",
            stats.goals,
            if self.outcome.cached {
                "Taken from the proof cache.".to_owned()
            } else {
                format!("Time: {:.2} s.", stats.seconds)
            },
        );
    }

    fn assumptions(&self, html: &mut String) {
        append!(html, "<h3 id=\"{}-assumptions\">Assumptions</h3>\n", self.id);
        if self.node.requires.is_empty() {
            return html.push_str("<p class=\"lead\">None: the node must cope with all inputs.</p>\n");
        }
        match &self.outcome.vacuity {
            Some(vacuity) => append!(
                html,
                "<p class=\"outcome vacuous\">No inputs keep the assumptions marked below for {}. From there on, \
                 nothing is promised.</p>\n",
                count(vacuity.ticks.max(1), "tick")
            ),
            None => {
                html.push_str("<p class=\"lead\">What the node asks of its inputs. These are not proved here.</p>\n")
            }
        }
        for (at, clause) in self.node.requires.iter().enumerate() {
            let is_blamed = self.outcome.vacuity.as_ref().is_some_and(|vacuity| vacuity.clauses.contains(&at));
            let badge = if is_blamed {
                badge(Verdict::Vacuous)
            } else {
                "<span class=\"badge assumed\">assumed</span>".to_owned()
            };
            let title = super::checks::clause_title("Assumption", at + 1, clause);
            append!(
                html,
                "<article class=\"assumption\">\n<h4>{badge} <span>{title}</span> {}</h4>\n",
                self.link(clause.span)
            );
            append!(html, "{}<pre>{}</pre>\n</article>\n", docs(&clause.docs), Text(&clause.text));
        }
    }

    fn remarks(&self, html: &mut String) {
        if !self.outcome.remarks.is_empty() {
            append!(html, "<h3 id=\"{}-remarks\">Warnings and notes</h3>\n", self.id);
        }
        for remark in &self.outcome.remarks {
            let code = remark.code.name();
            append!(
                html,
                "<article class=\"remark\">\n<h4><span class=\"badge warning\">warning</span> <code>{code}</code> "
            );
            append!(html, "<span>{}</span> {}</h4>\n", prose(&remark.message), self.link(remark.span));
            if let Some(run) = &remark.run {
                html.push_str(
                    "<p>This run from start-up keeps the assumptions. Each column is the end of a tick.</p>\n",
                );
                timing::write(html, self.unit, self.node, &run.ticks, None);
            }
            remark.help.iter().for_each(|help| append!(html, "<p class=\"help\">{}</p>\n", prose(help)));
            html.push_str("</article>\n");
        }
    }

    fn variables(&self, html: &mut String) {
        let (unit, node) = (self.unit, self.node);
        let observers: Vec<VarId> = node.observers.iter().map(|observer| observer.var).collect();
        let roles = [
            ("input", &node.inputs),
            ("output", &node.outputs),
            ("local", &node.locals),
            ("observer", &observers),
            ("ghost", &node.ghosts),
        ];
        let vars = roles.into_iter().flat_map(|(role, vars)| {
            vars.iter().map(move |&var| (role, &unit[var].name, unit.type_name(&unit[var].ty)))
        });
        let instances =
            node.instances.iter().map(|instance| ("instance", &instance.name, unit[instance.node].name.text.clone()));
        let rows = vars
            .chain(instances)
            .map(|(role, name, ty)| vec![code(&name.text), role.to_owned(), code(&ty), docs(&name.docs)]);
        html.push_str("<h3>Variables</h3>\n");
        table(html, "variables", &["Name", "Role", "Type", "Description"], rows);
    }
}
