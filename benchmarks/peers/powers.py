"""A power of an element under any rules and over any field, for qhaar, and for Singular's Plural and Letterplace.

Singular is given the rules that qhaar has, already complete. Each program prints the value of its result at one point.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import qhaar
from qhaar.rewrite.algebra.system import System
from qhaar.rewrite.fields.field import Field, Polynomial
from qhaar.rewrite.free.word import Words, to_words

from ..works import PRIME


class Power(NamedTuple):
    """`central` has, for each way to put the field to Singular, the places of its variables that become generators.

    Singular has no algebraic number beside a parameter, and may be faster with a parameter as a generator.
    """

    rules: str
    base: str
    exponent: int
    central: Sequence[tuple[int, ...]] = ((),)


def ours(work: Power, *, converted: bool) -> str:
    """A polynomial leaves the kernel in its digits, and goes to FLINT when first read. `converted` counts that too."""
    return f"""
import math, time, qhaar
A = qhaar.algebra(text={work.rules!r})
system, field = A._system, A._field
system.adopt(system.rules, system.truncated)  # the check of the rules leaves no memo behind
started = time.process_time()
terms = A("({work.base})^{work.exponent}")._terms
finished = time.process_time()
for value in terms.values():
    for coordinate in field.coordinates(value) if field.parameters else ():
        coordinate.num  # no coefficient stays in the kernel's digits
print("TIME", started, time.process_time() if {converted} else finished, flush=True)

from qhaar.rewrite.free.word import to_word
p, size, step = field.characteristic or {PRIME}, len(system.alphabet), system.pair_rules is None
def at(polynomial):
    return sum(int(c) * math.prod(pow(3 + v, k, p) for v, k in enumerate(e)) for e, c in polynomial.items())
total = field.zero
for monomial, value in terms.items():
    total += value * math.prod(2 + g + step * size * place for place, g in enumerate(to_word(monomial)))
num, den = map(at, field.parts(total))
print("VALUE", (num * pow(den, -1, p) + p // 2) % p - p // 2)
"""


def _polynomial(polynomial: Polynomial) -> str:
    def power(v: int, k: int) -> str:
        return f"v{v}^{k}" if k > 0 else f"(1/v{v}^{-k})"

    terms = ([f"number({c})", *(power(v, k) for v, k in enumerate(e) if k)] for e, c in polynomial.items())
    return "+".join(map("*".join, terms))


def _element(field: Field, words: Words) -> str:
    def term(num: Polynomial, den: Polynomial) -> str:
        return f"({_polynomial(num)})*(1/({_polynomial(den)}))"

    return "+".join("*".join([term(*field.parts(c)), *(f"y{g}" for g in word)]) for word, c in words.items()) or "0"


def _plural(system: System, central: tuple[int, ...]) -> str:
    assert system.pair_rules is not None
    lines = ["matrix C[nvars(S)][nvars(S)]; matrix D[nvars(S)][nvars(S)];"]
    lines.append("for (i = 1; i <= nvars(S); i++) { for (r = i + 1; r <= nvars(S); r++) { C[i,r] = 1; } }")
    for (y, x), terms in system.pair_rules.pairs.items():
        tail = to_words(terms)
        swap = _element(system.field, {(): tail.pop((x, y))})
        lines.append(f"C[{x + 1},{y + 1}] = {swap}; D[{x + 1},{y + 1}] = {_element(system.field, tail)};")
    first = len(system.field.parameters)
    relations = [_polynomial(system.field.minimal(v - first)) for v in central if v >= first]
    lines.append(f"def R = nc_algebra(C, D); setring R; ideal I = twostd(ideal({','.join(relations) or 0}));")
    return "\n".join(lines)


def _letterplace(system: System, degree: int) -> str:
    field = system.field
    rules = [rule for rule in system.rules if len(rule.left) <= degree]
    relations = [f"{_element(field, {rule.left: field.one})} - ({_element(field, rule.right)})" for rule in rules]
    return f'def R = freeAlgebra(S, {degree}); setring R; ideal I = {",".join(relations)}; attrib(I, "isSB", 1);'


def singular(work: Power) -> dict[str, str]:
    with warnings.catch_warnings(action="ignore"):
        algebra = qhaar.algebra(text=work.rules)
        system, base = algebra._system, to_words(algebra(work.base)._terms)
    field, size, is_free = system.field, len(system.alphabet), system.pair_rules is None
    step = max(map(len, base))
    degree = step * work.exponent
    if is_free and system.truncated is None and system.words.is_finite():
        degree = min(degree, len(system.words.counts()) - 1 + step)
    scripts = {}
    for central in work.central:
        scalars = [v for v in range(field.width) if v not in central]
        letters = [f"y{g}" for g in range(size)]
        variables = letters[::-1] if is_free else [*letters, *(f"v{v}" for v in central)]
        has_minimal = bool(field.algebraics) and field.width - 1 in scalars
        ground = ",".join([str(field.characteristic), *(f"v{v}" for v in scalars)])
        ring = f"""ring S = ({ground}), ({",".join(variables)}), Dp;
            {f"minpoly = {_polynomial(field.minimal(0))};" if has_minimal else ""}
            {_letterplace(system, degree) if is_free else _plural(system, central)}"""
        reduced = "reduce({}, I)" if is_free or field.algebraics and not has_minimal else "{}"
        loop = f"p = 1; for (r = 1; r <= {work.exponent}; r++)"
        ways = {
            "from the left": f"{loop} {{ p = {reduced.format('f * p')}; }}",
            "from the right": f"{loop} {{ p = {reduced.format('p * f')}; }}",
        }
        point = [2 + g + size * place for place in range(degree) for g in reversed(range(size))]
        for way, body in ways.items():
            scripts[way + ", scalars as generators" * (central != work.central[0])] = _script(
                ring, _element(field, base), body, point if is_free else [2 + g for g in range(size)], field
            )
    return scripts


def _script(ring: str, base: str, body: str, point: list[int], field: Field) -> str:
    return f"""
LIB "freegb.lib"; int i, r;
{ring}
poly p; poly f = {base};
int started = timer;
{body}
print("TIME " + string(started) + "e-3 " + string(timer) + "e-3");

list L = ringlist(R); def Plain = ring(list(L[1], L[2], list(list("lp", 1:nvars(R)), list("C", 0)), ideal(0)));
setring Plain; short = 0; poly total = fetch(R, p); intvec point = {",".join(map(str, point))};
ideal images = maxideal(1); for (i = 1; i <= size(point); i++) {{ images[i] = point[i]; }}
map at = Plain, images; total = at(total);
string text = string(total);
ring E = {field.characteristic or PRIME}, z, dp;
{" ".join(f"number v{v} = {3 + v};" for v in range(field.width))}
execute("number value = " + text + ";");
print("VALUE " + string(value));
quit;
"""
