//! Traces as they come, and as they must be refused.

use std::io::{self, Read};
use std::path::Path;

use kairos_lang::core::{NodeId, Unit};

use super::{Next, Trace, read_trace};

pub const NODE: NodeId = NodeId(0);
const INPUTS: &str = "set_point: i16, on: bool, gear: Gear";
const CLEAN: &str = "set_point,on,gear\n-5,true,Low\n1200,false,Park\n";
const TICKS: [[i128; 3]; 2] = [[-5, 1, 1], [1200, 0, 0]];

pub fn unit(inputs: &str) -> Unit {
    let source = format!(
        "type Gear = Park | Low; node n({inputs}) returns (y: bool) states S(init); transitions S: to S {{ }} end"
    );
    kairos_lang::compile_source(Path::new("node.kairos"), source.as_bytes()).unwrap()
}

#[track_caller]
fn ticks(inputs: &str, trace: impl AsRef<[u8]>) -> Vec<Vec<i128>> {
    let bytes = trace.as_ref();
    read_trace(&unit(inputs), NODE, bytes).unwrap_or_else(|error| panic!("{error}\n{}", bytes.escape_ascii()))
}

#[track_caller]
fn refuses(inputs: &str, trace: impl AsRef<[u8]>, start: &str) {
    let result = read_trace(&unit(inputs), NODE, trace.as_ref());
    assert!(result.as_ref().is_err_and(|error| error.starts_with(start)), "expected {start:?}, got {result:?}");
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let forms = |text: String| -> [Vec<u8>; 5] {
        [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            text.into_bytes(),
        ]
    };
    let ended = ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end));
    ended.into_iter().flat_map(|text| [format!("\u{feff}{text}"), text]).flat_map(forms).collect()
}

#[test]
fn every_encoding_line_end_and_delimiter_reads_alike() {
    for delimiter in [",", ";", "\t", "|", "  "] {
        encodings(&CLEAN.replace(',', delimiter)).iter().for_each(|bytes| assert_eq!(ticks(INPUTS, bytes), TICKS));
    }
    assert_eq!(ticks("température: u8", b"Temp\xe9rature (\xb0C)\n21"), [[21]]);
}

#[test]
fn rows_keep_their_numbers_however_the_bytes_arrive() {
    struct Drip<'a>(&'a [u8]);
    impl Read for Drip<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let unit = unit("x: u8");
    // In UTF-16, one byte of U+0A0A looks like a line end.
    for bytes in encodings("x,note\n\n1,\u{a0a}\u{1f600}\n2,\"a\n\nb\"\n3") {
        let mut trace = Trace::new(&unit, NODE, Drip(&bytes)).unwrap();
        let (mut cells, mut seen) = (Vec::new(), Vec::new());
        while let Next::Tick = trace.next(&mut cells).unwrap() {
            seen.push((trace.row(), cells[0]));
        }
        assert_eq!(seen, [(3, 1), (4, 2), (7, 3)]);
    }
}

#[test]
fn what_loggers_and_spreadsheets_add_changes_nothing() {
    for trace in [
        "Bench run, 3 May\n\n,,\nset_point,on,gear\n\n-5,true,Low\n,,\n  \n1200,false,Park\n\n",
        "sep=;\nGEAR ; time; Set Point (rpm) ;On\nLOW ; 0,5; -5 ;TRUE\n Gear::Park;1,5;1 200; FALSE",
        "\"t\n(s)\", \"set_point\", \"on\", \"gear\"\n\"a,\"\"b\"\"\", \"-5\", 1, 1\n5\" pipe, +1200.0, 0, 0\n",
        "# set_point,on,gear,\n\u{2212}5,yes,Low,\n# paused, at noon\n0x4b0,Off,Park,,\n\0\0\0\x1a",
        "id,set_point,on,gear,note\n#1,-5,true,Low\n#2,1200,false,Park,late",
        "log of set_point on gear\nset_point,on,gear\n-5,true,Low\n1200,false,Park",
        "```csv\nset_point,on,gear\n-5.0e+00,1.000e0,1\n1.200000E+03,0.0e+00,0\n```",
        "ON,set_point,on,gear\n7,-5,true,Low\n7,1200,false,Park",
        "boot ok\n{\"set_point\":-5,\"on\":true,\"gear\":\"Low\"}\n\n{\"t\":[],\"GEAR\":\"park\",\"on\":0,\"setPoint\":1200.000}",
        "{\"inputs\":{\"set_point\":\"-5\",\"on\":1,\"gear\":1},\"outputs\":null}\n{\"on\":false,\"gear\":\"Park\",\"set_point\":1200}",
    ] {
        assert_eq!(ticks(INPUTS, trace), TICKS, "{trace}");
    }
}

