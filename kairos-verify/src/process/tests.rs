//! Real children that behave well and badly.

use std::path::Path;

use super::*;

fn shell(script: &str) -> Child {
    let mut command = Command::new("sh");
    command.args(["-c", script]);
    Child::spawn(command).unwrap()
}

fn next(child: &mut Child) -> Line {
    child.read_line(Instant::now() + Duration::from_secs(60))
}

fn text(child: &mut Child) -> String {
    match next(child) {
        Line::Text(text) => text,
        other => panic!("expected a line, got {other:?}"),
    }
}

#[test]
fn input_larger_than_a_pipe_comes_back_in_order() {
    let mut child = shell("cat");
    (0..50_000).for_each(|number| child.send(format!("line {number}\n")));
    (0..50_000).for_each(|number| assert_eq!(text(&mut child), format!("line {number}")));
    assert_eq!(child.read_line(Instant::now() + Duration::from_millis(20)), Line::TimedOut);
}

#[test]
fn odd_bytes_line_ends_and_the_exit_code_are_reported() {
    let mut child = shell(r"printf 'a\377\r\n\nlast'; echo trouble >&2; exit 7");
    assert_eq!([text(&mut child), text(&mut child), text(&mut child)], ["a\u{fffd}", "", "last"]);
    assert_eq!(next(&mut child), Line::Closed);
    child.send("nobody reads this\n".to_owned());
    assert_eq!(child.finish(), (Some(7), "trouble".to_owned()));
}

#[test]
fn dropping_ends_the_descendants_and_removes_their_files() {
    let mut child = shell("sleep 600 & echo $!; mktemp; wait");
    let (grandchild, file) = (text(&mut child), text(&mut child));
    let alive = || rustix::process::test_kill_process(Pid::from_raw(grandchild.parse().unwrap()).unwrap()).is_ok();
    assert!(alive() && Path::new(&file).exists());
    drop(child);
    assert!(!alive() && !Path::new(&file).exists());
}

#[test]
fn a_death_is_noticed_while_a_descendant_holds_the_output() {
    let mut child = shell("sleep 600 & exit 3");
    assert_eq!(next(&mut child), Line::Closed);
    assert_eq!(child.finish().0, Some(3));
}

#[test]
fn a_crash_has_no_exit_code() {
    let mut child = shell("kill -KILL $$");
    assert_eq!(next(&mut child), Line::Closed);
    assert_eq!(child.finish().0, None);
}

#[test]
fn floods_are_bounded() {
    let mut endless_line = shell("cat /dev/zero");
    assert_eq!(next(&mut endless_line), Line::Closed);
    assert!(endless_line.finish().1.contains("16 MiB"));

    let mut endless_lines = shell("yes >&2 & yes");
    let deadline = Instant::now() + Duration::from_millis(50);
    while endless_lines.read_line(deadline) != Line::TimedOut {}
    assert!(endless_lines.pipes.errors().len() <= 4096);
}
