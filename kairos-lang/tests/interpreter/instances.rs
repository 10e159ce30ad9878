//! Nodes within nodes.

use kairos_lang::core::SiteKind;
use kairos_lang::interpreter::Breach::{self, Call, Ensures};

use crate::{Rig, compile};

const SUM: &str = "
    node sum(x: i8) returns (total: i8)
    contracts requires: G x >= 0; ensures: X G total >= pre(total);
    states S(init); transitions S: to S { total := total + x; } end";

fn inside(instance: usize, breach: Breach) -> Breach {
    Breach::Inside { instance, breach: Box::new(breach) }
}

#[test]
fn instances_tick_in_order_before_the_guards_and_share_nothing() {
    let unit = compile(&format!(
        "{SUM} node top(x: i8) returns (y: i8) instances a = sum(x); b = sum(a.total); c = sum(y);
         contracts ensures: X G a.total == pre(a.total) + x;
         states S(init); transitions S: to S when a.total > 1 {{ y := b.total; }} end"
    ));
    let mut rig = Rig::new(&unit);
    assert_eq!(rig.breaches(&[1, 1, 1]), []);
    assert_eq!(["a.total", "b.total", "c.total", "y"].map(|name| rig.get(name)[0]), [3, 6, 3, 6]);
}

#[test]
fn a_breach_names_the_path_to_its_instance() {
    let unit = compile(&format!(
        "{SUM} node pair(x: i8) returns (y: i8) instances a = sum(1); b = sum(x); states S(init); transitions S: to S {{ }} end
         node top(x: i8) returns (y: i8) instances p = pair(x); s = sum(x + 1); states S(init); transitions S: to S {{ }} end"
    ));
    let expected = [
        (1, inside(0, Call { instance: 1, clause: 0 })),
        (1, inside(0, inside(1, Ensures(0)))),
        (2, Call { instance: 1, clause: 0 }),
        (2, inside(1, Ensures(0))),
    ];
    assert_eq!(Rig::new(&unit).breaches(&[5, -1, -2]), expected);
}

#[test]
fn a_fault_in_an_instance_undoes_them_all_but_keeps_the_calls_up_to_it() {
    let unit = compile(&format!(
        "{SUM} node top(a: i8, b: i8, c: i8) returns (y: i8) instances p = sum(a); q = sum(b); r = sum(c);
         states S(init); transitions S: to S {{ y := p.total; }} end"
    ));
    let mut rig = Rig::new(&unit);
    rig.step(&[10, 100, 0]);
    assert_eq!(rig.clone().sites(&[-1, 100, -1]), [SiteKind::Overflow]);
    let calls: Vec<Breach> =
        rig.step(&[-1, 100, -1]).breaches.into_iter().filter(|breach| matches!(breach, Call { .. })).collect();
    assert_eq!(calls, [Call { instance: 0, clause: 0 }]);
    assert_eq!(rig.step(&[0, 0, 0]).breaches, []);
    assert_eq!([rig.get("p.total"), rig.get("q.total")], [[10], [100]]);
}