#[test]
fn names_that_clash_are_told_apart() {
    assert_eq!(ticks("a: u8, A: u8", "A,a\n1,2"), [[2, 1]]);
    refuses("a: u8, A: u8", "a\n1", "row 1: there is no column for the input `A`");
    assert_eq!(ticks("inputs: u8", "{\"inputs\":1}\n{\"inputs\":{\"inputs\":2}}"), [[1], [2]]);
    assert_eq!(ticks("temp: u8", "Temp\ntemp\n4"), [[4]]);
}

#[test]
fn arrays_come_by_cell_or_whole() {
    let inputs = "grid: [[u8; 2]; 2], open[Gear]: bool";
    for trace in [
        "open[Low],grid[1][1],grid[0][0],grid[0][1],grid[1][0],OPEN[park]\n1,4,1,2,3,0",
        "grid,open\n\"[[1,2],[3,4]]\",\"[false, true]\"",
        "{\"grid\":[[1,2],[3,4]],\"open\":{\"Low\":true,\"Park\":false}}",
        "{\"grid\":[[1,2],[3,4]],\"open[Park]\":0,\"open[Low]\":1}",
    ] {
        assert_eq!(ticks(inputs, trace), [[1, 2, 3, 4, 0, 1]]);
    }
    refuses("b: [u8; 2]", "b[0]\n1", "row 1: there is no column for the input `b[1]`");
    refuses("b: [u8; 2]", "{\"b\":[1,2,3]}", "row 1, key `b`: `[1,2,3]` is not a value of type [u8; 2]");
}

#[test]
fn a_node_without_inputs_takes_a_tick_a_row() {
    assert_eq!(ticks("", "tick\n0\n1\n\n2\n").len(), 3);
    assert_eq!(ticks("", "{}\n{}\n").len(), 2);
}

#[test]
fn wide_numbers_lose_no_digit() {
    let trace = "{\"a\":18446744073709551615,\"b\":-9223372036854775807.0}";
    assert_eq!(ticks("a: u64, b: int", trace), [[u64::MAX.into(), (-i64::MAX).into()]]);
    refuses("b: int", "b\n9223372036854775808", "row 2, column 1 (`b`): `9223372036854775808` is out of range for int");
    refuses("b: int", format!("b\n-{}", "9".repeat(60)), "row 2, column 1 (`b`): `-999");
}

#[test]
fn a_name_may_state_its_radix() {
    for name in ["adc (hex)", "ADC [Hex]", "adc[hex]", "adc(hexadecimal)", "adc (mV, hex)", "adc [mV] (hex)"] {
        let trace = format!("\"{name}\"\n0400\n03E0\n0B10\n0x1f\nFFh");
        assert_eq!(ticks("adc: u16", trace).concat(), [0x400, 0x3e0, 0xb10, 0x1f, 0xff], "{name}");
    }
    assert_eq!(ticks("a: u8, b: i8, c: u8", "a (bin),b [oct],c (dec)\n0001 0010,-17,010"), [[18, -15, 10]]);
    assert_eq!(ticks("b: [u8; 2]", "b[0] (hex),b[1]\n10,10"), [[16, 10]]);
    assert_eq!(ticks("b: [u8; 2]", "{\"b (hex)\":[\"10\",7]}"), [[16, 7]]);
    refuses("a: u8", "{\"a (hex)\":10}", "row 1, key `a`: `10` is a JSON number");
    refuses("a: u8", "a (bin)\n12", "row 2, column 1 (`a`): `12` is not a number in base 2");
    refuses("a: u8", "a (hex)\n100", "row 2, column 1 (`a`): `100` is 256, which is out of range");
}

