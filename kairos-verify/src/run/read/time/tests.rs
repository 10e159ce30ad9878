//! Time columns that are even, uneven, or run backwards.

use crate::run::read::tests::{NODE, unit};
use crate::run::read::{Next, Notice, Trace};

/// All that is said of a trace for a node with these `inputs`.
fn said(inputs: &str, text: &str) -> String {
    let unit = unit(inputs);
    let mut trace = Trace::new(&unit, NODE, text.as_bytes()).unwrap();
    loop {
        match trace.next(&mut Vec::new()) {
            Ok(Next::End) => break,
            Ok(_) => {}
            Err(mistake) => return format!("error: {mistake}"),
        }
    }
    let text = |notice| match notice {
        Notice::UnevenTime(mistake) => format!("warning: {mistake}"),
        Notice::Note(mistake) => format!("note: {mistake}"),
    };
    trace.finish().map(text).collect()
}

/// The `stamps` are separated by `|`.
fn said_of(name: &str, stamps: &str) -> String {
    let rows: String = stamps.split('|').map(|stamp| format!("{stamp};1\n")).collect();
    said("x: u8", &format!("{name};x\n{rows}"))
}

#[test]
fn even_time_is_quiet_however_it_is_written_and_rounded() {
    for stamps in [
        "5",
        "0|1|2|3",
        "-0.002|-0.001|0|1e-3|0,002|+3.0E-03",
        "0.1|0.2|0.30000000000000004|0.4",
        "0.000|0.003|0.007|0.010|0.013",
        "0.0100|0.0203|0.0298|0.0401",
        "0|2|3|5|6|8|9|11",
        "0|0|1|1|2|2|3",
        "7|7|8|8|8|8|9|9|9|9|10",
        "0|10||30|40",
        "998ms|999 ms|1s|1001000\u{b5}s",
        "1700000000000000000|1700000000000000001|1700000000000000002",
        "65516|65526|0|10",
        "0xFFFFFFFE|0xFFFFFFFF|0x0",
        "59:59.5|1:00:00.0|1:00:00.5",
        "23:59:58|23:59:59|00:00:00",
        "11:59:59 AM|12:00:00 PM|12:00:01 PM",
        "12:59:59 pm|1:00:00 pm|1:00:01 pm",
        "31/01/2024 23:59:59|01/02/2024 00:00:00|01/02/2024 00:00:01",
        "2024-02-28 12:00|2024-02-29 12:00|2024-03-01 12:00",
        "2024-10-27T02:59:59+02:00|2024-10-27T02:00:00+01:00|2024-10-27T01:00:01Z",
    ] {
        assert_eq!(said_of("time", stamps), "", "{stamps}");
    }
}

#[test]
fn uneven_time_is_named_once_by_row() {
    let expected =
        "warning: row 4, column 1 (`Time [s]`): time is uneven: it moves on by 9.499 s here, but by 1 ms in row 3";
    assert_eq!(said_of("Time [s]", "0.000|0.001|9.500|9.501|20"), expected);
    for stamps in [
        "0|1|2|4|5",
        "0|1|1|2|3",
        "0|0|1",
        "0.0|0.5|0.5|1.0",
        "0.0|1.0|2.5",
        "0|1|3|4|6|7|8|9|10|11|12|14|15",
        "0|0|0|1|1|1|3|3|3",
        "10:00:00|10:00:01|10:00:05",
        "2024-01-01T00:00:00|2024-01-01T00:00:01|2024-01-02T00:00:02",
    ] {
        assert!(said_of("time", stamps).starts_with("warning:"), "{stamps}");
    }
}

#[test]
fn time_that_runs_backwards_is_refused() {
    assert_eq!(said_of("t_ms", "0|10|7.5"), "error: row 4, column 1 (`t_ms`): time runs backwards, by 2.5 ms");
    for stamps in ["2.0|1.0", "30000|30001|0", "10:00:01|10:00:00", "2024-01-02 23:59:59|2024-01-02 00:00:00"] {
        assert!(said_of("time", stamps).contains("backwards"), "{stamps}");
    }
}

#[test]
fn a_time_column_is_known_by_its_name() {
    for (name, step) in [
        ("T", "1 s"),
        ("Time Stamp", "1 s"),
        ("timestamp (UTC)", "1 s"),
        ("time[ms]", "1 ms"),
        ("t (\u{b5}s)", "1 us"),
        ("timeMs", "1 ms"),
        ("t/ns", "1 ns"),
        ("TIME_MIN", "60 s"),
    ] {
        assert!(said_of(name, "2|1").ends_with(&format!("backwards, by {step}")), "{name}");
    }
    for name in ["T (\u{b0}C)", "th", "times", "timeout", "time_left", "uptime"] {
        assert_eq!(said_of(name, "2|1"), "", "{name}");
    }
    assert_eq!(said_of("time (hex)", "08|10|18|20"), "");
    assert_eq!(said("x: u8", "T,time,x\n21,0,1\n20,1,1"), "");
    assert_eq!(said("time: u8", "Time (ms)\n2\n1"), "");
}

#[test]
fn json_lines_have_time_too() {
    for object in [r#"{"t":@,"x":1}"#, r#"{"time":"@","inputs":{"x":1}}"#, r#"{"inputs":{"x":1,"Timestamp":@}}"#] {
        let said_of = |stamps: [&str; 3]| said("x: u8", &stamps.map(|stamp| object.replace('@', stamp)).join("\n"));
        assert_eq!(said_of(["0", "0.5", "1"]), "");
        assert!(said_of(["0", "0.5", "9"]).starts_with("warning: row 3, key"));
        assert!(said_of(["0", "0.5", "0.25"]).starts_with("error: row 3, key"));
    }
}

#[test]
fn a_stamp_that_cannot_be_read_is_noted_once() {
    let noted = said_of("time", &format!("noon|1e99|{}|9:99999999999:1|1:2:3:4:5|:", "9".repeat(60)));
    assert!(noted.starts_with("note: row 2, column 1 (`time`): `noon` is not read as a time"), "{noted}");
    assert_eq!(noted.matches("note:").count(), 1);
}
