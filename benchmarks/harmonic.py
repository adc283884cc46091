"""Corepresentations and guesses, symbolic in q."""

from __future__ import annotations

import json
from collections.abc import Iterator

from .measure import Command, qhaar, timed
from .tables import Options, heading, row

_COMMANDS = {
    "the 729 coefficients of the 27 of SU_q(3)": qhaar("corep 4,2,0 --matrix"),
    "the 225 coefficients of the 15 of SU_q(4)": qhaar("corep 2,1,1,0 -n 4 --matrix"),
    "the Clebsch-Gordan coefficients of 8 ⊗ 8": qhaar("tensor 2,1,0 2,1,0 --coefficients"),
    "the components of (aek)³": qhaar("decompose (aek)^3"),
}
_CLOSED_FORMS = (
    "(ceg)^m",
    "bfg (ceg)^(m-1)",
    "cdh (ceg)^(m-1)",
    "afh (ceg)^(m-1)",
    "bdk (ceg)^(m-1)",
    "bfg cdh (ceg)^(m-2)",
    "aek (ceg)^(m-1)",
)
_GUESSES = {f"haar({word})": "slq" for word in _CLOSED_FORMS} | {
    "haar(a^m b^r (b^*)^r (a^*)^m)": "slq",
    "haar(z[1]^m z[2]^r (z[2]^*)^r (z[1]^*)^m)": "odd-sphere",
    "haar(tr(U)^(2m))": "free-orthogonal",
    "haar((x11 + x22 + x33)^(2m))": "free-orthogonal",
}


def harmonic(options: Options) -> Iterator[str]:
    yield heading("result", "qhaar")
    for name, command in options.chosen(_COMMANDS):
        yield row(name, timed(command))
    yield heading("guess", "rules", "values fitted", "values tested", "qhaar")
    for expression, rules in options.chosen(_GUESSES):
        run = timed(qhaar(f'guess "{expression}" --rules {rules} --format json'))
        record = json.loads(run.output)
        if record["formula"] is None:
            raise SystemExit(f"no closed form was found for {expression}")
        yield row(f"`{expression}`", f"`{rules}`", len(record["fitted"]), len(record["tested"]), run)


def samples() -> dict[str, Command]:
    slow = {name: command for name, command in _COMMANDS.items() if "SU_q(4)" not in name}
    return slow | {"a guess in two variables": qhaar('guess "haar(a^m b^r (b^*)^r (a^*)^m)"')}
