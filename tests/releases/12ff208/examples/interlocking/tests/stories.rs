//! The generated interlocking at work on the host. An array that is indexed by an enum is in variant order.

use interlocking::Phase::{Entered, Free, Set};
use interlocking::Platform::{Loop, Main};
use interlocking::{Interlocking, InterlockingInputs, Route};

/// No trains and no requests, with both sets of points detected for the main line.
const QUIET: InterlockingInputs = InterlockingInputs {
    request: [false; 4],
    cancel: [false; 4],
    on_points: [false; 2],
    at_platform: [false; 2],
    detected: [true; 2],
    lie: [Main; 2],
};

fn only(routes: &[Route]) -> [bool; 4] {
    std::array::from_fn(|index| routes.iter().any(|&route| route as usize == index))
}

fn in_service() -> Interlocking {
    let mut station = Interlocking::new();
    station.step(QUIET);
    station
}

#[test]
fn two_trains_cross_at_the_loop() {
    let mut station = in_service();
    let both = only(&[Route::WestToMain, Route::EastToLoop]);
    let out = station.step(InterlockingInputs { request: both, ..QUIET });
    assert_eq!(out.command, [Main, Loop]);
    assert_eq!(out.proceed, only(&[Route::WestToMain]), "the east points have yet to move");

    let moved = InterlockingInputs { lie: [Main, Loop], ..QUIET };
    assert_eq!(station.step(moved).proceed, both);

    let out = station.step(InterlockingInputs { on_points: [true; 2], ..moved });
    assert_eq!((out.phase, out.proceed), ([Entered, Free, Free, Entered], only(&[])));
    assert_eq!(station.step(InterlockingInputs { at_platform: [true; 2], ..moved }).phase, [Free; 4]);
}

#[test]
fn two_trains_are_never_sent_head_on() {
    let out = in_service().step(InterlockingInputs { request: only(&[Route::WestToMain, Route::EastToMain]), ..QUIET });
    assert_eq!(out.phase, [Set, Free, Free, Free]);
}

#[test]
fn a_change_of_mind_puts_the_signal_back_before_the_points_move() {
    let mut station = in_service();
    station.step(InterlockingInputs { request: only(&[Route::WestToMain]), ..QUIET });
    let change =
        InterlockingInputs { cancel: only(&[Route::WestToMain]), request: only(&[Route::WestToLoop]), ..QUIET };
    let out = station.step(change);
    assert_eq!((out.proceed, out.command), (only(&[]), [Main, Main]));
    assert_eq!(station.step(change).command, [Loop, Main]);
}
