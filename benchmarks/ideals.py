"""Left ideals beside Singular's slimgb, and groups beside kbmag's kbprog."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from .checksum import checksum
from .measure import Command, fastest, qhaar, timed
from .peers import singular
from .peers.singular import SL2, plural
from .tables import Options, Ratios, heading, row


class Ideal(NamedTuple):
    """Generators of a left ideal, in an algebra that is given to both programs, and an element to reduce by it."""

    rules: str
    ring: str
    letters: str
    generators: list[str]
    element: str


def _annihilator(n: int) -> Ideal:
    """Return the left ideal of e^(n + 1), f^(n + 1) and the polynomial in h whose roots are -n, 2 - n, ..., n."""
    weights = "*".join(f"(h + {k})" if k >= 0 else f"(h - {-k})" for k in range(-n, n + 1, 2))
    generators = [f"e^{n + 1}", f"f^{n + 1}", weights]
    return Ideal("use sl2", plural("0", "e,f,h", SL2), "efh", generators, f"e^{n}*f^{n}*h^2")


def _katsura(n: int) -> Ideal:
    letters = "abcdefghjk"[: n + 1]
    products = ([f"{letters[abs(k)]}*{letters[abs(m - k)]}" for k in range(m - n, n + 1)] for m in range(n))
    generators = [f"{' + '.join(terms)} - {letters[m]}" for m, terms in enumerate(products)]
    generators.append(f"a + 2*{' + 2*'.join(letters[1:])} - 1")
    ring = f"ring R = 0, ({','.join(letters)}), dp; short = 0;"
    rules = f"generators {', '.join(letters)}\norder degrevlex\ncommute otherwise"
    return Ideal(rules, ring, letters, generators, f"{letters[-1]}^{n + 1}")


IDEALS = {
    "U(sl2), n = 12": _annihilator(12),
    "U(sl2), n = 22": _annihilator(22),
    "U(sl2), n = 30": _annihilator(30),
    "Katsura 7": _katsura(7),
    "Katsura 8": _katsura(8),
}


def _contest(ideal: Ideal) -> tuple[Command, dict[str, Command]]:
    read = partial(checksum, letters=ideal.letters, point={"v": 1})
    text = "\n".join([ideal.rules, "vector v", *(f"relation ({generator}) v = 0" for generator in ideal.generators)])
    ours = qhaar(f'normalize "({ideal.element}) v" --rules ideal.rules', {"ideal.rules": text}, read)
    script = f"{ideal.ring} ideal I = slimgb(ideal({', '.join(ideal.generators)})); reduce({ideal.element}, I);"
    return ours, {"slimgb": singular.command(script, read)}


def left_ideals(options: Options) -> Iterator[str]:
    yield heading("left ideal", "qhaar", "Singular", "ratio")
    ratios = Ratios()
    for name, ideal in options.chosen(IDEALS):
        ours, ways = _contest(ideal)
        own = timed(ours)
        yield row(name, own, *ratios.cells(own, fastest(ways, ours.read(own.output), options.cap or 60))[::2])
    yield from ratios.summary()


# Each has its letters from the least up, where a capital is an inverse, and its relators.
GROUPS = {
    "M11": ("abB", "a^2, b^4, (a*b)^11, (a*b^2)^6, a*b*a*b*a*B*a*b*a*b^2*a*B*a*b*a*B*a*B"),
    "M12": ("abB", "a^2, b^3, (a*b)^11, (a*b*a*B)^6, (a*b*a*b*a*B)^6"),
    "(2, 3, 7; 8)": ("abB", "a^2, b^3, (a*b)^7, (a*b*a*B)^8"),
    "(8, 7 ∣ 2, 3)": ("aAbB", "a^8, b^7, (a*b)^2, (A*b)^3"),
}


def _group(letters: str, relators: str) -> tuple[Command, dict[str, Command]]:
    inverses = [letter.swapcase() if letter.swapcase() in letters else letter for letter in letters]
    words = [f"{x}*{y}" for x, y in zip(letters, inverses)] + relators.split(", ")
    text = "\n".join([f"generators {', '.join(letters)}", "order deglex", *(f"relation {word} = 1" for word in words)])
    line = "complete group.rules --max-degree 500 --limit degree=500 --limit rules=1e7"
    ours = qhaar(line, {"group.rules": text}, lambda output: output.count("\nrule "))
    equations = ", ".join(f"[{word}, IdWord]" for word in relators.split(", "))
    record = (
        f'_RWS := rec(isRWS := true, ordering := "shortlex", generatorOrder := [{",".join(letters)}],\n'
        f"inverses := [{','.join(inverses)}], equations := [{equations}]);\n"
    )
    room = ["kbprog", "-me", "10000000", "-ms", "50000000"]
    ways = {"default": room, "-t 5000": [*room, "-t", "5000"]}
    return ours, {name: Command([*flags, "group"], {"group": record}, _equations) for name, flags in ways.items()}


def _equations(output: str) -> int:
    return int(re.findall(r"(\d+) equations", output)[-1])


def monoids(options: Options) -> Iterator[str]:
    yield heading("group", "rules", "qhaar", "kbprog", "ratio")
    ratios = Ratios()
    for name, group in options.chosen(GROUPS):
        ours, ways = _group(*group)
        count = ours.read((own := timed(ours)).output)
        yield row(name, f"{count:,}", own, *ratios.cells(own, fastest(ways, count, options.cap or 60))[::2])
    yield from ratios.summary()