#[test]
fn what_may_be_hexadecimal_is_not_read_as_an_exponent() {
    for cell in ["03E0", "0e12", "1E3"] {
        refuses("a: u16", format!("a\n{cell}"), &format!("row 2, column 1 (`a`): `{cell}` may be hexadecimal"));
        refuses("a: u16", format!("{{\"a\":\"{cell}\"}}"), "row 1, key `a`");
    }
    assert_eq!(ticks("a: u16", "a\n3E+0\n3.0E0").concat(), [3, 3]);
    assert_eq!(ticks("a: u16", "{\"a\":3E0}"), [[3]]);
}

#[test]
fn only_our_own_marks_fold_a_trace() {
    let times = |inputs, text: &str| {
        let unit = unit(inputs);
        let mut trace = Trace::new(&unit, NODE, text.as_bytes()).unwrap();
        let has_folds = trace.has_folds();
        let times = if let Next::Block(block) = trace.next(&mut Vec::new()).unwrap() { block.times } else { 1 };
        assert_eq!(has_folds, times > 1, "{text}");
        times
    };
    assert_eq!(times("x: u8", "tick,repeat,period,x\n8,9,,1"), 9);
    assert_eq!(times("repeat: u8", "tick,repeat_,period,repeat\n8,9,1,5"), 9);
    assert_eq!(times("repeat: u8", "{\"repeat\":9,\"inputs\":{\"repeat\":5}}"), 9);
    assert_eq!(times("x: u8", "x,Period,REPEAT,Tick\n1,,9,8"), 9);
    assert_eq!(times("x: u8", "x,repeat,period\n1,9,1"), 1);
    assert_eq!(times("x: u8", "{\"x\":1,\"repeat\":9}"), 1);
    assert_eq!(times("Period: u8", "tick,repeat,period\n0,9,1"), 1);
    assert_eq!(times("repeat: u8, period: u8", "tick,repeat,period\n0,9,1"), 1);
    assert_eq!(times("repeat: u8", "{\"period\":2,\"inputs\":{\"repeat\":5}}"), 1);
}

#[test]
fn a_bad_fold_is_refused() {
    for (rows, error) in [
        ("0,0,,1", "row 2: `0` is no count for `repeat`"),
        ("0,2.1E+09,,1", "row 2: `2.1E+09` is no count for `repeat`"),
        ("0,,2,1", "row 2: this row has a `period` but no `repeat`"),
        ("0,5,2,1", "row 2: the trace ends within the block"),
        ("0,5,2,1\n0,5,,1", "row 3: this `repeat` is inside the block that starts in row 2"),
        (&format!("0,{},,1", u128::MAX), "row 2: the trace has too many ticks"),
    ] {
        refuses("x: u8", format!("tick,repeat,period,x\n{rows}"), error);
    }
}

#[test]
fn a_report_gives_the_first_run_of_the_node() {
    let run = |x: u8| serde_json::json!({ "kind": "ensures", "index": x, "trace": [{ "inputs": { "x": x } }] });
    let nodes = serde_json::json!([
        { "name": "other", "checks": [run(1)] },
        { "name": "n", "checks": [{ "kind": "safety", "index": 1 }, run(2), run(3)] },
    ]);
    let report = format!("{{\"schema\":1,\"nodes\":{nodes}}}");
    assert_eq!(ticks("x: u8", &report), [[2]]);
    assert_eq!(ticks("x: u8", format!("{{\n  \"schema\": 1,\n  \"nodes\": {nodes:#}\n}}\n")), [[2]]);
    refuses("x: u8", report.replace("\"n\"", "\"m\""), "this report has no run of `n`\nhelp: with `--node`");
}

