"""The command that completes relations."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Option

from ..api import completions
from ..grammar.errors import QhaarError
from ..output import reports
from ..output.saving import require_writable
from . import options as o
from .terminal import emit, note


def complete(
    rules: o.RulesArgument,
    max_degree: Annotated[
        int, Option("--max-degree", metavar="D", min=1, help="Resolve ambiguities up to this degree.")
    ] = completions.DEFAULT_DEGREE,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write the rules to a new file.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file if it exists.")] = False,
    n: o.Size = None,
    q: o.Q = None,
    limits: o.LimitSettings = None,
) -> None:
    """Turn relations into confluent rules, by Knuth-Bendix completion.

    \b
    Example:
      qhaar complete examples/relations/hecke.rules
    """
    if output is not None:
        require_writable(output)
        if output.is_file() and not overwrite:
            raise QhaarError(f"{output} exists", fix="name another file, or add --overwrite")
    result = completions.complete(rules, n, q, max_degree=max_degree, limits=o.limits_of(limits))
    emit([result.text], output)
    count = reports.counted(result.rules, "rule")
    if result.truncated is None:
        note(f"complete, with {count}")
    else:
        note(f"truncated, with {count}: they serve only up to degree {result.truncated}; --max-degree goes further")
    if result.assumed_nonzero:
        note(f"assumed nonzero: {', '.join(result.assumed_nonzero)}")
