"""Corepresentations and guesses, symbolic in q."""

from __future__ import annotations

import json
from collections.abc import Iterator

from .library import heading
from .measure import QHAAR, Run, measure

_CLOSED_FORMS = (
    "(ceg)^m",
    "bfg (ceg)^(m-1)",
    "cdh (ceg)^(m-1)",
    "afh (ceg)^(m-1)",
    "bdk (ceg)^(m-1)",
    "bfg cdh (ceg)^(m-2)",
    "aek (ceg)^(m-1)",
)
_GUESSES = (
    *((f"haar({word})", "slq") for word in _CLOSED_FORMS),
    ("haar(a^m b^r (b^*)^r (a^*)^m)", "slq"),
    ("haar(z[1]^m z[2]^r (z[2]^*)^r (z[1]^*)^m)", "odd-sphere"),
    ("haar(tr(U)^(2m))", "free-orthogonal"),
    ("haar((x11 + x22 + x33)^(2m))", "free-orthogonal"),
)


def _run(*arguments: str) -> Run:
    run = measure([*QHAAR, *arguments, "--format", "json"], seconds=120)
    if run.status:
        raise SystemExit(f"qhaar {' '.join(arguments)} failed: {run.output} {run.errors}")
    return run


def harmonic() -> Iterator[str]:
    yield from heading("the whole process", "CPU s", "MiB")
    for what, arguments in (
        ("the 729 coefficients of the 27 of SU_q(3)", ("corep", "4,2,0", "--matrix")),
        ("the 225 coefficients of the 15 of SU_q(4)", ("corep", "2,1,1,0", "-n", "4", "--matrix")),
        ("the Clebsch-Gordan coefficients of 8 ⊗ 8", ("tensor", "2,1,0", "2,1,0", "--coefficients")),
        ("the components of (aek)³", ("decompose", "(aek)^3")),
    ):
        run = _run(*arguments)
        yield f"| {what} | {run.cpu:.1f} | {run.mib:.0f} |"
    yield from heading("guess", "rules", "values fitted", "values tested", "CPU s")
    for expression, rules in _GUESSES:
        run = _run("guess", expression, "--rules", rules)
        record = json.loads(run.output)
        if record["formula"] is None:
            raise SystemExit(f"no closed form was found for {expression}")
        yield f"| `{expression}` | `{rules}` | {len(record['fitted'])} | {len(record['tested'])} | {run.cpu:.1f} |"
