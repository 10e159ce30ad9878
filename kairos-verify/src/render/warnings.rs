//! Decides which warnings about the source are shown, and with which node. The terminal, JSON and the report
//! all read the result.

use std::path::PathBuf;

use kairos_lang::core::Warning;
use kairos_lang::warning::Code;
use rustc_hash::FxHashSet;

use super::Verified;
use crate::collect::Source;
use crate::outcome::Remark;

/// Leaves each node with the warnings of the front end and of the engine that concern it, are not allowed, and
/// stand with no earlier node. If the run is `whole`, with no node picked by name, the warnings about items that no
/// node uses go to the first node beside them.
pub fn settle_warnings(nodes: &mut [Verified<'_>], whole: bool) {
    let mut shown = FxHashSet::default();
    for Verified { source, outcome, .. } in nodes {
        let unit = &source.unit;
        let node = outcome.node;
        let unused = unit.warnings.iter().filter(|warning| whole && warning.nodes.is_empty());
        let unused = unused.filter(|warning| !unit.is_allowed(warning.code, warning.span, None)).map(remark);
        let own = unit.warnings.iter().filter(|warning| warning.nodes.contains(&node)).map(remark);
        let own = own.chain(std::mem::take(&mut outcome.remarks));
        let own = own.filter(|remark| !unit.is_allowed(remark.code, remark.span, Some(node)));
        outcome.remarks = unused.chain(own).filter(|remark| shown.insert(Identity::of(remark, source))).collect();
    }
}

fn remark(warning: &Warning) -> Remark {
    Remark {
        code: warning.code,
        span: warning.span,
        message: warning.message.clone(),
        help: Some(warning.help.clone()),
        run: None,
    }
}

/// What makes two warnings the same, although they come from different nodes or units.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    code: Code,
    file: PathBuf,
    start: (u32, u32),
    message: Option<String>,
}

impl Identity {
    fn of(remark: &Remark, source: &Source) -> Identity {
        let path = source.place(remark.span).path;
        // One operation in a function is one warning, whichever nodes call it.
        let message = (remark.code != Code::IntOverflow).then(|| remark.message.clone());
        Identity { code: remark.code, file: path.canonicalize().unwrap_or(path), start: remark.span.start(), message }
    }
}
