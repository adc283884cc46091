"""Singular: Plural for algebras with a rule for each pair of letters, and Letterplace for the free algebra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from ..checksum import checksum
from ..measure import Command, Reader
from ..works import DETERMINANT, Factor, Work

SL2 = "D[1,2] = -var(3); D[1,3] = 2*var(1); D[2,3] = -2*var(2);"


def command(script: str, read: Reader) -> Command:
    return Command(["Singular", "-q", "--no-rc", "script"], {"script": f"{script}\nquit;\n"}, read)


def plural(ground: str, variables: str, relations: str, minimal: str = "") -> str:
    """Return the code for the ring in which x_j x_i = C[i,j] x_i x_j + D[i,j]. By default the letters commute."""
    return f"""ring S = ({ground}), ({variables}), Dp; {minimal and f"minpoly = {minimal};"}
matrix D[nvars(S)][nvars(S)]; matrix C = matrix(intmat(1:(nvars(S)^2), nvars(S), nvars(S)));
{relations}
def R = nc_algebra(C, D); setring R; short = 0;
"""


def letterplace(parameters: Sequence[str], letters: Sequence[str], degree: int, relations: Iterable[str]) -> str:
    """Return the code for the free algebra and its ideal I, in deglex. The letters go from the least up."""
    ideal = "\n".join(f"I[{place}] = {relation};" for place, relation in enumerate(relations, 1))
    return f"""LIB "freegb.lib";
ring S = ({",".join(["0", *parameters])}), ({",".join(reversed(letters))}), Dp;
def R = freeAlgebra(S, {degree}); setring R; short = 0; ideal I;
{ideal}
"""


# Plural allows q only as a parameter of the field.
_RINGS = {
    "weyl": plural("0", "y(1..2)", "D[1,2] = 1;"),
    "sl2": plural("0", "y(1..3)", SL2),
    "uq-sl2": plural(
        "0,q", "y(1..4)", "C[1,3] = q^2; C[1,4] = q^-2; C[2,3] = q^-2; C[2,4] = q^2; D[1,2] = (y(4) - y(3))/(q - 1/q);"
    ),
}
_DIAGONAL = str.maketrans({"a": "y(1)", "e": "y(5)", "k": "y(9)", " ": "*"})


def _polynomial(factor: Factor) -> str:
    return " + ".join("*".join([f"(-q)^{k}"] * bool(k) + [f"y({g + 1})" for g in word]) for k, word in factor)


def commands(work: Work) -> dict[str, Command]:
    ring = _RINGS.get(work.rules) or f'LIB "qmatrix.lib"; def R = quantMat({work.n}); setring R; short = 0;'
    relation = {"slq": f"{_polynomial(DETERMINANT)} - 1", "uq-sl2": "y(3)*y(4) - 1"}.get(work.rules)
    reduce = "p = reduce(p, I);" if relation else ""
    each = "for (i = 1; i <= size(F); i++)"
    loop = f"for (r = 1; r <= {work.power}; r++)"
    ways = {}
    for way, step in ("from the right", "p * F[i]"), ("from the left", "F[size(F) + 1 - i] * p"):
        ways[way] = f"{loop} {{ {each} {{ p = {step}; }} }} {reduce}"
        if relation:
            ways[f"{way}, reducing"] = f"{loop} {{ {each} {{ p = {step}; }} {reduce} }}"
    if work.power > 1:
        ways["as a power"] = f"{each} {{ p = p * F[i]; }} p = p^{work.power}; {reduce}"
    elif len(work.products) == 1:
        ways["by whole powers"] = f"p = {work.texts[0].translate(_DIAGONAL)};"
    start = f"{ring} ideal I = twostd(ideal({relation or 0})); int i, r; poly p; list F;\n"
    lists = [f"F = list({', '.join(map(_polynomial, factors))}); p = 1;" for factors in work.products]
    read = partial(checksum, letters=[f"y_{g}" for g in range(1, 17)])
    return {
        way: command(start + "\n".join(f'{factors} {body} "+"; p;' for factors in lists), read)
        for way, body in ways.items()
    }
