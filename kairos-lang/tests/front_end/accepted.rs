//! Ways of writing that must compile, and that must mean the same as one another.

use crate::{accept, code, ensures, node, sections};

#[track_caller]
fn assert_same(left: &str, right: &str) {
    let unit = accept(&sections(&format!("contracts ensures: {left}; ensures: {right};")));
    let [left, right] = [0, 1].map(|at| unit.nodes[0].ensures[at].formula);
    assert_eq!(left, right, "{} is not {}", unit.expr_text(left), unit.expr_text(right));
}

#[test]
fn synonyms_mean_the_same() {
    for (left, right) in [
        ("x = y", "x == y"),
        ("p and q or not r", "p && q || !r"),
        ("G X p", "always next p"),
        ("p W q", "p weakuntil q"),
        ("p R q", "p release q"),
        ("X prev p", "X pre(p)"),
        ("X X X prev3 x > 0", "X X X pre_k(x, 3) > 0"),
        ("X X past(p, 2)", "X X pre(pre(p))"),
        ("X pre(x + y) > 0", "X pre(x) + pre(y) > 0"),
        ("[p or q] and {x > 0}", "(p or q) and (x > 0)"),
        ("p = true and q = false and true != r", "p and not q and not r"),
        ("gear == Gear::Low", "gear == Low"),
        ("a < u8::MAX and x == 0x1_0", "a < 255u8 and x == 0b10000"),
        ("forall g in Gear. open[g]", "open[Park] and open[Low] and open[High]"),
        ("exists k in 1..=2: buf[k - 1] > k", "buf[0] > 1 or buf[1] > 2"),
        ("forall k in 1..=0: false", "true"),
        ("forall k in 0..=1: k > 0 => buf[k - 1] > 0", "buf[0] > 0"),
    ] {
        assert_same(left, right);
    }
    let unit = accept(&sections("contracts assume: p; guarantee named: q;"));
    assert_eq!((unit.nodes[0].requires.len(), unit.nodes[0].ensures[0].name.as_deref()), (1, Some("named")));
}

#[test]
fn operators_bind_as_documented() {
    for (left, right) in [
        ("p => q => r", "p => (q => r)"),
        ("p => q W r", "p => (q W r)"),
        ("p W q R r", "p W (q R r)"),
        ("p and q W r or p", "(p and q) W (r or p)"),
        ("p or q and r", "p or (q and r)"),
        ("X p => G q and r", "(X p) => ((G q) and r)"),
        ("not x < y", "not (x < y)"),
        ("x - y - x * y / x % y > 0", "((x - y) - (((x * y) / x) % y)) > 0"),
        ("-s as int * x > 0", "(((-s) as int) * x) > 0"),
        ("p and forall k in 0..=1: q or buf[k] > 0", "p and (forall k in 0..=1: (q or buf[k] > 0))"),
    ] {
        assert_same(left, right);
    }
}

#[test]
fn keywords_are_good_names() {
    let words = "step from next release always weakuntil until eventually init to when in except states end locals \
        ghosts observers instances predicate action contracts invariants transitions requires ensures assume guarantee \
        node returns type const function spec def import if then else match with while do for invariant variant skip \
        inout forall exists pre prev prev2 past within during result and or not as G X W R F U int bool self Self \
        fn let loop val ite assert température";
    let refused: Vec<&str> = (words.split_whitespace())
        .filter(|word| {
            let source = "node n(i: int) returns (o: int)
                locals NAME: int;
                contracts ensures: X G (NAME > 0 => pre(NAME) + 1 >= NAME);
                states A(init), B;
                invariants in B: NAME >= 0; 0 <= NAME;
                transitions A: to B when NAME < i { NAME := NAME + 1; if i > 0 then o, NAME := NAME, o; end; }
                end";
            crate::compile(&source.replace("NAME", word)).is_err()
        })
        .collect();
    assert_eq!(refused, [""; 0]);
}

#[test]
fn a_declared_name_wins_over_a_long_spelling() {
    let unit = accept(
        "node n(next: bool, release: bool, always: [bool; 2])
         contracts ensures: G (next => X release); ensures: next R release; ensures: always[0] W next;
         states A(init); end",
    );
    let texts: Vec<String> = unit.nodes[0].ensures.iter().map(|clause| unit.expr_text(clause.formula)).collect();
    assert_eq!(texts, ["G (next => X release)", "next R release", "always[0] W next"]);
}

