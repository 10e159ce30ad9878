//! What must hold of every automaton, on random formulas over three variables.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use kairos_lang::automata::{Allowance, Automaton, Decision, Target, lost_earlier_together};
use kairos_lang::core::{ExprId, Op};

use crate::formulas::{Formulas, Letter};
use crate::run::Position;

const VARS: usize = 3;
const LETTERS: Letter = 1 << VARS;

fn for_random_automata(count: u64, check: impl Fn(&Formulas, ExprId, &Automaton, &mut Rng)) {
    for seed in 0..count {
        let (mut formulas, mut rng) = (Formulas::default(), Rng::with_seed(seed));
        let formula = formulas.random(&mut rng, VARS, 2 + seed as u32 % 3, true);
        let automaton = Automaton::new(&formulas.unit, formula).unwrap();
        println!("{}", formulas.unit.expr_text(formula));
        check(&formulas, formula, &automaton, &mut rng);
    }
}

/// Where the decision diagram of an automaton with no timer leads.
pub fn step(formulas: &Formulas, automaton: &Automaton, from: Target, letter: Letter) -> Target {
    Position { target: from, timers: Vec::new() }.step(formulas, automaton, letter).target
}

/// The targets of its edges from `state` whose guards hold.
pub fn enabled(formulas: &Formulas, automaton: &Automaton, state: usize, letter: Letter) -> Vec<Target> {
    let from = Position { target: Target::State(state), timers: Vec::new() };
    from.along_edges(formulas, automaton, letter).iter().map(|next| next.target).collect()
}

#[test]
fn a_word_goes_bad_exactly_if_it_breaks_the_formula() {
    for_random_automata(1000, |formulas, formula, automaton, rng| {
        for _ in 0..20 {
            // Letters that seldom change keep a formula alive for longer.
            let (usual, noise) = (rng.u64(..LETTERS), rng.u64(..LETTERS) | rng.u64(..LETTERS));
            let letters: Vec<Letter> = (0..rng.usize(1..9)).map(|_| usual ^ (noise & rng.u64(..))).collect();
            let again = rng.usize(..letters.len());
            let (mut state, mut at, mut seen) = (automaton.initial(), 0, HashSet::new());
            while seen.insert((state, at)) {
                state = step(formulas, automaton, state, letters[at]);
                at = if at + 1 < letters.len() { at + 1 } else { again };
            }
            assert_eq!(state != Target::Bad, formulas.holds_on(formula, &letters, again), "{letters:?} from {again}");
        }
    });
}

#[test]
fn every_state_is_reachable_live_and_unlike_the_others() {
    for_random_automata(1000, |formulas, _, automaton, _| {
        let row = |state| (0..LETTERS).map(move |letter| step(formulas, automaton, Target::State(state), letter));
        let table: Vec<Vec<Option<usize>>> =
            (0..automaton.states.len()).map(|state| row(state).map(Target::state).collect()).collect();
        for (state, row) in table.iter().enumerate() {
            assert!(row.iter().any(Option::is_some), "state {state} is doomed");
            assert!(state == 0 || table[..state].iter().flatten().any(|&next| next == Some(state)));
        }
        let (mut classes, mut count) = (vec![0; table.len()], 0);
        loop {
            let mut numbers = HashMap::new();
            let class_of = |row: &Vec<Option<usize>>| {
                let signature: Vec<_> = row.iter().map(|next| next.map(|next| classes[next])).collect();
                let fresh = numbers.len();
                *numbers.entry(signature).or_insert(fresh)
            };
            classes = table.iter().map(class_of).collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                break;
            }
        }
        assert_eq!(count, table.len());
    });
}

#[test]
fn exactly_one_edge_is_enabled_and_it_agrees_with_the_diagram() {
    for_random_automata(1000, |formulas, _, automaton, _| {
        for state in 0..automaton.states.len() {
            let mut taken = HashSet::new();
            for letter in 0..LETTERS {
                let target = step(formulas, automaton, Target::State(state), letter);
                assert_eq!(enabled(formulas, automaton, state, letter), [target]);
                taken.insert(target);
            }
            assert_eq!(taken.len(), automaton.states[state].edges.len());
        }
    });
}

#[test]
fn tables_are_ordered_free_of_repeats_and_always_the_same() {
    for_random_automata(300, |formulas, formula, automaton, _| {
        for (at, branch) in automaton.branches.iter().enumerate() {
            assert!([branch.then, branch.otherwise].iter().all(|&to| !matches!(to, Decision::Branch(to) if to >= at)));
        }
        assert_eq!(automaton.guards.iter().collect::<HashSet<_>>().len(), automaton.guards.len());
        assert_eq!(Automaton::new(&formulas.unit, formula).as_ref(), Ok(automaton));
    });
}

#[test]
fn a_conjunction_is_lost_early_exactly_if_some_word_shows_it() {
    let mut early = 0;
    for seed in 0..1000 {
        let (mut formulas, mut rng) = (Formulas::default(), Rng::with_seed(seed));
        let parts: Vec<ExprId> = (0..rng.usize(2..4)).map(|_| formulas.random(&mut rng, VARS, 2, true)).collect();
        let joint = formulas.op(Op::And, &parts);
        let automata: Vec<Automaton> =
            [joint].iter().chain(&parts).map(|&formula| Automaton::new(&formulas.unit, formula).unwrap()).collect();
        let mut pending = vec![automata.iter().map(Automaton::initial).collect::<Vec<_>>()];
        let mut seen = HashSet::new();
        while let Some(states) = pending.pop() {
            if !states[1..].contains(&Target::Bad) && seen.insert(states.clone()) {
                let sides = || automata.iter().zip(&states);
                let after = |letter| sides().map(|(automaton, &at)| step(&formulas, automaton, at, letter)).collect();
                pending.extend((0..LETTERS).map(after));
            }
        }
        let expected = seen.iter().any(|states| states[0] == Target::Bad);
        let text = formulas.unit.expr_text(joint);
        assert_eq!(
            lost_earlier_together(&formulas.unit, &parts, &mut Allowance::new(usize::MAX)),
            Ok(expected),
            "{text}"
        );
        early += usize::from(expected);
    }
    assert!(early > 50, "only {early} conjunctions were lost early");
}
