//! Automata with timers, held against the unfolded ones on every run. The threshold is lowered, so that a search of
//! all states and all values of the timers is quick.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use kairos_lang::automata::{Allowance, Automaton, Target, lost_earlier_together, timed_dead_end};
use kairos_lang::core::{ExprId, Op};
use kairos_lang::limits::AUTOMATON_STATES;

use crate::formulas::{Formulas, Letter};
use crate::run::Position;

const VARS: usize = 3;
const LETTERS: Letter = 1 << VARS;

fn plenty() -> Allowance {
    Allowance::new(usize::MAX)
}

/// A random formula, by choice in one of the shapes that contracts have.
fn contract(formulas: &mut Formulas, rng: &mut Rng, depth: u32) -> ExprId {
    let body = formulas.random(rng, VARS, depth, true);
    let [left, right] = [(); 2].map(|()| condition(formulas, rng));
    match rng.u8(..7) {
        0 => body,
        1 => formulas.op(Op::Always, &[body]),
        2 => formulas.op(deadline(rng), &[body]),
        3 => formulas.response(left, deadline(rng), body),
        4 => {
            let both = [(left, right), (condition(formulas, rng), condition(formulas, rng))];
            let both = both.map(|(trigger, answer)| formulas.response(trigger, deadline(rng), answer));
            formulas.op(Op::And, &both)
        }
        5 => {
            let sides = [left, right].map(|side| signed_deadline(formulas, rng, side));
            let joined = formulas.op([Op::And, Op::Or, Op::Implies][rng.usize(..3)], &sides);
            let joined = maybe_negated(formulas, rng, joined);
            formulas.op(Op::Always, &[joined])
        }
        _ => {
            let inner = signed_deadline(formulas, rng, left);
            let outer = signed_deadline(formulas, rng, inner);
            formulas.op(Op::Always, &[outer])
        }
    }
}

fn deadline(rng: &mut Rng) -> Op {
    [Op::Within, Op::During][rng.usize(..2)](rng.u32(..6))
}

/// Mostly a variable or its negation.
fn condition(formulas: &mut Formulas, rng: &mut Rng) -> ExprId {
    let depth = u32::from(rng.u8(..4) == 0);
    let formula = formulas.random(rng, VARS, depth, false);
    maybe_negated(formulas, rng, formula)
}

fn signed_deadline(formulas: &mut Formulas, rng: &mut Rng, operand: ExprId) -> ExprId {
    let formula = formulas.op(deadline(rng), &[operand]);
    maybe_negated(formulas, rng, formula)
}

fn maybe_negated(formulas: &mut Formulas, rng: &mut Rng, formula: ExprId) -> ExprId {
    if rng.bool() { formulas.op(Op::Not, &[formula]) } else { formula }
}

/// Runs both on every word. Gives whether `timed` ever goes bad later than `unfolded`.
fn compare(formulas: &Formulas, timed: &Automaton, unfolded: &Automaton) -> bool {
    let mut pending = vec![(Position::start(timed), Position::start(unfolded))];
    let (mut seen, mut overdue) = (HashSet::new(), HashMap::new());
    while let Some((ours, theirs)) = pending.pop() {
        if ours.target == Target::Bad {
            assert_eq!(theirs.target, Target::Bad, "the timers invent a breach");
        } else if theirs.target == Target::Bad {
            assert_doomed(formulas, timed, &ours, &mut overdue);
        } else if seen.insert((ours.clone(), theirs.clone())) {
            for letter in 0..LETTERS {
                let next = ours.step(formulas, timed, letter);
                assert_eq!(ours.along_edges(formulas, timed, letter), std::slice::from_ref(&next));
                pending.push((next, theirs.step(formulas, unfolded, letter)));
            }
        }
    }
    !overdue.is_empty()
}

/// Every run from `position` must go bad. `visited` says of each position whether that has been shown.
fn assert_doomed(formulas: &Formulas, timed: &Automaton, position: &Position, visited: &mut HashMap<Position, bool>) {
    if position.target == Target::Bad {
        return;
    } else if let Some(&is_shown) = visited.get(position) {
        return assert!(is_shown, "the timers miss a breach for ever");
    }
    visited.insert(position.clone(), false);
    (0..LETTERS).for_each(|letter| assert_doomed(formulas, timed, &position.step(formulas, timed, letter), visited));
    visited.insert(position.clone(), true);
}

#[test]
fn timers_find_the_same_breaches_and_prompt_ones_on_the_same_tick() {
    let (mut prompt, mut late, mut overlapping) = (0, 0, 0);
    for seed in 0..4000 {
        let (mut formulas, mut rng) = (Formulas::default(), Rng::with_seed(seed));
        let formula = contract(&mut formulas, &mut rng, 1 + seed as u32 % 5 / 2);
        let Ok(unfolded) = Automaton::unfolded(&formulas.unit, formula, 100, &mut plenty()) else { continue };
        let Ok(timed) = Automaton::timed(&formulas.unit, formula, rng.u32(1..4), &mut plenty()) else { continue };
        println!("{seed}: {}", formulas.unit.expr_text(formula));
        let is_late = compare(&formulas, &timed, &unfolded);
        assert!(!(is_late && timed.is_prompt), "it is called prompt, and goes bad late");
        prompt += usize::from(timed.is_prompt && !timed.timers.is_empty());
        late += usize::from(is_late);
        overlapping += usize::from(timed.timers.windows(2).any(|pair| pair[0] == pair[1]));
    }
    assert!(prompt > 1500 && late > 30 && overlapping > 100, "{prompt}, {late}, {overlapping}");
}

#[test]
fn timers_never_hide_that_a_conjunction_is_lost_early() {
    let (mut apart, mut together) = (0, 0);
    for seed in 0..1000 {
        let (mut formulas, mut rng) = (Formulas::default(), Rng::with_seed(seed));
        let parts: Vec<ExprId> = (0..rng.usize(2..4)).map(|_| contract(&mut formulas, &mut rng, 1)).collect();
        let Some(verdict) = timed_dead_end(&formulas.unit, &parts, rng.u32(1..4), &mut plenty()) else { continue };
        let is_early = lost_earlier_together(&formulas.unit, &parts, &mut plenty()).unwrap();
        assert!(verdict || !is_early, "{seed}");
        apart += usize::from(!verdict);
        together += usize::from(is_early);
    }
    assert!(apart > 200 && together > 10, "{apart}, {together}");
}

#[test]
fn a_long_deadline_is_unfolded_only_where_its_timer_would_be_late() {
    // `v0` asks for `v1` in time, and `v2` forbids it for longer.
    let automaton = |ticks: u32| {
        let mut formulas = Formulas::default();
        let [ask, answer, forbid] = [0, 1, 2].map(|at| formulas.var(at));
        let silence = formulas.op(Op::Not, &[answer]);
        let asked = formulas.response(ask, Op::Within(ticks), answer);
        let forbidden = formulas.response(forbid, Op::During(ticks + 1), silence);
        let both = formulas.op(Op::And, &[asked, forbidden]);
        let automaton = Automaton::new(&formulas.unit, both).unwrap();
        let first = Position::start(&automaton).step(&formulas, &automaton, 0b101);
        (automaton.timers.len(), automaton.is_prompt, first.target == Target::Bad)
    };
    assert_eq!(automaton(40), (0, true, true));
    assert_eq!(automaton(3 * AUTOMATON_STATES as u32), (2, false, false));
}