#[test]
fn a_name_that_can_be_called_wins_over_an_operator() {
    let unit = accept(
        "function next(b: bool): bool = b;
         spec def apply(always, v: HExpr) = always(v);
         node n(next: bool) predicate holds(G) = G;
         contracts ensures: next(next); ensures: apply(holds, next); ensures: G (next);
         states A(init); end",
    );
    let texts: Vec<String> = unit.nodes[0].ensures.iter().map(|clause| unit.expr_text(clause.formula)).collect();
    assert_eq!(texts, ["next(next)", "next", "G next"]);
}

#[test]
fn items_and_sections_come_in_any_order() {
    let unit = accept(
        "node parent() transitions from A: to A { y := twice(c.o); } states A(init); instances c = child();
           locals y: int = LIMIT; contracts invariants observers ghosts end
         function twice(n: int): int = n * TWO;
         const LIMIT: int = twice(TWO) + 1;
         const TWO: int = 2;
         node child() returns (o: int) states A(init); end",
    );
    assert_eq!(unit[unit.nodes[0].locals[0]].initial, [5]);
}

#[test]
fn formulas_mix_widths_and_bound_their_negations() {
    for formula in [
        "G (a + w > x - s and a < 300 and -a <= 0)",
        "G (buf == [a, w, x, 70000])",
        "G ((a + 300).wrapping_add(w) >= (x as u8).saturating_sub(1))",
        "not within(3, p) or not during(2, X q)",
        "(X p) == (within(2, q)) and if X p then G q else r end",
        "not not G p and (not G q => r)",
    ] {
        accept(&ensures(formula));
    }
}

#[test]
fn literals_and_shared_variants_take_their_type_from_the_context() {
    let unit = accept(
        "type Lamp = Off | On; type Fan = Slow | Off;
         const TABLE: [[u8; 2]; Lamp] = [[1, 2], [3; 2]];
         node n(p: bool, a: u8) returns (fan: Fan = Off, lamps[Fan * Lamp]: Lamp = [[On, Off]; 2], b: u8 = TABLE[On][1])
         states A(init);
         transitions A: to A when Off == fan {
           fan, lamps[Off, Off] := if p then Off else Slow end, Off;
           b := 1 + (if p then 2 else 3 end) * 4.max(a) + TABLE[lamps[fan][On], a];
         } end",
    );
    let initial: Vec<_> = unit.nodes[0].outputs.iter().map(|&var| unit[var].initial.clone()).collect();
    assert_eq!(initial, [vec![1], vec![1, 0, 1, 0], vec![3]]);
}

#[test]
fn ghosts_and_observers_may_read_what_is_safe() {
    accept(&node(
        "ghosts g: int; seen[Gear]: bool;
         observers first: int = a -> pre(second); second: int init { second := first; } step { second := second + pre(w); }
         action count(inout v: int, by: int) contracts ensures: v >= by or v < by; { v := v + by; }
         invariants in Run: g >= second;",
        "g, y := g + a + w, 1; seen[gear] := true;
         if g > 0 then count(g, y); else match g with | 0 { g := 1; } | _ { } end; end;
         while y < x invariant: g <= y; variant: x - g; do y := y + 1; count(g, g); end;",
    ));
}

#[test]
fn an_action_that_is_only_given_ghosts_may_mix_widths() {
    accept(&node("ghosts g: int; action sum(v) { v := a + w; }", "sum(g);"));
}

#[test]
fn a_block_may_end_without_a_semicolon() {
    accept(&code("if p then y := 1 else y := 2 end; for k in 0..=3 { buf[k] := k } skip"));
}

#[test]
fn definitions_are_hygienic() {
    let unit = accept(
        "const K: int = 7;
         spec def above(v: HExpr) = forall k in 1..=1: v > K + k;
         node n(K: int, k: int) predicate low(v: int) = v < k;
         contracts ensures: above(K + k); ensures: forall k in 3..=3: not (low(k) == low(K));
         states A(init); end",
    );
    let texts: Vec<String> = unit.nodes[0].ensures.iter().map(|clause| unit.expr_text(clause.formula)).collect();
    assert_eq!(texts, ["K + k > 8", "not low(3) == low(K)"]);
    let mut plain = unit.clone();
    plain.labels.clear();
    assert_eq!(plain.expr_text(unit.nodes[0].ensures[1].formula), "not (3 < k) == (K < k)");
}
