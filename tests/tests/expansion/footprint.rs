//! What exists only for the proof costs nothing, and large graphs of expressions stay small as code.

kairos_runtime::kairos_node! {
    node annotated(x: u8) returns (peak: u8)
    observers sum: int = x -> pre(sum) + x;
    ghosts log: [int; 100]; ticks: int;
    action note(at: int) { log[at] := 1 / x; }
    contracts ensures: X X G (peak >= pre_k(x, 2) and sum >= 0);
    states Start(init), Going;
    invariants in Going: peak >= pre(x);
    transitions
        Start: to Going { peak := x; }
        Going: to Going { note(ticks); peak, ticks := peak.max(x), ticks + i64::MAX; }
    end
}

#[test]
fn observers_ghosts_and_history_take_no_memory_and_cannot_fault() {
    assert_eq!(size_of::<Annotated>(), 2);
    let mut node = Annotated::new();
    assert_eq!([4, 0, 7, 0].map(|x| node.step(AnnotatedInputs { x }).peak), [4, 4, 7, 7]);
    assert_eq!(format!("{node:?}"), "Annotated { state: Going, peak: 7 }");
}

/// Defines each predicate by two uses of the one before, so that the last is 2ⁿ operations as a tree.
macro_rules! doubling {
    ($($previous:ident $next:ident)*) => {
        kairos_runtime::kairos_node! {
            #[kairos(monitor)]
            node doubling(x: i32, flag: bool) returns (y: bool)
            predicate p0() = 100 / x > 1;
            $(predicate $next() = if flag then $previous() else not $previous() end;)*
            contracts requires: G (x == 0 or p30() == flag);
            states Only(init);
            transitions Only: to Only { y := x != 0 and p30(); }
            end
        }
    };
}

doubling! {
    p0 p1 p1 p2 p2 p3 p3 p4 p4 p5 p5 p6 p6 p7 p7 p8 p8 p9 p9 p10 p10 p11 p11 p12 p12 p13 p13 p14 p14 p15 p15 p16
    p16 p17 p17 p18 p18 p19 p19 p20 p20 p21 p21 p22 p22 p23 p23 p24 p24 p25 p25 p26 p26 p27 p27 p28 p28 p29 p29 p30
}

#[test]
fn shared_expressions_are_not_unfolded_and_fault_only_where_they_are_used() {
    let step = |x| Doubling::new().try_step(DoublingInputs { x, flag: false }).map(|outputs| outputs.y);
    assert_eq!([0, 10, 90].map(step), [Ok(false), Ok(true), Ok(false)]);
    let check = |x| DoublingMonitor::new().check(&DoublingInputs { x, flag: true }).is_ok();
    assert_eq!([0, 10, 90].map(check), [true, true, false]);
}

kairos_runtime::kairos_node! {
    const SQUARES: [u8; 16] = [0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121, 144, 169, 196, 225];
    const ROWS: [[u8; 16]; 3] = [[7; 16], SQUARES, [0; 16]];

    #[kairos(monitor)]
    node lookup(row: u8, at: u8) returns (rise: u8, kept: [u8; 16])
    contracts
        requires: G (ROWS[row][at] - SQUARES[at] > -200);
        requires: G ([SQUARES, [300; 16]][row][at] != 300);
    states Only(init);
    transitions Only: to Only { rise, kept := SQUARES[at + 1] - SQUARES[at], ROWS[row]; }
    end
}

#[test]
fn code_and_monitors_read_constant_tables() {
    let step = |row, at| Lookup::new().try_step(LookupInputs { row, at }).ok().map(|it| (it.rise, it.kept[3]));
    assert_eq!([step(0, 2), step(1, 14), step(1, 15), step(3, 0)], [Some((5, 7)), Some((29, 9)), None, None]);
    let check = |row, at| LookupMonitor::new().check(&LookupInputs { row, at }).err().map(|it| it.index());
    assert_eq!([check(0, 14), check(0, 15), check(1, 15), check(9, 99)], [None, Some(1), Some(2), None]);
}

kairos_runtime::kairos_node! {
    node wide(cells: [u8; 1024]) returns (any: bool, last: u16)
    states Only(init);
    transitions Only: to Only {
        any := exists k in 0..=1023: cells[k] > 0;
        for k in 0..=1023 { if cells[k] > 0 then last := k; end; }
    }
    end
}

#[test]
fn long_quantifiers_and_loops_compile() {
    let mut inputs = WideInputs::default();
    assert_eq!(Wide::new().step(inputs), WideOutputs { any: false, last: 0 });
    inputs.cells[1000] = 1;
    assert_eq!(Wide::new().step(inputs), WideOutputs { any: true, last: 1000 });
}
