"""Commutators of general two-body operators for any number of modes, beside SymPy's secondquant."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from math import prod
from pathlib import Path

from .measure import Command, fastest, qhaar, timed
from .tables import Options, Ratios, heading, row

_RULES = Path(__file__).parent.parent / "examples" / "operators" / "two-body.rules"
_MODES = 5  # at which the answers are compared
_PRIME = 2**31 - 1

# Indices above the Fermi level make SymPy's normal order that of the true vacuum. It prints as qhaar does.
_SYMPY = """
from sympy import Add, Dummy, Mul, Rational
from sympy.physics.secondquant import NO, AntiSymmetricTensor, Commutator, F, Fd
from sympy.physics.secondquant import evaluate_deltas, substitute_dummies, wicks

def operator(name):
    p, q, r, s = (Dummy(x, above_fermi=True) for x in "pqrs")
    return Rational(1, 4) * AntiSymmetricTensor(name, (p, q), (r, s)) * NO(Fd(p) * Fd(q) * F(s) * F(r))

x = operator("g")
for _ in range(DEPTH):
    x = substitute_dummies(evaluate_deltas(wicks(Commutator(operator("f"), x))), new_indices=True)
for term in Add.make_args(x):
    number, rest = term.as_coeff_Mul()
    factors = [y for z in Mul.make_args(rest) for y in (Mul.make_args(z.args[0]) if isinstance(z, NO) else [z])]
    print("+" if number > 0 else "-", f"sum({abs(number)}", end=" ")
    for y in factors:
        if isinstance(y, AntiSymmetricTensor):
            print(f"{y.symbol}[{','.join(index.name for index in y.upper + y.lower)}]", end=" ")
        else:
            print(f"c[{y.state.name}]" + "†" * isinstance(y, Fd), end=" ")
    print("for all)")
"""


def _value(text: str) -> int:
    """Return a linear function of a sum of normal products, with random couplings, by no code of qhaar."""
    import numpy

    random = numpy.random.default_rng(1)

    def antisymmetric(tensor: numpy.ndarray, *groups: range) -> numpy.ndarray:
        for axes in groups:
            turns = ([*range(axes.start), *s, *range(axes.stop, tensor.ndim)] for s in permutations(axes))
            signs = (prod((b > a) - (b < a) for k, a in enumerate(s) for b in s[k + 1 :]) for s in permutations(axes))
            tensor = numpy.sum([sign * tensor.transpose(turn) for sign, turn in zip(signs, turns)], axis=0)
        return tensor

    couplings = {x: antisymmetric(random.integers(-1, 2, [_MODES] * 4), range(2), range(2, 4)) for x in "fg"}
    words = {(k, d): antisymmetric(random.integers(-1, 2, [_MODES] * k), range(k)) for k in range(1, 6) for d in "† "}
    total = Fraction()
    for sign, number, body in re.findall(r"(-?) ?sum\(([\d/]*)(.*?) for", text):
        factors = [(couplings[x], inside.split(",")) for x, inside in re.findall(r"([fg])\[(.*?)\]", body)]
        for dagger in "† ":
            indices = re.findall(rf"c\[(\w+)\]{dagger}", body + " ")
            factors += [(words[len(indices), dagger], indices)] if indices else []
        axes = {index: k for k, index in enumerate({index for _, indices in factors for index in indices})}
        operands = [x for tensor, indices in factors for x in (tensor, [axes[index] for index in indices])]
        total += Fraction(sign + (number or "1")) * int(numpy.einsum(*operands, [], optimize=True))
    if not total:
        raise SystemExit(f"no term was read in: {text[:200]}")
    return total.numerator * pow(total.denominator, -1, _PRIME) % _PRIME


def indices(options: Options) -> Iterator[str]:
    yield heading("commutator", "terms", "qhaar", "SymPy", "ratio")
    ratios = Ratios()
    for text, depth in options.chosen({"[A, B]": 1, "[A, [A, B]]": 2, "[A, [A, [A, B]]]": 3}):
        ours = qhaar(f'normalize "{text}" --rules two-body.rules -n n', {_RULES.name: _RULES.read_text()}, _value)
        theirs = Command([sys.executable, "-I", "peer.py"], {"peer.py": f"DEPTH = {depth}\n{_SYMPY}"}, _value)
        own = timed(ours)
        best = fastest({"secondquant": theirs}, _value(own.output), options.cap or 400)
        yield row(f"`{text}`", own.output.count("sum("), own, *ratios.cells(own, best)[::2])
