"""FORM. A sorted monomial is a product of commuting symbols, and a letter passes a whole power in one substitution.

That is far faster in FORM than swapping noncommuting functions, but each algebra needs its formulas worked out.
"""

from __future__ import annotations

import re

from ..checksum import POINT, PRIME, checksum
from ..measure import Command
from ..works import DETERMINANT, Factor, Work

# Multiplication of a monomial by the sum of the generators.
_SUMS = {
    "weyl": {
        "from the right": "id y1^b? = y1^b*(y0 + y1) + b*y1^(b-1);",
        "from the left": "id y0^a? = y0^a*(y0 + y1) + a*y0^(a-1);",
    },
    "sl2": {
        "from the left": "id y0^a?*y1^b? = y0^a*y1^b*(y0 + y1 + y2 + 2*(a-b)) - a*y0^(a-1)*y1^b*(y2 + (a-1-2*b));",
        "from the right": "id y1^b?*y2^c? = (y0*y1^b - b*y1^(b-1)*(y2 - b + 1))*(y2 + 2)^c"
        " + y1^(b+1)*(y2 - 2)^c + y1^b*y2^(c+1);",
    },
    # z is 1/(q - 1/q), and y2 is K with any integer power.
    "uq-sl2": {
        "from the left": "id y0^a?*y1^b? = y0^a*y1^b*(y0 + y1)"
        " - z^2*y0^(a-1)*y1^b*(y2*C((q^a - q^-a)*q^(a-1-2*b)) - C((q^a - q^-a)*q^(1-a+2*b))/y2);",
        "from the right": "id y1^b?*y2^c? = y1^b*y2^c*(y0*C(q^(2*c)) + y1*C(q^(-2*c)))"
        " - z^2*y1^(b-1)*y2^c*(y2*C((q^b - q^-b)*q^(2*c+1-b)) - C((q^b - q^-b)*q^(2*c+b-1))/y2);",
    },
}


def _letter(generator: int, n: int) -> str:
    """Return the code that multiplies from the right. The marker m_k is a letter of column k on its way up the rows."""
    i, first = divmod(generator, n)
    lines = [f"Multiply m{first};"]
    for j in range(n - 1, i, -1):
        for l in range(n - 1, first - 1, -1):
            here = f"y{j * n + l}"
            lines.append(f"id m{l}*{here}^p?pos_ = m{l}*{here}^p*C(q^-p);")
            for k in range(first, l):
                # x_jl^p x_ik = x_ik x_jl^p + q (q^(-2p) - 1) x_il x_jk x_jl^(p-1), and x_jk slides into its place.
                between = [(f"y{j * n + c}", f"e{c}") for c in range(k + 1, l)]
                pattern = "".join(f"*{y}^{e}?" for y, e in between)
                kept, slide = "".join(f"*{y}^{e}" for y, e in between), "".join(f"-{e}" for _, e in between)
                lines.append(
                    f"id m{k}*{here}^p?pos_{pattern} = {here}^(p-1){kept}"
                    f"*(m{k}*{here} + m{l}*y{j * n + k}*C((q^(-2*p) - 1)*q^(1{slide})));"
                )
        lines.append(".sort")
    for k in range(first, n):
        later = [(f"y{i * n + c}", f"e{c}") for c in range(k + 1, n)]
        pattern, kept = ("".join(f"*{y}^{e}{mark}" for y, e in later) for mark in ("?", ""))
        lines.append(f"id m{k}{pattern} = y{i * n + k}{kept}*C(q^(0{''.join(f'-{e}' for _, e in later)}));")
    return "\n".join(lines) + "\n"


def _factor(factor: Factor, n: int) -> str:
    if len(factor) == 1:
        return "".join(f"#call x{generator}\n" for generator in factor[0][1])
    # Each word gets a tag, which picks its letters row by row.
    text = "Multiply " + " + ".join(f"C((-q)^{k})*t({','.join(map(str, word))})" for k, word in factor) + ";\n"
    for row in range(n):
        text += "".join(f"id t({row * n + k},?w) = m{k}*t(?w);\n" for k in range(n))
        text += _letter(row * n, n).split("\n", 1)[1] + ".sort\n"
    return text + "id t() = 1;\n.sort\n"


def _reduction() -> str:
    """Return the code that takes M (Dq - 1) off each multiple M aek, until there is none."""
    return f"""#do again = 1, 1
.sort
Hide F;
Local G = F;
if ((count(y0,1) == 0) || (count(y4,1) == 0) || (count(y8,1) == 0)) discard;
redefine again "0";
id y1^e0?*y2^e1?*y3^e2?*y5^a?*y6^b?*y7^c? = y1^e0*y2^e1*y3^e2*y5^a*y6^b*y7^c*C(q^(e0+e1+e2+a+b+c))/y0/y4/y8;
.sort
Hide G;
Local H = G;
{_factor(DETERMINANT, 3)}
Unhide;
.sort
Drop G, H;
Local F = F + G - H;
.sort
#enddo
"""


def commands(work: Work) -> dict[str, Command]:
    if work.n is None:
        bodies = {name: f"#do r = 1, {work.power}\n{rule}\n.sort\n#enddo\n" for name, rule in _SUMS[work.rules].items()}
        products = {name: [body] for name, body in bodies.items()}
    else:
        loops = ["".join(_factor(factor, work.n) for factor in factors) for factors in work.products]
        ending = _reduction() if work.rules == "slq" else ""
        products = {"from the right": [f"#do r = 1, {work.power}\n{loop}#enddo\n{ending}" for loop in loops]}
    found = {name: _script(work, bodies, poly_fun=False) for name, bodies in products.items()}
    if work.rules not in ("weyl", "sl2"):
        found |= {f"{name}, PolyFun": _script(work, bodies, poly_fun=True) for name, bodies in products.items()}
    return {way: Command(["form", "-q", "script.frm"], {"script.frm": text}, _read) for way, text in found.items()}


def _read(output: str) -> int:
    text = re.sub(r"[\s\\]|cf", "", output).replace("F=", "+").replace("y2^-", "y3^")
    z = POINT["q"] * pow(POINT["q"] ** 2 - 1, -1, PRIME)
    return checksum(text, [f"y{g}" for g in range(16)], POINT | {"z": z})


def _script(work: Work, bodies: list[str], *, poly_fun: bool) -> str:
    n = work.n or 0
    letters = "".join(f"#procedure x{g}\n{_letter(g, n)}#endprocedure\n" for g in range(n * n))
    products = "".join(f"Local F = 1;\n{body}Bracket y0,...,y15;\nPrint F;\n.store\n" for body in bodies)
    text = f"{letters}{'PolyFun C;' * poly_fun}\n.global\n{products}.end\n"
    header = """#-
#: MaxTermSize 300K
#: WorkSpace 200M
#: SmallSize 200M
#: TermsInSmall 4M
#: LargeSize 1G
#: ScratchSize 500M
Off statistics;
Format 255;
Format nospaces;
Symbols y0,...,y15, m0,...,m3, z, q, a, b, c, p, e0,...,e3;
CFunctions cf, t;
"""
    return header + text.replace("C(", "cf(" if poly_fun else "(").replace("PolyFun C", "PolyFun cf")
