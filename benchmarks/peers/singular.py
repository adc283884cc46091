"""Singular's Plural, with q as a parameter of the field, which is the only way that its G-algebras allow."""

from __future__ import annotations

from ..works import DETERMINANT, POINT, PRIME, Factor, Q, Work

NAME = "Singular"
COMMAND = ["Singular", "-q", "--no-rc", "--ticks-per-sec", "1000", "script"]

# Each defines the ring R, with the generators y(1), y(2), ...
_RINGS = {
    "weyl": "ring S = 0, y(1..2), Dp; def R = nc_algebra(1, 1);",
    "sl2": """ring S = 0, y(1..3), Dp; matrix D[3][3];
        D[1,2] = -y(3); D[1,3] = 2*y(1); D[2,3] = -2*y(2); def R = nc_algebra(1, D);""",
    "uq-sl2": """ring S = (0,q), y(1..4), Dp; matrix C[4][4]; matrix D[4][4];
        C[1,2] = 1; C[1,3] = q^2; C[1,4] = 1/q^2; C[2,3] = 1/q^2; C[2,4] = q^2; C[3,4] = 1;
        D[1,2] = -(y(3) - y(4))/(q - 1/q); def R = nc_algebra(C, D);""",
}


def _polynomial(factor: Factor) -> str:
    return " + ".join("*".join([f"(-q)^{k}"] * bool(k) + [f"y({g + 1})" for g in word]) for k, word in factor)


def scripts(work: Work) -> dict[str, str]:
    ring = _RINGS.get(work.rules) or f"def R = quantMat({work.n});"
    relation = {"slq": f"{_polynomial(DETERMINANT)} - 1", "uq-sl2": "y(3)*y(4) - 1"}.get(work.rules)
    reduce = "p = reduce(p, I);" if relation else ""
    each = "for (i = 1; i <= size(F); i++)"
    loop = f"for (r = 1; r <= {work.power}; r++)"
    ways = {
        "from the right": f"p = 1; {loop} {{ {each} {{ p = p * F[i]; }} }} {reduce}",
        "from the left": f"p = 1; {loop} {{ {each} {{ p = F[size(F) + 1 - i] * p; }} }} {reduce}",
    }
    if relation:
        ways["from the right, reducing"] = f"p = 1; {loop} {{ {each} {{ p = p * F[i]; }} {reduce} }}"
        ways["from the left, reducing"] = f"p = 1; {loop} {{ {each} {{ p = F[size(F) + 1 - i] * p; }} {reduce} }}"
    if work.power > 1:
        ways["as a power"] = f"p = 1; {each} {{ p = p * F[i]; }} p = p^{work.power}; {reduce}"
    elif len(work.products) == 1:
        ways["by whole powers"] = f"p = {work.texts[0].replace(' ', '*').translate(_DIAGONAL)};"
    return {name: _script(work, ring, relation, body) for name, body in ways.items()}


_DIAGONAL = str.maketrans({"a": "y(1)", "e": "y(5)", "k": "y(9)"})


def _script(work: Work, ring: str, relation: str | None, body: str) -> str:
    products = "\n".join(
        f"F = list({', '.join(map(_polynomial, factors))}); {body} results[{place}] = p;"
        for place, factors in enumerate(work.products, 1)
    )
    point = [*POINT[:3], pow(POINT[2], -1, PRIME)] if work.rules == "uq-sl2" else POINT
    return f"""
{'LIB "qmatrix.lib";' if work.n else ""}
int started = timer;
{ring} setring R;
{f"ideal I = twostd(ideal({relation}));" if relation else ""}
int i, r; poly p; list F, results;
{products}
print("TIME " + string(started) + "e-3 " + string(timer) + "e-3");

list L = ringlist(R); def Plain = ring(list(L[1], L[2], L[3], L[4])); setring Plain;
list results = fetch(R, results); intvec point = {", ".join(map(str, point))};
number total = 0;
ideal all; for (r = 1; r <= size(results); r++) {{ all[r] = results[r]; }}
for (i = 1; i <= nvars(Plain); i++) {{ all = subst(all, var(i), point[i]); }}
for (r = 1; r <= ncols(all); r++) {{ total = total + number(all[r]); }}
poly above = numerator(total); poly below = denominator(total);
{f"above = subst(above, q, {Q}); below = subst(below, q, {Q});" if work.rules not in ("weyl", "sl2") else ""}
print("VALUE " + string(above) + "/" + string(below));
quit;
"""
