"""The command that completes relations."""

from __future__ import annotations

from pathlib import Path

from ..api import completions
from ..grammar.errors import QhaarError
from ..output import reports
from ..output.saving import require_writable
from . import options as o
from .arguments import Argument, Given, takes, whole
from .terminal import emit, note


@takes(
    Argument("--max-degree", "D", "Resolve ambiguities up to this degree.", completions.DEFAULT_DEGREE, whole(1)),
    Argument("-o --output", "FILE", "Write the rules to a new file.", convert=Path),
    Argument("--overwrite", None, "Replace the file if it exists."),
    *o.NAMED_ALGEBRA,
)
def complete(given: Given) -> None:
    """Turn relations into confluent rules, by Knuth-Bendix completion.

    Example:
      qhaar complete examples/relations/hecke.rules
    """
    output = given.output
    if output is not None:
        require_writable(output)
        if output.is_file() and not given.overwrite:
            raise QhaarError(f"{output} exists", fix="name another file, or add --overwrite")
    result = completions.complete(
        o.rules_of(given), given.n, given.q, max_degree=given.max_degree, limits=o.limits_of(given.limit)
    )
    emit([result.text], output)
    count = reports.counted(result.rules, "rule")
    if result.truncated is None:
        note(f"complete, with {count}")
    else:
        note(f"truncated, with {count}: they serve only up to degree {result.truncated}; --max-degree goes further")
    if result.assumed_nonzero:
        note(f"assumed nonzero: {', '.join(result.assumed_nonzero)}")
