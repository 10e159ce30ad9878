"""Holds the automata of `kairos emit hoa` against Spot's translation of the same random formulas."""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import spot  # type: ignore
from formulas import INPUTS, Formula, distinct_formulas

CLAUSES_PER_FILE = 250


def emitted(kairos: str, formulas: list[Formula]) -> list[list[str]]:
    """For each formula, the automata of its parts."""
    clauses = "".join(f"  ensures: {formula.kairos};\n" for formula in formulas)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formulas.kairos")
        path.write_text(f"node n({INPUTS}) returns (y: bool)\ncontracts\n{clauses}states S(init);\ntransitions\nend\n")
        text = subprocess.run([kairos, "emit", "hoa", path], check=True, stdout=subprocess.PIPE, text=True).stdout
    parts = defaultdict(list)
    for found in re.finditer(r'HOA: v1\nname: "n: ensures (\d+).*?--END--\n', text, re.DOTALL):
        parts[int(found[1]) - 1].append(found[0])
    return [parts[at] for at in range(len(formulas))]


def without_a_bad_edge(hoa: str) -> str:
    """The same automaton, but its first edge into the bad state leads to the initial one."""
    bad = re.search(r'State: (\d+) "bad"', hoa)
    return re.sub(rf"\] {bad[1]}\n", "] 0\n", hoa, count=1) if bad else hoa


def parsed(hoa: str) -> spot.twa_graph:
    """Spot's reading of an automaton, without taking its stated properties on trust."""
    automaton = spot.automaton(hoa, trust_hoa=False)
    if spot.formula.ap("x != 1") in automaton.ap():
        spot.relabel_here(automaton, spot.relabeling_map({spot.formula.ap("x != 1"): spot.formula('!"x == 1"')}))
    return automaton


def faults(formula: Formula, parts: list[str]) -> Iterator[str]:
    automata = [parsed(part) for part in parts]
    if not all(spot.is_deterministic(automaton) and spot.is_complete(automaton) for automaton in automata):
        yield "is not deterministic and complete"
    reference = spot.formula(formula.spot)
    if not spot.are_equivalent(reduce(spot.product, automata), reference):
        yield "accepts other words"
    for automaton in automata:
        # A part has no formula of its own here, so it is held against its own minimization.
        source = spot.translate(reference, "low") if len(parts) == 1 else automaton
        size = spot.complete(spot.minimize_wdba(source)).num_states()
        if automaton.num_states() != size:
            yield f"has {automaton.num_states()} states, not {size}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kairos", help="the command to test")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--drop-bad-edge", action="store_true", help="damage each automaton, to see it caught")
    arguments = parser.parse_args()

    formulas = distinct_formulas(arguments.seed, arguments.count)
    wrong = damaged = split = 0
    for start in range(0, len(formulas), CLAUSES_PER_FILE):
        batch = formulas[start : start + CLAUSES_PER_FILE]
        for formula, parts in zip(batch, emitted(arguments.kairos, batch), strict=True):
            shown = [without_a_bad_edge(part) for part in parts] if arguments.drop_bad_edge else parts
            found = list(faults(formula, shown))
            if found:
                print(f"{formula.kairos}: {', '.join(found)}")
            wrong += bool(found)
            damaged += shown != parts
            split += len(parts) > 1
    print(f"formulas={len(formulas)} split={split} damaged={damaged} wrong={wrong}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
