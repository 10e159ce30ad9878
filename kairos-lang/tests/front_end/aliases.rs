//! When a `type` is another name for a type, and when it stays an enum.

use crate::{accept, refuse};

/// The aliases as `name = type`, and then the names of the enums.
fn types(source: &str) -> Vec<String> {
    let unit = accept(source);
    let aliases = unit.aliases.iter().map(|alias| format!("{} = {}", alias.name.text, unit.type_name(&alias.ty)));
    aliases.chain(unit.enums.iter().map(|ty| ty.name.text.clone())).collect()
}

#[test]
fn any_type_may_stand_on_the_right() {
    assert_eq!(
        types("type A = B; type B = u16; type C = bool; type D = int;"),
        ["A = u16", "B = u16", "C = bool", "D = int"]
    );
    let source = "type Row = [Mv; N]; const N: Mv = 2; type Mv = u16; type Table = [Row; Side]; type Side = Door;
        type Door = Front | Back;";
    assert_eq!(types(source), ["Row = [u16; 2]", "Mv = u16", "Table = [[u16; 2]; Door]", "Side = Door", "Door"]);
}

#[test]
fn an_alias_serves_wherever_its_type_does() {
    let with = |number: &str, door: &str| {
        let unit = accept(&format!(
            "type Mv = u16; type Side = Door; type Door = Front | Back;
            node n(x: u8, open[{door}]: bool) returns (y: {number} = {number}::MAX, d: {door} = {door}::Back)
            predicate high(v: {number}) = v > 9;
            contracts ensures: G forall s in {door}: open[s] or high(y);
            states S(init); transitions S: to S {{ y := x as {number}; }} end"
        ));
        let vars: Vec<_> = unit.vars.iter().map(|var| (var.ty.clone(), var.initial.clone())).collect();
        (vars, unit.exprs)
    };
    assert_eq!(with("Mv", "Side"), with("u16", "Door"));
}

#[test]
fn it_stays_an_enum_where_the_first_release_needs_one() {
    assert_eq!(types("type Only = Only; type Unit = Nothing; type Bar = | u8;"), ["Only", "Unit", "Bar"]);
    assert_eq!(types("type A = B; type B = A; type C = A;"), ["C = A", "A", "B"]);
    assert_eq!(types("type Width = u8; type Mv = u16; const W: Width = u8;"), ["Mv = u16", "Width"]);
    assert_eq!(types("type A = u8; type B = u8; const W: A = A::u8;"), ["B = u8", "A"]);
    assert_eq!(types("type Mode = Gear; type Gear = Low | High; spec def d(m: Mode) = m == Gear;"), ["Mode", "Gear"]);
    // A variable of that name is no use of the variant.
    assert_eq!(types("type Mv = u16; function f(u16: Mv): Mv = u16;"), ["Mv = u16"]);
}

#[test]
fn mistakes_are_named() {
    for (source, message) in [
        ("type A = [A; 2];", "in terms of itself"),
        ("type A = [Nope; 2];", "unknown type"),
        ("type A = u8; type A = u8;", "declared twice"),
        ("type u8 = u16;", "built-in"),
        ("type A = u8; const B: [bool; A] = [true; 1];", "`A` is `u8`, which is no enum"),
        ("type A = u8; const B: bool = forall a in A: true;", "which is no enum"),
    ] {
        let errors = refuse(source);
        assert!(matches!(&errors[..], [error] if error.message.contains(message)), "{source}: {errors:?}");
    }
}

#[test]
fn nobody_is_told_to_cast_an_enum_of_one_variant() {
    for body in ["v > 3", "v == 3", "v + 1 > 3"] {
        let help = refuse(&format!("type Volts = usize; function f(v: Volts): bool = {body};")).remove(0).help;
        assert!(help.contains("`type Volts = i32;`") && !help.contains("`as"), "{help}");
    }
}
