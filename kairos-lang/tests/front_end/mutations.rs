//! Damaged cases never make the front end panic or hang, and what it accepts is a well-formed core.
//! `KAIROS_MUTATIONS` sets how many mutants each case gets.

/// SplitMix64, so that a failure repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}

/// Words and single marks, with the space that follows each.
fn pieces(text: &str) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.starts_with("//"));
    let mut pieces: Vec<String> = vec![String::new()];
    for letter in lines.flat_map(|line| line.chars().chain(['\n'])) {
        match pieces.last_mut() {
            Some(last)
                if letter.is_whitespace() || (letter.is_alphanumeric() && last.ends_with(char::is_alphanumeric)) =>
            {
                last.push(letter);
            }
            _ => pieces.push(letter.to_string()),
        }
    }
    pieces
}

#[test]
fn mutants_compile_or_get_errors_with_a_place_and_a_mend() {
    let rounds = std::env::var("KAIROS_MUTATIONS").map_or(30, |rounds| rounds.parse().unwrap());
    let texts = crate::cases::all().into_iter().map(|case| case.1).chain([crate::format::SOURCE.to_owned()]);
    let cases: Vec<Vec<String>> = texts.map(|text| pieces(&text)).collect();
    let (mut random, mut accepted, mut refused) = (Random(1), 0, 0);
    for case in cases.iter().cycle().take(rounds * cases.len()) {
        let mut mutant = case.clone();
        for _ in 0..=random.below(2) {
            let (at, other) = (random.below(mutant.len()), &cases[random.below(cases.len())]);
            match random.below(4) {
                0 => mutant[at].clear(),
                1 => mutant.insert(at, other[random.below(other.len())].clone() + " "),
                _ => mutant[at] = case[random.below(case.len())].clone() + " ",
            }
        }
        let source = mutant.concat();
        match std::panic::catch_unwind(|| crate::compile(&source)).unwrap_or_else(|_| panic!("on this:\n{source}")) {
            Ok(_) => accepted += 1,
            Err(errors) => {
                refused += 1;
                for error in errors {
                    let placed =
                        error.span.is_some_and(|span| (1..=source.lines().count()).contains(&(span.line as usize)));
                    assert!(
                        placed && !error.help.is_empty() && !error.help.contains("fault in Kairos"),
                        "{source}{error:?}"
                    );
                }
            }
        }
    }
    assert!(accepted > rounds && refused > rounds, "{accepted} accepted, {refused} refused");
}
