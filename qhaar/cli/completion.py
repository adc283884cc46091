"""The command that completes relations."""

from __future__ import annotations

from pathlib import Path

from ..api import completions
from ..api.values.exports import Format
from ..grammar.errors import LimitError, QhaarError
from ..output.saving import require_writable
from . import options as o
from .arguments import Argument, Given, takes, whole
from .terminal import emit, note


@takes(
    Argument("--max-degree", "D", "Resolve ambiguities up to this degree.", completions.DEFAULT_DEGREE, whole(1)),
    Argument("-o --output", "FILE", "Write the rules to a new file.", convert=Path),
    Argument("--overwrite", None, "Replace the file if it exists."),
    Argument("-j --jobs", "N", "Use this many cores.", 1, whole(1, 1024)),
    Argument("--verify", None, "Make a result that was lifted from primes certain."),
    Argument("--format", "FORMAT", "text for a rule file; or json, latex, mathematica, sage or csv.", "text"),
    *o.NAMED_ALGEBRA,
)
def complete(given: Given) -> None:
    """Turn relations into confluent rules.

    At a limit or Ctrl-C, the degrees that are finished are written as a truncated file, and a later run goes on.

    Example:
      qhaar complete examples/relations/hecke.rules
    """
    output, format = given.output, Format(given.format)
    format.style()  # so that a bad one is refused before long work
    if output is not None:
        require_writable(output)
        if output.is_file() and not given.overwrite:
            raise QhaarError(f"{output} exists", fix="name another file, or add --overwrite")

    def show(result: completions.CompletedRules) -> None:
        emit(format.stream(result), output)
        note(result.summary)

    options = {"max_degree": given.max_degree, "jobs": given.jobs, "verify": given.verify}
    try:
        result = completions.complete(o.rules_of(given), **o.settings_of(given), **options)
    except (LimitError, KeyboardInterrupt) as stop:
        if (finished := getattr(stop, "completed", None)) is not None:
            show(finished)
            note("to go on, complete this result, or run the same command again")
        raise
    show(result)
