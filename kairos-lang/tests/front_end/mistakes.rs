//! One row a mistake. `«` and `»` mark the tokens that its error must sit on, which gives line and column.

use crate::{code, ensures, node, refuse, sections};

/// Checks rows of source, part of the message, and part of the help.
fn check<S: AsRef<str>>(wrap: impl Fn(&str) -> String, rows: &[(S, &str, &str)]) {
    let mut wrong = Vec::new();
    for (row, message, help) in rows {
        let marked = wrap(row.as_ref());
        let position = |mark: char| {
            let before = marked[..marked.find(mark).unwrap()].replace('«', "");
            (before.split('\n').count() as u32, before.rsplit('\n').next().unwrap().chars().count() as u32 + 1)
        };
        let errors = crate::compile(&marked.replace(['«', '»'], "")).err().unwrap_or_default();
        let right = matches!(&errors[..], [error] if error.message.contains(message)
            && error.help.contains(help)
            && error.span.is_some_and(|span| span.start() == position('«') && span.end() == position('»')));
        if !right {
            wrong.push(format!("{:.200}\n  at {:?} to {:?}, {errors:?}", row.as_ref(), position('«'), position('»')));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[rustfmt::skip]
fn in_the_text() {
    check(str::to_owned, &[
        ("«(*» never (* closed *)", "never ends", "`*)`"),
        ("import «\"»open;", "never ends", "close it"),
        ("import «\"a\\q»\";", "unknown escape", "`\\\\`"),
        ("const A: int = «(»1;", "never closed", "add the `)`"),
        ("const A: int = (1«]»;", "does not match", "`)`"),
        ("const A: int = 1«)»;", "closes nothing", "remove it"),
        ("const A: bool = 1 «≤» 2;", "U+2264", "ASCII"),
        ("const température: int = «tempe\u{301}rature»;", "unknown name", "separate character"),
        ("const A: int = «1.5»;", "floating-point", "scaled integer"),
        ("const A: int = «12abc»;", "not a number", "suffix"),
        ("const A: int = «999999999999999999999999999999999999999999»;", "too large", "127 bits"),
        ("const A: int = «1»\nconst B: int = 2;", "expected `;`", "add the `;`"),
        ("«struct» A;", "expected an item", "`node`"),
        ("node «n»() states S(init);", "has no `end`", "close it"),
        ("#[«cfg»(test)] node n() states S(init); end", "unknown attribute", "macro call"),
        ("#[kairos(«monitr»)] node n() states S(init); end", "unknown option", "`monitor`"),
        ("#[«derive»(Hash)] const A: int = 1;", "no effect", "before `node`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_items() {
    check(str::to_owned, &[
        ("type A = B | C;\ntype «A» = D;", "declared twice", "line 1"),
        ("type A = B | «B»;", "declared twice", "rename"),
        ("type «u8» = B;", "built-in type", "another name"),
        ("type A = B; const «B»: int = 1;", "declared twice", "rename"),
        ("type A = Off; type B = Off; const C: bool = «Off» == Off;", "more than one enum", "`A::...`"),
        ("const A: «f32» = 1;", "floating-point", "scaled integer"),
        ("const A: «real» = 1;", "floating-point", "scaled integer"),
        ("const A: «usize» = 1;", "no type `usize`", "`int`"),
        ("const A: «boll» = true;", "unknown type", "`bool`"),
        ("const A: u8 = «256»;", "256 does not fit `u8`", "`u16`"),
        ("const A: u8 = «u8::MAX + 1»;", "overflows u8", "wider type"),
        ("const A: i8 = «i8::MIN % -1»;", "overflows i8", "wider type"),
        ("const A: int = «1 / 0»;", "divides by zero", "change the numbers"),
        ("function f(n: int): int requires: n > 0; = n; const A: int = «f(0)»;", "`f(0)` does not meet", "change the numbers"),
        ("function f(n: int): int requires: n > 0; = n; function g(n: int): int = f(n); const A: int = «g(0)»;", "`f(n)` does not meet", "change the numbers"),
        ("const A: int = B; const B: int = «A»;", "in terms of itself", "recursive"),
        ("const A: [int; 3] = «[1, 2]»;", "expected `[int; 3]`", "`[value; 3]`"),
        ("const A: [int; «0»] = [1; 1];", "0 elements", "at least 1"),
        ("function f(n: int): int = «f»(n);", "in terms of itself", "recursive"),
        ("function f(n: int, «n»: int): int = n;", "declared twice", "rename"),
        ("function f(n: int = «1»): int = n;", "no initial value", "remove"),
        ("function f(n: int): bool = «n»;", "expected `bool`", "comparison"),
        ("function f(n: int): int = «pre(n)»;", "no history", "local"),
        ("function f(n: int): int requires: «result» > 0; = n;", "unknown name", "`ensures`"),
        ("function f(«result»: int): int ensures: true; = 1;", "function's value", "rename"),
        ("function f(n: int): int ensures: «G result > 0»; = n;", "other ticks", "`contracts`"),
        ("function f(n: «Formula»): int = 1;", "only a parameter", "`bool`"),
        ("spec def d(f: Formula) = G $«g»;", "unknown name `g`", "parameter"),
        ("spec def d(f: Formula) = «d(f)»;", "in terms of itself", "recursive"),
        ("spec def d(inout «f»: Formula) = f;", "only an action", "remove `inout`"),
        ("node «n»() end", "no states", "`states"),
        ("node n() states «A», B; end", "no state is marked", "`A(init)`"),
        ("node n() states A(init), «B»(init); end", "initial state already", "remove"),
        ("node n() states A(init), «A»; end", "declared twice", "rename"),
        ("node n(x: int = «1») states A(init); end", "no initial value", "remove"),
        ("node n(x: int) returns («x»: int) states A(init); end", "declared twice", "rename"),
        ("node n(x: int) returns (y: int = «x») states A(init); end", "must be a constant", "`const`"),
        ("node n() states A(init); end node «n»() states A(init); end", "declared twice", "rename"),
        ("node n() states A(init); transitions «B»: to A { } end", "unknown state", "`states`"),
        ("node n() states A(init); «transition» A: to A { } end", "found `transition`", "`transitions`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_code() {
    check(code, &[
        ("y := «gaer» as int;", "unknown name `gaer`", "declare it"),
        ("r := «Parc» == gear;", "unknown name", "`Park`"),
        ("r := «Run»;", "unknown name", "a state is not a value"),
        ("y «=» 1;", "expected `:=`", "`:=`"),
        ("«let» z = 1;", "expected a statement", "`locals`"),
        ("«x» := 1;", "it is an input", "local"),
        ("«Park» := Low;", "it is a constant", "output or a local"),
        ("«y, r := 1»;", "1 value to 2 variables", "one value for each"),
        ("y, «y» := 1, 2;", "assigned twice", "remove one"),
        ("for k in 0..=1 { «k» := 1; }", "stands for a value", "`inout`"),
        ("y := «p»;", "expected `int`", "`as int`"),
        ("b := a + «w»;", "expected `u8`, but `w` is `u16`", "as u8"),
        ("r := a < «x»;", "expected `u8`", "as u8"),
        ("b := «256»;", "does not fit `u8`", "0 to 255"),
        ("b := a + «-1»;", "does not fit `u8`", "`i8`"),
        ("b := if p then 1 else «300» end;", "does not fit `u8`", "0 to 255"),
        ("y := «300u8» as int;", "does not fit `u8`", "0 to 255"),
        ("y := «9223372036854775808»;", "does not fit `int`", "`u64`"),
        ("b := «-a»;", "unsigned", "signed type"),
        ("b := «a.abs()»;", "unsigned", "signed type"),
        ("y := «x».wrapping_add(1);", "needs a sized integer", "`as`"),
        ("b := a.«saturating_ad»(1);", "unknown method", "`saturating_add`"),
        ("b := a.«clamp»(1);", "takes 2 arguments", "add 1 argument"),
        ("b := a.«abs»;", "not an instance", "`.abs(...)`"),
        ("y := «min»(x, 1);", "unknown function", "`a.min(...)`"),
        ("b := u8::«MAXIMUM»;", "has no `MAXIMUM`", "`u8::MAX`"),
        ("r := gear == Gear::«Lo»;", "has no `Lo`", "`Low`"),
        ("r := x as «bool»;", "only integers", "`n != 0`"),
        ("r := «gear» < Low;", "expected `int`", "`as int`"),
        ("r := 0 < x «<» 9;", "do not chain", "`a < b and b < c`"),
        ("buf[«4»] := 0;", "out of bounds", "0 to 3"),
        ("buf[0] := buf[«2 - 3»];", "index -1", "0 to 3"),
        ("open[«0»] := true;", "expected `Gear`", "`Park`"),
        ("y := «x»[0];", "not an array", "remove the index"),
        ("y := «pre(x)»;", "no history", "local"),
        ("r := «X p»;", "other ticks", "`contracts`"),
        ("if «x» then skip; end;", "expected `bool`", "`... != 0`"),
        ("for k in 0«..»3 { }", "ambiguous", "`low..=high`"),
        ("for k in 0..=«x» { }", "must be a constant", "`const`"),
        ("for k in 1..=0 { y := «z»; }", "unknown name", "declare it"),
        ("for k in «Gears» { }", "unknown enum", "`Gear`"),
        ("match «gear» with | Park { } | High { } end;", "does not cover `Low`", "`| Low { ... }`"),
        ("match «x» with | 0 { } end;", "every integer", "`| _ { ... }`"),
        ("match gear with | Park { } | «Park» { } | _ { } end;", "matched twice", "remove"),
        ("match gear with | _ { } | «Low» { } end;", "never run", "to the end"),
        ("«while» p do skip; end;", "no variant", "`variant: e;`"),
        ("while p variant: x; variant: «y»; do skip; end;", "exactly one variant", "remove"),
        ("while p invariant: y > «pre(y)»; variant: x; do skip; end;", "no history", "ghost"),
        ("«stop»();", "unknown action", "`action stop"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_formulas() {
    check(ensures, &[
        ("«F» p", "some day", "`within(n, ...)`"),
        ("p «U» q", "some day", "`W`"),
        ("not «G p»", "not a safety formula", "`during(n, f)`"),
        ("G p and X not («G p»)", "not a safety formula", "`during(n, f)`"),
        ("G ((«p W q») => r)", "negated `W`", "right of `=>`"),
        ("(«p R q») == r", "negated `R`", "`==`"),
        ("if «G p» then q else r end", "negated `G`", "`if`"),
        ("not within(2, «G p»)", "negated `G`", "negate"),
        ("G (y == «pre(x)»)", "judged from tick 0", "put `X` before"),
        ("X (y > pre(x)) and y > «pre(x)»", "judged from tick 0", "put `X` before"),
        ("X G (y == «pre(pre_k(x, 2) + 1)»)", "3 ticks back", "put `X X` before"),
        ("within(5, «pre(p)»)", "judged from tick 0", "put `X` before"),
        ("X «pre(X p)»", "temporal formula", "outside"),
        ("«(X p) as int» == 1", "temporal formula", "outside"),
        ("within(«x», p)", "must be a constant", "`const`"),
        ("during(«-1», p)", "cannot be negative", "0 or more"),
        ("«pre»(x, 2) == 0", "takes 1 argument", "remove 1"),
        ("p «<»=> q", "equivalence", "`(a) == (b)`"),
        ("G «x + 1»", "expected `bool`", "comparison"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_sections() {
    check(sections, &[
        ("«ensures»: G p;", "outside the `contracts`", "put `contracts` before"),
        ("«contract» ensures: G p;", "expected a section", "`contracts`"),
        ("contracts requires: G (p or «r»);", "inputs only", "`ensures`"),
        ("contracts ensures one: p; ensures «one»: q;", "declared twice", "rename"),
        ("ghosts g: int; contracts ensures: G «g» > 0;", "flow into a contract", "observer"),
        ("ghosts g: «u8»;", "mathematical integers", "`int`"),
        ("invariants in «Start»: y == 0;", "initial state", "state of its own"),
        ("invariants «in states»: y == 0;", "initial state", "`in states except {Start}:`"),
        ("invariants in Run: y == pre(x) + «x»;", "between ticks", "`pre(x)`"),
        ("invariants in Run: y == «pre_k(y, 2)»;", "`Run` can be reached after 1 tick", "reached later"),
        ("invariants in Run: «G r»;", "one moment", "`ensures`"),
        ("observers o: «[u8; 2]» = [0, 0];", "mathematical integers", "`[int; 2]`"),
        ("observers o: int = «pre(x)» -> 0;", "first tick has no history", "`first -> later`"),
        ("observers o: int = 0 -> «pre_k(x, 2)»;", "only 1 has passed", "another observer"),
        ("observers o: int = 0 -> «o» + 1;", "no value for this tick", "`pre(o)`"),
        ("observers o: int = 0 -> «u»; u: int = 0;", "no value for this tick", "declare `u` before"),
        ("observers o: int init { «y» := 0; } step { }", "only to itself", "own definition"),
        ("observers o: int init { } step { «while p variant: x; do end»; }", "no `while`", "`for`"),
        ("ghosts g: int; observers o: int = 0 -> «g»;", "flow into a contract", "observer"),
        ("predicate unused() = «z» > 0;", "unknown name", "declare it"),
        ("predicate unused() = «x»;", "expected `bool`", "comparison"),
        ("action unused(v) { v := 1; «x» := 2; }", "it is an input", "local"),
        ("action again() { «again()»; }", "in terms of itself", "recursive"),
        ("action set(v: int) { y := «p»; }", "expected `int`", "`as int`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_the_use_of_a_definition() {
    let definitions = "ghosts g: int;
        observers o: int = 0;
        predicate rose() = p and not pre(p);
        predicate outer() = q or rose();
        predicate seen() = o > 0;
        predicate is(v) = v;
        action set(v) { v := 1; }
        action bump(inout v: int, by: int) { v := v + by; }";
    check(|body| node(definitions, body), &[
        ("r := q and «outer()»;", "no history", "local"),
        ("r := «seen()»;", "`o` is an observer", "local"),
        ("r := «rose»;", "not a value", "`rose(...)`"),
        ("r := «is(x)»;", "(in `is`, line 9)", "comparison"),
        ("r := is(«p and q»);", "only a name", "`v: bool`"),
        ("«rose»();", "not an action", "assign its value"),
        ("r := «set»(y);", "has no value", "statement"),
        ("«set(x)»;", "it is an input (in `set`, line 10)", "local"),
        ("«bump»(y);", "takes 2 arguments", "add 1"),
        ("bump(«b», 1);", "variable of type `int`", "one type"),
        ("bump(«y + 1», 1);", "cannot be assigned", "output or a local"),
        ("«o» := 1;", "it is an observer", "local or a ghost"),
        ("y := «g»;", "flow into running code", "`locals`"),
        ("buf[«g»] := 1;", "flow into running code", "`locals`"),
        ("if g > 0 then «y» := 1; end;", "reads a ghost", "`locals`"),
        ("if g > 0 then bump(«y», 1); end;", "reads a ghost", "`locals`"),
        ("while «g» > 0 variant: g; do end;", "flow into running code", "`locals`"),
        ("} to Run when «g» > 0 {", "flow into running code", "`locals`"),
    ]);
    check(str::to_owned, &[
        (node("ghosts g: int; action add(by: int) { y := «by»; }", "add(g);"), "holds a ghost", "`locals`"),
        (ensures("d()") + " spec def d() = G «p»;", "unknown name `p`", "parameter"),
        (ensures("d(«G p»)") + " spec def d(h: HExpr) = h;", "temporal formula", "`h: Formula`"),
        (ensures("d(«G p», q)") + " spec def d(f: Formula, g: Formula) = f => g;", "negated `G`", "negate"),
        (ensures("p and «d(x)»") + " spec def d(h: HExpr) = G h > pre(h);", "judged from tick 0", "`X`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_instances() {
    let child = "\nnode child(i: int) returns (o: int) locals kept: int; states S(init); end";
    check(|instances| sections(&format!("instances {instances}")) + child, &[
        ("c = «chld»(x);", "unknown node", "`child`"),
        ("c = «child»(x, x);", "takes 1 argument", "remove 1"),
        ("c = child(«p»);", "expected `int`", "`as int`"),
        ("c = child(«c.o»);", "tick in order", "local"),
        ("c = child(1 + «d.o»); d = child(x);", "tick in order", "move that instance up"),
        ("c = child(«pre(x)»);", "no history", "local"),
        ("c = child(x); d = child(c.«kept»);", "unknown output", "only the outputs"),
        ("c = child(x); d = child(«c»);", "is an instance", "`c.o`"),
        ("c = child(x); action write() { «c.o» := 1; }", "output of an instance", "local"),
        ("c = child(x); contracts requires: G «c.o» > 0;", "inputs only", "`ensures`"),
        ("c = child(x); invariants in Run: y == «c.o»;", "between ticks", "`pre(c.o)`"),
        ("«c = n(x, p, q, a, w, s, gear)»;", "contains itself", "remove it"),
    ]);
    check(str::to_owned, &[(
        "node a() instances i = b(); states S(init); end node b() instances «j = a()»; states S(init); end",
        "`a` contains itself",
        "remove it",
    )]);
}

#[test]
fn one_run_shows_each_mistake_once() {
    let source =
        node("locals z: float;\npredicate bad() = nope;", "\nz := z + 1; r := bad();\ny := one + two;\nx := 1;");
    let lines: Vec<u32> = refuse(&source).iter().map(|error| error.span.unwrap().line).collect();
    assert_eq!(lines, [4, 5, 9, 9, 10]);
}

#[test]
fn the_outline_survives_mistakes() {
    for body in ["y := nope;", "y := := 1;"] {
        let outline = kairos_lang::compile_source("a.kairos".as_ref(), code(body).as_bytes()).unwrap_err().outline;
        let node = &outline.nodes[0];
        assert_eq!((outline.enums.len(), node.inputs.len(), node.outputs.len(), node.states.len()), (1, 7, 4, 2));
    }
}
