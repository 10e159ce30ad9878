"""Random safety formulas, each written for Kairos and for Spot."""

from dataclasses import dataclass
from random import Random

INPUTS = "a: bool, b: bool, c: bool, d: bool, x: int"


@dataclass(frozen=True)
class Formula:
    kairos: str
    spot: str


@dataclass(frozen=True)
class Operator:
    kairos: str
    spot: str
    # For each operand, whether it stands in positive position only, and so may hold `G`, `W` or `R`.
    positive: tuple[bool, ...]


ATOMS = [Formula(name, name) for name in "aabbccd"] + [
    Formula("(x == 1)", '"x == 1"'),
    Formula("(x != 1)", '!"x == 1"'),
    Formula("(x > 5)", '"x > 5"'),
]
CONSTANTS = [Formula("true", "1"), Formula("false", "0")]
BOUNDED = [
    Operator("not {0}", "!{0}", (False,)),
    Operator("{0} and {1}", "{0} & {1}", (True, True)),
    Operator("{0} or {1}", "{0} | {1}", (True, True)),
    Operator("{0} => {1}", "{0} -> {1}", (False, True)),
    Operator("{0} == {1}", "{0} <-> {1}", (False, False)),
    Operator("{0} != {1}", "{0} xor {1}", (False, False)),
    Operator("if {0} then {1} else {2} end", "({0} & {1}) | (!{0} & {2})", (False, True, True)),
    Operator("X {0}", "X {0}", (True,)),
    Operator("within({n}, {0})", "F[0:{n}] {0}", (True,)),
    Operator("during({n}, {0})", "G[0:{n}] {0}", (True,)),
]
UNBOUNDED = [
    Operator("G {0}", "G {0}", (True,)),
    Operator("{0} W {1}", "{0} W {1}", (True, True)),
    Operator("{0} R {1}", "{0} R {1}", (True, True)),
]


def random_formula(rng: Random, size: int, positive: bool = True) -> Formula:
    """A formula with `size` operators."""
    if size == 0:
        return rng.choice(CONSTANTS if rng.random() < 0.03 else ATOMS)
    operator = rng.choice(BOUNDED + 2 * UNBOUNDED if positive else BOUNDED)
    owners = [rng.randrange(len(operator.positive)) for _ in range(size - 1)]
    operands = [random_formula(rng, owners.count(at), positive and sign) for at, sign in enumerate(operator.positive)]
    ticks = rng.randrange(5)
    kairos = operator.kairos.format(*(operand.kairos for operand in operands), n=ticks)
    spot = operator.spot.format(*(operand.spot for operand in operands), n=ticks)
    return Formula(f"({kairos})", f"({spot})")


def distinct_formulas(seed: int, count: int) -> list[Formula]:
    rng = Random(seed)
    found: dict[Formula, None] = {}
    while len(found) < count:
        found[random_formula(rng, rng.randint(1, 8))] = None
    return list(found)
