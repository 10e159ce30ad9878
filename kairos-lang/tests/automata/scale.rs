//! Wide formulas, long deadlines, and what happens past the limits.

use fastrand::Rng;
use kairos_lang::automata::{Allowance, Automaton, Edge, Target, Timer, TooLarge, lost_earlier_together};
use kairos_lang::core::{ExprId, Op};
use kairos_lang::limits::{AUTOMATON_STATES, LONG_DEADLINE};

use crate::formulas::Formulas;
use crate::random::{enabled, step};
use crate::run::Position;

/// `v0 and v[gap]`, `v1 and v[gap + 1]`, and so on.
fn pairs(formulas: &mut Formulas, count: usize, gap: usize) -> Vec<ExprId> {
    let mut pair = |at| {
        let both = [formulas.var(at), formulas.var(at + gap)];
        formulas.op(Op::And, &both)
    };
    (0..count).map(&mut pair).collect()
}

fn deadline(op: Op) -> (Formulas, ExprId) {
    let mut formulas = Formulas::default();
    let (trigger, answer) = (formulas.var(0), formulas.var(1));
    let formula = formulas.response(trigger, op, answer);
    (formulas, formula)
}

fn unfolded(formulas: &Formulas, formula: ExprId) -> Result<Automaton, TooLarge> {
    Automaton::unfolded(&formulas.unit, formula, AUTOMATON_STATES, &mut Allowance::new(usize::MAX))
}

