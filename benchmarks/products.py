"""Powers over each kind of field, and under left sides of any length, beside Singular and with the answers compared."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from statistics import geometric_mean

import qhaar

from .library import heading
from .peers import ours, powers, singular
from .peers.powers import Power
from .rewriting import Timing, time_script

_CAP = 40
_SPIN = "field QQ(i)\ngenerators x, y, z\nrelation x y - y x = i z\nrelation y z - z y = i x\nrelation z x - x z = i y"
_CANONICAL = "field QQ(i)\nparameters hbar\ngenerators x, p\nrelation x p - p x = i hbar"
_MATRICES = """generators a, b, c, d
rule b a -> a b/p
rule c a -> a c/q
rule c b -> p b c/q
rule d b -> b d/q
rule d c -> c d/p
rule d a -> a d - (p - 1/q) b c"""
_SEVENTH = "parameters q\nrelation 1 + q + q^2 + q^3 + q^4 + q^5 + q^6 = 0\n"
_OSCILLATOR = "generators B, A\nrule A B -> {} B A + 1"

FIELDS = {
    "Q(i): su(2)": Power(_SPIN, "x + y + z", 30),
    "Q(i)(ħ): [x, p] = iħ": Power(_CANONICAL, "x + p + 1", 70, [(0,)]),
    "seventh roots of unity: 2 × 2 quantum matrices": Power(
        _SEVENTH + _MATRICES.replace("p", "q"), "a + b + c + d", 32
    ),
    "Q(√2): sl2": Power("use sl2\nlet r = sqrt(2)", "e + r f + h", 50),
    "GF(32003): sl2": Power("field GF(32003)\nuse sl2", "e + f + h", 80),
    "Q(q)(w), w² = 1 + q²: oscillator": Power(
        "parameters q, w\nrelation w^2 = 1 + q^2\n" + _OSCILLATOR.format("q"), "A + w B + 1", 30, [(1,)]
    ),
    "Q(√q): oscillator": Power("parameters q\n" + _OSCILLATOR.format("q^(1/2)"), "A + B", 50),
    "Q(q, t): `oscillator`": Power("use oscillator\n", "A + B", 50, [(), (1,)]),
    "Q(p, q): 2 × 2 quantum matrices": Power("parameters p, q\n" + _MATRICES, "a + b + c + d", 18),
}

_HECKE = """parameters q
generators T[i] for i in 1..5
order deglex
relation (T[i] - q) (T[i] + 1/q) = 0
relation T[i] T[i+1] T[i] = T[i+1] T[i] T[i+1]
relation T[i] T[j] = T[j] T[i] if j > i + 1"""
_SERRE = """generators E[i] for i in 1..3
order deglex
relation E[i]^2 E[j] - ({}) E[i] E[j] E[i] + E[j] E[i]^2 = 0{}"""
_FINITE = " if j == i + 1 or j == i - 1\nrelation E[3] E[1] = E[1] E[3]"
_BRAID = "generators x, y, z\norder deglex\nrelation y x y = x y x\nrelation z y z = y z y\nrelation z x = x z"
_FREE_ORTHOGONAL = """generators u[i,j] for i in 1..3, j in 1..3
order deglex
relation sum(u[i,k] u[j,k] for k in 1..3) = delta(i, j)
relation sum(u[k,i] u[k,j] for k in 1..3) = delta(i, j)"""

# The degree to which the relations are completed first, and the power.
WORDS = {
    "Hecke algebra of S_6": (16, Power(_HECKE, "T[1] + T[2] + T[3] + T[4] + T[5]", 20)),
    "the same, further": (16, Power(_HECKE, "T[1] + T[2] + T[3] + T[4] + T[5]", 40)),
    "Serre, A_3": (16, Power(_SERRE.format(2, _FINITE), "E[1] + E[2] + E[3]", 17)),
    "q-Serre, A_3": (16, Power("parameters q\n" + _SERRE.format("q + 1/q", _FINITE), "E[1] + E[2] + E[3]", 15)),
    "Serre, affine A_2": (13, Power(_SERRE.format(2, " if i != j"), "E[1] + E[2] + E[3]", 13)),
    "q-Serre, affine A_2": (
        10,
        Power("parameters q\n" + _SERRE.format("q + 1/q", " if i != j"), "E[1] + E[2] + E[3]", 10),
    ),
    "braids on 4 strands": (15, Power(_BRAID, "x + y + z", 15)),
    "O_3⁺": (10, Power(_FREE_ORTHOGONAL, "u[1,1] + u[2,2] + u[3,3]", 10)),
}


def _table(works: Mapping[str, Power]) -> Iterator[str]:
    yield "\nCPU seconds of the work, without the program's start."
    yield from heading("algebra", "power", "qhaar", "Singular, at its best", "ratio", "with all coefficients read")
    ratios = []
    for name, work in works.items():
        text = f"({work.base})^{work.exponent}"
        own, read = (time_script(ours, "", powers.ours(work, converted=converted), _CAP) for converted in (False, True))
        if isinstance(own, str) or isinstance(read, str) or own.value is None:
            raise SystemExit(f"qhaar did not finish {text} in {name}")
        cap, timings = float(_CAP), []
        for way, script in powers.singular(work).items():
            if isinstance(timing := time_script(singular, way, script, cap), Timing):
                if timing.value not in (None, own.value):
                    raise SystemExit(f"Singular, {way}, disagrees with qhaar on {text} in {name}")
                timings.append(timing)
                cap = min(cap, 1.2 * timing.total + 1)
        if not timings:
            yield f"| {name} | `{text}` | {own.work:.3g} | missing | | |"
            continue
        best = min([timing for timing in timings if timing.value is not None] or timings)
        ratios.append((best.work / own.work, best.work / read.work))
        shown = " | ".join(f"{'> ' * (best.value is None)}{ratio:.1f}" for ratio in ratios[-1])
        yield f"| {name} | `{text}` | {own.work:.3g} | {best.work:.3g}, {best.way} | {shown} |"
    if ratios:
        means, least = ([f(column) for column in zip(*ratios)] for f in (geometric_mean, min))
        yield f"\nGeometric mean {means[0]:.1f} ({means[1]:.1f} when read); least {least[0]:.1f} ({least[1]:.1f})."


def over_fields() -> Iterator[str]:
    """Under a rule for each pair, beside Plural."""
    return _table(FIELDS)


def under_any_rules() -> Iterator[str]:
    """Beside Letterplace's `reduce`. Neither program's time holds the completion."""
    return _table({name: _completed(work, degree) for name, (degree, work) in WORDS.items()})


def _completed(work: Power, degree: int) -> Power:
    return work._replace(rules=qhaar.complete(work.rules, max_degree=degree).text)
