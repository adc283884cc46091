"""Singular's Letterplace, which completes relations in the free algebra up to a degree."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from qhaar.rewrite.fields.field import Coefficient, Field
from qhaar.rewrite.free.word import Word

from ..completion_problems import Problem

# Both sides add up their rules at these values. A word's value depends on the order of its letters.
PRIME = 2_147_483_629
POINT = (1_234_577, 7_654_337)


def word_value(word: Word) -> int:
    return prod(_letter_value(place, letter) for place, letter in enumerate(word)) % PRIME


def _letter_value(place: int, letter: int) -> int:
    return pow(1009 * place + letter + 2, 65_537, PRIME)


def scalar_value(value: Coefficient, field: Field) -> int:
    num, den = (
        sum(c * prod(pow(x, k, PRIME) for x, k in zip(POINT, e)) for e, c in part.items())
        for part in field.plain(value)
    )
    return num * pow(den, -1, PRIME) % PRIME


def _scalar(value: Coefficient, field: Field) -> str:
    def polynomial(terms: Iterable[tuple[tuple[int, ...], int]]) -> str:
        return "+".join(
            "*".join([f"number({c})", *(f"par({i})^({k})" for i, k in enumerate(e, 1) if k)]) for e, c in terms
        )

    num, den = (polynomial(part.items()) for part in field.plain(value))
    return f"(({num})/({den}))"


def script(problem: Problem, degree: int) -> str:
    """Prints TIME, the seconds of `twostd`; RULES; and VALUE, the sum of the monic, reduced rules modulo PRIME."""
    size, field = problem.letters, problem.field
    relations = "\n".join(
        f"I[{place}] = "
        + " + ".join("*".join([_scalar(c, field), *(f"x({size - x})" for x in word)]) for word, c in relation.items())
        + ";"
        for place, relation in enumerate(filter(None, problem.relations), 1)
    )
    names = [f"p{k}" for k in range(len(field.parameters))]
    at_point = "".join(
        f"above = subst(above, {x}, {k}); below = subst(below, {x}, {k}); " for x, k in zip(names, POINT)
    )
    ground = ", ".join(["0", *names])
    values = [_letter_value(place, letter) for place in range(degree) for letter in reversed(range(size))]
    return f"""
LIB "freegb.lib";
ring commuting = ({ground}), (x(1..{size})), Dp;
def free = freeAlgebra(commuting, {degree}); setring free;
option(redSB); option(redTail);
ideal I;
{relations}
int started = timer;
ideal G = twostd(I);
print("TIME " + string(timer - started) + "e-3");
print("RULES " + string(size(G)));

G = simplify(G, 3);
ring places = ({ground}), (y(1..{size * degree})), Dp;
ideal G = fetch(free, G);
ring point = ({ground}), z, Dp;
map at = places, {", ".join(map(str, values))};
ideal values = at(G);
int i; poly above, below;
for (i = 1; i <= ncols(values); i++) {{
  above = numerator(number(values[i])); below = denominator(number(values[i]));
  {at_point}values[i] = above / below;
}}
ring small = {PRIME}, z, Dp;
ideal values = imap(point, values);
poly total;
for (i = 1; i <= ncols(values); i++) {{ total = total + values[i]; }}
print("VALUE " + string(total));
quit;
"""
