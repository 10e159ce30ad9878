//! The page of `report`, as a browser sees it.

use kairos_tests::{repository, sandbox};
use serde_json::json;

use crate::browser::ask;

const MARKUP: &str = r#"</p></pre></title></svg><script>alert(1)</script><img src=x> &amp; "q" <!--"#;

#[test]
fn a_proved_pump_is_a_whole_and_readable_record() {
    let sandbox = sandbox!();
    let pump = repository().join("examples/pca-pump/src/pca_pump.kairos");
    let unit = kairos_lang::compile_file(&pump).unwrap();
    let node = unit.nodes.last().unwrap();
    sandbox.run(&["report", pump.to_str().unwrap(), "--backend", "smt", "-o", "out/pump.html"]).exits(0);
    let page = ask(
        &sandbox,
        "out/pump.html",
        r#"{
            verdict: texts('#summary .outcome .badge'),
            formulas: texts('[id^=node1-ensures] pre'),
            badges: [...new Set(texts('.check .badge'))],
            assumptions: texts('.assumption pre'),
            states: texts('.state text'),
            numbers: texts('.label text').join().split(',').map(Number).sort((a, b) => a - b),
            rows: texts('.transitions .number').map(Number),
            spilling: all('.state, .label').filter(g => g.querySelector('text').getBBox().width > g.querySelector('rect').getBBox().width).length,
            loose: all('[href]').filter(a => !a.ownerDocument.getElementById(a.getAttribute('href').slice(1))).length,
            linked: all('#node1-ensures-1 .place').map(a => texts(a.getAttribute('href'))[0])[0],
            sideways: all('html').some(html => html.scrollWidth > html.clientWidth),
            trusted: texts('#trusted dt'),
            tools: texts('.tools td:first-child'),
            digest: texts('.digest')[0],
        }"#,
    );
    let texts =
        |clauses: &[kairos_lang::core::Clause]| clauses.iter().map(|clause| clause.text.clone()).collect::<Vec<_>>();
    let numbers: Vec<usize> = (1..=node.states.iter().map(|state| state.transitions.len()).sum()).collect();
    assert_eq!([&page["verdict"], &page["badges"]], [&json!(["proved"]); 2]);
    assert_eq!(
        [&page["formulas"], &page["assumptions"]],
        [&json!(texts(&node.ensures)), &json!(texts(&node.requires))]
    );
    assert_eq!(page["states"], json!(node.states.iter().map(|state| &state.name.text).collect::<Vec<_>>()));
    assert_eq!([&page["numbers"], &page["rows"]], [&json!(numbers); 2]);
    assert_eq!(json!([page["spilling"], page["loose"], page["sideways"]]), json!([0, 0, false]));
    assert!(page["linked"].as_str().unwrap().contains(node.ensures[0].name.as_ref().unwrap()));
    assert!(page["trusted"].as_array().unwrap().contains(&json!("The solver")));
    assert_eq!(page["tools"], json!(["cargo-kairos", "z3"]));
    let digest = kairos_tests::Run::of(sandbox.program("sha256sum").arg(&pump)).exits(0).stdout;
    assert_eq!(page["digest"], digest[..64]);
}

#[test]
fn failures_are_explained_and_the_text_of_users_stays_text() {
    let sandbox = sandbox!();
    let file = "<b>\"a\"&.kairos";
    sandbox.write(
        file,
        format!(
            "/// {MARKUP}
            node script(/** {MARKUP} */ img: bool, b: int) returns (i: int, on: bool) // \u{202e}
            contracts
              /// {MARKUP}
              ensures style: G (i<b or i<2);
              ensures: G (i != 1000000 or not on);
            states /** {MARKUP} */ svg(init);
            transitions svg: to svg when img&&i<b+9 {{ i, on := i + 1, not on; }} end
            node empty(x: bool) returns (y: bool) contracts requires: G x; requires: X not x; ensures: G y == x;
            states S(init); transitions S: to S {{ y := x; }} end"
        ),
    );
    sandbox.run(&["report", file, "--backend", "smt", "--no-infer", "--timeout", "3", "-o", "page.html"]).exits(1);
    let page = ask(
        &sandbox,
        "page.html",
        r#"{
            foreign: all('script, img, b, link, iframe, object, [src], body style').length,
            docs: texts('.docs'),
            tooltip: texts('#node1 .state title'),
            file: texts('.files td code')[0],
            listing: texts('.listing')[0],
            verdicts: texts('.check .badge'),
            attention: texts('.attention .badge:not(.warning)'),
            finding: texts('#node1-ensures-1 .finding strong'),
            ticks: texts('#node1-ensures-1 .tick'),
            signals: all('#node1-ensures-1 .signal').map(g => [...g.querySelectorAll('text')].map(text => text.textContent)),
            wave: all('#node1-ensures-1 .output .high').map(high => high.getBBox().x < all('.failing')[0].getBBox().x),
            doubt: texts('#node1-ensures-2 .step td')[0],
            blamed: texts('#node2 .assumption .badge'),
            trusted: texts('#trusted dt'),
        }"#,
    );
    assert_eq!(page["foreign"], 0);
    assert_eq!(page["docs"], json!([MARKUP, MARKUP, MARKUP, MARKUP]));
    assert_eq!(page["tooltip"][0].as_str().unwrap().trim(), MARKUP);
    assert_eq!(page["file"], file);
    assert_eq!(page["listing"], sandbox.read(file).replace('\u{202e}', "\\u{202e}") + "\n");
    assert_eq!(page["verdicts"], json!(["refuted", "undecided", "vacuous"]));
    assert_eq!(page["attention"], page["verdicts"]);
    assert_eq!(json!([page["finding"], page["ticks"]]), json!([["It fails on tick 1."], ["tick", "0", "1"]]));
    assert_eq!(
        json!([page["signals"][2], page["signals"][4], page["wave"]]),
        json!([["i", "1", "2"], ["state", "svg"], [true]])
    );
    assert!(page["doubt"].as_str().unwrap().contains("i = 999999"), "{page}");
    assert_eq!(page["blamed"], json!(["vacuous", "vacuous"]));
    assert!(page["trusted"].as_array().unwrap().contains(&json!("That int stays within 64 bits")));
}

#[test]
fn the_page_never_replaces_a_source() {
    let sandbox = sandbox!();
    let source = "node n(x: bool) returns (y: bool) states S(init); transitions S: to S { y := x; } end";
    sandbox.write("node.kairos", source);
    sandbox.run(&["report", "node.kairos", "--backend", "smt", "-o", "./node.kairos"]).exits(2).says("is a source");
    assert_eq!(sandbox.read("node.kairos"), source);
}

#[test]
fn the_pattern_library_is_listed_although_it_is_no_file() {
    let sandbox = sandbox!();
    let source = "import \"kairos/patterns\";
        node n(x: bool) returns (y: bool) states S(init); transitions S: to S { y := x; } end";
    sandbox.write("node.kairos", source);
    sandbox.run(&["report", "node.kairos", "--backend", "smt", "-o", "page.html"]).exits(0);
    let page = sandbox.read("page.html");
    assert!(page.contains("Built into this version") && page.contains("spec def "));
}