/// Holds `formula`, which looks at most one tick ahead, against its automaton on words over 64 variables.
fn agrees_on_random_words(formulas: &Formulas, formula: ExprId, automaton: &Automaton) {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), Vec::new());
    for _ in 0..200 {
        let letters = [(); 2].map(|()| (0..rng.u8(1..4)).fold(u64::MAX, |letter, _| letter & rng.u64(..)));
        let mut at = automaton.initial();
        for letter in letters.repeat(2) {
            let Some(state) = at.state() else { break };
            at = step(formulas, automaton, at, letter);
            assert_eq!(enabled(formulas, automaton, state, letter), [at]);
        }
        assert_eq!(at != Target::Bad, formulas.holds_on(formula, &letters, 0));
        verdicts.push(at == Target::Bad);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn the_parity_of_forty_inputs_stays_small() {
    let mut formulas = Formulas::default();
    let inputs: Vec<ExprId> = (0..41).map(|at| formulas.var(at)).collect();
    // The temporal operand is innermost, so no subformula of the user's names the parity.
    let later = formulas.op(Op::Next, &[inputs[40]]);
    let parity = inputs[..40].iter().fold(later, |rest, &input| formulas.op(Op::Ne, &[input, rest]));
    let formula = formulas.op(Op::Always, &[parity]);
    let automaton = Automaton::new(&formulas.unit, formula).unwrap();
    assert_eq!(automaton.states.len(), 3);
    assert!(automaton.branches.len() < 300 && automaton.guards.len() < 1000);
    assert!(automaton.guard_text(&formulas.unit, automaton.states[0].edges[0].guard).ends_with(" ..."));
    agrees_on_random_words(&formulas, formula, &automaton);
}

#[test]
fn a_condition_with_an_exponential_diagram_becomes_one_atom() {
    let mut formulas = Formulas::default();
    // Naming all the left halves first puts the variables in the worst order.
    let left: Vec<ExprId> = (0..30).map(|at| formulas.var(at)).collect();
    let (any, pairs) = (formulas.op(Op::Or, &left), pairs(&mut formulas, 30, 30));
    let matched = formulas.op(Op::Or, &pairs);
    let formula = formulas.response(any, Op::Next, matched);
    let automaton = Automaton::new(&formulas.unit, formula).unwrap();
    assert_eq!((automaton.states.len(), &automaton.atoms[..]), (2, &[any, matched][..]));
    agrees_on_random_words(&formulas, formula, &automaton);
}

#[test]
fn thousands_of_atoms_fit_the_stack() {
    let mut formulas = Formulas::default();
    let inputs: Vec<ExprId> = (0..10_000).map(|at| formulas.var(at)).collect();
    let any = formulas.op(Op::Or, &inputs[1..]);
    let formula = formulas.response(any, Op::Next, inputs[0]);
    assert_eq!(Automaton::new(&formulas.unit, formula).unwrap().states.len(), 2);
}

#[test]
fn an_unfolded_deadline_is_a_chain_of_consecutive_states() {
    for op in [Op::Within(1000), Op::During(1000)] {
        let (formulas, formula) = deadline(op);
        let automaton = unfolded(&formulas, formula).unwrap();
        assert_eq!(automaton.states.len(), 1001);
        assert!(automaton.guards.len() < 10);
        let shape = |state: usize| -> Vec<_> {
            let relative = |edge: &Edge| (edge.guard, (edge.target != Target::State(state + 1)).then_some(edge.target));
            automaton.states[state].edges.iter().map(relative).collect()
        };
        assert!(shape(1).iter().any(|edge| edge.1.is_none()));
        assert!((2..1000).all(|state| shape(state) == shape(1)));
    }
}

#[test]
fn a_deadline_is_missed_on_its_last_tick() {
    let (formulas, formula) = deadline(Op::Within(1000));
    let automaton = Automaton::new(&formulas.unit, formula).unwrap();
    let after = |ticks| (0..ticks).fold(Position::start(&automaton), |at, _| at.step(&formulas, &automaton, 0b01));
    assert_eq!(after(1000).step(&formulas, &automaton, 0b10), Position::start(&automaton));
    assert_eq!(after(1001).target, Target::Bad);
}

#[test]
fn a_long_deadline_takes_the_same_work_at_any_length() {
    for op in [Op::Within, Op::During] {
        let cost = |ticks| {
            let ((formulas, formula), mut allowance) = (deadline(op(ticks)), Allowance::new(1000));
            let automaton = Automaton::within_allowance(&formulas.unit, formula, &mut allowance).unwrap();
            assert_eq!((automaton.states.len(), &automaton.timers[..]), (2, &[Timer { limit: ticks }][..]));
            (allowance.unfolded, allowance.timed)
        };
        assert_eq!(cost(LONG_DEADLINE), cost(u32::MAX));
    }
}

#[test]
fn a_chain_is_followed_past_its_side_exits() {
    let mut formulas = Formulas::default();
    let (stop, trigger, answer) = (formulas.var(0), formulas.var(1), formulas.var(2));
    let soon = formulas.op(Op::Within(200), &[answer]);
    let kept = formulas.op(Op::Implies, &[trigger, soon]);
    let formula = formulas.op(Op::Release, &[stop, kept]);
    let automaton = unfolded(&formulas, formula).unwrap();
    let goes_on =
        |state: &usize| automaton.states[*state].edges.iter().any(|edge| edge.target == Target::State(state + 1));
    assert_eq!(automaton.states.len(), 402);
    assert!((0..402).filter(goes_on).count() >= 398);
}

#[test]
fn the_limit_on_states_is_exact() {
    for op in [Op::Within, Op::During] {
        let states = |ticks: usize| {
            let (formulas, formula) = deadline(op(ticks as u32));
            unfolded(&formulas, formula).map(|automaton| automaton.states.len())
        };
        assert_eq!(states(AUTOMATON_STATES - 1), Ok(AUTOMATON_STATES));
        assert_eq!(states(u32::MAX as usize), Err(TooLarge));
    }
    let (formulas, formula) = deadline(Op::Within(64));
    assert_eq!(Automaton::unfolded(&formulas.unit, formula, 64, &mut Allowance::new(usize::MAX)), Err(TooLarge));
    assert!(Automaton::unfolded(&formulas.unit, formula, 65, &mut Allowance::new(usize::MAX)).is_ok());
}

#[test]
fn exponentially_many_states_are_refused() {
    let mut formulas = Formulas::default();
    let inputs: Vec<ExprId> = (0..80).map(|at| formulas.var(at)).collect();
    let late = (0..40).fold(inputs[1], |formula, _| formulas.op(Op::Next, &[formula]));
    let nested = formulas.response(inputs[0], Op::Next, late);
    assert_eq!(Automaton::new(&formulas.unit, nested), Err(TooLarge));

    let parts: Vec<ExprId> = inputs.chunks(2).map(|pair| formulas.response(pair[0], Op::Next, pair[1])).collect();
    let joint = formulas.op(Op::And, &parts);
    assert_eq!(Automaton::unfolded(&formulas.unit, joint, 100, &mut Allowance::new(usize::MAX)), Err(TooLarge));
    assert_eq!(lost_earlier_together(&formulas.unit, &parts, &mut Allowance::new(usize::MAX)), Ok(false));
}

#[test]
fn automata_that_each_fit_use_up_one_allowance() {
    let ((formulas, formula), mut allowance) = (deadline(Op::Within(100)), Allowance::new(10_000));
    let fits = |_: &usize| Automaton::unfolded(&formulas.unit, formula, AUTOMATON_STATES, &mut allowance).is_ok();
    let built = (0..100).take_while(fits).count();
    assert!((2..20).contains(&built) && allowance.unfolded == 0, "{built}");
}