#[test]
fn a_bad_cell_is_named_by_row_and_column() {
    for (row, error) in [
        (";1;Low", "column 1 (`set_point`): the cell is empty"),
        ("1;1", "column 3 (`gear`): the cell is empty"),
        (
            "32768;1;Low",
            "column 1 (`set_point`): `32768` is out of range for i16\nhelp: write a whole number from -32768",
        ),
        ("1,5;1;Low", "column 1 (`set_point`): `1,5` is not a whole number"),
        ("1.000;1;Low", "column 1 (`set_point`): `1.000` has a separator"),
        ("1E+03;1;Low", "column 1 (`set_point`): `1E+03` is in scientific notation"),
        ("1.25e1;1;Low", "column 1 (`set_point`): `1.25e1` is not a whole number"),
        ("1 2;1;Low", "column 1 (`set_point`): `1 2` is not a number"),
        ("#N/A;1;Low", "column 1 (`set_point`): `#N/A` is not a number"),
        ("1;2;Low", "column 2 (`on`): `2` is not a value of type bool"),
        (
            "1;1;\x1b[2J",
            "column 3 (`gear`): `\u{fffd}[2J` is not a value of type Gear\nhelp: write one of `Park`, `Low`",
        ),
        ("1;1;0;Low", "column 4: `Low` is beyond the last column"),
    ] {
        refuses(INPUTS, format!("Title\nset_point;on;gear\n0;0;0\n\n{row}\n"), &format!("row 5, {error}"));
    }
}

#[test]
fn a_bad_file_says_what_it_lacks() {
    for (trace, error) in [
        ("", "the trace is empty"),
        ("set_point,on,gear\n", "the trace has a header but no ticks"),
        (
            "Title\nset_pt,on,gear\n1,1,1",
            "row 2: there is no column for the input `set_point`\nhelp: add the column, or rename one that no input uses: `set_pt`",
        ),
        ("1,1,1\n", "row 1: there is no column for the inputs `set_point`, `on`, `gear`"),
        ("set_point,on,gear,on\n1,1,1,1", "row 1: columns 2 and 4 both name the input `on`"),
        ("set_point,on,gear,note\n1,1,1,\"oops\n2,1,1,\n", "row 2: a quote opens here and is never closed"),
        ("t,set_point,on,gear\n0,1,1,1\nTotal,1,1,1", "row 3: `Total` marks a row of sums"),
        (&CLEAN.repeat(2), "row 4: the header is repeated"),
        ("PK\x03\x04", "this is a workbook"),
        ("[\n{\"set_point\":1,\"on\":1,\"gear\":1}\n]", "row 1: this is not JSON Lines"),
        ("{\"set_point\":1,\"on\":1,\n{\"set_point\":1,\"on\":1,\"gear\":1}", "row 1: this is not a JSON object"),
        (
            "{\"set_point\":1,\"on\":1,\"gear\":1}\n{\"on\":1,\"gear\":1}",
            "row 2: there is no key for the input `set_point`",
        ),
        ("{\"set_point\":null,\"on\":1,\"gear\":1}", "row 1, key `set_point`: the value is null"),
        ("{\"set_point\":1,\"on\":1,\"gear\":1,\"on\":0}", "row 1: keys 2 and 4 both name the input `on`"),
    ] {
        refuses(INPUTS, trace, error);
    }
}

#[test]
fn an_endless_row_is_refused() {
    let unit = unit("x: u8");
    let mut trace = Trace::new(&unit, NODE, b"x\n".chain(io::repeat(b'1'))).unwrap();
    assert_eq!(trace.next(&mut Vec::new()).unwrap_err().to_string(), "row 2: it is longer than 8 MiB");
}

#[test]
fn damage_never_panics_and_never_gives_a_value_outside_its_type() {
    let unit = unit(INPUTS);
    let json = "{\"set_point\":-5,\"on\":true,\"gear\":\"Low\"}\n";
    for sample in [CLEAN.as_bytes(), json.as_bytes(), &encodings(CLEAN)[0]] {
        for (at, byte) in (0..sample.len()).flat_map(|at| b"\"\n,9# {\0\xe9".map(|byte| (at, byte))) {
            let damaged = [&sample[..at], &[byte], &sample[at + 1..]].concat();
            for tick in
                [&damaged[..], &damaged[..=at]].into_iter().flat_map(|bytes| read_trace(&unit, NODE, bytes)).flatten()
            {
                assert!(matches!(tick[..], [-32768..=32767, 0..=1, 0..=1]), "{tick:?}");
            }
        }
    }
}
