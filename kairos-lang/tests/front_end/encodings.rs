//! A file gives the same core, positions included, however an editor saved it.

use kairos_lang::core::Unit;

const SOURCE: &str = "// Température, in °C.\nnode n(x: int) returns (y: int)\n(* naïve *)\ncontracts\n  ensures: G (y == x);\nstates S(init);\ntransitions S: to S { y := x; }\nend\n";

fn core(bytes: &[u8]) -> Unit {
    Unit { files: Vec::new(), ..kairos_lang::compile_source("a.kairos".as_ref(), bytes).unwrap() }
}

#[test]
fn every_encoding_reads_the_same() {
    let expected = core(SOURCE.as_bytes());
    assert_eq!(expected.nodes[0].ensures[0].span.start(), (5, 3));
    for line_end in ["\n", "\r\n", "\r"] {
        let text = SOURCE.replace('\n', line_end);
        let latin1: Vec<u8> = text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
        assert_eq!(core(&latin1), expected);
        for text in [format!("\u{feff}{text}"), text] {
            assert_eq!(core(text.as_bytes()), expected);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(core(&text.encode_utf16().flat_map(order).collect::<Vec<u8>>()), expected);
            }
        }
    }
}

#[test]
fn columns_count_characters() {
    assert_eq!(crate::refuse("/* é😀 */ const 温度: int = nope;")[0].span.unwrap().column, 26);
}
