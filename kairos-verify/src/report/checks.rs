//! Each requirement with its source and its verdict, and the reason where it is not proved.

use kairos_lang::core::Clause;

use super::markup::{Text, badge, code, docs, prose, table};
use super::node::Section;
use super::timing;
use crate::append::append;
use crate::outcome::{Check, Counterexample, Doubt, Finding, Subject, Verdict};

pub fn clause_title(kind: &str, index: usize, clause: &Clause) -> String {
    match &clause.name {
        Some(name) => format!("{kind} {index}: {}", code(name)),
        None => format!("{kind} {index}"),
    }
}

impl<'a> Section<'a> {
    pub fn anchor(&self, check: &Check) -> String {
        format!("{}-{}-{}", self.id, check.subject.kind(), check.index)
    }

    fn clause(&self, check: &Check) -> Option<&'a Clause> {
        check.subject.clause(self.unit, self.node)
    }

    pub fn title(&self, check: &Check) -> String {
        let node = self.node;
        match (check.subject, self.clause(check)) {
            (Subject::Invariant(at), Some(clause)) => {
                let states: Vec<String> =
                    node.invariants[at].states.iter().map(|&state| code(&node.states[state].name.text)).collect();
                let is_everywhere = states.len() > 2 && states.len() + 1 == node.states.len();
                let initial = code(&node.states[node.initial].name.text);
                let place = if is_everywhere { format!("every state but {initial}") } else { states.join(", ") };
                format!("{}, in {place}", clause_title("Invariant", check.index, clause))
            }
            (Subject::Call { instance, clause: at }, Some(clause)) => {
                let instance = code(&node.instances[instance].name.text);
                format!("Call {}, to {instance}: its {}", check.index, clause_title("assumption", at + 1, clause))
            }
            (_, Some(clause)) => clause_title("Guarantee", check.index, clause),
            (_, None) => {
                let aim = if self.verdict(check) == Verdict::Proved { "ruled out" } else { "not ruled out" };
                format!("Safety {}, {aim}: {}", check.index, prose(&check.failure))
            }
        }
    }

    pub fn write_checks(&self, html: &mut String, kind: &'static str, heading: &str) {
        let lead = match kind {
            "ensures" if self.node.ensures.is_empty() => "None: this node promises nothing about its outputs.",
            "ensures" => "What the node promises, from start-up, for as long as the assumptions hold.",
            _ if self.checks(kind).next().is_none() => return,
            "invariant" => "What holds between ticks, in the states named.",
            "safety" => "Each way in which the code could go wrong.",
            _ => "The assumptions of its instances, which this node must keep.",
        };
        append!(html, "<h3>{heading}</h3>\n<p class=\"lead\">{lead}</p>\n");
        // There are many places that cannot go wrong, and little to say about each.
        let (brief, full): (Vec<&Check>, Vec<&Check>) =
            self.checks(kind).partition(|check| kind == "safety" && check.verdict() == Verdict::Proved);
        full.into_iter().for_each(|check| self.write_check(html, check));
        for check in brief {
            self.open_check(html, check, "check brief");
            html.push_str("</article>\n");
        }
    }

    fn open_check(&self, html: &mut String, check: &Check, class: &str) {
        append!(html, "<article class=\"{class}\" id=\"{}\">\n", self.anchor(check));
        append!(
            html,
            "<h4>{} <span>{}</span> {}</h4>\n",
            badge(self.verdict(check)),
            self.title(check),
            self.link(check.span)
        );
    }

    fn write_check(&self, html: &mut String, check: &Check) {
        self.open_check(html, check, "check");
        match self.clause(check) {
            Some(clause) => append!(html, "{}<pre>{}</pre>\n", docs(&clause.docs), Text(&clause.text)),
            None => html.push_str(&self.sources.quote(self.unit, check.span)),
        }
        match &check.finding {
            Finding::Proved => {}
            Finding::Undecided(_) if self.outcome.vacuity.is_some() => {}
            Finding::Refuted(run) => self.counterexample(html, check, run),
            Finding::Undecided(doubt) => self.doubt(html, doubt),
        }
        html.push_str("</article>\n");
    }

    fn counterexample(&self, html: &mut String, check: &Check, run: &Counterexample) {
        let Some(last) = run.ticks.len().checked_sub(1) else {
            let arguments = if run.arguments.is_empty() { "its only call".to_owned() } else { values(&run.arguments) };
            return append!(html, "<p class=\"finding\">The function fails for {arguments}.</p>\n");
        };
        append!(
            html,
            "<p class=\"finding\"><strong>It fails on tick {}.</strong> This run of {} from start-up keeps the \
             assumptions. Each column is the end of a tick{}.</p>\n",
            last,
            if last == 0 { "1 tick".to_owned() } else { format!("{} ticks", last + 1) },
            if run.ticks.stops() { "; the last one stops, and has no outputs" } else { "" },
        );
        let formula = self.clause(check).map(|clause| clause.formula);
        timing::write(html, self.unit, self.node, &run.ticks, formula);
    }

    fn doubt(&self, html: &mut String, doubt: &Doubt) {
        append!(
            html,
            "<p class=\"finding\"><strong>Neither proved nor refuted:</strong> {}</p>\n",
            prose(&doubt.reason)
        );
        if let Some(step) = &doubt.step {
            let state = &self.node.states[step.state];
            let taken = step.transition.map_or_else(
                || "with no transition enabled".to_owned(),
                |at| {
                    let transition = &state.transitions[at];
                    format!(
                        "to {} ({})",
                        code(&self.node.states[transition.target].name.text),
                        self.link(transition.span)
                    )
                },
            );
            append!(
                html,
                "<p>The proof breaks down on this step from {} {taken}. No run is known to reach it.</p>\n",
                code(&state.name.text)
            );
            table(
                html,
                "step",
                &["Before", "Inputs", "After"],
                [[&step.before, &step.inputs, &step.after].map(|side| values(side)).to_vec()],
            );
        }
        append!(html, "<p class=\"help\">{}</p>\n", prose(&doubt.help));
    }
}

fn values(named: &[(String, String)]) -> String {
    named.iter().map(|(name, value)| code(&format!("{name} = {value}"))).collect::<Vec<_>>().join(", ")
}
