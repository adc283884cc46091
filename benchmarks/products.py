"""Powers over each kind of field, and under left sides of any length, beside Singular and with the answers compared."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from .checksum import POINT, PRIME, SEVENTH_ROOT, checksum
from .measure import Command, Reader, fastest, qhaar, timed
from .peers import singular
from .peers.singular import SL2, plural
from .tables import Options, Ratios, heading, row


class Power(NamedTuple):
    """A power under rules for pairs of letters, with one or more rings in which Singular can compute it.

    Singular has no algebraic number beside a parameter, and may be faster with a parameter as a central generator.
    """

    rules: str
    letters: str
    base: str
    exponent: int
    rings: list[str]
    point: Mapping[str, int] = {}
    prime: int = PRIME


_SPIN = "field QQ(i)\ngenerators x, y, z\nrelation x y - y x = i z\nrelation y z - z y = i x\nrelation z x - x z = i y"
_CANONICAL = "field QQ(i)\nparameters hbar\ngenerators x, p\nrelation x p - p x = i hbar"
_MATRICES = """generators a, b, c, d
rule b a -> a b/p
rule c a -> a c/q
rule c b -> p b c/q
rule d b -> b d/q
rule d c -> c d/p
rule d a -> a d - (p - 1/q) b c"""
_SEVENTH = "1 + q + q^2 + q^3 + q^4 + q^5 + q^6"
_OSCILLATOR = "generators B, A\nrule A B -> {} B A + 1"
_PLURAL_MATRICES = "C[1,2] = 1/p; C[1,3] = 1/q; C[2,3] = p/q; C[2,4] = 1/q; C[3,4] = 1/p; D[1,4] = (1/q - p)*b*c;"

FIELDS = {
    "Q(i): su(2)": Power(
        _SPIN,
        "xyz",
        "x + y + z",
        30,
        [plural("0,i", "x,y,z", "D[1,2] = -i*z; D[2,3] = -i*x; D[1,3] = i*y;", "i^2 + 1")],
    ),
    "Q(i)(ħ): [x, p] = iħ": Power(
        _CANONICAL, "xp", "x + p + 1", 70, [plural("0,i", "x,p,hbar", "D[1,2] = -i*hbar;", "i^2 + 1")]
    ),
    "seventh roots of unity: 2 × 2 quantum matrices": Power(
        f"parameters q\nrelation {_SEVENTH} = 0\n" + _MATRICES.replace("p", "q"),
        "abcd",
        "a + b + c + d",
        32,
        [plural("0,q", "a,b,c,d", _PLURAL_MATRICES.replace("p", "q"), _SEVENTH)],
        {"q": SEVENTH_ROOT},
    ),
    "Q(√2): sl2": Power(
        "use sl2\nlet r = sqrt(2)",
        "efh",
        "e + r*f + h",
        50,
        [plural("0,r", "e,f,h", SL2, "r^2 - 2")],
        {"r": POINT["sqrt_2"]},
    ),
    "GF(32003): sl2": Power(
        "field GF(32003)\nuse sl2", "efh", "e + f + h", 80, [plural("32003", "e,f,h", SL2)], prime=32003
    ),
    "Q(q)(w), w² = 1 + q²: oscillator": Power(
        "parameters q, w\nrelation w^2 = 1 + q^2\n" + _OSCILLATOR.format("q"),
        "BA",
        "A + w*B + 1",
        30,
        [plural("0,q", "B,A,w", "C[1,2] = q; D[1,2] = 1;") + "ideal I = twostd(ideal(w^2 - 1 - q^2));"],
        {"q": 20 * pow(21, -1, PRIME), "w": 29 * pow(21, -1, PRIME)},
    ),
    "Q(√q): oscillator": Power(
        "parameters q\n" + _OSCILLATOR.format("q^(1/2)"),
        "BA",
        "A + B",
        50,
        [plural("0,sqrt_q", "B,A", "C[1,2] = sqrt_q; D[1,2] = 1;")],
    ),
    "Q(q, t): `oscillator`": Power(
        "use oscillator",
        "BA",
        "A + B",
        50,
        [plural(*names, "C[1,2] = q; D[1,2] = t;") for names in (("0,q,t", "B,A"), ("0,q", "B,A,t"))],
    ),
    "Q(p, q): 2 × 2 quantum matrices": Power(
        "parameters p, q\n" + _MATRICES, "abcd", "a + b + c + d", 18, [plural("0,p,q", "a,b,c,d", _PLURAL_MATRICES)]
    ),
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

# Each has its relations, the degree to which they are completed first, a sum of letters and the exponent.
WORDS = {
    "Hecke algebra of S_6": (_HECKE, 16, "T[1] + T[2] + T[3] + T[4] + T[5]", 20),
    "Hecke algebra of S_6, further": (_HECKE, 16, "T[1] + T[2] + T[3] + T[4] + T[5]", 40),
    "Serre, A_3": (_SERRE.format(2, _FINITE), 17, "E[1] + E[2] + E[3]", 17),
    "q-Serre, A_3": ("parameters q\n" + _SERRE.format("q + 1/q", _FINITE), 15, "E[1] + E[2] + E[3]", 15),
    "Serre, affine A_2": (_SERRE.format(2, " if i != j"), 13, "E[1] + E[2] + E[3]", 13),
    "q-Serre, affine A_2": ("parameters q\n" + _SERRE.format("q + 1/q", " if i != j"), 10, "E[1] + E[2] + E[3]", 10),
    "braids on 4 strands": (_BRAID, 15, "x + y + z", 15),
    "O_3⁺": (_FREE_ORTHOGONAL, 10, "u[1,1] + u[2,2] + u[3,3]", 10),
}

Contest = tuple[Command, dict[str, Command]]  # the command of qhaar, and those of Singular


def _ours(rules: str, base: str, exponent: int, read: Reader) -> Command:
    return qhaar(f'normalize --rules power.rules "({base})^{exponent}"', {"power.rules": rules}, read)


def _theirs(ring: str, base: str, exponent: int, read: Reader, note: str = "") -> dict[str, Command]:
    reduced = "reduce({}, I)" if "ideal I" in ring else "{}"
    loop = f"{ring} poly base = {base}; poly result = 1; for (int step = 1; step <= {exponent}; step++)"
    return {
        way + note: singular.command(f"{loop} {{ result = {reduced.format(product)}; }} result;", read)
        for way, product in (("from the left", "base * result"), ("from the right", "result * base"))
    }


def _over_field(work: Power) -> Contest:
    read = partial(checksum, letters=work.letters, point={**POINT, **work.point}, prime=work.prime)
    ways: dict[str, Command] = {}
    for ring, note in zip(work.rings, ("", ", a parameter as a generator")):
        ways |= _theirs(ring, work.base, work.exponent, read, note)
    return _ours(work.rules, work.base, work.exponent, read), ways


def _plain(text: str) -> str:
    """Write a name such as u[1,2] as u12, which Singular can declare."""
    return re.sub(r"[][,]", "", text)


def _relation(rule: dict[str, Any]) -> str:
    def word(monomial: list[tuple[str, int]]) -> str:
        return "*".join(_plain(name) for name, power in monomial for _ in range(power)) or "1"

    return " - ".join([word(rule["left"]), *(f"({t['coefficient']})*{word(t['monomial'])}" for t in rule["right"])])


def _under_rules(relations: str, degree: int, base: str, exponent: int) -> Contest:
    """Complete the relations, which is not timed, and return the commands that use the finished rules."""
    completing = qhaar(f"complete given.rules --max-degree {degree} --format json", {"given.rules": relations})
    record = json.loads(timed(completing).output)
    letters = record["text"].partition("\ngenerators ")[2].partition("\n")[0].split(", ")
    plain = [*map(_plain, letters)]
    ring = singular.letterplace(["q"] * ("parameters" in relations), plain, degree, map(_relation, record["rules"]))
    ways = _theirs(f'{ring} attrib(I, "isSB", 1);', _plain(base), exponent, partial(checksum, letters=plain))
    return _ours(record["text"], base, exponent, partial(checksum, letters=letters)), ways


def _table(contests: Mapping[str, Contest], options: Options) -> Iterator[str]:
    yield heading("algebra", "power", "qhaar", "Singular", "its best way", "ratio")
    ratios = Ratios()
    for name, (ours, ways) in contests.items():
        own = timed(ours)
        best = fastest(ways, ours.read(own.output), options.cap or 40)
        yield row(name, f"`{ours.arguments[-1]}`", own, *ratios.cells(own, best))
    yield from ratios.summary()


def over_fields(options: Options) -> Iterator[str]:
    return _table({name: _over_field(work) for name, work in options.chosen(FIELDS)}, options)


def under_any_rules(options: Options) -> Iterator[str]:
    return _table({name: _under_rules(*work) for name, work in options.chosen(WORDS)}, options)


def samples() -> dict[str, Command]:
    fields = "Q(i): su(2)", "GF(32003): sl2", "Q(q, t): `oscillator`"
    found = {name: _over_field(FIELDS[name])[0] for name in fields}
    found["q-Serre, A_3"] = _ours(WORDS["q-Serre, A_3"][0], "E[1] + E[2] + E[3]", 15, str)
    return found | {"braids on 4 strands": _ours(_BRAID, "x + y + z", 13, str)}
